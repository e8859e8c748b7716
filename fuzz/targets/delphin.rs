//! Any bytes as each kind of file that a DELPH-IN grammar has: reading ends, and its spans are in the text.

#![no_main]

use libfuzzer_sys::fuzz_target;
use vorfeld_syntax::tdl::{
    Item, chunks, parse, parse_irregular_forms, parse_repp, parse_settings, parse_suite, parse_vpm,
};
use vorfeld_syntax::{Span, decode_declared};

fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode_declared(bytes) else { return };
    let text = decoded.text.as_str();

    let (tree, settings) = (parse(text), parse_settings(text));
    let (forms, vpm, suite) = (parse_irregular_forms(text), parse_vpm(text), parse_suite(text));
    let mut spans: Vec<Span> = Vec::new();
    for item in tree.items.iter().chain(&settings.tdl) {
        spans.push(item.span());
        if let Item::Definition(definition) = item {
            definition.body.iter().for_each(|term| term.walk(&mut |term| spans.push(term.span)));
        }
    }
    spans.extend(forms.0.iter().flat_map(|form| [form.form.span, form.rule.span, form.stem.span]));
    spans.extend(vpm.0.iter().flat_map(|section| &section.right).map(|name| name.span));
    spans.extend(suite.0.iter().flat_map(|example| [example.span, example.sentence.span]));
    let errors = [tree.errors, settings.errors, forms.1, vpm.1, parse_repp(text).1, suite.1];
    spans.extend(errors.iter().flatten().map(|error| error.span));
    assert!(spans.iter().all(|span| text.get(span.range()).is_some()));

    let (lengths, chunks): (Vec<u32>, Vec<_>) = chunks(text).unzip();
    assert_eq!(lengths.iter().sum::<u32>() as usize, text.len());
    assert_eq!(chunks.iter().map(|chunk| chunk.items.len()).sum::<usize>(), tree.items.len());
});

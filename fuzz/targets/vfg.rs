//! Any bytes as a grammar file: decoding, reading, fixing and formatting keep their promises.

#![no_main]

use libfuzzer_sys::fuzz_target;
use vorfeld_syntax::ast::Tree;
use vorfeld_syntax::{LineEnd, Span, TokenKind, chunks, decode, encode, format, parse, parse_desc, tokens};

fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    assert_eq!(encode(&decoded.text, decoded.encoding).as_deref(), Ok(bytes));
    let text = decoded.text.as_str();

    let tree = parse(text);
    let whole = spans(&tree, 0);
    assert!(whole.iter().all(|span| text.get(span.range()).is_some()));
    let mut alone: Vec<Span> =
        chunks(text).flat_map(|chunk| spans(&parse(chunk.text), chunk.offset)).collect();
    alone.sort();
    assert_eq!(alone, whole);

    if let Err(error) = parse_desc(text) {
        assert!(text.get(error.span.range()).is_some());
    }

    let formatted = format(text);
    assert_eq!(content(&LineEnd::Lf.apply(&formatted)), content(&LineEnd::Lf.apply(text)));
    assert_eq!(format(&formatted), formatted);
});

fn spans(tree: &Tree, offset: u32) -> Vec<Span> {
    let mut spans = tree.comments.clone();
    for decl in &tree.decls {
        spans.push(decl.span);
        spans.extend(decl.allows.iter().map(|code| code.span));
        spans.extend(decl.goals().iter().map(|goal| goal.span));
        for desc in decl.descs() {
            desc.walk(&mut |desc| spans.push(desc.span));
        }
    }
    for error in &tree.errors {
        spans.push(error.span);
        spans.extend(error.fix.iter().flat_map(|fix| &fix.edits).map(|(span, _)| *span));
    }
    spans.sort();
    spans.into_iter().map(|span| span.shifted(offset)).collect()
}

/// What a text says, without its layout.
fn content(text: &str) -> (Vec<(TokenKind, &str)>, Vec<(bool, Option<String>)>) {
    let tokens = tokens(text).into_iter().map(|token| (token.kind, text[token.span.range()].trim_end()));
    (tokens.collect(), parse(text).decls.into_iter().map(|decl| (decl.broken, decl.doc)).collect())
}

//! Seeded damage never makes a reader panic, point outside its text, or lose the definitions before it.

use vorfeld_syntax::tdl::{Item, parse, parse_irregular_forms, parse_repp, parse_settings, parse_vpm};

use crate::support::{damaged, rounds};

const SAMPLE: &str = r#":begin :instance :status lex-rule.
%(letter-set (!c bč\)))
plural := %suffix (* s) (!cy !cies) rule & """Für "viele"."""
  [ ARGS < #x & [ STEM <! "é", 'b !> ], ... >, A.B < ^a\$$ . #x > ]. ; c
#| old #| older |# |# b :+ c.
:end :instance.
:include "more".
top := ../é.tdl "b".
PNG.PN : PERS NUM
  1sg <> 1 sg
went past go
#1
!(a)	\1
#
>1
"#;

const SLIPS: [&str; 16] =
    ["#|", "|#", "\"\"\"", ":=", ":", ";", "^", "$", "!", "#", "&", "...", "\t", "\u{feff}", "\\é", "\0"];

#[test]
fn damaged_text_is_read() {
    let samples = [(String::new(), SAMPLE.to_owned())];
    for seed in 0..rounds(1000) {
        let mut rng = fastrand::Rng::with_seed(!seed);
        let mut text = damaged(&samples, seed);
        for _ in 0..rng.usize(..4) {
            let at = (0..=rng.usize(..=text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
            text.insert_str(at, SLIPS[rng.usize(..SLIPS.len())]);
        }
        let text = format!("first := b.\n{text}");
        let tree = parse(&text);
        assert!(matches!(&tree.items[0], Item::Definition(first) if !first.is_broken), "{text}");
        let mut end = 0;
        for item in &tree.items {
            if let Item::Definition(definition) = item {
                assert!(
                    end <= definition.span.start && text.get(definition.span.range()).is_some(),
                    "{text}"
                );
                assert!(!definition.is_broken || !tree.errors.is_empty(), "{text}");
                end = definition.span.end;
            }
        }
        let others = [
            parse_settings(&text).errors,
            parse_irregular_forms(&text).1,
            parse_vpm(&text).1,
            parse_repp(&text).1,
        ];
        for error in others.iter().flatten().chain(&tree.errors) {
            assert!(text.get(error.span.range()).is_some(), "{text}\n{error:?}");
        }
    }
}

use std::fmt::Write;

use vorfeld_syntax::parse;

use crate::support::{apply, damaged, rounds, samples};

const MISTAKES: &[&str] = &[
    "word \"lee\": [cat: np, sem: lee.",
    "word \"lee\": [subcat: <[cat: np",
    "word \"lee\": np",
    "word \"lee\" np.",
    "word lee: np.",
    "word “lee”, „lie“: [sem: ‘Lee’].",
    "word \"lee”: np.",
    "word \"lee: np.",
    "word \"a\": [cat: np sem: a].",
    "word \"a\": [cat = np].",
    "word \"a\": [CAT: np].",
    "word \"a\": [self: np].",
    "word \"a\": [cat: np,].",
    "word \"a\": [cat: np. sem: a].",
    "word \"a\": [cat: ?x].",
    "word \"a\": [subcat: <np].",
    "word \"a\": np].",
    "word \"a\": np vp.",
    "word \"a\": np.word \"b\": np.",
    "word \"a\": X where X.",
    "word \"a\": \u{7}.",
    "wrod \"a\": np.",
    "# A comment.",
    "rule r: s → np, vp.",
    "rule r: s -> np vp.",
    "rule s -> np, vp.",
    "headless r: s -> np, vp.",
    "headless rule r: s -> np, ^vp.",
    "parse_only.",
    "template t(x) = a.",
    "order a.",
    "type t [f: <a].",
    "test \"a\" parses many.",
    "test \"a\" parses 1 as s.",
    "test *\"a\" parses 1.",
];

#[test]
fn each_mistake_gets_one_message() {
    let mut report = String::new();
    for text in MISTAKES {
        let errors = parse(text).errors;
        let [error] = &errors[..] else { panic!("{text}: {errors:?}") };
        let indent = " ".repeat(text[..error.span.start as usize].chars().count());
        writeln!(report, "{}\n{indent}^ {}", text.replace('\u{7}', "␇"), error.message).unwrap();
        if let Some(help) = &error.help {
            writeln!(report, "  help: {help}").unwrap();
        }
        if let Some(fix) = &error.fix {
            let mended = apply(text, fix);
            assert_eq!(parse(&mended).errors, []);
            writeln!(report, "  {}: {mended}", fix.title).unwrap();
        }
        report.push('\n');
    }
    insta::assert_snapshot!(report);
}

#[test]
fn a_fix_never_adds_an_error() {
    let samples = samples();
    let mut fixes = 0;
    for seed in 0..rounds(500) {
        let text = damaged(&samples, seed);
        let errors = parse(&text).errors;
        for fix in errors.iter().filter_map(|error| error.fix.as_ref()) {
            fixes += 1;
            assert!(parse(&apply(&text, fix)).errors.len() <= errors.len(), "{text}\n{fix:?}");
        }
    }
    assert!(fixes > 20);
}

//! Messages, each beside the text that causes it. One mistake gives one diagnostic.

use std::fs;

use vorfeld_checker::check_text;

use crate::support::{codes, grammars_in, is_proof, render_some};

/// A line of `%%` starts a grammar and lists its codes. All grammars of a file share the text above the first.
pub fn grammars(text: &str) -> Vec<(Vec<&str>, String, &str)> {
    let mut parts = text.split("\n%%");
    let common = parts.next().unwrap();
    let grammar = |part| {
        let (codes, own) = str::split_once(part, '\n').unwrap();
        (codes.split_whitespace().collect(), format!("{own}\n{common}"), own)
    };
    parts.map(grammar).collect()
}

#[test]
fn messages() {
    for path in grammars_in("checker/tests/mistakes") {
        let mut snapshot = String::new();
        for (expected, text, own) in grammars(&fs::read_to_string(&path).unwrap()) {
            let analysis = check_text(&text);
            let messages = render_some(&analysis, |found| !is_proof(found.code));
            assert_eq!(codes(&analysis), expected, "{own}\n{messages}");
            if !expected.is_empty() {
                snapshot += &format!("{}\n\n{messages}\n{}\n", own.trim_end(), "-".repeat(40));
            }
        }
        let name = path.file_stem().unwrap().to_str().unwrap();
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(name, snapshot) });
    }
}

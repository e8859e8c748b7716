//! Example sentences: `<ex>` and `<nex>` in docstrings, and the lines of a test suite.

use crate::tdl::ast::{Example, Name};
use crate::tdl::source::{span_in, too_large};
use crate::text::{SyntaxError, lines};

/// One sentence on each line. `*` marks an ungrammatical one, and `;` or `#` a comment.
pub fn parse_suite(text: &str) -> (Vec<Example>, Vec<SyntaxError>) {
    if let Some(error) = too_large(text) {
        return (Vec::new(), vec![error]);
    }
    let example = |line: &str| {
        let sentence = line.strip_prefix('*').map_or(line, str::trim_start);
        (!sentence.is_empty() && !line.starts_with([';', '#'])).then(|| Example {
            sentence: Name::new(sentence, span_in(text, sentence)),
            is_starred: sentence.len() < line.len(),
            span: span_in(text, line),
        })
    };
    (lines(text).map(str::trim).filter_map(example).collect(), Vec::new())
}

/// Each begins a line of the docstring. Square brackets mark the phrase that it is an example of, and are no part
/// of the sentence.
pub(super) fn in_docstring(text: &str, docstring: &Name) -> impl Iterator<Item = Example> {
    let quoted = &text[docstring.span.range()];
    let quotes = if quoted.len() >= 6 && quoted.starts_with("\"\"\"") { 3 } else { 1 };
    lines(&quoted[quotes..quoted.len() - quotes]).map(str::trim).filter_map(move |line| {
        let (written, is_starred) = match line.strip_prefix("<ex>") {
            Some(rest) => (rest.trim_end_matches("</ex>").trim(), false),
            None => {
                let rest = line.strip_prefix("<nex>")?.trim_end_matches("</nex>").trim();
                (rest.strip_prefix('*').map_or(rest, str::trim_start), true)
            }
        };
        let (mut sentence, mut chars) = (String::new(), written.chars());
        while let Some(next) = chars.next() {
            match next {
                '[' | ']' => {}
                '\\' => sentence.extend(chars.next()),
                _ => sentence.push(next),
            }
        }
        let sentence = Name::new(sentence.trim(), span_in(text, written));
        (!sentence.text.is_empty()).then(|| Example { sentence, is_starred, span: span_in(text, line) })
    })
}

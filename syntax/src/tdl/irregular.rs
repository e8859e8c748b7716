//! Tables of irregular forms (`irregs.tab`): a form, a rule and a stem on each line.

use crate::tdl::ast::Name;
use crate::tdl::source::{span_in, too_large};
use crate::text::{SyntaxError, lines};

/// The rule is in lower case. The form and the stem keep their case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IrregularForm {
    pub form: Name,
    pub rule: Name,
    pub stem: Name,
}

pub fn parse_irregular_forms(text: &str) -> (Vec<IrregularForm>, Vec<SyntaxError>) {
    if let Some(error) = too_large(text) {
        return (Vec::new(), vec![error]);
    }
    // The LKB reads the table as one Lisp string, so it usually stands in quotes.
    let table = text.trim();
    let table = table.strip_prefix('"').map_or(table, |rest| rest.strip_suffix('"').unwrap_or(rest));
    let (mut forms, mut errors) = (Vec::new(), Vec::new());
    for line in lines(table) {
        let words: Vec<&str> = line.split_whitespace().take_while(|word| !word.starts_with(';')).collect();
        let span = |word| span_in(text, word);
        match words[..] {
            [] | ["\""] => {}
            [form, rule, stem] => forms.push(IrregularForm {
                form: Name::new(form, span(form)),
                rule: Name::lower(rule, span(rule)),
                stem: Name::new(stem, span(stem)),
            }),
            _ => errors.push(
                SyntaxError::new(
                    span(line.trim()),
                    format!("an irregular form takes three words, but this line has {}", words.len()),
                )
                .with_help("write the form, its rule and its stem, as in `went past-verb go`"),
            ),
        }
    }
    (forms, errors)
}

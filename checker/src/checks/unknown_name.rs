//! `unknown-name`: a lexical rule, a spelling or a class of letters that is not declared.

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "unknown-name",
    severity: Severity::Error,
    what: "A lexical rule after `except`, a spelling, or a class of letters in braces is not declared.",
    why: "The forms that depend on it cannot be spelled, so the declaration that names it is left out.",
    bad: r#"
type sign = noun | plural-noun.
spelling with-s = "~s".
inflection plural: noun => plural-noun spelled with-z.
"#,
    good: r#"
type sign = noun | plural-noun.
spelling with-s = "~s".
inflection plural: noun => plural-noun spelled with-s.
"#,
};

pub(super) fn report(
    reporter: &Reporter,
    at: Anchor,
    name: &str,
    namespace: Namespace,
) -> Option<Diagnostic> {
    let (noun, keyword) = match namespace {
        Namespace::Letters => (namespace.noun(), "`letters`"),
        Namespace::Spelling => (namespace.noun(), "`spelling`"),
        _ => ("inflection or lexical rule", "`inflection` or `lexical`"),
    };
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(at), format!("there is no {noun} `{name}`"))
        .help(format!("declare it with {keyword}, or import the file that does"));
    let closest = reporter.closest(name, noun, || reporter.compilation.names(namespace));
    reporter.correct(diagnostic, name, &closest)
}

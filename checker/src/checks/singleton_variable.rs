//! `singleton-variable`: a variable that shares nothing.

use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::Place;

pub(crate) const CHECK: Check = Check {
    code: "singleton-variable",
    severity: Severity::Warning,
    what: "A variable occurs only once in its declaration, or in the lambda term, cell or exception that it belongs \
           to. Variables that start with `_`, and those in tests, \
           are exempt.",
    why: "A variable says that two places have the same value. Alone it says nothing, and it is usually a \
          misspelling of another.",
    bad: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plurl], ^noun [plural: Plural].
",
    good: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plural], ^noun [plural: Plural].
",
};

/// `meant` is a similar variable, and whether `--fix` may change this one to it.
pub(super) fn report(place: Place, name: &str, meant: Option<&(String, bool)>, blank: &str) -> Diagnostic {
    let rename = |name: &str| Fix::new(format!("Change to `{name}`"), place, name);
    let diagnostic = Diagnostic::new(&CHECK, place, format!("the variable `{name}` is used only once"));
    match meant {
        Some((meant, preferred)) => diagnostic
            .help(format!("did you mean `{meant}`? If the value does not matter, write `{blank}`"))
            .fix(Fix { preferred: *preferred, ..rename(meant) })
            .fix(rename(blank)),
        None => diagnostic
            .help(format!(
                "use it where the value should be shared, or write `{blank}` if it does not matter"
            ))
            .fix(rename(blank).preferred()),
    }
}

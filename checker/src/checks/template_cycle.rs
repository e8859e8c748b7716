//! `template-cycle`: a template that uses itself.

use super::{Reporter, STEPS_SHOWN, show_cycle};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::Anchor;

pub(crate) const CHECK: Check = Check {
    code: "template-cycle",
    severity: Severity::Error,
    what: "A template uses itself, directly or through others.",
    why: "Templates are expanded when the grammar is compiled, and this expansion would never end. Recursion \
          over a list is what relations are for.",
    bad: "
type sign [plural: bool].
template plurals = <>.
template plurals = <[plural: +]> ++ @plurals.
",
    good: "
type sign [plural: bool].
relation plurals(<>).
relation plurals(<[plural: +]> ++ Rest) where plurals(Rest).
",
};

/// Each step is a template, and the place where it uses the next.
pub(super) fn report(reporter: &Reporter, steps: &[(String, Anchor)]) -> Diagnostic {
    let cycle = show_cycle(steps.iter().map(|(name, _)| name.as_str()), " -> ");
    let message = format!("the template `{}` uses itself", steps[0].0);
    let mut diagnostic = Diagnostic::new(&CHECK, reporter.place(steps[0].1), message)
        .note(format!("Its expansion would never end: {cycle}."))
        .help("remove one of these uses, or write a relation, which may recur on the tail of a list");
    for (index, (name, anchor)) in steps.iter().enumerate().skip(1).take(STEPS_SHOWN) {
        let label = format!("`{name}` uses `{}`", steps[(index + 1) % steps.len()].0);
        diagnostic = diagnostic.label(reporter.place(*anchor), label);
    }
    diagnostic
}

//! `termination-constraint`: constraints that may never stop unfolding.

use super::{Reporter, STEPS_SHOWN};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::Anchor;

pub(crate) const CHECK: Check = Check {
    code: "termination-constraint",
    severity: Severity::Error,
    what: "A constraint makes a value of which it may hold again, directly or through other constraints. A \
        `type` that narrows a feature counts as a constraint. The one that is reported is left out of the \
        grammar, unless the error is allowed.",
    why: "A constraint is applied to each value as soon as that is known to fit it. If it then makes another \
        such value, the structure grows for ever. A value of a more general type is harmless, since it is left \
        alone until something narrows it.",
    bad: "
type sign [head-dtr: sign] = word | phrase.
constraint phrase => [head-dtr: phrase].
",
    good: "
type sign [head-dtr: sign] = word | phrase.
type phrase = clause | vp.
constraint clause => [head-dtr: vp].
",
};

/// `others` are the further constraints that it may unfold through.
pub(super) fn report(reporter: &Reporter, at: Anchor, others: &[Anchor]) -> Diagnostic {
    let through = if others.is_empty() { "" } else { ", through other constraints" };
    let mut diagnostic =
        Diagnostic::new(&CHECK, reporter.place(at), "this constraint may never stop unfolding")
            .note(format!("It makes a new value that may come to fit its own condition{through}."))
            .help(
                "describe the inner value with a more general type, or add a condition that it cannot meet",
            );
    for &other in others.iter().take(STEPS_SHOWN) {
        diagnostic = diagnostic.label(reporter.place(other), "this constraint may hold on the way");
    }
    diagnostic
}

//! `type-cycle`: a type among its own subtypes.

use super::{Reporter, STEPS_SHOWN, show_cycle};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, Place};

pub(crate) const CHECK: Check = Check {
    code: "type-cycle",
    severity: Severity::Error,
    what: "A type is its own subtype, directly or through others.",
    why: "A type stands for its most specific subtypes, and on a cycle none is the most specific. The link that \
          was written last is ignored.",
    bad: "
type head = nominal | verb.
type nominal = noun | head.
",
    good: "
type head = nominal | verb.
type nominal = noun | pronoun.
",
};

/// Each step is a type, and the place where it names the next as a subtype.
pub(super) fn report(reporter: &Reporter, steps: &[(String, Anchor)]) -> Diagnostic {
    let below = |index: usize| &steps[(index + 1) % steps.len()].0;
    let cycle = show_cycle((0..steps.len()).map(|index| below(index).as_str()), " -> ");
    let message = format!("the type `{}` is its own subtype", below(0));
    let mut diagnostic = Diagnostic::new(&CHECK, reporter.place(steps[0].1), message)
        .note(format!("Each of these has the next as a subtype: {cycle}."))
        .help("remove one link; the subtypes of a type stand to the right of its `=`");
    for (index, (name, anchor)) in steps.iter().enumerate().skip(1).take(STEPS_SHOWN) {
        let label = format!("`{}` is a subtype of `{name}`", below(index));
        diagnostic = diagnostic.label(reporter.place(*anchor), label);
    }
    diagnostic
}

/// Each step is a TDL type, and the place where it names the next as its parent.
pub(super) fn in_tdl(steps: &[(String, Place)]) -> Diagnostic {
    let cycle = show_cycle(steps.iter().map(|(name, _)| name.as_str()), " -> ");
    let diagnostic =
        Diagnostic::new(&CHECK, steps[0].1, format!("the type `{}` is its own subtype", steps[0].0))
            .note(format!("Each of these has the next as a parent: {cycle}."));
    let others = steps.iter().skip(1).take(STEPS_SHOWN);
    others.fold(diagnostic, |diagnostic, (name, place)| {
        diagnostic.label(*place, format!("this is a parent of `{name}`"))
    })
}

//! `type-in-semantics`: a type where an atom was probably meant.

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "type-in-semantics",
    severity: Severity::Warning,
    what: "The bare name of a type is a meaning, the argument of a term, or the value of a feature that a \
           constraint puts into a meaning. A value that is also that of a typed \
           feature, or that has features of its own, is exempt.",
    why: "A name is an atom only as long as no type is called the same. As a type it unifies with its subtypes \
          and supertypes, which a constant should not. In single quotes it is always an atom.",
    bad: r#"
type sign [sem: any] = noun | verb.
word "verb": noun [sem: verb].
"#,
    good: r#"
type sign [sem: any] = noun | verb.
word "verb": noun [sem: 'verb'].
"#,
};

pub(super) fn report(reporter: &Reporter, anchor: Anchor, name: &str) -> Diagnostic {
    let place = reporter.place(anchor);
    let mut diagnostic = Diagnostic::new(&CHECK, place, format!("`{name}` is a type here, not an atom"))
        .note("In a meaning, a name is usually meant as a constant, but a type of this name is declared.")
        .help(format!("write `'{name}'` for the atom"))
        .fix(Fix::new(format!("Change to `'{name}'`"), place, format!("'{name}'")).preferred());
    if let Some(&declared) = reporter.compilation.table(Namespace::Type).get(name).and_then(|all| all.first())
    {
        diagnostic = diagnostic.label(declared, "the type is declared here");
    }
    diagnostic
}

//! `unknown-relation`: a goal that calls no declared relation.

use super::{Reporter, with_blanks};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, BUILT_IN_GOALS, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "unknown-relation",
    severity: Severity::Error,
    what: "A goal calls a relation that has no clause. Only `contiguous` and `count` are built in.",
    why: "The goal could never succeed, so the declaration that holds it is left out.",
    bad: r#"
type sign [case: case].
type case = nom | acc | dat.
relation structural(nom | acc).
word "sie": [case: Case] where structurall(Case).
"#,
    good: r#"
type sign [case: case].
type case = nom | acc | dat.
relation structural(nom | acc).
word "sie": [case: Case] where structural(Case).
"#,
};

pub(super) fn report(
    reporter: &Reporter,
    anchor: Anchor,
    name: &str,
    arguments: usize,
) -> Option<Diagnostic> {
    let sources = reporter.compilation;
    let help = match sources.table(Namespace::Template).get(name) {
        Some(_) => format!("`{name}` is a template: use it in a description, as `@{name}`"),
        None => "declare it, or import the file that does".to_owned(),
    };
    let diagnostic =
        Diagnostic::new(&CHECK, reporter.place(anchor), format!("there is no relation `{name}`"));
    let relations = || sources.names(Namespace::Relation).into_iter().chain(BUILT_IN_GOALS).collect();
    let closest = reporter.closest(name, "relation", relations);
    let text = format!("relation {}.", with_blanks(name, arguments));
    let declare = reporter.declare(format!("Declare the relation `{name}`"), anchor, &text);
    Some(reporter.correct(diagnostic.help(help), name, &closest)?.fix(declare))
}

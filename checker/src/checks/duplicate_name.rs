//! `duplicate-name`: one name for two things.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, Contents, DeclarationKind, Namespace, Place, Sources};

pub(crate) const CHECK: Check = Check {
    code: "duplicate-name",
    severity: Severity::Error,
    what: "Two rules or two markers have the same name. It is also reported for a feature with two value types, \
           for two different `semantics` paths, and for a declaration of something that is built in.",
    why: "Trees, statistics and messages refer to a rule or marker by its name. Types, templates and relations \
          are different: their declarations add up.",
    bad: r#"
type sign = s | np | vp.
rule clause: s -> np, ^vp.
rule clause: s -> ^vp, np.
"#,
    good: r#"
type sign = s | np | vp.
rule subject-first: s -> np, ^vp.
rule verb-first: s -> ^vp, np.
"#,
};

/// Finds rules and markers with the same name. Both stay in the grammar.
pub(super) fn check(sources: &Sources) -> Vec<Diagnostic> {
    let mut first: FxHashMap<(Namespace, &str), (Place, usize)> = FxHashMap::default();
    let mut diagnostics = Vec::new();
    for decl in sources
        .declarations_of(Contents::RULE_OR_MARKER.with(Contents::LIBRARY))
        .filter(|decl| !decl.is_broken())
    {
        let Some((name, place)) = decl.name() else { continue };
        let namespace = match decl.kind() {
            DeclarationKind::Rule => Namespace::Rule,
            DeclarationKind::Marker => Namespace::Marker,
            DeclarationKind::LexicalRule => Namespace::LexicalRule,
            DeclarationKind::Principle => Namespace::Principle,
            DeclarationKind::Letters => Namespace::Letters,
            DeclarationKind::Spelling => Namespace::Spelling,
            _ => continue,
        };
        let kind = namespace.noun();
        match first.entry((namespace, name)) {
            Entry::Vacant(vacant) => drop(vacant.insert((place, 1))),
            Entry::Occupied(mut occupied) => {
                let (earlier, number) = occupied.get_mut();
                let unused = loop {
                    *number += 1;
                    let numbered = format!("{name}-{number}");
                    if !sources.table(namespace).contains_key(&numbered) {
                        break numbered;
                    }
                };
                diagnostics.push(
                    Diagnostic::new(&CHECK, place, format!("there is already a {kind} called `{name}`"))
                        .label(*earlier, "the first one is here")
                        .help(format!("give each {kind} a name of its own"))
                        .fix(Fix::new(format!("Rename to `{unused}`"), place, unused).preferred()),
                );
            }
        }
    }
    diagnostics
}

/// Each declaration of the feature comes with its value type.
pub(super) fn feature(
    reporter: &Reporter,
    name: &str,
    (at, value): &(Anchor, String),
    (first_at, first): &(Anchor, String),
) -> Diagnostic {
    let message = format!("the feature `{name}` takes `{value}` here, but `{first}` elsewhere");
    Diagnostic::new(&CHECK, reporter.place(*at), message)
        .note("A feature has one value type in the whole grammar, which only a subtype may narrow.")
        .label(reporter.place(*first_at), format!("here it takes `{first}`"))
        .help("give both the same value type, or rename one of them")
}

pub(super) fn semantics(reporter: &Reporter, at: Anchor, first: Anchor) -> Diagnostic {
    Diagnostic::new(&CHECK, reporter.place(at), "the grammar already has a `semantics` path")
        .label(reporter.place(first), "this one is used")
        .help("a sign has its meaning in one place, so remove one of the two")
}

pub(super) fn phon(place: Place) -> Diagnostic {
    Diagnostic::new(&CHECK, place, "the feature `phon` is built in")
        .help("remove it: every sign has a `phon` already")
}

pub(super) fn built_in_goal(place: Place, name: &str) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("the goal `{name}` is built in"))
        .help("give the relation another name")
}

pub(super) fn built_in_type(place: Place, name: &str) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("`{name}` is both a built-in value type and a declared type"))
        .help("the built-in one is taken here; give the declared type another name")
}

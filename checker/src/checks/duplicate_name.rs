//! `duplicate-name`: one name for two things.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use vorfeld_syntax::ast::{DeclKind, FeatureDecl};

use crate::checks::Fault;
use crate::compile::{Compilation, Namespace};
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, Place, Sorts};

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

/// Rules and markers. Both bearers of a name stay in the grammar.
pub(crate) fn check(compilation: &Compilation) -> Vec<Diagnostic> {
    let mut first: FxHashMap<(Namespace, &str), (Place, usize)> = FxHashMap::default();
    let mut diagnostics = Vec::new();
    for decl in compilation.declarations_of(Sorts::RULE_OR_MARKER).filter(|decl| !decl.ast.broken) {
        let (namespace, kind, name) = match &decl.ast.kind {
            DeclKind::Rule(rule) => (Namespace::Rule, "rule", &rule.name),
            DeclKind::Entry(vorfeld_syntax::ast::Entry { marker: Some(name), .. }) => {
                (Namespace::Marker, "marker", name)
            }
            _ => continue,
        };
        let (place, name) = (decl.place(name.span), &*name.text);
        match first.entry((namespace, name)) {
            Entry::Vacant(vacant) => drop(vacant.insert((place, 1))),
            Entry::Occupied(mut occupied) => {
                let (earlier, number) = occupied.get_mut();
                let unused = loop {
                    *number += 1;
                    let numbered = format!("{name}-{number}");
                    if !compilation.table(namespace).contains_key(&numbered) {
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

/// The second declaration of a feature, and the first.
pub(crate) fn feature(declarations: [(Anchor, &FeatureDecl); 2]) -> Fault {
    let name = declarations[0].1.name.text.clone();
    let [(anchor, value), (first_anchor, first)] =
        declarations.map(|(anchor, feature)| match feature.is_list {
            true => (anchor, format!("<{}>", feature.value.text)),
            false => (anchor, feature.value.text.clone()),
        });
    Fault::new(move |reporter| {
        let message = format!("the feature `{name}` takes `{value}` here, but `{first}` elsewhere");
        let diagnostic = Diagnostic::new(&CHECK, reporter.place(anchor), message)
            .note("A feature has one value type in the whole grammar.")
            .label(reporter.place(first_anchor), format!("here it takes `{first}`"));
        Some(diagnostic.help("give both the same value type, or rename one of them"))
    })
}

pub(crate) fn semantics(anchor: Anchor, first: Anchor) -> Fault {
    Fault::new(move |reporter| {
        let diagnostic =
            Diagnostic::new(&CHECK, reporter.place(anchor), "the grammar already has a `semantics` path")
                .label(reporter.place(first), "this one is used");
        Some(diagnostic.help("a sign has its meaning in one place, so remove one of the two"))
    })
}

pub(crate) fn phon(anchor: Anchor) -> Fault {
    built_in(anchor, "the feature `phon` is built in".into(), "remove it: every sign has a `phon` already")
}

pub(crate) fn built_in_goal(anchor: Anchor, name: &str) -> Fault {
    built_in(anchor, format!("the goal `{name}` is built in"), "give the relation another name")
}

pub(crate) fn built_in_type(anchor: Anchor, name: &str) -> Fault {
    let message = format!("`{name}` is both a built-in value type and a declared type");
    built_in(anchor, message, "the built-in one is taken here; give the declared type another name")
}

fn built_in(anchor: Anchor, message: String, help: &'static str) -> Fault {
    Fault::new(move |reporter| Some(Diagnostic::new(&CHECK, reporter.place(anchor), &message).help(help)))
}

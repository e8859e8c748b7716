//! `duplicate-name`: one name for two things.

use std::collections::hash_map::Entry;
use vorfeld_syntax::Span;

use rustc_hash::FxHashMap;

use super::tdl::paths::{leading_to, suggest_paths};
use super::{Reporter, misspelt_feature, suggest};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, Contents, DeclarationKind, Namespace, Place, Sources};

pub(crate) const CHECK: Check = Check {
    code: "duplicate-name",
    severity: Severity::Error,
    what: "Two rules or two markers have the same name. It is also reported for a feature with two value types, \
           for two different `semantics` paths, and for a declaration of something that is built in. \
        In TDL, two unrelated types introduce one feature; a second definition of a name replaces the \
        first, with a warning.",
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

/// Both places are names of TDL definitions.
pub(super) fn definition(compilation: &Compilation, later: Place, first: Place) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(&CHECK, later, format!("`{}` is defined twice", compilation.text(later)))
            .severity(Severity::Warning);
    let [Some(own), Some(other)] = [later, first].map(|it| Some(compilation.declaration_around(it)?.whole()))
    else {
        return diagnostic;
    };
    if compilation.text(own).split_whitespace().eq(compilation.text(other).split_whitespace()) {
        let fix = Fix::new("Remove this copy", own, "").preferred();
        return diagnostic.label(first, "this definition is the same").help("remove one of the two").fix(fix);
    }
    let diagnostic = diagnostic
        .label(first, "this definition is replaced")
        .help("rename one of the two, or add to the first with `:+` in place of `:=`");
    let rest = compilation.text(Place { span: Span::new(later.span.end, own.span.end), ..own });
    let start = later.span.end + (rest.len() - rest.trim_start().len()) as u32;
    let fix =
        Fix::new("Add to the first definition", Place { span: Span::new(start, start + 2), ..own }, ":+");
    if rest.trim_start().starts_with(":=") { diagnostic.fix(fix) } else { diagnostic }
}

/// Each of the two types comes with the place where it has the feature.
pub(super) fn introduction(
    compilation: &Compilation,
    feature: &str,
    types: &[(String, Place); 2],
) -> Diagnostic {
    // Mostly one of the two means the other's feature, and has left out the path to it.
    let paths = |[(own, _), (other, _)]: [&(String, Place); 2]| {
        let pair = compilation.tdl_type(own).zip(compilation.tdl_type(other));
        pair.map_or(Vec::new(), |(own, other)| {
            leading_to(&compilation.without_entries().signature, own, other)
        })
    };
    let options = [[&types[1], &types[0]], [&types[0], &types[1]]].map(|pair| (pair, paths(pair)));
    let length = |paths: &[String]| paths.first().map_or(usize::MAX, |path| path.split('.').count());
    let ([(own, here), (other, there)], paths) =
        &options[usize::from(length(&options[1].1) < length(&options[0].1))];
    let message = format!("the feature `{feature}` is introduced by both `{other}` and `{own}`");
    let diagnostic = Diagnostic::new(&CHECK, *here, message)
        .note("A type introduces each feature at its top level that it does not inherit.")
        .label(*there, format!("`{other}` introduces it here"))
        .help("give the feature to a type above both, or rename one of the two");
    match misspelt_feature::inherited_like(compilation.types(), own, feature) {
        meant if meant.is_empty() || !paths.is_empty() => suggest_paths(diagnostic, (*here, feature), paths),
        meant => suggest(diagnostic, &meant, |name| format!("`{name}`")),
    }
}

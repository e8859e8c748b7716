//! `misspelt-feature`: a TDL type introduces a feature where it means one that it inherits.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::tdl::TermKind;

use super::suggest;
use super::tdl::PerBlock;
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity, closest};
use crate::source::{Declaration, FeatureInfo, Namespace, Types};

pub(crate) const CHECK: Check = Check {
    code: "misspelt-feature",
    severity: Severity::Warning,
    what: "A TDL type introduces a feature that no other definition uses, and whose name is close to that of a \
           feature which the type inherits.",
    why: "TDL has no declarations of features. A misspelt one at the top level of a type is a new feature, so the \
          constraint on it has no effect, and the grammar overgenerates in silence.",
    bad: r#"
parsing-roots := root.
:begin :type.
bool := *top*.  + := bool.
sign := *top* & [ INFLECTED bool ].
word := sign & [ INFLECTD + ].
:end :type.
:begin :instance. root := sign. :end :instance.
"#,
    good: r#"
parsing-roots := root.
:begin :type.
bool := *top*.  + := bool.
sign := *top* & [ INFLECTED bool ].
word := sign & [ INFLECTED + ].
:end :type.
:begin :instance. root := sign. :end :instance.
"#,
};

/// How many definitions mention each feature.
pub(super) type Uses = FxHashMap<String, usize>;

pub(super) fn check(compilation: &Compilation, blocks: &mut PerBlock<Uses>) -> Vec<Diagnostic> {
    let types = compilation.types();
    let mut suspects: Vec<_> = (types.features())
        .filter_map(|FeatureInfo { name, owners, .. }| {
            let [owner] = &owners[..] else { return None };
            Some((name, owner, inherited_like(types, owner, name), 0)).filter(|it| !it.2.is_empty())
        })
        .collect();
    if !suspects.is_empty() {
        blocks.visit(compilation, uses, |uses, _| {
            suspects.iter_mut().for_each(|(name, .., count)| *count += uses.get(*name).unwrap_or(&0))
        });
    }
    let unused = suspects.iter().filter(|(.., count)| *count == 1);
    unused.filter_map(|(name, owner, meant, _)| report(compilation, name, owner, meant)).collect()
}

/// The features that a type inherits whose names are closest to this one. `ARG2` is no misspelling of `ARG1`.
pub(super) fn inherited_like(types: &Types, owner: &str, feature: &str) -> Vec<String> {
    let inherited =
        types.ancestors(owner).into_iter().filter_map(|name| types.get(name)).flat_map(|it| &it.features);
    let is_numbered_alike =
        |other: &str| other.trim_end_matches(char::is_numeric) == feature.trim_end_matches(char::is_numeric);
    let names = inherited.map(String::as_str).filter(|name| !is_numbered_alike(name));
    closest(feature, names).into_iter().map(String::from).collect()
}

fn report(compilation: &Compilation, name: &str, owner: &str, meant: &[String]) -> Option<Diagnostic> {
    let place = *compilation.definitions(Namespace::Feature, name).first()?;
    let mut diagnostic = Diagnostic::new(
        &CHECK,
        place,
        format!("`{owner}` introduces the feature `{name}`, which nothing else uses"),
    )
    .note("A feature that a type has at its top level and does not inherit is a new one.");
    for meant in meant {
        for &there in compilation.definitions(Namespace::Feature, meant).iter().take(1) {
            diagnostic = diagnostic.label(there, format!("it inherits `{meant}` from here"));
        }
    }
    let mut diagnostic = suggest(diagnostic, meant, |name| format!("`{name}`"));
    // The feature may be a new one that is not used yet.
    diagnostic.fixes.iter_mut().for_each(|fix| fix.preferred = false);
    Some(diagnostic)
}

fn uses(declarations: &[Declaration]) -> Uses {
    let (mut counts, mut mentioned) = (FxHashMap::<&str, usize>::default(), FxHashSet::default());
    for decl in declarations {
        for term in decl.definition().iter().flat_map(|it| &it.body) {
            term.walk(&mut |term| {
                let fields = if let TermKind::Structure(fields) = &term.kind { &fields[..] } else { &[] };
                mentioned.extend(fields.iter().flat_map(|(path, _)| path).map(|it| &*it.text));
            });
        }
        mentioned.drain().for_each(|name| *counts.entry(name).or_default() += 1);
    }
    counts.into_iter().map(|(name, count)| (name.into(), count)).collect()
}

//! `misspelt-feature`: a TDL type introduces a feature where it means one that it inherits.

use vorfeld_syntax::tdl::TermKind;

use super::suggest;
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

pub(super) fn check(compilation: &Compilation) -> Vec<Diagnostic> {
    compilation.types().features().filter_map(|feature| report(compilation, feature)).collect()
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

fn report(compilation: &Compilation, FeatureInfo { name, owners, .. }: &FeatureInfo) -> Option<Diagnostic> {
    let [owner] = &owners[..] else { return None };
    let meant = Some(inherited_like(compilation.types(), owner, name)).filter(|meant| !meant.is_empty())?;
    let place = *compilation.definitions(Namespace::Feature, name).first()?;
    let own = compilation.declaration_around(place)?.id;
    if compilation.definitions_in_order().any(|decl| decl.id != own && uses(&decl, name)) {
        return None;
    }
    let mut diagnostic = Diagnostic::new(
        &CHECK,
        place,
        format!("`{owner}` introduces the feature `{name}`, which nothing else uses"),
    )
    .note("A feature that a type has at its top level and does not inherit is a new one.");
    for meant in &meant {
        for &there in compilation.definitions(Namespace::Feature, meant).iter().take(1) {
            diagnostic = diagnostic.label(there, format!("it inherits `{meant}` from here"));
        }
    }
    let mut diagnostic = suggest(diagnostic, &meant, |name| format!("`{name}`"));
    // The feature may be a new one that is not used yet.
    diagnostic.fixes.iter_mut().for_each(|fix| fix.preferred = false);
    Some(diagnostic)
}

fn uses(decl: &Declaration, feature: &str) -> bool {
    let mut is_used = false;
    for term in decl.definition().iter().flat_map(|it| &it.body) {
        term.walk(&mut |term| {
            let fields = if let TermKind::Structure(fields) = &term.kind { &fields[..] } else { &[] };
            is_used |= fields.iter().flat_map(|(path, _)| path).any(|it| it.text == feature);
        });
    }
    is_used
}

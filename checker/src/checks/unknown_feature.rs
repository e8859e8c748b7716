//! `unknown-feature`: a feature that no type declares.

use vorfeld_syntax::Span;

use super::Reporter;
use super::unknown_type::{declarations_of, required_type};
use crate::compile::Expected;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, Place};

pub(crate) const CHECK: Check = Check {
    code: "unknown-feature",
    severity: Severity::Error,
    what: "A feature is used, but no type declares it. \
        In TDL, no type has it at its top level.",
    why: "If features needed no declaration, a misspelt one would constrain nothing and the grammar would \
          overgenerate in silence. The declaration that uses it is left out.",
    bad: r#"
type sign [finite: bool].
word "schläft": [finit: +].
"#,
    good: r#"
type sign [finite: bool].
word "schläft": [finite: +].
"#,
};

/// `bearer` is what is known of the value that should have the feature.
pub(super) fn report(
    reporter: &Reporter,
    anchor: Anchor,
    name: &str,
    bearer: Option<Expected>,
) -> Option<Diagnostic> {
    let owner = required_type(reporter, bearer.unwrap_or(Expected::Sign(None)));
    let owner = owner.as_deref().unwrap_or("sign");
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(anchor), format!("there is no feature `{name}`"))
        .help(format!("declare it on a type, with the type of its value: `type {owner} [{name}: …].`"));
    let features =
        || reporter.compilation.types().features().map(|info| &*info.name).chain(["phon"]).collect();
    let closest = reporter.closest(name, "feature", features);
    Some(reporter.correct(diagnostic, name, &closest)?.fix(declare(reporter, anchor, name, owner)))
}

fn declare(reporter: &Reporter, anchor: Anchor, name: &str, owner: &str) -> Fix {
    let title = format!("Declare `{name}` as a feature of `{owner}`");
    let declared = reporter.compilation.types().get(owner).map(|info| &*info.name);
    let Some((decl, ty)) =
        declared.and_then(|owner| declarations_of(reporter, owner).find(|d| !d.1.features.is_empty()))
    else {
        return reporter.declare(title, anchor, &format!("type {owner} [{name}: any]."));
    };
    Fix::new(title, decl.place(Span::empty(ty.features[0].name.span.start)), format!("{name}: any, "))
}

pub(super) fn in_tdl(reporter: &Reporter, name: &str, place: Place) -> Option<Diagnostic> {
    let diagnostic = Diagnostic::new(&CHECK, place, format!("there is no feature `{name}`"))
        .help("a feature exists once some type has it at its top level");
    let features = || reporter.compilation.types().features().map(|it| &*it.name).collect();
    reporter.correct_tdl(diagnostic, name, &reporter.closest(name, "feature", features))
}

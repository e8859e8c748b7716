//! `inconsistent`: a declaration that describes nothing.

use vorfeld_engine::{Clash, Feature, Origin, Signature};

use crate::report::{Fault, Reporter};
use crate::source::Anchor;
use crate::{Check, Diagnostic, Severity};

pub(crate) const CHECK: Check = Check {
    code: "inconsistent",
    severity: Severity::Error,
    what: "No alternative of a declaration can hold. Two of its values do not unify, a value would contain \
           itself, or a goal has no solution.",
    why: "Nothing fits such a description, so the declaration is left out. The message gives the path and both \
          values, and shows where each was written, in a template if need be.",
    bad: r#"
type sign [case: case].
type case = nom | acc.
template subject = [case: nom].
word "ihn": @subject [case: acc].
"#,
    good: r#"
type sign [case: case].
type case = nom | acc.
template structural = [case: nom | acc].
word "ihn": @structural [case: acc].
"#,
};

/// `origin` is the constraint that failed. In a rule, the roots are the mother and the daughters.
pub(crate) fn fault(
    title: Anchor,
    subject: String,
    origin: Origin,
    clash: Option<Clash>,
    is_rule: bool,
) -> Fault {
    Fault::new(move |reporter| {
        if reporter.damage().lacks_types {
            return None;
        }
        let report = |problem: &str| {
            Diagnostic::new(&CHECK, reporter.place(title), format!("{subject} cannot hold: {problem}"))
        };
        let Some(clash) = &clash else {
            return Some(label(reporter, report("one of its goals has no solution"), origin, "this fails"));
        };
        let value = name_value(clash, is_rule);
        if clash.cyclic {
            let diagnostic = report(&format!("{value} would contain itself"));
            return Some(label(reporter, diagnostic, origin, "this closes the circle"));
        }
        let mut values = clash.values.clone();
        values.sort_by_key(|(_, origin)| reporter.analysis.site(*origin).map(|site| site.outermost()));
        let mut diagnostic =
            report(&format!("{value} would be both `{}` and `{}`", values[0].0, values[1].0));
        for (text, origin) in &values {
            diagnostic = explain(reporter, diagnostic, text, *origin);
        }
        if !values.iter().any(|(_, written)| *written == origin) {
            diagnostic = label(reporter, diagnostic, origin, "they meet here");
        }
        Some(diagnostic)
    })
}

fn name_value(clash: &Clash, is_rule: bool) -> String {
    let root = clash.root.filter(|_| is_rule).map(|root| match root {
        0 => "the mother".to_owned(),
        daughter => format!("daughter {daughter}"),
    });
    match (clash.path.as_str(), root) {
        ("", Some(root)) => root,
        ("", None) if clash.root == Some(0) => "it".into(),
        ("", None) => "one value".into(),
        (path, Some(root)) => format!("`{path}` of {root}"),
        (path, None) => format!("`{path}`"),
    }
}

/// Shows where a value comes from. One that is not written out follows from a feature's declaration.
fn explain(reporter: &Reporter, diagnostic: Diagnostic, value: &str, origin: Origin) -> Diagnostic {
    let analysis = reporter.analysis;
    let Some(site) = analysis.site(origin) else { return diagnostic };
    let written = analysis.text(site.place);
    let is_feature = written != value && (written == "phon" || analysis.types().feature(written).is_some());
    let message = match is_feature {
        true => format!("the feature `{written}` requires `{value}`"),
        false => format!("`{value}` comes from here"),
    };
    let diagnostic = label(reporter, diagnostic, origin, &message);
    match site.uses.last() {
        Some(&used) => diagnostic.label(used, format!("this template brings `{value}`")),
        None => diagnostic,
    }
}

fn label(reporter: &Reporter, diagnostic: Diagnostic, origin: Origin, message: &str) -> Diagnostic {
    match reporter.analysis.site(origin) {
        Some(site) => diagnostic.label(site.place, message),
        None => diagnostic,
    }
}

/// A `head`, `valence` or `semantics` path that no sign can have.
pub(crate) fn path(anchor: Anchor, before: &[Feature], feature: Feature, signature: &Signature) -> Fault {
    let value =
        before.last().map(|&last| signature.value_type_name(signature.value_type(last))).unwrap_or_default();
    let (before, name) = (signature.path_name(before), signature.feature_name(feature));
    let message = format!("this path cannot hold: `{before}` is `{value}`, which has no feature `{name}`");
    Fault::new(move |reporter| {
        (!reporter.damage().lacks_types).then(|| Diagnostic::new(&CHECK, reporter.place(anchor), &message))
    })
}

//! `inconsistent`: a declaration that describes nothing.

use vorfeld_engine::{Clash, Feature, Origin};
use vorfeld_syntax::quote_words;

use super::Reporter;
use crate::compile::Inconsistency;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, Declaration, DeclarationKind};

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

/// None if a declaration of a type is broken, which may be the real cause.
pub(super) fn report(reporter: &Reporter, fault: &Inconsistency) -> Option<Diagnostic> {
    let values = fault.clash.iter().flat_map(|clash| &clash.values).map(|(_, origin)| *origin);
    let mut diagnostic = describe(reporter, fault).caused_at(values.chain([fault.origin]));
    if fault.has_alternatives {
        diagnostic = diagnostic.note("That is so in one of its alternatives, and the others fail too.");
    }
    (!reporter.damage().lacks_types).then_some(diagnostic)
}

/// What a message calls the declaration. There is none for a description that is in no file.
fn subject(decl: Option<Declaration>) -> String {
    let name = decl.and_then(|decl| decl.name()).map_or("", |(name, _)| name);
    match decl.map(|decl| (decl, decl.kind())) {
        Some((decl, DeclarationKind::Entry | DeclarationKind::Marker | DeclarationKind::Stem)) => {
            format!("the entry for {}", quote_words(decl.forms().first().map_or("", |form| &form.text)))
        }
        Some((_, DeclarationKind::Constraint)) => "this constraint".into(),
        Some((_, DeclarationKind::Principle)) => format!("the principle `{name}`"),
        Some((_, DeclarationKind::Rule | DeclarationKind::LexicalRule)) => format!("the rule `{name}`"),
        Some((_, DeclarationKind::Template)) => format!("the template `{name}`"),
        Some((_, DeclarationKind::Relation)) => format!("this clause of `{name}`"),
        Some((_, DeclarationKind::Start)) => "this `start`".into(),
        _ => "this description".into(),
    }
}

fn describe(reporter: &Reporter, failure: &Inconsistency) -> Diagnostic {
    let (compilation, origin) = (reporter.compilation, failure.origin);
    let decl = compilation.find(failure.title.key).map(|id| compilation.declaration(id));
    let is_rule = !failure.is_pattern && decl.is_some_and(|decl| decl.kind() == DeclarationKind::Rule);
    let subject = if failure.is_pattern { "this description of a label".into() } else { subject(decl) };
    let new = |problem: &str| {
        Diagnostic::new(&CHECK, reporter.place(failure.title), format!("{subject} cannot hold: {problem}"))
    };
    let Some(clash) = &failure.clash else {
        return label(reporter, new("one of its goals has no solution"), origin, "this fails");
    };
    let value = name_value(clash, is_rule);
    if clash.cyclic {
        return label(
            reporter,
            new(&format!("{value} would contain itself")),
            origin,
            "this closes the circle",
        );
    }
    let mut values = clash.values.clone();
    values.sort_by_key(|(_, origin)| compilation.site(*origin).map(|site| site.outermost()));
    let mut diagnostic = new(&format!("{value} would be both `{}` and `{}`", values[0].0, values[1].0));
    for (text, origin) in &values {
        diagnostic = explain(reporter, diagnostic, text, *origin);
    }
    if !values.iter().any(|(_, written)| *written == origin) {
        diagnostic = label(reporter, diagnostic, origin, "they meet here");
    }
    let is_join = compilation.site(origin).is_some_and(|site| compilation.text(site.place).contains("++"));
    if is_join && values.iter().filter(|(text, _)| text.starts_with('<') || text == "list").count() == 1 {
        diagnostic = diagnostic
            .help("make both sides of `++` lists, or both strings or signs; it cannot join one of each");
    }
    diagnostic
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

/// Labels the place that a value comes from. If a feature stands there, the value is its declared type.
fn explain(reporter: &Reporter, diagnostic: Diagnostic, value: &str, origin: Origin) -> Diagnostic {
    let compilation = reporter.compilation;
    let Some(site) = compilation.site(origin) else { return diagnostic };
    let written = compilation.text(site.place);
    let (before, after) = compilation.file(site.place.file).text.split_at(site.place.span.start as usize);
    let is_in_path = before.ends_with('.') || after[written.len()..].trim_start().starts_with(':');
    let is_feature =
        (written != value || is_in_path) && compilation.schema.vocabulary.feature_id(written).is_some();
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
    match reporter.compilation.site(origin) {
        Some(site) => diagnostic.label(site.place, message),
        None => diagnostic,
    }
}

/// A `head`, `valence` or `semantics` path that no sign can have.
pub(super) fn path(
    reporter: &Reporter,
    at: Anchor,
    before: &[Feature],
    feature: Feature,
) -> Option<Diagnostic> {
    let signature = reporter.compilation.schema.signature();
    let value =
        before.last().map(|&last| signature.value_type_name(signature.value_type(last))).unwrap_or_default();
    let (before, name) = (signature.path_name(before), signature.feature_name(feature));
    let message = format!("this path cannot hold: `{before}` is `{value}`, which has no feature `{name}`");
    (!reporter.damage().lacks_types).then(|| Diagnostic::new(&CHECK, reporter.place(at), message))
}

/// An irregular form that takes the place of no regular one.
pub(super) fn exception(reporter: &Reporter, at: Anchor, rule: &str) -> Diagnostic {
    Diagnostic::new(&CHECK, reporter.place(at), format!("this form replaces no cell of `{rule}`"))
        .note(
            "The rule does not apply to this stem before another has changed its form, no cell fits the \
             description, or other exceptions have taken all the cells.",
        )
        .help("name the rule that makes this form, and describe a cell that it has")
}

//! `inconsistent`: a declaration that describes nothing.

use vorfeld_engine::{Clash, Feature, Origin, Unexpandable};
use vorfeld_syntax::quote_words;

use super::Reporter;
use super::tdl::paths::{leading_to, suggest_paths};
use crate::compile::{Compilation, Inconsistency};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, Declaration, DeclarationKind, Namespace, Place, Site};

pub(crate) const CHECK: Check = Check {
    code: "inconsistent",
    severity: Severity::Error,
    what: "No alternative of a declaration can hold. Two of its values do not unify, a value would contain \
           itself, or a goal has no solution. It is also reported for a type whose constraints \
           contradict each other. \
        In TDL, the constraints of a type or an instance clash or never end, or a rule's `ARGS` is no \
        closed list.",
    why: "Nothing fits such a description, so the declaration is left out. The message gives the path and both \
          values, and shows where each was written, in a template, constraint or principle if need be. A \
          contradiction among constraints is reported once, at the most general type that has it.",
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
        Some((_, DeclarationKind::Type)) => format!("the type `{name}`"),
        Some((_, DeclarationKind::Principle)) => format!("the principle `{name}`"),
        Some((_, DeclarationKind::Rule | DeclarationKind::LexicalRule)) => format!("the rule `{name}`"),
        Some((_, DeclarationKind::Template)) => format!("the template `{name}`"),
        Some((_, DeclarationKind::Relation)) => format!("this clause of `{name}`"),
        Some((_, DeclarationKind::Start)) => "this `start`".into(),
        _ => "this description".into(),
    }
}

fn describe(reporter: &Reporter, failure: &Inconsistency) -> Diagnostic {
    let decl = reporter.compilation.find(failure.title.key).map(|id| reporter.compilation.declaration(id));
    let kind = decl.map(|decl| decl.kind());
    let (subject, kind) = match (failure.is_pattern, kind) {
        (true, Some(DeclarationKind::Constraint)) => ("the condition of this constraint".into(), None),
        (true, _) => ("this description of a label".into(), None),
        (false, _) => (subject(decl), kind),
    };
    let opening = format!("{subject} cannot hold");
    explain_failure(
        reporter,
        reporter.place(failure.title),
        &opening,
        kind,
        failure.origin,
        failure.clash.as_ref(),
    )
}

/// A type that nothing can satisfy. It is shown at its own declaration, or else where it is named as a subtype.
pub(super) fn of_type(
    reporter: &Reporter,
    name: &str,
    origin: Origin,
    clash: Option<&Clash>,
) -> Option<Diagnostic> {
    let compilation = reporter.compilation;
    let definers = compilation.definers(Namespace::Type, name);
    let own =
        definers.iter().filter_map(|decl| decl.name()).find(|(own, _)| *own == name).map(|(_, place)| place);
    let place = own.or(compilation.definitions(Namespace::Type, name).first().copied())?;
    let diagnostic = explain_failure(
        reporter,
        place,
        &format!("nothing can be of type `{name}`"),
        None,
        origin,
        clash,
    )
    .note("The entries and rules that need this type are left out.")
    .help("change one of the constraints, or make the more general value a default, as in `[f: /value]`");
    (!reporter.damage().lacks_types).then_some(diagnostic)
}

/// `kind` tells what the roots of the clause are.
fn explain_failure(
    reporter: &Reporter,
    place: Place,
    opening: &str,
    kind: Option<DeclarationKind>,
    origin: Origin,
    clash: Option<&Clash>,
) -> Diagnostic {
    let compilation = reporter.compilation;
    let new = |problem: &str| Diagnostic::new(&CHECK, place, format!("{opening}: {problem}"));
    let Some(clash) = clash else {
        return label(reporter, new("one of its goals has no solution"), origin, "this fails");
    };
    let value = name_value(clash, kind);
    if clash.cyclic {
        return label(
            reporter,
            new(&format!("{value} would contain itself")),
            origin,
            "this closes the circle",
        );
    }
    let mut values = clash.values.clone();
    for (text, origin) in &mut values {
        // `!t` says more than a list of all the other types would.
        let written = compilation.site(*origin).map(|site| compilation.text(site.place));
        written.filter(|it| it.starts_with('!')).into_iter().for_each(|it| *text = it.into());
    }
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

fn name_value(clash: &Clash, kind: Option<DeclarationKind>) -> String {
    let root = match (kind, clash.root) {
        (Some(DeclarationKind::Rule), Some(0)) => Some("the mother".to_owned()),
        (Some(DeclarationKind::Rule), Some(daughter)) => Some(format!("daughter {daughter}")),
        (Some(DeclarationKind::LexicalRule), Some(0)) => Some("the output".to_owned()),
        (Some(DeclarationKind::LexicalRule), Some(1)) => Some("the input".to_owned()),
        _ => None,
    };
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
    let source = generalisation(compilation, &site);
    let message = match (is_feature, &source) {
        (true, _) => format!("the feature `{written}` requires `{value}`"),
        (false, Some(source)) => format!("{source} requires `{value}`"),
        (false, None) => format!("`{value}` comes from here"),
    };
    let diagnostic = label(reporter, diagnostic, origin, &message);
    // A principle counts as used at the name of the rule, where there is nothing to show.
    let mut uses = site.uses.iter().rev().filter(|&&used| compilation.text(used).contains('@'));
    match (uses.next(), source) {
        (Some(&used), Some(source)) => {
            diagnostic.label(used, format!("{source} brings `{value}` with this template"))
        }
        (Some(&used), None) => diagnostic.label(used, format!("this template brings `{value}`")),
        (None, _) => diagnostic,
    }
}

/// What a message calls the constraint or principle that a value comes from, if it does.
fn generalisation(compilation: &Compilation, site: &Site) -> Option<String> {
    let places = site.uses.iter().chain([&site.place]);
    places.filter_map(|&place| compilation.declaration_around(place)).find_map(|decl| match decl.kind() {
        DeclarationKind::Constraint => Some("a constraint".into()),
        DeclarationKind::Type | DeclarationKind::Principle => Some(subject(Some(decl))),
        _ => None,
    })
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

/// `place` is the name of a TDL definition. None if the mistake lies in a type that it uses.
pub(super) fn in_tdl(compilation: &Compilation, place: Place, why: &Unexpandable) -> Option<Diagnostic> {
    let signature = &compilation.without_entries().signature;
    let new = |problem: String| {
        Diagnostic::new(&CHECK, place, format!("`{}` cannot hold: {problem}", compilation.text(place)))
    };
    let (opening, clash) = match why {
        Unexpandable::Consequence => return None,
        Unexpandable::Endless => {
            let diagnostic = new("applying its constraints never ends".into());
            return Some(diagnostic.note("Some type asks for a value inside it that has this type again."));
        }
        Unexpandable::Clash(clash) => (String::new(), clash),
        Unexpandable::ClashingParents(ty, clash) => {
            (format!("it needs a value of type `{}`, in which ", signature.type_name(*ty)), clash)
        }
    };
    let value = if clash.path.is_empty() { "its type".into() } else { format!("`{}`", clash.path) };
    let [(first, _), (second, _)] = &clash.values;
    let problem =
        if clash.cyclic { "contain itself".into() } else { format!("be both `{first}` and `{second}`") };
    let mut diagnostic = new(format!("{opening}{value} would {problem}"));
    for (own, other) in [(0, 1), (1, 0)].into_iter().take(2 - usize::from(clash.cyclic)) {
        let ((text, origin), (other, _)) = (&clash.values[own], &clash.values[other]);
        let Some(site) = compilation.site(*origin) else { continue };
        diagnostic = diagnostic.label(site.place, cause(compilation, &site, text));
        if compilation.declaration(site.decl).keyword() == place
            && let Some(feature) = feature_at(compilation, &site)
            && let Some((from, wanted)) = compilation.tdl_type(other).zip(compilation.tdl_type(text))
            && signature.bearers(feature) == wanted
        {
            let written = (site.place, compilation.text(site.place));
            diagnostic = suggest_paths(diagnostic, written, &leading_to(signature, from, wanted));
        }
    }
    Some(diagnostic)
}

fn feature_at(compilation: &Compilation, site: &Site) -> Option<Feature> {
    let name = compilation.declaration(site.decl).occurrence_at(compilation, site.place.span.start)?;
    compilation
        .tdl_feature(name.name)
        .filter(|_| name.namespace == Namespace::Feature && name.span == site.place.span)
}

/// How a place in a TDL definition leads to a value.
pub(super) fn cause(compilation: &Compilation, site: &Site, value: &str) -> String {
    let (name, written) =
        (compilation.text(compilation.declaration(site.decl).keyword()), compilation.text(site.place));
    let signature = &compilation.without_entries().signature;
    match feature_at(compilation, site) {
        Some(feature) if signature.type_name(signature.bearers(feature)) == value => {
            format!("`{name}` uses `{written}`, which is a feature of `{value}`")
        }
        Some(feature) if signature.value_type_name(signature.value_type(feature)) == value => {
            format!("the value of `{written}` is always `{value}`")
        }
        _ => format!("`{name}` makes it `{value}`"),
    }
}

pub(super) fn daughters(compilation: &Compilation, rule: Place, is_lexical: bool) -> Diagnostic {
    let wanted = if is_lexical { "a list of one daughter" } else { "a closed list of one daughter or more" };
    Diagnostic::new(
        &CHECK,
        rule,
        format!("the `ARGS` of the rule `{}` must be {wanted}", compilation.text(rule)),
    )
}

pub(super) fn no_spelling(compilation: &Compilation, entry: Place) -> Diagnostic {
    Diagnostic::new(
        &CHECK,
        entry,
        format!("the entry `{}` has no spelling, and is left out", compilation.text(entry)),
    )
    .severity(Severity::Warning)
    .help("give it a list of strings at the path that `orth-path` sets")
}

//! `unknown-type`: a name that is no type, where an atom cannot stand.

use vorfeld_engine::{Feature, ValueType};
use vorfeld_syntax::ast::{DeclKind, TypeDecl};
use vorfeld_syntax::tdl::TermKind;
use vorfeld_syntax::{LineEnd, Span};

use super::{Reporter, either};
use crate::compile::Expected;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Anchor, AnchoredSite, BUILT_IN_TYPES, Declaration, Namespace, Place};

pub(crate) const CHECK: Check = Check {
    code: "unknown-type",
    severity: Severity::Error,
    what: "A name is not a declared type, and stands where a type is needed. It may get there through a variable \
           or a template's parameter. \
        In TDL, no `:=` defines the name.",
    why: "An undeclared name is an atom, which fits only where `any` is allowed. Anywhere else it would match \
          nothing, so the declaration is left out.",
    bad: r#"
type sign [case: case].
type case = nom | acc.
word "sie": [case: nom | akk].
"#,
    good: r#"
type sign [case: case].
type case = nom | acc.
word "sie": [case: nom | acc].
"#,
};

/// The help lists the possible values if there are at most this many.
const VALUES_LISTED: usize = 8;

pub(super) fn report(
    reporter: &Reporter,
    site: &AnchoredSite,
    name: &str,
    expected: Expected,
) -> Option<Diagnostic> {
    let types = reporter.compilation.types();
    let place = reporter.place(site.at);
    let mut diagnostic = Diagnostic::new(&CHECK, place, format!("there is no type `{name}`"));
    diagnostic = reporter.with_uses(diagnostic.note(requirement(reporter, expected)), site);
    let parent = required_type(reporter, expected);
    let takes_type = parent.is_some() || matches!(expected, Expected::Sign(_) | Expected::Type);
    let closest = reporter.closest(name, &format!("{expected:?}"), || match (expected, &parent) {
        (Expected::ValueOf(_) | Expected::MemberOf(_), Some(parent)) => {
            types.descendants(parent).into_iter().chain(types.get(parent).map(|info| &*info.name)).collect()
        }
        _ if takes_type => types.iter().map(|info| &*info.name).collect(),
        _ => Vec::new(),
    });
    if !takes_type {
        return reporter.correct(diagnostic, name, &closest);
    }
    let listed = parent.as_deref().and_then(|parent| types.get(parent)).map(|info| &info.subtypes);
    diagnostic = diagnostic.help(match listed.filter(|listed| (1..=VALUES_LISTED).contains(&listed.len())) {
        Some(listed) => {
            format!("use {}, or declare `{name}`", either(listed.iter().map(|name| format!("`{name}`"))))
        }
        None => format!("declare `{name}` as a type"),
    });
    Some(reporter.correct(diagnostic, name, &closest)?.fix(declare(
        reporter,
        site.at,
        name,
        parent.as_deref(),
    )))
}

/// An unknown name as the value type in the declaration of a feature.
pub(super) fn as_value_type(reporter: &Reporter, anchor: Anchor, name: &str) -> Option<Diagnostic> {
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(anchor), format!("there is no type `{name}`"))
            .note("A feature's value is a declared type, `bool`, `string`, `list`, `any`, or a list such as `<sign>`.")
            .help(format!("declare it with its subtypes: `type {name} = … | ….`"));
    let types =
        || reporter.compilation.types().iter().map(|info| &*info.name).chain(BUILT_IN_TYPES).collect();
    let closest = reporter.closest(name, "value type", types);
    Some(reporter.correct(diagnostic, name, &closest)?.fix(declare(reporter, anchor, name, None)))
}

fn requirement(reporter: &Reporter, expected: Expected) -> String {
    let signature = reporter.compilation.schema.signature();
    let declared = |feature| reporter.compilation.types().feature(signature.feature_name(feature));
    let kind = |feature: Feature| match declared(feature).map(|info| info.value.as_str()) {
        None | Some("string") => "words, which are written in double quotes".to_owned(),
        Some("bool") => "`+` or `-`".to_owned(),
        Some("list" | "any") => "a list, such as `<>`".to_owned(),
        Some(name) => format!("of type `{name}`"),
    };
    match expected {
        Expected::ValueOf(feature) if signature.value_type(feature).is_list() => {
            format!("The value of `{}` must be a list, such as `<>`.", signature.feature_name(feature))
        }
        Expected::ValueOf(feature) => {
            format!("The value of `{}` must be {}.", signature.feature_name(feature), kind(feature))
        }
        Expected::MemberOf(feature) => {
            format!("The members of `{}` must be {}.", signature.feature_name(feature), kind(feature))
        }
        Expected::Sign(_) => "It describes a feature structure here, so it cannot be an atom.".into(),
        Expected::Operand => {
            "A sign, a list or words are needed here. Words are written in double quotes.".into()
        }
        Expected::Type => "Only a type can stand here, not an atom.".into(),
    }
}

/// The declared type that a value in this place must have, as far as one can tell.
pub(super) fn required_type(reporter: &Reporter, expected: Expected) -> Option<String> {
    let (types, signature) = (reporter.compilation.types(), reporter.compilation.schema.signature());
    let declared = |feature| types.feature(signature.feature_name(feature));
    let name = match expected {
        Expected::ValueOf(feature) if !matches!(signature.value_type(feature), ValueType::Type(_)) => {
            return None;
        }
        Expected::ValueOf(feature) | Expected::MemberOf(feature) => &declared(feature)?.value,
        Expected::Sign(Some(feature)) => declared(feature)?.owners.first()?,
        Expected::Sign(None) => {
            return reporter.type_of_signs.get_or_init(|| type_of_signs(reporter)).clone();
        }
        Expected::Operand | Expected::Type => return None,
    };
    types.get(name).map(|info| info.name.clone())
}

/// `sign`, or else the only topmost type that is no feature's value.
fn type_of_signs(reporter: &Reporter) -> Option<String> {
    let types = reporter.compilation.types();
    let is_value = |name: &str| types.features().any(|feature| feature.value == name && !feature.is_list);
    let mut tops = types.iter().filter(|info| info.parents.is_empty() && !is_value(&info.name));
    types.get("sign").or_else(|| tops.next().filter(|_| tops.next().is_none())).map(|info| info.name.clone())
}

/// The declarations that start `type name`.
pub(super) fn declarations_of<'a>(
    reporter: &Reporter<'a>,
    name: &'a str,
) -> impl Iterator<Item = (Declaration<'a>, &'a TypeDecl)> {
    let compilation = reporter.compilation;
    compilation.table(Namespace::Type).get(name).into_iter().flatten().filter_map(move |place| {
        let decl = compilation.declaration_at(place.file, place.span.start)?;
        let Some(DeclKind::Type(ty)) = decl.vfg_kind() else { return None };
        (ty.name.text == name && !decl.is_broken()).then_some((decl, ty))
    })
}

fn declare(reporter: &Reporter, anchor: Anchor, name: &str, parent: Option<&str>) -> Fix {
    let Some(parent) =
        parent.and_then(|parent| reporter.compilation.types().get(parent)).map(|info| &*info.name)
    else {
        return reporter.declare(format!("Declare the type `{name}`"), anchor, &format!("type {name}."));
    };
    let title = format!("Declare `{name}` as a subtype of `{parent}`");
    let last_sibling =
        declarations_of(reporter, parent).find_map(|(decl, ty)| Some((decl, ty.subtypes.last()?)));
    match last_sibling {
        Some((decl, last)) => Fix::new(title, decl.place(Span::empty(last.span.end)), format!(" | {name}")),
        None => reporter.declare(title, anchor, &format!("type {parent} = {name}.")),
    }
}

/// As the value of a feature, it is compared first with the types that the feature takes.
pub(super) fn in_tdl(reporter: &Reporter, name: &str, place: Place) -> Option<Diagnostic> {
    let (compilation, types) = (reporter.compilation, reporter.compilation.types());
    let feature = compilation
        .declaration_around(place)
        .and_then(|decl| types.feature(feature_with_value(&decl, place)?));
    let parent = feature.and_then(|it| types.get(&it.value)).filter(|parent| !parent.parents.is_empty());
    let below = parent.map(|it| {
        reporter.closest(name, &it.name, || [types.descendants(&it.name), vec![&it.name]].concat())
    });
    let any = || reporter.closest(name, "any type", || types.iter().map(|it| &*it.name).collect());
    let closest = below.filter(|closest| !closest.is_empty()).unwrap_or_else(any);
    let mut diagnostic = Diagnostic::new(&CHECK, place, format!("there is no type `{name}`"));
    let definition = parent.and_then(|it| compilation.definers(Namespace::Type, &it.name).first().copied());
    let Some((feature, definition)) = feature.zip(definition) else {
        return reporter.correct_tdl(diagnostic, name, &closest);
    };
    let (parent, whole) = (&feature.value, definition.whole());
    diagnostic = diagnostic
        .label(definition.keyword(), format!("the value of `{}` must be of this type", feature.name))
        .help(format!("use a subtype of `{parent}`, or define it: `{name} := {parent}.`"));
    let text =
        LineEnd::of(&compilation.file(whole.file).text).apply(&format!("\n{name} := {parent}.")).into_owned();
    let end = Place { span: Span::empty(whole.span.end), ..whole };
    let fix = Fix::new(format!("Define `{name}` as a subtype of `{parent}`"), end, text);
    Some(reporter.correct_tdl(diagnostic, name, &closest)?.fix(fix))
}

/// The feature whose value is written at this place.
fn feature_with_value<'a>(decl: &Declaration<'a>, place: Place) -> Option<&'a str> {
    let mut found = None;
    for term in &decl.definition()?.body {
        term.walk(&mut |term| {
            let fields = if let TermKind::Structure(fields) = &term.kind { &fields[..] } else { &[] };
            let field = fields.iter().find(|(_, value)| value.iter().any(|it| decl.place(it.span) == place));
            found = found.or(field.and_then(|(path, _)| Some(&*path.last()?.text)));
        });
    }
    found
}

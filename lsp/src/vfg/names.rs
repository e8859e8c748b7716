//! The language's rules for names: their scopes, which are allowed, and which have a meaning of their own.

use vorfeld_checker::{Declaration, FileId, Namespace, Occurrence, Place, Sources};
use vorfeld_syntax::ast::{DeclKind, DescKind};
use vorfeld_syntax::{LineEnd, Span, TokenKind, is_name, is_variable, nfc, tokens};

use crate::answers::{Edit, Location, describe};

/// After a variable these are keywords, so `X t` would change its meaning if a type had such a name.
const NEVER_TYPES: [&str; 3] = ["parses", "spelled", "except"];

/// The innermost lambda term that binds this variable. None if the variable holds in the whole declaration.
pub(crate) fn binder(decl: &Declaration, variable: &Occurrence) -> Option<Span> {
    let mut innermost = None;
    for desc in decl.vfg().into_iter().flat_map(|ast| ast.descs()) {
        desc.walk(&mut |desc| {
            let span = decl.place(desc.span).span;
            if let DescKind::Lambda(parts) = &desc.kind
                && matches!(&parts[0].kind, DescKind::Variable(name, _) if name.text == variable.name)
                && (span.start..span.end).contains(&variable.span.start)
            {
                innermost = Some(span);
            }
        });
    }
    innermost
}

/// A feature that is the semantics or the valence because of its name, unless the grammar declares another.
struct DefaultPath {
    feature: &'static str,
    keyword: &'static str,
    is_declaration: fn(&DeclKind) -> bool,
}

const DEFAULT_PATHS: [DefaultPath; 2] = [
    DefaultPath {
        feature: "sem",
        keyword: "semantics",
        is_declaration: |kind| matches!(kind, DeclKind::Semantics(_)),
    },
    DefaultPath {
        feature: "subcat",
        keyword: "valence",
        is_declaration: |kind| matches!(kind, DeclKind::Valence(_)),
    },
];

/// Whether the text can be a name of this kind. The error says why not.
pub(crate) fn check_form(namespace: Namespace, new: &str) -> Result<(), String> {
    let noun = namespace.noun();
    match namespace {
        Namespace::Variable if new == "_" => {
            Err("`_` is a new variable each time, so it would share nothing.".into())
        }
        Namespace::Variable if is_variable(new) => Ok(()),
        Namespace::Variable => Err(format!(
            "`{new}` cannot name a variable, which is one word that starts with a capital or `_`."
        )),
        Namespace::Type if NEVER_TYPES.contains(&new) => {
            Err(format!("`{new}` is a keyword after a variable, so it is no good name for a type."))
        }
        Namespace::Letters if new.ends_with(|c: char| c.is_ascii_digit()) => Err(format!(
            "`{new}` ends in a digit, which in a spelling would be read as the number of a member."
        )),
        _ if namespace.is_built_in(new) => {
            Err(format!("`{new}` is built in, and cannot name another {noun}."))
        }
        _ if is_name(new) => Ok(()),
        _ => Err(format!(
            "`{new}` cannot name a {noun}. Use letters, digits, `_` and inner hyphens, start with neither a capital \
             nor `_`, and avoid `self` and `where`."
        )),
    }
}

/// Whether giving something the name `new` leaves the meaning of all other names as it is.
pub(crate) fn check_free(sources: &Sources, namespace: Namespace, new: &str) -> Result<(), String> {
    if let Some(&place) = sources.definitions(namespace, new).first() {
        return Err(format!(
            "There is already a {} `{new}`, {}.",
            namespace.noun(),
            describe(sources, place)
        ));
    }
    let is_numbered = |name: &&str| name.trim_end_matches(|c: char| c.is_ascii_digit()) == new;
    if namespace == Namespace::Letters
        && let Some(other) = sources.names(namespace).into_iter().find(is_numbered)
    {
        return Err(format!(
            "There is a class `{other}`, which in a spelling would hide a numbered member of `{new}`."
        ));
    }
    let mut atoms = sources
        .declarations()
        .filter(|_| namespace == Namespace::Type)
        .filter_map(|decl| bare_name(&decl, new));
    match atoms.next() {
        Some(place) => Err(format!("The atom `{new}` {} would become this type.", describe(sources, place))),
        None => Ok(()),
    }
}

fn bare_name(decl: &Declaration, wanted: &str) -> Option<Place> {
    let mut found = None;
    for desc in decl.vfg().into_iter().flat_map(|ast| ast.descs()) {
        desc.walk(&mut |desc| {
            if matches!(&desc.kind, DescKind::Name(name) if name.text == wanted) {
                found.get_or_insert(decl.place(desc.span));
            }
        });
    }
    found
}

/// Adds the `semantics` or `valence` declaration that a renamed `sem` or `subcat` needs to keep its role.
pub(crate) fn keep_default_paths(
    sources: &Sources,
    namespace: Namespace,
    old: &str,
    new: &str,
) -> Result<Vec<Edit>, String> {
    let mut edits = Vec::new();
    for DefaultPath { feature, keyword, is_declaration } in DEFAULT_PATHS {
        let is_concerned = namespace == Namespace::Feature && (old == feature || new == feature);
        if !is_concerned || sources.declarations().any(|decl| decl.vfg_kind().is_some_and(is_declaration)) {
            continue;
        }
        if new == feature {
            return Err(format!(
                "A feature named `{new}` would become the {keyword} of a grammar that declares none."
            ));
        }
        if let Some(decl) = sources.definers(Namespace::Feature, old).first() {
            let end = Place { span: Span::empty(decl.whole().span.end), ..decl.whole() };
            let line_end = LineEnd::of(&sources.file(end.file).text).as_str();
            edits.push(Edit {
                location: Location::of(sources, end),
                text: format!("{line_end}{keyword} {new}."),
            });
        }
    }
    Ok(edits)
}

/// If the name stands in text that the parser skipped after a syntax error, a clause that says where.
pub(crate) fn unread_mention(sources: &Sources, id: FileId, name: &str) -> Option<String> {
    let file = sources.file(id);
    let ends = file.chunks().skip(1).map(|(start, _)| start).chain([file.text.len() as u32]);
    let mut damaged = file.chunks().zip(ends).filter(|((_, tree), _)| !tree.errors.is_empty());
    let span = damaged.find_map(|((start, _), end)| {
        let text = &file.text[Span::new(start, end).range()];
        let mentions = tokens(text)
            .into_iter()
            .filter(|token| token.kind == TokenKind::Name && nfc(&text[token.span.range()]) == name);
        mentions.map(|token| token.span.shifted(start)).find(|&span| {
            let decl = sources.declaration_at(id, span.start);
            decl.is_none_or(|decl| decl.occurrences(sources).iter().all(|found| found.span != span))
        })
    })?;
    Some(format!(
        "a syntax error hides what `{name}` stands for {}",
        describe(sources, Place { file: id, span })
    ))
}

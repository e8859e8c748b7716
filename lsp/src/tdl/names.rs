//! The language's rules for names: which are allowed, and which have a meaning of their own.

use vorfeld_checker::{Declaration, DeclarationKind, FileId, Language, Namespace, Place, Sources};
use vorfeld_syntax::{Span, nfc};

use super::tokens::{Kind, is_name_part, stretches, tokens};
use crate::answers::describe;

/// The features that lists are made of, and those that every DELPH-IN tool looks for in rules and meanings.
const FIXED_FEATURES: &str = "FIRST REST LIST LAST ARGS KEY-ARG LTOP INDEX RELS HCONS ICONS PRED LBL HARG LARG \
    CARG CFROM CTO INSTLOC";

/// Types and features that are known by their name, unless the setting beside them gives another.
const DEFAULTS: [(&str, &str); 14] = [
    ("*top*", "top-type"),
    ("string", "string-type"),
    ("list", "list-type"),
    ("cons", "cons-type"),
    ("null", "null-type"),
    ("diff-list", "diff-list-type"),
    ("semarg", "semarg-type"),
    ("token", "token-type"),
    ("STEM", "orth-path"),
    ("HOOK", "hook-path"),
    ("LNAME", "label-path"),
    ("IC-LEFT", "icons-left"),
    ("IC-RIGHT", "icons-right"),
    ("+FORM", "token-form-path"),
];

/// A name as the grammar knows it. TDL does not tell upper case from lower.
pub(crate) fn normalised(namespace: Namespace, name: &str) -> String {
    nfc(&if namespace == Namespace::Feature { name.to_uppercase() } else { name.to_lowercase() }).into_owned()
}

/// Whether the text can be a name. The error says why not.
pub(crate) fn check_form(namespace: Namespace, new: &str) -> Result<(), String> {
    if !new.is_empty() && new.chars().all(is_name_part) && !new.starts_with(['\'', '/']) {
        return Ok(());
    }
    Err(format!(
        "`{new}` cannot name a {}. A name has no space, and none of ! \" # $ % & ( ) , . : ; < = > [ ] ^ |",
        namespace.noun()
    ))
}

/// Refuses a name that the grammar depends on without saying so anywhere.
pub(crate) fn check_movable(sources: &Sources, namespace: Namespace, name: &str) -> Result<(), String> {
    let is_set = |key: &str| {
        let settings = sources.file_ids().filter(|&file| sources.file(file).language == Language::Settings);
        let is_key = |decl: Declaration| {
            decl.kind() == DeclarationKind::Setting && decl.name().is_some_and(|(name, _)| name == key)
        };
        settings.flat_map(|file| sources.declarations_in(file)).any(is_key)
    };
    match (namespace, DEFAULTS.iter().find(|(default, _)| *default == name)) {
        (Namespace::Feature, _) if FIXED_FEATURES.split(' ').any(|fixed| fixed == name) => {
            Err(format!("`{name}` cannot be renamed, since DELPH-IN's tools know this feature by its name."))
        }
        (Namespace::Type | Namespace::Feature, Some((_, key))) if !is_set(key) => Err(format!(
            "The grammar depends on the name `{name}`. Write `{key} := {name}.` into its settings file first."
        )),
        (Namespace::Letters, _) => Err("A letter set cannot be renamed.".into()),
        _ => Ok(()),
    }
}

/// If the name stands in text that the parser skipped after a syntax error, a clause that says where.
pub(crate) fn unread_mention(sources: &Sources, id: FileId, name: &str) -> Option<String> {
    let file = sources.file(id);
    let errors = if file.language == Language::Tdl { file.syntax_errors() } else { Vec::new() };
    let damaged = errors.iter().flat_map(|error| stretches(file, Span::empty(error.span.start)));
    let mut mentions = damaged
        .flat_map(|stretch| tokens(&file.text, stretch))
        .filter(|token| token.kind == Kind::Name && token.text.to_lowercase() == name.to_lowercase());
    let unread = mentions.find(|token| {
        let decl = sources.declaration_at(id, token.span.start);
        decl.is_none_or(|decl| decl.occurrences(sources).iter().all(|found| found.span != token.span))
    })?;
    let place = Place { file: id, span: unread.span };
    Some(format!("a syntax error hides what `{name}` stands for {}", describe(sources, place)))
}

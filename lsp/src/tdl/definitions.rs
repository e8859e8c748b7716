//! The parts of a definition that features show: its parents, an entry's stem, and docstrings.

use vorfeld_checker::{Declaration, Place};
use vorfeld_syntax::tdl::{Term, TermKind};

/// The types that a definition names at its top level.
pub(crate) fn parents<'a>(decl: &Declaration<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let terms = decl.definition().into_iter().flat_map(|definition| &definition.body);
    terms.filter_map(|term| if let TermKind::Type(name) = &term.kind { Some(name.as_str()) } else { None })
}

/// Such as `:= noun & verb`.
pub(crate) fn heading(decl: &Declaration) -> String {
    let operator = if decl.is_addendum() { ":+" } else { ":=" };
    format!("{operator} {}", Vec::from_iter(parents(decl)).join(" & ")).trim_end().into()
}

/// The words of an entry. They are taken to be its first list of strings, so no setting need be looked up.
pub(crate) fn stem<'a>(decl: &Declaration<'a>) -> Vec<(&'a str, Place)> {
    let list = decl.definition().and_then(|definition| list_of_strings(&definition.body));
    let word = |term: &'a Term| match &term.kind {
        TermKind::String(word) => Some((word.as_str(), decl.place(term.span))),
        _ => None,
    };
    list.into_iter().flatten().flatten().filter_map(word).collect()
}

fn list_of_strings(terms: &[Term]) -> Option<&[Vec<Term>]> {
    let is_string = |term: &Term| matches!(term.kind, TermKind::String(_));
    terms.iter().find_map(|term| match &term.kind {
        TermKind::Structure(features) => features.iter().find_map(|(_, value)| list_of_strings(value)),
        TermKind::List { members, .. } | TermKind::DifferenceList(members) => {
            members.iter().flatten().any(is_string).then_some(&members[..])
        }
        _ => None,
    })
}

/// The docstrings of a definition and its addenda.
pub(crate) fn docs(definers: &[Declaration]) -> Vec<String> {
    let all =
        definers.iter().filter_map(Declaration::definition).flat_map(|definition| &definition.docstrings);
    all.map(|doc| doc.text.trim().to_owned()).filter(|doc| !doc.is_empty()).collect()
}

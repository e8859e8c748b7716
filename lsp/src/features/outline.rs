//! The outline of a file, and the search for a declaration in the whole workspace.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use vorfeld_checker::{Analysis, Declaration, Place};
use vorfeld_syntax::ast::{DeclKind, Name};
use vorfeld_syntax::{Span, nfc, quote_words};

use super::{Location, call, flat, texts};
use crate::workspace::{Checked, Document};

/// A larger lexicon is left out of the outline, which editors fetch after every edit. The search still finds it.
const MAX_ENTRIES: usize = 5000;
const MAX_MATCHES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Import,
    Type,
    Feature,
    Entry,
    Rule,
    Template,
    Relation,
    /// `start`, `order`, `head`, `valence` and `semantics`.
    Setting,
    Test,
}

#[derive(Debug)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) detail: String,
    pub(crate) sort: Sort,
    pub(crate) whole: Span,
    pub(crate) name_span: Span,
    pub(crate) parts: Vec<Symbol>,
}

pub(crate) fn outline(document: &Document) -> Vec<Symbol> {
    let is_entry = |decl: &Declaration| matches!(decl.ast.kind, DeclKind::Entry(_));
    let has_entries = document.declarations().filter(is_entry).count() <= MAX_ENTRIES;
    let decls = document.declarations().filter(|decl| has_entries || !is_entry(decl));
    decls.flat_map(|decl| symbols(document.analysis(), decl)).collect()
}

/// The declarations whose names hold the query's letters in order, the closest first.
pub(crate) fn search(grammars: &[Arc<Checked>], query: &str) -> Vec<(Symbol, Location)> {
    let query = nfc(query).to_lowercase();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for grammar in grammars {
        let analysis = &grammar.analysis;
        for file in analysis.file_ids().filter(|&file| seen.insert(grammar.key(file))) {
            for mut symbol in analysis.declarations_in(file).flat_map(|decl| symbols(analysis, decl)) {
                let parts = std::mem::take(&mut symbol.parts);
                for symbol in [symbol].into_iter().chain(parts) {
                    if let Some(distance) = distance(&symbol, &query) {
                        let location = Location::of(analysis, Place { file, span: symbol.name_span });
                        found.push((distance, symbol, location));
                    }
                }
            }
        }
    }
    found.sort_by_key(|(distance, symbol, _)| (*distance, symbol.name.len()));
    found.into_iter().take(MAX_MATCHES).map(|(_, symbol, location)| (symbol, location)).collect()
}

fn distance(symbol: &Symbol, query: &str) -> Option<u8> {
    let name = symbol.name.trim_matches('"').to_lowercase();
    let mut letters = name.chars();
    match symbol.sort {
        Sort::Import | Sort::Setting => None,
        Sort::Test => name.contains(query).then_some(3),
        _ if name.starts_with(query) => Some(0),
        _ if name.contains(query) => Some(1),
        _ => query.chars().all(|wanted| letters.any(|letter| letter == wanted)).then_some(2),
    }
}

/// One, except that an entry has one for each form, and a half-typed declaration without a name has none.
fn symbols(analysis: &Analysis, decl: Declaration) -> Vec<Symbol> {
    let source = |span| analysis.text(decl.place(span));
    let symbol = |sort, name: String, span, detail: String| {
        let (whole, name_span) = (decl.whole().span, decl.place(span).span);
        Symbol { name, detail, sort, whole: whole.to(name_span), name_span, parts: Vec::new() }
    };
    let keyword = source(decl.ast.keyword);
    let named = |sort, name: &Name, detail: String| symbol(sort, name.text.clone(), name.span, detail);
    let mut symbols = match &decl.ast.kind {
        DeclKind::Import(name) => vec![named(Sort::Import, name, keyword.into())],
        DeclKind::Type(ty) => {
            let features = ty.features.iter().map(|feature| {
                let value = &feature.value.text;
                named(
                    Sort::Feature,
                    &feature.name,
                    if feature.is_list { format!("<{value}>") } else { value.clone() },
                )
            });
            let subtypes = ty.subtypes.iter().map(|name| named(Sort::Type, name, String::new()));
            let parts = features.chain(subtypes).filter(|part| !part.name.is_empty());
            let parts = parts.map(|part| Symbol { whole: part.name_span, ..part }).collect();
            vec![Symbol { parts, ..named(Sort::Type, &ty.name, keyword.into()) }]
        }
        DeclKind::Entry(entry) => match &entry.marker {
            Some(name) => {
                let forms: Vec<String> = entry.forms.iter().map(|form| quote_words(&form.text())).collect();
                vec![named(Sort::Entry, name, format!("{keyword} {}", forms.join(", ")))]
            }
            None => {
                let forms = entry.forms.iter().filter(|form| !form.span.range().is_empty());
                forms
                    .map(|form| symbol(Sort::Entry, quote_words(&form.text()), form.span, keyword.into()))
                    .collect()
            }
        },
        DeclKind::Rule(rule) => vec![named(Sort::Rule, &rule.name, keyword.into())],
        DeclKind::Template(template) => {
            vec![named(Sort::Template, &template.name, call(keyword, &texts(&template.params)))]
        }
        DeclKind::Relation(relation) => vec![named(Sort::Relation, &relation.name, keyword.into())],
        DeclKind::Test(_) | DeclKind::GenerateTest(_) => {
            vec![symbol(Sort::Test, decl.test_label(), decl.ast.keyword, keyword.into())]
        }
        _ => {
            let rest = source(Span::new(decl.ast.keyword.end, decl.ast.span.end));
            vec![symbol(Sort::Setting, keyword.into(), decl.ast.keyword, flat(rest.trim_end_matches('.')))]
        }
    };
    symbols.retain(|symbol| !symbol.name.trim().is_empty());
    symbols
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::Fixture;

    #[test]
    fn the_outline_has_every_named_declaration() {
        let fixture = Fixture::new(
            "type «a» [f: <a>] = b. word «\"v\"», «\"w\"»: a. marker «m» \"\": a. «start» a.\nrule .\n«test» *\"v\".",
        );
        let symbols = outline(&fixture.document);
        fixture.assert_marked(symbols.iter().map(|symbol| fixture.here(symbol.name_span)));
        let names: Vec<&str> = symbols.iter().chain(&symbols[0].parts).map(|symbol| &*symbol.name).collect();
        assert_eq!(names, ["a", "\"v\"", "\"w\"", "m", "start", "*\"v\"", "f", "b"]);
    }

    #[test]
    fn the_search_ranks_matches_and_lists_a_shared_file_once() {
        let fixture = Fixture::new(
            "import \"c.vfg\". type adverb = very-big | noun.\n%% b.vfg\nimport \"c.vfg\".\n%% c.vfg\nword \"Verb\": _.",
        );
        let names: Vec<String> =
            search(&fixture.grammars, "verb").into_iter().map(|(symbol, _)| symbol.name).collect();
        assert_eq!(names, ["\"Verb\"", "adverb", "very-big"]);
    }
}

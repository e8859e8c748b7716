//! The search for a declaration in all files of the workspace.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use vorfeld_checker::{File, FileId};
use vorfeld_syntax::nfc;

use super::outline::{Symbol, SymbolKind, symbols};
use crate::answers::Location;
use crate::settings::Cancel;

const MAX_MATCHES: usize = 256;

/// The declarations whose names hold the query's letters in order, the closest first.
pub(crate) fn search(
    files: impl Iterator<Item = Arc<File>>,
    query: &str,
    cancel: &Cancel,
) -> Vec<(Symbol, Location)> {
    let (query, mut found) = (nfc(query).to_lowercase(), Vec::new());
    for file in files {
        for mut symbol in file.declarations(FileId(0)).flat_map(symbols) {
            if cancel.load(Ordering::Relaxed) {
                return Vec::new();
            }
            let children = std::mem::take(&mut symbol.children);
            for symbol in [symbol].into_iter().chain(children) {
                if let Some(distance) = distance(&symbol, &query) {
                    let location = Location { file: file.clone(), span: symbol.name_span };
                    found.push((distance, symbol, location));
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
    match symbol.kind {
        SymbolKind::Import | SymbolKind::Setting => None,
        SymbolKind::Test => name.contains(query).then_some(3),
        _ if name.starts_with(query) => Some(0),
        _ if name.contains(query) => Some(1),
        _ => query.chars().all(|wanted| letters.any(|letter| letter == wanted)).then_some(2),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn the_search_ranks_matches_and_lists_a_shared_file_once() {
        let fixture = Fixture::new(
            "import \"c.vfg\". type adverb = very-big | noun.\n%% b.vfg\nimport \"c.vfg\".\n%% c.vfg\nword \"Verb\": _.",
        );
        let names: Vec<String> = search(fixture.all_files().into_iter(), "verb", &fixture.cancel)
            .into_iter()
            .map(|(symbol, _)| symbol.name)
            .collect();
        assert_eq!(names, ["\"Verb\"", "adverb", "very-big"]);
    }
}

//! The search for a declaration in all files of the workspace.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use vorfeld_checker::{Declaration, File, FileId};
use vorfeld_syntax::nfc;

use super::outline::{Symbol, SymbolKind, symbols};
use crate::answers::Location;
use crate::settings::Cancel;
use crate::workspace::Loaded;

const MAX_MATCHES: usize = 256;

/// The declarations whose names hold the query's letters in order, the closest first.
///
/// A TDL file is read through its grammar, which alone knows whether it holds types, entries or rules.
pub(crate) fn search(
    vfg_files: impl Iterator<Item = Arc<File>>,
    tdl_grammars: &[Arc<Loaded>],
    query: &str,
    cancel: &Cancel,
) -> Vec<(Symbol, Location)> {
    let (query, mut found) = (nfc(query).to_lowercase(), Vec::new());
    let mut look = |file: &Arc<File>, declarations: &mut dyn Iterator<Item = Declaration>| {
        for mut symbol in declarations.take_while(|_| !cancel.load(Ordering::Relaxed)).flat_map(symbols) {
            let children = std::mem::take(&mut symbol.children);
            for symbol in [symbol].into_iter().chain(children) {
                if let Some(distance) = distance(&symbol, &query) {
                    let location = Location { file: file.clone(), span: symbol.name_span };
                    found.push((distance, symbol, location));
                }
            }
        }
    };
    for file in vfg_files.take_while(|_| !cancel.load(Ordering::Relaxed)) {
        look(&file, &mut file.declarations(FileId(0)));
    }
    let mut seen = BTreeSet::new();
    for grammar in tdl_grammars {
        for file in grammar.sources.file_ids().filter(|&file| seen.insert(grammar.key(file))) {
            look(&grammar.sources.files()[file.0 as usize], &mut grammar.sources.declarations_in(file));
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
        let names: Vec<String> = search(fixture.all_files().into_iter(), &[], "verb", &fixture.cancel)
            .into_iter()
            .map(|(symbol, _)| symbol.name)
            .collect();
        assert_eq!(names, ["\"Verb\"", "adverb", "very-big"]);
    }
}

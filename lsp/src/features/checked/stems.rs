//! From a stem to its forms, and from an inflected word in a test back to its stem.

use vorfeld_checker::{Compilation, Declaration, DeclarationKind, Namespace, Usage};
use vorfeld_engine::render::Paradigm;

use crate::answers::{Location, meets};
use crate::workspace::{Document, Loaded};

/// The most derivations that a paradigm in a hover shows.
const MAX_DERIVATIONS: usize = 200;

/// The table of the words that come from one form of a stem. None for any other declaration.
pub(super) fn paradigm(compilation: &Compilation, decl: &Declaration, form: &str) -> Option<String> {
    let compiled = compilation.compiled(decl.id).filter(|_| decl.kind() == DeclarationKind::Stem)?;
    let entries = compiled.entries.iter().filter(|entry| entry.form == form).map(|entry| &**entry);
    let table = Paradigm::of(compilation.grammar(), entries, MAX_DERIVATIONS).table();
    Some(if table.is_empty() { "No inflection applies to it.".into() } else { table })
}

/// Whether the cursor is on a word in a test that lexical rules may have made. Only a checked grammar can tell of what.
pub(crate) fn may_be_derived(document: &Document<Loaded>, offset: u32) -> bool {
    !spellings(document, offset).is_empty() && !document.sources().names(Namespace::LexicalRule).is_empty()
}

/// Adds to its `definitions` the stems and words from which lexical rules make the word at the cursor.
pub(crate) fn with_sources(
    mut definitions: Vec<Location>,
    document: &Document,
    offset: u32,
) -> Vec<Location> {
    let analysis = document.analysis();
    let spellings = spellings(&document.loaded(), offset);
    let entries = spellings.iter().flat_map(|form| analysis.grammar().sources_of(form));
    let mut places: Vec<_> = entries.filter_map(|entry| Some(analysis.site(entry.origin)?.place)).collect();
    places.sort();
    places.dedup();
    for source in places.into_iter().map(|place| Location::of(analysis, place)) {
        // A stem that is spelled like the word is there already.
        if !definitions.iter().any(|at| at.file.path == source.file.path && meets(at.span, source.span)) {
            definitions.push(source);
        }
    }
    definitions
}

fn spellings(document: &Document<Loaded>, offset: u32) -> Vec<String> {
    let word =
        document.declaration_at(offset).and_then(|decl| decl.occurrence_at(document.sources(), offset));
    let word = word.filter(|word| word.namespace == Namespace::Word && word.usage != Usage::Declares);
    word.map(|word| word.spellings()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn an_inflected_word_leads_to_each_stem_that_it_can_come_from() {
        let fixture = Fixture::new(
            r#"type s. start s. inflection past: s => s spelled "~ed".
            stem «"see"»: s except past "saw". stem "sew": s. stem «"sawe"»: s except past "saw". test "Sa$0w!"."#,
        );
        assert!(may_be_derived(&fixture.loaded, fixture.cursor));
        fixture.assert_marked(with_sources(Vec::new(), &fixture.document, fixture.cursor));
    }
}

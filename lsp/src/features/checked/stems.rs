//! From a stem to its forms, and from an inflected word in a test back to its stem.

use std::collections::BTreeSet;
use std::time::Duration;

use vorfeld_checker::suite::Runner;
use vorfeld_checker::{Compilation, DeclId, Declaration, DeclarationKind, Namespace, TestCase, Usage};
use vorfeld_engine::Phrase;
use vorfeld_engine::render::Paradigm;
use vorfeld_syntax::nfc;

use crate::answers::{Location, meets};
use crate::settings::Cancel;
use crate::tdl::definitions::stem;
use crate::workspace::{Document, Loaded};

/// The most derivations that a paradigm in a hover shows.
const MAX_DERIVATIONS: usize = 200;
/// How long, and through how many readings, the entries of a word in a TDL test are looked for.
const TIME_LIMIT: Duration = Duration::from_secs(2);
const MAX_READINGS: usize = 50;

/// The table of the words that come from one form of a stem. None for any other declaration.
pub(super) fn paradigm(compilation: &Compilation, decl: &Declaration, form: &str) -> Option<String> {
    let compiled = compilation.compiled(decl.id).filter(|_| decl.kind() == DeclarationKind::Stem)?;
    let entries = compiled.entries.iter().filter(|entry| entry.form == form).map(|entry| &**entry);
    let table = Paradigm::of(compilation.grammar(), entries, MAX_DERIVATIONS).table();
    Some(if table.is_empty() { "No inflection applies to it.".into() } else { table })
}

/// Whether the cursor is on a word in a test that lexical rules may have made. Only a checked grammar can tell of what.
pub(crate) fn may_be_derived(document: &Document<Loaded>, offset: u32) -> bool {
    tdl_word(document, offset).is_some()
        || !spellings(document, offset).is_empty()
            && !document.sources().names(Namespace::LexicalRule).is_empty()
}

/// Adds to its `definitions` the stems and words from which lexical rules make the word at the cursor.
pub(crate) fn with_sources(
    mut definitions: Vec<Location>,
    document: &Document,
    offset: u32,
    cancel: &Cancel,
) -> Vec<Location> {
    let analysis = document.analysis();
    if let Some((test, word)) = tdl_word(&document.loaded(), offset) {
        return tdl_entries(document, test, &word, cancel);
    }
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

/// The test of a TDL grammar that the cursor is in, and the word there in lower case.
fn tdl_word(document: &Document<Loaded>, offset: u32) -> Option<(DeclId, String)> {
    let test = document.declaration_at(offset).filter(|decl| decl.tdl().is_some())?;
    let TestCase::Parse { sentence, .. } = test.test()? else { return None };
    let cursor = offset.checked_sub(sentence.place.span.start)? as usize;
    let (before, after) = test.text(sentence.place).split_at_checked(cursor)?;
    let word =
        [before.rsplit(char::is_whitespace).next()?, after.split(char::is_whitespace).next()?].concat();
    Some((test.id, bare(&word))).filter(|(_, word)| !word.is_empty())
}

fn bare(word: &str) -> String {
    nfc(word.trim_matches(|c: char| c.is_ascii_punctuation())).to_lowercase()
}

/// The entries that the test's first readings have for a word, or else all that are spelled like it.
fn tdl_entries(document: &Document, test: DeclId, word: &str, cancel: &Cancel) -> Vec<Location> {
    let (analysis, budget) =
        (document.analysis(), document.view().grammar.limits.within(TIME_LIMIT).budget(cancel));
    let (mut runner, mut places) = (Runner::new(analysis), BTreeSet::new());
    let mut parse = runner.parse(test, &budget);
    for reading in std::iter::from_fn(|| parse.as_mut()?.next_reading()).take(MAX_READINGS) {
        let is_of_word = |phrase: &&Phrase| {
            phrase.daughters.is_empty() && phrase.positions.iter().any(|&at| bare(&reading.words[at]) == word)
        };
        let sites =
            reading.phrases.iter().filter(is_of_word).filter_map(|phrase| analysis.site(phrase.origin));
        places.extend(sites.map(|site| site.place));
    }
    if places.is_empty() {
        let entries = analysis.declarations().filter(|decl| decl.kind() == DeclarationKind::Entry);
        let alike = entries.filter(|decl| stem(decl).iter().any(|(own, _)| bare(own) == word));
        places.extend(alike.map(|decl| decl.keyword()));
    }
    places.into_iter().map(|place| Location::of(analysis, place)).collect()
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
        fixture.assert_marked(with_sources(Vec::new(), &fixture.document, fixture.cursor, &fixture.cancel));
    }
}

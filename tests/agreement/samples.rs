//! The engine agrees with the naive parser on every order of the words of sentences from the samples.

use std::collections::BTreeSet;
use std::path::Path;

use vorfeld_checker::Analysis;

use crate::comparison::{Comparison, Tally};
use crate::engine::{self, Engine};
use crate::naive;

fn comparison<'a>(file: &Path, analysis: &'a Analysis) -> Comparison<'a> {
    Comparison { naive: naive::Grammar::read(file), engine: Engine::new(analysis, 1_000_000), limit: 20_000 }
}

fn compare(comparison: &Comparison, bag: &[String], tally: &mut Tally) {
    let candidates = comparison.candidates(bag).expect("the sentence is short enough");
    if let Err(difference) = comparison.every_order(bag, &candidates, (1 << bag.len()) - 1, tally) {
        panic!("{difference}");
    }
}

/// The sentences must be spelled as in the lexicon. Those of over seven words are for the long mode.
fn agree(sample: &str, sentences: &[&str]) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(sample);
    let analysis = engine::check(&file);
    let comparison = comparison(&file, &analysis);
    for sentence in sentences {
        let bag = Vec::from_iter(sentence.split(' ').map(String::from));
        if bag.len() <= 7 || crate::is_long() {
            let mut tally = Tally::default();
            compare(&comparison, &bag, &mut tally);
            assert!(
                tally.parsed > 0 && tally.round_trips > 0 && tally.stopped.is_empty(),
                "{sentence}: {tally:?}"
            );
        }
    }
}

#[test]
fn attachment() {
    let sentences = ["kim sees the dogs", "kim sees a dog in kim", "kim sees kim in kim in kim"];
    agree("attachment.vfg", &sentences);
}

#[test]
fn wrapping() {
    let sentences = [
        "jan kust marie",
        "dat jan piet marie ziet kussen",
        "dat jan jan jan ziet kussen",
        "ziet jan piet marie helpen slapen",
    ];
    agree("wrapping.vfg", &sentences);
}

#[test]
fn german_domains() {
    agree(
        "domains/german.vfg",
        &["jemand schläft", "jemand an ruft", "es ihm jemand zu lesen versprochen hat"],
    );
}

#[test]
fn dutch_domains() {
    let sentences = [
        "dat jan marie heeft op bellen",
        "dat jan jan heeft op willen bellen",
        "dat jan marie piet heeft op zien bellen",
    ];
    agree("domains/dutch.vfg", &sentences);
}

#[test]
fn markers() {
    let sentences =
        ["that john loves mary", "john said that mary loves pete", "that john said that john loves john"];
    agree("domains/markers.vfg", &sentences);
}

#[test]
fn fields() {
    let sentences = [
        "er hilft ihr schnell",
        "hilft sie seiner Freundin",
        "er liess ihn ihr schnell helfen",
        "seiner Freundin liess sie sie helfen",
        "sie denkt dass er ihr schnell hilft",
        "sie denkt dass er ihr ihn helfen liess",
    ];
    agree("fields.vfg", &sentences);
}

#[test]
fn v2() {
    let sentences = [
        "er geben dem Sohn ein Buch",
        "dem Sohn gegeben haben er ein Buch",
        "heimlich haben er dem Sohn ein Buch gegeben",
    ];
    agree("v2.vfg", &sentences);
}

#[test]
fn coordination() {
    agree(
        "coordination.vfg",
        &["kim and they sing", "either kim sings or lee dances", "kim sings and likes them"],
    );
}

#[test]
fn relatives() {
    agree(
        "relatives.vfg",
        &["the student who laughed fell", "kim saw the book that fell", "kim thinks kim fell"],
    );
}

#[test]
fn passive() {
    agree("passive.vfg", &["she is seen", "kim has given her tea", "kim is given tea by her"]);
}

#[test]
fn language_tests() {
    let mut tally = Tally::default();
    // The naive parser's text of a meaning does not show which typed indices are the same.
    let has_typed_indices = |file: &std::path::PathBuf| {
        ["bags.vfg", "typed-predications.vfg"].iter().any(|name| file.ends_with(name))
    };
    for file in crate::grammar_files("tests/language").into_iter().filter(|file| !has_typed_indices(file)) {
        let analysis = engine::check(&file);
        let comparison = comparison(&file, &analysis);
        let mut bags = BTreeSet::new();
        for test in &comparison.naive.tests {
            let mut bag = Vec::from_iter(test.sentence.words.iter().map(|word| word.text.clone()));
            bag.sort();
            let as_spelled =
                |word: &String| comparison.naive.vocabulary.contains(word) && *word == word.to_lowercase();
            if bag.len() <= 5 && bag.iter().all(as_spelled) && bags.insert(bag.clone()) {
                compare(&comparison, &bag, &mut tally);
            }
        }
    }
    assert!(tally.parsed > 150 && tally.stopped.is_empty(), "{tally:?}");
}

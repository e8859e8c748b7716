//! The engine agrees with the naive parser on random grammars, in parsing and in generation.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::comparison::{Comparison, Tally, Verdict};
use crate::engine::Engine;
use crate::minimise::minimise;
use crate::naive::{self, Words};
use crate::random::{Discipline, RandomGrammar, Style, vary};

const BAG_SIZE: usize = 6;
const SENTENCES_A_BAG: usize = 5;
const NAIVE_LIMIT: usize = 400;
/// One grammar in so many has headless rules or is parse-only.
const VARIED: u64 = 5;

/// Compares every order of some parts of a bag: those that might be sentences, and its first three words.
pub fn compare(text: &str, bag: &[String], tally: &mut Tally) -> Verdict {
    let analysis = vorfeld_checker::check_text(text);
    let may_loop = analysis.has_errors() || analysis.is_parse_only();
    let engine = Engine::new(&analysis, if may_loop { 5_000 } else { 2_000_000 });
    let comparison = Comparison { naive: naive::Grammar::new(text), engine, limit: NAIVE_LIMIT };
    // If the naive parser finds too many derivations, homonyms are the likely cause, so fewer words are tried.
    let Some((size, candidates)) =
        [bag.len(), 4].into_iter().find_map(|size| Some((size, comparison.candidates(bag.get(..size)?)?)))
    else {
        return Ok(());
    };
    let spelled = |part: Words| {
        let mut words = Vec::from_iter((0..size).filter(|word| part >> word & 1 == 1).map(|word| &bag[word]));
        words.sort();
        words
    };
    let mut seen = BTreeSet::new();
    let mut parts = Vec::from_iter(candidates.parts().into_iter().filter(|&part| seen.insert(spelled(part))));
    parts.sort_by_key(|part| part.count_ones());
    let step = parts.len().div_ceil(SENTENCES_A_BAG).max(1);
    let stopped_before = tally.stopped.len();
    for part in parts.into_iter().rev().step_by(step).rev().chain([0b111 & ((1 << size) - 1)]) {
        comparison.every_order(bag, &candidates, part, tally)?;
        if let Some(input) = tally.stopped.get(stopped_before) {
            return match may_loop {
                true => Ok(()),
                false => Err(format!("the grammar has no error, but `{input}` reaches the budget")),
            };
        }
    }
    Ok(())
}

fn agree(discipline: Discipline, seeds: std::ops::Range<u64>) {
    let mut tallies = Style::ALL.map(|style| (style, Tally::default()));
    let mut differences = Vec::new();
    for seed in seeds.clone() {
        let mut grammar = RandomGrammar::new(seed, discipline);
        if seed % VARIED == 1 {
            grammar.text = vary(&grammar.text, seed);
        }
        let (_, tally) = tallies.iter_mut().find(|(style, _)| *style == grammar.style).unwrap();
        // A bag of a wild wrapping grammar has half as many sentences as that of any other.
        let bags =
            if matches!((discipline, grammar.style), (Discipline::Wild, Style::Wrapping)) { 2 } else { 1 };
        let rng = &mut Rng::with_seed(seed);
        for bag in (0..bags).map(|_| grammar.bag(rng, BAG_SIZE)) {
            if let Err(difference) = compare(&grammar.text, &bag, tally) {
                differences.push((seed, grammar.text.clone(), bag, difference));
            }
        }
    }
    for (style, Tally { sentences, parsed, round_trips, large, .. }) in &tallies {
        println!(
            "{discipline:?} {style:?}: {sentences} sentences, {parsed} with readings, {round_trips} round trips, \
             {large} meanings too large to list"
        );
    }
    for (seed, text, bag, difference) in differences.iter().take(5) {
        let small = minimise(text, |text| compare(text, bag, &mut Tally::default()).is_err());
        println!("\nseed {seed}: {difference}\n{small}");
    }
    assert!(differences.is_empty(), "seeds {:?} differ", Vec::from_iter(differences.iter().map(|it| it.0)));
    let each = seeds.count() / Style::ALL.len();
    for (style, tally) in tallies {
        let busy = tally.parsed > 2 * each && tally.ambiguous > each / 10 && tally.round_trips > each;
        assert!(busy && tally.parsed * 20 > tally.sentences, "{style:?} shows too little: {tally:?}");
    }
}

#[test]
fn that_are_tame() {
    agree(Discipline::Tame, crate::seeds(160));
}

/// A grammar with errors still runs, and whatever the engine calls complete must be right.
#[test]
fn that_are_wild() {
    agree(Discipline::Wild, crate::seeds(64));
}

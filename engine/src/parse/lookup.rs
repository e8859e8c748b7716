//! Finds every occurrence of an entry or a bare string in a sentence.

use crate::grammar::{Leaf, Listing, Seed, SeedSummary};
use crate::rules::PreparedGrammar;
use crate::support::{Meter, Stop};

/// A position at which any word may stand, and the seeds that may start there.
#[derive(Clone, Copy)]
pub(crate) struct Wildcard<'a> {
    pub position: usize,
    pub seeds: &'a [Seed],
}

pub(crate) fn occurrences(
    grammar: &PreparedGrammar,
    words: &[String],
    gap: Option<Wildcard>,
    meter: &mut Meter,
) -> Result<Vec<Leaf>, Stop> {
    let gap_at = |position: usize| gap.filter(|gap| gap.position == position);
    let lexicon = grammar.lexicon();
    let lowered = lexicon.lower_case_start(words);
    let spellings =
        |position: usize| words.get(position).into_iter().chain(lowered.as_ref().filter(|_| position == 0));
    let stands_at = |literal: &[String], start: usize| {
        literal.iter().zip(start..).all(|(word, position)| {
            gap_at(position).is_some() || spellings(position).any(|spelling| spelling == word)
        })
    };
    let mut leaves: Vec<Leaf> =
        seeds(&lexicon.silent).map(|seed| Leaf { seed, starts: Default::default() }).collect();
    // A derived word without letters may still bring other words.
    let unspelled = lexicon.derived("")?;
    let (silent, particles): (Vec<_>, Vec<_>) =
        unspelled.into_iter().partition(|&seed| lexicon.literals(seed).is_empty());
    leaves.extend(silent.into_iter().map(|seed| Leaf { seed, starts: Default::default() }));
    for first in 0..words.len() {
        let mut derived = Vec::new();
        let runs =
            (first..words.len()).take(lexicon.longest_derived()).take_while(|&last| gap_at(last).is_none());
        for (last, spelling) in runs.flat_map(|last| spellings(first).map(move |spelling| (last, spelling))) {
            derived.extend(
                lexicon.derived(
                    &[std::slice::from_ref(spelling), &words[first + 1..=last]].concat().join(" "),
                )?,
            );
            meter.tick(10_000)?;
        }
        derived.extend(
            particles
                .iter()
                .filter(|&&seed| gap_at(first).is_none() && stands_at(&lexicon.literals(seed)[0], first)),
        );

        let next = words.get(first + 1).map(|word| SeedSummary::hash(word));
        let listings =
            spellings(first).filter(|_| gap_at(first).is_none()).filter_map(|word| lexicon.listing(word));
        for seed in listings
            .flat_map(seeds)
            .chain(derived)
            .chain(gap_at(first).into_iter().flat_map(|gap| gap.seeds.iter().copied()))
        {
            let form = lexicon.form(seed);
            if form.second.is_some() && form.second != next && gap_at(first + 1).is_none() {
                continue;
            }
            if form.length == 1 {
                leaves.push(Leaf { seed, starts: [first as u16][..].into() });
                continue;
            }
            let literals = grammar.lexicon().literals(seed);
            if !stands_at(&literals[0], first) {
                continue;
            }
            let mut partial = vec![Leaf { seed, starts: [first as u16][..].into() }];
            while let Some(leaf) = partial.pop() {
                meter.occupy(Meter::EDGE);
                meter.tick(10 * words.len())?;
                let Some(literal) = literals.get(leaf.starts.len()) else {
                    leaves.push(leaf);
                    continue;
                };
                let is_free = |start: usize| {
                    let mut taken = leaf.starts.iter().map(|&start| usize::from(start)).zip(literals);
                    taken.all(|(other, words)| start + literal.len() <= other || other + words.len() <= start)
                };
                for start in
                    (0..words.len()).rev().filter(|&start| stands_at(literal, start) && is_free(start))
                {
                    let mut longer = leaf.clone();
                    longer.starts.push(start as u16);
                    partial.push(longer);
                }
            }
        }
    }
    Ok(leaves)
}

fn seeds(listing: &Listing) -> impl Iterator<Item = Seed> {
    listing
        .entries
        .iter()
        .map(|&entry| Seed::Entry(entry))
        .chain(listing.bare.iter().map(|&id| Seed::Bare(id)))
}

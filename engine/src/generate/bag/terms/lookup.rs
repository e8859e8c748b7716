//! Finds the words whose predications are all in the input.

use super::Bag;
use crate::grammar::{DerivedEntry, Deriver, Seed};
use crate::rules::PreparedGrammar;
use crate::support::{MAX_WORDS, Meter, Stop};
use crate::unification::{Structure, Unifier};

/// The words without predications are among them, and so are the bare strings of the rules.
pub(super) fn seeds(grammar: &PreparedGrammar, bag: &Bag, meter: &mut Meter) -> Result<Vec<Seed>, Stop> {
    let (lexicon, mut unifier, mut deriver) = (grammar.lexicon(), grammar.unifier(), Deriver::new(grammar));
    let mut seeds: Vec<Seed> = (0..lexicon.bare.len() as u32).map(Seed::Bare).collect();
    for (index, entry) in (0..).zip(&grammar.entries) {
        meter.tick(100)?;
        if !fits(&mut unifier, bag, &entry.structure, meter)? {
            continue;
        }
        seeds.extend((!entry.is_stem).then_some(Seed::Entry(index)));
        let Some(morphology) = &lexicon.morphology else { continue };
        // A lexical rule keeps the predications of its input, so what does not fit leads to nothing that does.
        let mut open = vec![DerivedEntry::from(&**entry)];
        while let Some(from) = open.pop() {
            if from.steps.len() > MAX_WORDS {
                return Err(Stop::TooLarge);
            }
            for rule in (0..grammar.lexical_rules.len()).rev() {
                for derived in deriver.apply(&from, rule, &|_| true)?.into_iter().rev() {
                    meter.occupy(Meter::EDGE + derived.entry.structure.size() + derived.entry.form.len());
                    if fits(&mut unifier, bag, &derived.entry.structure, meter)? {
                        open.push(derived);
                    }
                }
            }
            if !from.entry.is_stem && !from.steps.is_empty() {
                seeds.push(Seed::Derived(morphology.intern(index, from)));
            }
        }
    }
    Ok(seeds)
}

fn fits(unifier: &mut Unifier, bag: &Bag, entry: &Structure, meter: &mut Meter) -> Result<bool, Stop> {
    unifier.begin();
    let mut is_open = bag.may_use(entry);
    while is_open {
        meter.tick(20 * entry.size())?;
        let sign = unifier.thaw(entry)[0];
        if bag.claim(unifier, sign).is_ok() {
            return Ok(true);
        }
        is_open = unifier.retry();
    }
    if unifier.has_overflowed() { Err(Stop::TooLarge) } else { Ok(false) }
}

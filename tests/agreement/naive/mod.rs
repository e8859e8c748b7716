//! A reference parser, kept so simple that it cannot share the engine's mistakes.
//!
//! It reads the syntax tree directly and shares no code with the checker or the engine. It builds every
//! derivation over a bag of words, one by one, without prediction, packing or any regard for order. Only
//! then does it lay the words out, and test each finished derivation against that order.

mod choices;
mod constraints;
mod declarations;
mod defaults;
mod derive;
mod describe;
mod goals;
mod lexical;
mod meaning;
mod order;
mod principles;
mod said;
mod spelling;
mod store;
mod strings;
mod types;

use std::collections::BTreeSet;

use vorfeld_syntax::ast::Desc;

pub use declarations::Grammar;
pub use derive::{Steps, TooMany};

/// A set of words of the bag, by their indices.
pub type Words = u32;

/// One word of the bag, with each spelling that it matches.
pub type Token = Vec<String>;

/// The derivations over any part of a bag of words that fit `start`, in whatever order.
pub struct Candidates {
    candidates: Vec<Candidate>,
    pub steps: Steps,
}

struct Candidate {
    words: Words,
    meaning: Option<String>,
    waiting: bool,
    conditions: order::Conditions,
}

/// The readings of one sentence. Meanings are written as by [`Grammar::meaning`].
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Readings {
    pub count: usize,
    /// How many of them have a relation or list goal still waiting.
    pub waiting: usize,
    pub meanings: BTreeSet<String>,
}

impl Grammar {
    /// Derives everything from `bag`, but gives up after `limit` derivations.
    pub fn candidates(
        &self,
        bag: &[Token],
        start: Option<&Desc>,
        limit: usize,
    ) -> Result<Candidates, TooMany> {
        let (roots, steps) = derive::roots(self, bag, start, limit)?;
        let candidates = roots.into_iter().filter_map(|mut root| {
            let meaning = self.semantics_of(&mut root.store, root.sign);
            let waiting = root.store.is_waiting();
            let conditions = strings::conditions(self, root.store, root.sign, root.words)?;
            Some(Candidate { words: root.words, meaning, waiting, conditions })
        });
        Ok(Candidates { candidates: candidates.collect(), steps })
    }

    /// The readings of a sentence as a user would type it.
    pub fn parse(
        &self,
        sentence: &str,
        start: Option<&Desc>,
        limit: usize,
    ) -> Result<(Readings, Steps), TooMany> {
        let bag = self.tokens(sentence);
        let candidates = self.candidates(&bag, start, limit)?;
        Ok((candidates.readings(&Vec::from_iter(0..bag.len())), candidates.steps))
    }
}

impl Candidates {
    /// The parts of the bag that might be a sentence in some order.
    pub fn parts(&self) -> BTreeSet<Words> {
        self.candidates.iter().map(|candidate| candidate.words).collect()
    }

    /// The readings of the sentence that consists of these words of the bag, in this order.
    pub fn readings(&self, sentence: &[usize]) -> Readings {
        let words: Words = sentence.iter().map(|word| 1 << word).sum();
        let mut readings = Readings::default();
        for candidate in self.candidates.iter().filter(|candidate| candidate.words == words) {
            if candidate.conditions.hold(sentence) {
                readings.count += 1;
                readings.waiting += usize::from(candidate.waiting);
                readings.meanings.extend(candidate.meaning.clone());
            }
        }
        readings
    }
}

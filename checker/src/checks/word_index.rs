//! The words of the grammar, and the closest ones to those it lacks, kept up to date batch by batch.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::{Compilation, CompiledBlock};
use crate::diagnostic::closest;

/// If more words come or go, searching anew is cheaper than asking which searches they concern.
const MAX_CHANGED_WORDS: usize = 1000;

#[derive(Default)]
pub(crate) struct WordIndex {
    /// Those that are counted, by their ids.
    batches: FxHashMap<u64, Arc<CompiledBlock>>,
    /// How often each word occurs. None is there with 0.
    counts: FxHashMap<Box<str>, usize>,
    /// The searches since the last update, and those of the check before it that still hold.
    searches: FxHashMap<String, Vec<String>>,
    earlier_searches: FxHashMap<String, Vec<String>>,
}

impl WordIndex {
    pub(crate) fn update(&mut self, compilation: &Compilation) {
        let mut gone = std::mem::take(&mut self.batches);
        let mut changed = Vec::new();
        // New batches go first, so that a word that only changes its batch is never missing.
        for (_, batch) in compilation.blocks() {
            self.batches.insert(batch.id, batch.clone());
            if gone.remove(&batch.id).is_some() {
                continue;
            }
            for word in words(batch) {
                let count = self.counts.entry(word.into()).or_default();
                changed.extend((*count == 0).then_some(word));
                *count += 1;
            }
        }
        for word in gone.values().flat_map(|batch| words(batch)) {
            match self.counts.get_mut(word) {
                Some(count @ 2..) => *count -= 1,
                _ => {
                    self.counts.remove(word);
                    changed.push(word);
                }
            }
        }
        self.earlier_searches = std::mem::take(&mut self.searches);
        self.earlier_searches.retain(|name, _| {
            changed.len() <= MAX_CHANGED_WORDS && closest(name, changed.iter().copied()).is_empty()
        });
    }

    pub(crate) fn has(&self, word: &str) -> bool {
        self.counts.contains_key(word)
    }

    /// The number of different words.
    pub(crate) fn count(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn closest(&mut self, name: &str) -> Vec<String> {
        let search = || closest(name, self.counts.keys().map(|word| &**word));
        let found = self.earlier_searches.remove(name);
        let found = found.unwrap_or_else(|| search().into_iter().map(String::from).collect());
        self.searches.insert(name.into(), found.clone());
        found
    }
}

fn words(batch: &CompiledBlock) -> impl Iterator<Item = &str> {
    batch.decls.iter().flatten().flat_map(|unit| unit.words.split_terminator(' '))
}

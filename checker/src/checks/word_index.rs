//! The words of the grammar, and suggestions for unknown words. An edit updates both only for the changed blocks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::derived_words::DerivedWords;
use crate::compile::{Compilation, CompiledBlock};
use crate::diagnostic::closest;

/// If more words come or go, it is cheaper to drop all suggestions than to find the outdated ones.
const MAX_CHANGED_WORDS: usize = 1000;

#[derive(Default)]
pub(crate) struct WordIndex {
    /// The blocks whose words are counted, by their ids.
    blocks: FxHashMap<u64, Arc<CompiledBlock>>,
    /// How often each word occurs. A word that no longer occurs is removed.
    counts: FxHashMap<Box<str>, usize>,
    /// The suggestions that this check has asked for, and those from the check before that are still right.
    searches: FxHashMap<String, Vec<String>>,
    earlier_searches: FxHashMap<String, Vec<String>>,
    pub(super) derived: DerivedWords,
}

impl WordIndex {
    pub(crate) fn update(&mut self, compilation: &Compilation) {
        self.derived.update(compilation);
        let mut gone = std::mem::take(&mut self.blocks);
        let mut changed = Vec::new();
        // New blocks go first, so that a word that moves to another block does not count as changed.
        for (_, block) in compilation.blocks() {
            self.blocks.insert(block.id, block.clone());
            if gone.remove(&block.id).is_some() {
                continue;
            }
            for word in words(block) {
                let count = self.counts.entry(word.into()).or_default();
                changed.extend((*count == 0).then_some(word));
                *count += 1;
            }
        }
        for word in gone.values().flat_map(|block| words(block)) {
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

    /// Whether an entry or a rule has this word as it stands.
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

fn words(block: &CompiledBlock) -> impl Iterator<Item = &str> {
    block.decls.iter().flatten().flat_map(|cached| cached.words.split_terminator(' '))
}

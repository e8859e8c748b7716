//! The signs of the words of a DELPH-IN grammar. They are too large to keep for a whole corpus, so they are dropped now
//! and then, and made again from their entries and rules.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Morphology;
use crate::grammar::{Entry, Grammar};
use crate::unification::{Attempt, ClashSearch, Fail, Structure, Unifier};

/// About 40 MB, which holds some thousand words of a large grammar.
const MAX_SIZE: usize = 2_500_000;

#[derive(Default)]
pub(super) struct RecentSigns(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    by_word: FxHashMap<u32, Arc<Structure>>,
    size: usize,
}

impl RecentSigns {
    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, word: u32, sign: Structure) -> Arc<Structure> {
        let mut kept = self.lock();
        if kept.size > MAX_SIZE {
            *kept = Kept::default();
        }
        kept.size += sign.size();
        kept.by_word.entry(word).or_insert(Arc::new(sign)).clone()
    }
}

impl Morphology {
    /// The structure of a word after all its lexical rules.
    pub(crate) fn sign(&self, id: u32) -> Option<Arc<Structure>> {
        let word = self.word(id);
        let Some(tokens) = &word.tokens else { return Some(word.derived.entry.structure.clone()) };
        if let Some(known) = self.signs.lock().by_word.get(&id) {
            return Some(known.clone());
        }
        let (grammar, mut unifier) = (&*self.grammar, self.grammar.unifier());
        let stem = instantiate(grammar, &mut unifier, &grammar.entries[word.source as usize], tokens).ok()?;
        let sign = word
            .derived
            .steps
            .iter()
            .try_fold(stem, |input, step| apply(grammar, &mut unifier, step.rule, &input));
        Some(self.signs.add(id, sign.ok()?))
    }

    pub(crate) fn forget_signs(&self) {
        *self.signs.lock() = Kept::default();
    }
}

pub(super) fn instantiate(
    grammar: &Grammar,
    unifier: &mut Unifier,
    entry: &Entry,
    tokens: &[Structure],
) -> Attempt<Structure> {
    unifier.begin();
    let sign = unifier.expand(&entry.structure)?;
    if let Some(layout) = grammar.lexical_phases.as_ref().and_then(|phases| phases.tokens.as_ref()) {
        layout.give(unifier, sign, tokens)?;
    }
    unifier.freeze(&[sign])
}

/// The roots of the result are the rule's output, and then those of the input.
pub(super) fn apply(
    grammar: &Grammar,
    unifier: &mut Unifier,
    rule: usize,
    input: &Structure,
) -> Attempt<Structure> {
    unifier.begin();
    let rule = &*grammar.lexical_rules[rule].rewrites().next().ok_or(Fail)?.structure;
    if ClashSearch::new(unifier.signature, rule, input).finds(rule.root(1), input.root(0)) {
        return Err(Fail);
    }
    let (roots, mut signs) = (unifier.thaw(rule), unifier.thaw(input));
    // The copy keeps all that has been unified, and so finds any cycle.
    unifier.unify_unchecked(roots[1], signs[0])?;
    unifier.settle()?;
    signs.insert(0, roots[0]);
    unifier.freeze(&signs)
}

//! A grammar with the tables and indices that running it needs.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::Tables;
use crate::grammar::{Entry, Grammar, Lexicon, Meanings, Predicates};

/// Each table is built on first use, so that checking a grammar does not pay for running it.
pub struct PreparedGrammar {
    grammar: Arc<Grammar>,
    lexicon: OnceLock<Lexicon>,
    tables: OnceLock<Tables>,
    has_weights: OnceLock<bool>,
    meanings: OnceLock<Meanings>,
    predicates: OnceLock<Predicates>,
}

impl Deref for PreparedGrammar {
    type Target = Grammar;

    fn deref(&self) -> &Grammar {
        &self.grammar
    }
}

impl PreparedGrammar {
    pub fn new(grammar: Grammar) -> Self {
        PreparedGrammar {
            grammar: Arc::new(grammar),
            lexicon: OnceLock::new(),
            tables: OnceLock::new(),
            has_weights: OnceLock::new(),
            meanings: OnceLock::new(),
            predicates: OnceLock::new(),
        }
    }

    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.lexicon.get_or_init(|| Lexicon::new(self.grammar.clone()))
    }

    pub(crate) fn meanings(&self) -> &Meanings {
        self.meanings.get_or_init(|| Meanings::new(self))
    }

    pub(crate) fn predicates(&self) -> &Predicates {
        self.predicates.get_or_init(|| Predicates::new(self))
    }

    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(self, self.lexicon()))
    }

    /// Whether any weight differs from 1, so that readings have scores and come best first.
    pub fn has_weights(&self) -> bool {
        *self.has_weights.get_or_init(|| {
            let rules = self
                .rules
                .iter()
                .map(|rule| rule.weight)
                .chain(self.lexical_rules.iter().map(|rule| rule.weight));
            rules.chain(self.entries.iter().map(|entry| entry.weight)).any(|weight| weight != 1.0)
        })
    }

    /// Every word of every literal, in no particular order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.lexicon().words()
    }

    pub fn knows_word(&self, word: &str, is_first: bool) -> bool {
        self.lexicon().knows_word(word, is_first)
    }

    /// The declared entries of which lexical rules make a word with this form. Some may be listed twice.
    pub fn sources_of(&self, form: &str) -> Vec<&Entry> {
        let seeds = self.lexicon().derived(form).unwrap_or_default().into_iter();
        seeds.filter_map(|seed| Some(&*self.entries[self.lexicon().source(seed)?])).collect()
    }

    /// The declared entries that could be this word or the stem of it, by their spelling alone.
    pub fn entries_spelled_in(&self, word: &str) -> Vec<&Entry> {
        let lexicon = self.lexicon();
        let mut indices = Vec::new();
        for form in [word.to_owned()].into_iter().chain(crate::grammar::lower_case_forms(word)) {
            indices.extend(lexicon.listing(&form).iter().flat_map(|it| &it.entries).map(|&at| at as usize));
            indices.extend(lexicon.morphology.iter().flat_map(|morphology| morphology.stems_of(&form)));
        }
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|index| &*self.entries[index]).collect()
    }

    /// The positions of the words that are in no literal and that no lexical rule makes.
    pub fn unknown_words(&self, words: &[String]) -> Vec<usize> {
        self.lexicon().unknown_words(words)
    }

    pub fn tokenize(&self, sentence: &str) -> Vec<String> {
        self.lexicon().tokenize(sentence)
    }

    /// Sentences with equal keys differ only in the case of the first letter and in dropped punctuation.
    pub fn sentence_key(&self, sentence: &str) -> String {
        self.lexicon().sentence_key(sentence)
    }
}

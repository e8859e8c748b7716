//! Tells punctuation from other words and affixes.
//!
//! Brackets, quotes and commas could stand almost anywhere, and mean nothing. So a sentence gets a mark at its end if
//! it can have one, and others only if there is no sentence without them.

use super::MrsInput;
use crate::grammar::{LexicalRule, SpellingPiece};
use crate::types::Feature;
use crate::unification::ClashSearch;

pub(super) fn is_punctuation(text: &str) -> bool {
    let is_mark = |letter: char| {
        letter.is_ascii_punctuation()
            || matches!(letter, '¡' | '«' | '»' | '¿' | '،' | '؟' | '।' | '\u{2010}'..='\u{2027}')
            || matches!(letter, '、' | '。' | '〈'..='】' | '！'..='／' | '：' | '；' | '？')
    };
    !text.is_empty() && text.chars().all(is_mark)
}

/// If all that a rule adds to a form is punctuation, whether that comes after it.
pub(super) fn follows_word(rule: &LexicalRule) -> Option<bool> {
    let changes = &rule.cells.first()?.spelling.as_ref()?.changes;
    let letters = |pieces: &[SpellingPiece]| -> String {
        let text = |piece: &SpellingPiece| match piece {
            SpellingPiece::Letters(letters) => letters.clone(),
            _ => String::new(),
        };
        pieces.iter().map(text).collect()
    };
    let follows = changes.first()?.to.first() == Some(&SpellingPiece::Rest);
    changes.iter().all(|change| is_punctuation(&letters(&change.to))).then_some(follows)
}

impl MrsInput<'_> {
    pub(super) fn punctuation_rules(&self) -> impl Iterator<Item = &LexicalRule> {
        let rules = self.grammar.lexical_rules.iter().map(|rule| &**rule);
        rules.filter(|rule| follows_word(rule).is_some() && !self.ignores(&rule.name))
    }

    /// Where a sign records the punctuation after it: the paths at which such a rule's output clashes with its input.
    pub(super) fn punctuation_paths(&self) -> Vec<Vec<Feature>> {
        let (mut unifier, mut paths) = (self.grammar.unifier(), Vec::new());
        let suffixes = self.punctuation_rules().filter(|rule| follows_word(rule) == Some(true));
        for rewrite in suffixes.flat_map(LexicalRule::rewrites) {
            unifier.begin();
            let signs = unifier.thaw(&rewrite.structure);
            loop {
                let mut search = ClashSearch::new(unifier.signature, &unifier, &unifier);
                search.finds_below(signs[0], signs[1]);
                let path: Vec<Feature> = search.path.into_iter().rev().collect();
                let Some((&last, before)) = path.split_last() else { break };
                let Some(bearer) = unifier.follow(signs[0], before) else { break };
                unifier.remove_features(bearer, &[last]);
                if !paths.contains(&path) && !self.settings.meaning.starts_with(&path) {
                    paths.push(path);
                }
            }
        }
        paths
    }
}

//! Splits a form into a stem and affixes by spelling alone, whether or not the rules would apply. That is the
//! first step in explaining why it is no word.

use super::{Morphology, affixes::is_affix};
use crate::grammar::LexicalPhases;

/// The number of forms that are tried for one word.
const MAX_FORMS: usize = 2000;

pub(crate) struct Segmentation {
    /// The index of the entry.
    pub source: usize,
    /// The rules, from the stem outwards.
    pub affixes: Vec<usize>,
}

impl Morphology {
    /// Those with the fewest affixes come first.
    pub(crate) fn segmentations(&self, phases: &LexicalPhases, word: &str) -> Vec<Segmentation> {
        let (mut forms, mut found) = (vec![(word.to_lowercase(), Vec::new())], Vec::new());
        for at in 0..MAX_FORMS {
            let Some((form, affixes)) = forms.get(at).cloned() else { break };
            let sources = self.sources.get(&form).into_iter().flatten();
            found.extend(
                sources.map(|&source| Segmentation { source: source as usize, affixes: affixes.clone() }),
            );
            let has_room = affixes.len() < phases.most_affixes && forms.len() < MAX_FORMS;
            for rule in self.affix_rules().filter(|_| has_room) {
                let stems = self.stems(phases, rule, &form).into_iter();
                // A rule that leaves the form as it is could be undone for ever.
                let stems = stems.filter(|stem| *stem != form || affixes.is_empty());
                forms.extend(stems.map(|stem| (stem, [&[rule], &affixes[..]].concat())));
            }
        }
        found
    }

    pub(crate) fn affix_rules(&self) -> impl Iterator<Item = usize> {
        (0..self.grammar.lexical_rules.len()).filter(|&rule| is_affix(&self.grammar, rule))
    }

    /// The forms that a rule can make of this one.
    pub(crate) fn affixed(&self, phases: &LexicalPhases, rule: usize, form: &str) -> Vec<String> {
        let irregular = phases.irregular_forms.iter().filter(|it| it.rule == rule && it.stem == form);
        let mut forms: Vec<String> = irregular.map(|it| it.form.clone()).collect();
        if forms.is_empty() {
            // The pairs go from the general to the special, and the last that matches is the usual one.
            let spellings = self.grammar.lexical_rules[rule].cells.iter().flat_map(|cell| &cell.spelling);
            forms.extend(
                spellings.filter_map(|it| it.changes.iter().rev().find_map(|change| change.apply(form))),
            );
        }
        forms
    }

    /// The indices of the entries that have a form on the way to this word.
    pub(crate) fn stems_of(&self, word: &str) -> Vec<usize> {
        if let Some(phases) = &self.grammar.lexical_phases {
            return self.segmentations(phases, word).iter().map(|it| it.source).collect();
        }
        let route = self.route(word, &mut |_, spelling, form| spelling.undo(form)).unwrap_or_default();
        let sources = route.keys().filter_map(|(form, _)| self.sources.get(form)).flatten();
        sources.map(|&source| source as usize).collect()
    }
}

//! What the parts of a derivation are called in a message, and where they are written.

use super::trial::Diagnosis;
use crate::forest::{Step, Tree, describe};
use crate::grammar::Seed;
use crate::positions::Wide;
use crate::unification::Origin;

impl Diagnosis<'_> {
    pub fn quote(&self, positions: Wide) -> String {
        format!("\"{}\"", describe::spell(&self.words, positions).join(" "))
    }

    /// What the grammar's language calls the description of a sentence.
    pub fn start_noun(&self) -> &'static str {
        if self.grammar.lexical_phases.is_some() { "root" } else { "start" }
    }

    /// Names the entry, rule or start of a branch, and gives its place.
    pub fn name(&self, tree: &Tree, branch: usize) -> (String, Origin) {
        let Some(step) = tree.0.get(branch).map(|branch| &branch.step) else {
            return ("the grammar".into(), Origin::NONE);
        };
        let (_, name, origin) = describe::licence(self.grammar, step);
        match *step {
            Step::Start(start) => (
                format!("the {}", self.start_noun()),
                self.starts.get(start).map_or(origin, |start| start.origin),
            ),
            Step::Rule(_) => (format!("rule {name}"), origin),
            Step::Leaf(_) if name.is_empty() => ("a silent entry".into(), origin),
            Step::Leaf(_) => (format!("\"{name}\""), origin),
        }
    }

    /// The places of all entries and rules of a derivation, and of its start.
    pub fn licences(&self, tree: &Tree) -> Vec<Origin> {
        let mut origins: Vec<Origin> = (0..tree.0.len()).map(|branch| self.name(tree, branch).1).collect();
        for branch in &tree.0 {
            if let Step::Leaf(leaf) = &branch.step {
                let steps = self.grammar.lexicon().steps(leaf.seed);
                origins.extend(steps.iter().map(|step| self.grammar.lexical_rules[step.rule].origin));
            }
        }
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    /// The leaf at the end of a branch's line of heads.
    pub fn lexical_head(&self, tree: &Tree, mut branch: usize) -> usize {
        while let Step::Rule(_) = tree.0[branch].step {
            branch = tree.0[branch].daughters[tree.0[branch].head];
        }
        branch
    }

    /// The leaf that a branch is, or that only unary rules have made into the branch.
    pub fn only_word(&self, tree: &Tree, mut branch: usize) -> Option<usize> {
        loop {
            match (&tree.0.get(branch)?.step, &tree.0[branch].daughters[..]) {
                (Step::Leaf(_), _) => return Some(branch),
                (Step::Rule(_), &[daughter]) => branch = daughter,
                _ => return None,
            }
        }
    }

    pub fn entry_sites(&self, seeds: impl Iterator<Item = Seed>) -> Vec<(Origin, String)> {
        let entries = seeds.filter_map(|seed| self.grammar.lexicon().entry(seed));
        entries.map(|entry| (entry.origin, format!("the entry of \"{}\"", entry.form))).collect()
    }

    /// The entries of the words at some positions, as sites.
    pub fn entries_of(&self, positions: Wide) -> Vec<(Origin, String)> {
        if self.grammar.lexical_phases.is_none() {
            // An entry of several words has no leaf if they are out of order.
            let words = self.picked(positions.iter());
            return self.entry_sites(words.iter().flat_map(|word| self.grammar.lexicon().entries_of(word)));
        }
        let leaves = self.leaves.iter().filter(|leaf| positions.meets(leaf.cover(self.grammar.lexicon())));
        self.entry_sites(leaves.map(|leaf| leaf.seed))
    }
}

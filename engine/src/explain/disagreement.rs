//! Finds the words that disagree, by parsing with a [`Loosened`] grammar.

use super::clash::Finding;
use super::loosened::{Loosened, agreement_features};
use super::trial::{Diagnosis, some_trees};
use super::{CauseKind, Rank};
use crate::forest::{Ranking, Tree};
use crate::grammar::Leaf;
use crate::parse::Parser;
use crate::positions::Wide;
use crate::support::Stop;

/// The number of the best derivations that are unified in full, and of those drawn at random. One copy can hide
/// several clashes, so the best need not have the fewest.
const MAX_TREES: usize = 32;

/// A sentence with more mistakes than this is more likely to be analysed wrongly.
const MAX_MISTAKES: usize = 3;

impl Diagnosis<'_> {
    pub fn disagreements(&mut self) -> Result<(), Stop> {
        let leaves = self.leaves.clone();
        for features in agreement_features(self.grammar, &leaves) {
            let loosened = Loosened::new(self.grammar, &leaves, &features);
            let findings = self.fewest_clashes(
                &loosened,
                &mut Parser::detailed(&loosened.grammar),
                self.words.len(),
                &leaves,
            )?;
            self.report_clashes(findings);
            if self.causes.iter().any(|&(rank, _)| rank == Rank::Disagreement) || !self.has_room() {
                break;
            }
        }
        Ok(())
    }

    /// Looks for a disagreement that remains once two neighbours are swapped, or a word is left out.
    pub fn two_mistakes(&mut self) -> Result<(), Stop> {
        let Some(features) = agreement_features(self.grammar, &self.leaves).into_iter().next() else {
            return Ok(());
        };
        let loosened = Loosened::new(self.grammar, &self.leaves, &features);
        let (mut parser, count) = (Parser::detailed(&loosened.grammar), self.words.len());
        let swaps = (1..count).map(|at| {
            let order = (0..at - 1).chain([at, at - 1]).chain(at + 1..count).collect();
            (order, Wide::of([at - 1, at]), CauseKind::Order)
        });
        let drops = (0..count)
            .map(|at| ((0..at).chain(at + 1..count).collect(), Wide::of([at]), CauseKind::ExtraWords));
        for (order, changed, kind) in swaps.chain(drops) {
            let order: Vec<usize> = order;
            if !self.has_room() {
                break;
            }
            let leaves = self.reordered_leaves(&order);
            let findings = self.fewest_clashes(&loosened, &mut parser, order.len(), &leaves)?;
            let Some(Finding { mut cause, .. }) =
                findings.into_iter().find(|it| it.rank == Rank::Disagreement)
            else {
                continue;
            };
            let other = match kind {
                CauseKind::Order => format!("The words {} must change places.", self.quote(changed)),
                _ => format!("There is no place for {}.", self.quote(changed)),
            };
            cause.message += &format!(" Besides: {other}");
            cause.positions =
                (Wide::of(cause.positions.iter().map(|&at| order[at])) | changed).iter().collect();
            cause.sites.extend(self.entries_of(changed));
            self.add(Rank::TwoMistakes, cause);
        }
        Ok(())
    }

    /// The sentence's leaves, if for each place the word at the given position stands there.
    fn reordered_leaves(&self, order: &[usize]) -> Vec<Leaf> {
        let moved = |leaf: &Leaf| {
            let start = |run: std::ops::Range<usize>| {
                let start = order.iter().position(|&at| at == run.start)?;
                order.get(start..start + run.len())?.iter().copied().eq(run).then_some(start as u16)
            };
            let starts = leaf.places(self.grammar.lexicon()).map(start).collect::<Option<_>>()?;
            Some(Leaf { seed: leaf.seed, starts })
        };
        self.leaves.iter().filter_map(moved).collect()
    }

    fn fewest_clashes(
        &mut self,
        loosened: &Loosened,
        Parser { chart, automaton, .. }: &mut Parser,
        length: usize,
        leaves: &[Leaf],
    ) -> Result<Vec<Finding>, Stop> {
        if !self.fill((&mut *chart, &mut *automaton), (length, &loosened.leaves(leaves)), self.starts)? {
            return Ok(Vec::new());
        }
        let mut meter = self.meter.limited(usize::MAX);
        let mut ranking =
            self.unless_given_up(Ranking::new(chart.forest(), automaton, &mut meter))?.flatten();
        let best = std::iter::from_fn(|| ranking.as_mut()?.next(chart.forest(), automaton, &mut meter));
        let mut trees: Vec<Tree> = Vec::new();
        for tree in best.take(4 * MAX_TREES).chain(some_trees(chart, automaton, MAX_TREES)) {
            let tree = loosened.real(tree);
            if trees.len() < 2 * MAX_TREES && !trees.contains(&tree) {
                trees.push(tree);
            }
        }
        let mut findings = Vec::new();
        for tree in trees {
            if let Some(replay) = self.replay_leniently(&tree)? {
                findings.extend(self.clash(&tree, &replay).filter(|finding| finding.size.0 <= MAX_MISTAKES));
            }
        }
        let fewest = findings.iter().map(|finding| (finding.rank, finding.size.0)).min();
        findings.retain(|finding| Some((finding.rank, finding.size.0)) == fewest);
        Ok(findings)
    }
}

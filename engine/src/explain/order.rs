//! Causes that lie in the order of the words.

use super::trial::{Diagnosis, some_trees};
use super::violation::Violation;
use super::{CauseKind, NearMiss, Rank, capitalized};
use crate::forest::{Replay, Tree};
use crate::generate::Orders;
use crate::parse::Chart;
use crate::positions::Wide;
use crate::rules::{Automaton, Guide};
use crate::support::Stop;

/// The number of readings of a changed order that are compared with the sentence.
const MAX_READINGS: usize = 24;

/// For each place, the position in the sentence of the word that goes there.
type Order = Vec<usize>;

/// What the sentence violates in a derivation, and an order that the derivation allows.
type Verdict = (Vec<Violation>, Option<Order>);

/// The sentence with the run `start..middle` and the run `middle..end` exchanged.
fn rotated(count: usize, start: usize, middle: usize, end: usize) -> Order {
    (0..start).chain(middle..end).chain(start..middle).chain(end..count).collect()
}

fn swapped(count: usize, a: usize, b: usize) -> Order {
    let mut order: Order = (0..count).collect();
    order.swap(a, b);
    order
}

impl Diagnosis<'_> {
    /// Returns whether that gives a reading.
    pub fn swap_neighbours(&mut self) -> Result<bool, Stop> {
        let count = self.words.len();
        self.reorder((1..count).map(|at| swapped(count, at - 1, at)), Rank::NeighboursSwapped)
    }

    pub fn move_words(&mut self) -> Result<(), Stop> {
        let count = self.words.len();
        let pairs = || (2..count).flat_map(move |apart| (0..count - apart).map(move |at| (at, at + apart)));
        let moved = |(a, b)| [rotated(count, a, a + 1, b + 1), rotated(count, a, b, b + 1)];
        if !self.reorder(pairs().map(|(a, b)| swapped(count, a, b)), Rank::WordsSwapped)? {
            self.reorder(pairs().flat_map(moved), Rank::WordMoved)?;
        }
        Ok(())
    }

    pub fn move_phrases(&mut self) -> Result<(), Stop> {
        let count = self.words.len();
        let runs =
            (4..=count).flat_map(|length| (0..=count - length).map(move |start| (start, start + length)));
        let orders = runs.flat_map(|(start, end)| {
            (start + 2..end - 1).map(move |middle| rotated(count, start, middle, end))
        });
        self.reorder(orders, Rank::PhraseMoved).map(drop)
    }

    /// Of the orders that parse, reports the one under which the sentence violates the fewest constraints.
    /// Returns whether any parses.
    fn reorder(&mut self, orders: impl Iterator<Item = Order>, rank: Rank) -> Result<bool, Stop> {
        const ENOUGH: usize = 8;
        let (mut found, mut moved) = (Vec::new(), Wide::EMPTY);
        for order in orders {
            if found.len() == ENOUGH || !self.has_room() {
                break;
            }
            let words = self.picked(order.iter().copied());
            if !self.parses(&words, None)? {
                continue;
            }
            let mut least: Option<Vec<Violation>> = None;
            for tree in some_trees(&self.parser.chart, &self.parser.automaton, MAX_READINGS) {
                let Some(mut replay) = self.replay(&tree, 0)? else { continue };
                replay.reorder(&order);
                let violations = self.violations(&tree, &replay);
                let meetings =
                    violations.iter().flat_map(|it| &it.sites).map(|(origin, _)| *origin).collect();
                self.note(NearMiss {
                    meetings,
                    licences: self.licences(&tree),
                    is_whole: true,
                    ..NearMiss::default()
                });
                if !violations.is_empty() && least.as_ref().is_none_or(|least| violations.len() < least.len())
                {
                    least = Some(violations);
                }
            }
            if let Some(violations) = least {
                moved = moved | Wide::of((0..order.len()).filter(|&place| order[place] != place));
                found.push((violations, words));
            }
        }
        let Some((violations, words)) = found.into_iter().min_by_key(|(violations, _)| violations.len())
        else {
            return Ok(false);
        };
        self.report_order(rank, violations, Some(words), moved);
        Ok(true)
    }

    fn report_order(
        &mut self,
        rank: Rank,
        violations: Vec<Violation>,
        better: Option<Vec<String>>,
        moved: Wide,
    ) {
        const MAX_SHOWN: usize = 2;
        let shown = &violations[..violations.len().min(MAX_SHOWN)];
        let reasons: Vec<String> =
            shown.iter().map(|violation| format!("{}.", capitalized(&violation.message))).collect();
        let advice = match better {
            Some(words) => format!("This order parses: \"{}\".", words.join(" ")),
            None => "No other order of these words meets the constraints either.".into(),
        };
        let concerned = shown.iter().fold(Wide::EMPTY, |all, violation| all | violation.positions);
        let positions = if concerned.meets(moved) || moved.is_empty() { concerned } else { moved };
        let sites = shown.iter().flat_map(|violation| violation.sites.clone()).collect();
        self.report(rank, CauseKind::Order, format!("{} {advice}", reasons.join(" ")), positions, sites);
    }

    /// Parses the words as a bag, which is exponential, and sees what their order then violates.
    pub fn any_order(&mut self) -> Result<(), Stop> {
        let (mut chart, mut automaton) = (Chart::default(), Automaton::new(self.grammar, Guide::Nothing));
        let leaves = self.leaves.clone();
        if !self.fill((&mut chart, &mut automaton), (self.words.len(), &leaves), self.starts)? {
            return Ok(());
        }
        let mut best: Option<Verdict> = None;
        let cost = |found: &Verdict| (found.1.is_none(), found.0.len());
        for tree in some_trees(&chart, &automaton, 4 * MAX_READINGS) {
            for solution in 0..MAX_READINGS {
                let Some(found) = self.judge_bag(&tree, solution)? else { break };
                if !found.0.is_empty() && best.as_ref().is_none_or(|best| cost(&found) < cost(best)) {
                    best = Some(found);
                }
            }
        }
        if let Some((violations, order)) = best {
            self.report_order(
                Rank::Scrambled,
                violations,
                order.map(|order| self.picked(order)),
                Wide::EMPTY,
            );
        }
        Ok(())
    }

    /// What one solution of a tree's goals violates, and the allowed order nearest to the sentence's.
    fn judge_bag(&mut self, tree: &Tree, solution: usize) -> Result<Option<Verdict>, Stop> {
        if solution == 0 {
            self.unifier.begin();
        } else if !self.unifier.retry() {
            return Ok(None);
        }
        self.meter.tick(5000 * tree.0.len())?;
        let Ok(replay) = Replay::run(&mut self.unifier, self.grammar, self.starts, tree) else {
            return Ok(Some((Vec::new(), None)));
        };
        let goals = self.unifier.goals.clone();
        let violations = self.violations(tree, &replay);
        self.unifier.goals = goals;
        let order =
            Orders::new(&mut self.unifier, &replay).next(&mut self.unifier, &mut self.meter.limited(10_000));
        Ok(Some((violations, order.unwrap_or_default())))
    }
}

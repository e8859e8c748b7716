//! Finds the rules that can be applied to their own result again and again.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Structure, Unifier};

use crate::signs::{Signs, copy};

/// The most rules in one cycle.
const MAX_LENGTH: usize = 4;
/// A cycle runs away if it can be passed two to this power times. No grammar writes out so long a list.
const DOUBLINGS: usize = 3;
pub(super) const ROUNDS: usize = 1 << DOUBLINGS;

/// A step from a daughter up to its mother that uses no word, or no meaning.
pub(super) struct Link {
    pub rule: usize,
    /// The entry of the other daughter.
    pub word: Option<usize>,
    /// Its roots are the mother and the daughter.
    pub structure: Structure,
}

impl Link {
    /// What is reported for it.
    fn culprit(&self) -> usize {
        self.word.unwrap_or(self.rule)
    }
}

/// The step that is made of two, the lower one first.
fn chain(signs: &Signs, unifier: &mut Unifier, lower: &Structure, upper: &Structure) -> Option<Structure> {
    let [lower, upper] = signs.join(unifier, (lower, 0), (upper, 1))?;
    copy(unifier, &[upper[0], lower[1]])
}

/// What a sign must unify with so that a step can be taken [`ROUNDS`] times.
fn demand(signs: &Signs, unifier: &mut Unifier, step: &Structure) -> Option<Structure> {
    let mut repeated = chain(signs, unifier, step, step)?;
    for _ in 1..DOUBLINGS {
        repeated = chain(signs, unifier, &repeated, &repeated)?;
    }
    unifier.begin();
    let daughter = unifier.thaw(&repeated)[1];
    copy(unifier, &[daughter])
}

/// Hands each cycle to `report` with its demand, the shortest first. A cycle starts with its earliest link, which must
/// be among the first `openers`. Once `report` says yes, no further cycle through those rules or words is given.
pub(super) fn each(
    signs: &Signs,
    links: &[Link],
    openers: usize,
    is_spent: &dyn Fn() -> bool,
    mut report: impl FnMut(&[usize], &Structure) -> bool,
) {
    let mut search = Search {
        signs,
        unifier: signs.grammar.unifier(),
        links,
        is_spent,
        reported: FxHashSet::default(),
        feeds: FxHashMap::default(),
        repeats: vec![false; links.len()],
        report: &mut report,
    };
    for length in 1..=MAX_LENGTH {
        (0..openers).for_each(|first| search.extend(&mut vec![first], &links[first].structure, length));
    }
}

struct Search<'a> {
    signs: &'a Signs<'a>,
    unifier: Unifier<'a>,
    links: &'a [Link],
    is_spent: &'a dyn Fn() -> bool,
    reported: FxHashSet<usize>,
    /// For the pairs of links that have been tried, whether the first can be followed by the second.
    feeds: FxHashMap<(usize, usize), bool>,
    /// For each link, whether it is a cycle by itself.
    repeats: Vec<bool>,
    report: &'a mut dyn FnMut(&[usize], &Structure) -> bool,
}

impl Search<'_> {
    fn is_over(&self, path: &[usize]) -> bool {
        (self.is_spent)() || path.iter().any(|&at| self.reported.contains(&self.links[at].culprit()))
    }

    fn feeds(&mut self, lower: usize, upper: usize) -> bool {
        let (mother, daughter) = ((&self.links[lower].structure, 0), (&self.links[upper].structure, 1));
        *self
            .feeds
            .entry((lower, upper))
            .or_insert_with(|| self.signs.join(&mut self.unifier, mother, daughter).is_some())
    }

    /// `step` is made of the links of the path.
    fn extend(&mut self, path: &mut Vec<usize>, step: &Structure, length: usize) {
        if path.len() == length {
            return self.close(path, step);
        }
        for next in path[0] + 1..self.links.len() {
            let is_new = !path.contains(&next);
            path.push(next);
            // Rules that each shorten a list can be mixed in countless ways, and all need the same open list.
            let is_mixture = path.len() == length && path.iter().all(|&at| self.repeats[at]);
            if is_new
                && !is_mixture
                && !self.is_over(path)
                && self.feeds(path[path.len() - 2], next)
                && (path.len() < length || self.feeds(next, path[0]))
                && let Some(longer) = chain(self.signs, &mut self.unifier, step, &self.links[next].structure)
            {
                self.extend(path, &longer, length);
            }
            path.pop();
        }
    }

    fn close(&mut self, path: &[usize], step: &Structure) {
        if self.is_over(path) {
            return;
        }
        let Some(demand) = demand(self.signs, &mut self.unifier, step) else { return };
        self.repeats[path[0]] |= path.len() == 1;
        if (self.report)(path, &demand) {
            self.reported.extend(path.iter().map(|&at| self.links[at].culprit()));
        }
    }
}

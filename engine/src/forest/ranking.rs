//! The derivations of a forest, the best first, without listing those that are not asked for.
//!
//! A derivation's *cost* is the negative logarithm of its score. First each edge gets its cheapest derivation, as
//! in the Viterbi algorithm. Any other tree is then the cheapest one with a few *detours*: places at which an edge
//! takes a dearer derivation. When a tree is given out, the trees with one more detour to the right of its own, or
//! a dearer last one, join a priority queue (Lawler 1972). Each tree is reached in exactly one way, and from one
//! that is no dearer. That holds in a forest with cycles too.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Derivation, Forest, NONE, Tree};
use crate::rules::Automaton;
use crate::support::{Meter, Stop};

/// Stands for the infinite cost of the weight 0, so that costs can be subtracted.
const COST_OF_ZERO: f64 = 1e7;

/// A smaller saving is taken for a rounding error.
const TOLERANCE: f64 = 1e-11;

struct Candidate {
    cost: f64,
    /// Among equally cheap trees, the one that was queued first comes first.
    number: usize,
    root: u32,
    /// Each with its place among the choices of [`Tree::unpack`], and the rank of the derivation that it takes.
    detours: Vec<(usize, usize)>,
}

pub(crate) struct Ranking {
    /// By edge: the least cost, and the index of the derivation that has it.
    best: Vec<(f64, usize)>,
    /// For the edges met so far: how much dearer than the best each derivation is, and its index, ascending.
    ranked: FxHashMap<u32, Vec<(f64, usize)>>,
    queue: BinaryHeap<Candidate>,
    queued: usize,
}

impl Ranking {
    /// `None` if there is no best tree, because each turn through some cycle raises the score.
    pub fn new(forest: &Forest, automaton: &Automaton, meter: &mut Meter) -> Result<Option<Ranking>, Stop> {
        let best = vec![(f64::INFINITY, 0); forest.edges()];
        let mut ranking = Ranking { best, ranked: FxHashMap::default(), queue: BinaryHeap::new(), queued: 0 };
        let (order, has_cycle) = bottom_up(forest, |edge| forest.derivations(edge));
        // One pass is enough without cycles. With them, this is the algorithm of Bellman and Ford.
        while ranking.improve(forest, automaton, &order, meter)? && has_cycle {
            let chosen =
                |edge: u32| std::slice::from_ref(&forest.derivations(edge)[ranking.best[edge as usize].1]);
            if bottom_up(forest, chosen).1 {
                return Ok(None);
            }
        }
        for &root in &forest.roots {
            ranking.enqueue(ranking.best[root as usize].0, root, Vec::new());
        }
        Ok(Some(ranking))
    }

    /// Whether any edge has got cheaper.
    fn improve(
        &mut self,
        forest: &Forest,
        automaton: &Automaton,
        order: &[u32],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut has_improved = false;
        for &edge in order {
            meter.tick(30 * forest.derivations(edge).len())?;
            for (index, derivation) in forest.derivations(edge).iter().enumerate() {
                let cost = self.cost(forest, automaton, edge, derivation);
                if cost + TOLERANCE * cost.abs().max(1.0) < self.best[edge as usize].0 {
                    (self.best[edge as usize], has_improved) = ((cost, index), true);
                }
            }
        }
        Ok(has_improved)
    }

    /// With the cheapest derivations of its parts.
    fn cost(&self, forest: &Forest, automaton: &Automaton, edge: u32, derivation: &Derivation) -> f64 {
        let grammar = automaton.grammar;
        let weight = match derivation.daughter {
            NONE => grammar
                .lexicon()
                .entry(forest.leaves[derivation.step as usize].seed)
                .map(|entry| entry.weight),
            _ if !forest.is_finished[edge as usize] => None,
            _ => grammar
                .rules
                .get(automaton.applications[derivation.step].rule as usize)
                .map(|rule| rule.weight),
        };
        let own = weight.map_or(0.0, |weight| (-weight.ln()).min(COST_OF_ZERO));
        own + derivation.parts().map(|part| self.best[part].0).sum::<f64>()
    }

    fn rank(&mut self, forest: &Forest, automaton: &Automaton, edge: u32) -> &[(f64, usize)] {
        if !self.ranked.contains_key(&edge) {
            let (least, best) = self.best[edge as usize];
            let others = forest.derivations(edge).iter().enumerate().filter(|&(index, _)| index != best);
            let others = others
                .map(|(index, way)| ((self.cost(forest, automaton, edge, way) - least).max(0.0), index));
            let mut ranked: Vec<_> = [(0.0, best)].into_iter().chain(others).collect();
            ranked[1..].sort_by(|a, b| a.0.total_cmp(&b.0));
            self.ranked.insert(edge, ranked);
        }
        &self.ranked[&edge]
    }

    fn enqueue(&mut self, cost: f64, root: u32, detours: Vec<(usize, usize)>) {
        self.queued += 1;
        self.queue.push(Candidate { cost, number: self.queued, root, detours });
    }

    pub fn next(&mut self, forest: &Forest, automaton: &Automaton, meter: &mut Meter) -> Option<Tree> {
        let Candidate { cost, root, detours, .. } = self.queue.pop()?;
        let (mut place, mut taken) = (0, 0);
        Some(Tree::unpack(forest, automaton, root, |edge, _| {
            let (earlier, ranked) = (taken, self.rank(forest, automaton, edge));
            let detour = detours.get(taken).filter(|detour| detour.0 == place);
            let rank = detour.map_or(0, |detour| detour.1);
            taken += usize::from(detour.is_some());
            let (extra, chosen) = ranked[rank];
            if let Some(&(dearer, _)) = ranked.get(rank + 1).filter(|_| taken == detours.len()) {
                meter.occupy(Meter::EDGE);
                self.enqueue(
                    cost + (dearer - extra),
                    root,
                    [&detours[..earlier], &[(place, rank + 1)]].concat(),
                );
            }
            place += 1;
            chosen
        }))
    }
}

/// The edges below the roots, parts before wholes, and whether a cycle made that order impossible.
fn bottom_up<'f>(forest: &Forest, derivations: impl Fn(u32) -> &'f [Derivation]) -> (Vec<u32>, bool) {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        Open,
        Done,
    }
    let (mut order, mut has_cycle, mut marks) = (Vec::new(), false, vec![Mark::New; forest.edges()]);
    let visit = |edge: u32| (edge, derivations(edge).iter().flat_map(Derivation::parts));
    for &root in &forest.roots {
        let mut path = vec![visit(root)];
        while let Some((edge, parts)) = path.last_mut() {
            match parts.next() {
                Some(part) if marks[part] == Mark::New => {
                    marks[part] = Mark::Open;
                    path.push(visit(part as u32));
                }
                Some(part) => has_cycle |= marks[part] == Mark::Open,
                None => {
                    marks[*edge as usize] = Mark::Done;
                    order.push(*edge);
                    path.pop();
                }
            }
        }
    }
    (order, has_cycle)
}

/// The cheapest candidate is the greatest, as [`BinaryHeap`] needs it.
impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.cost.total_cmp(&self.cost).then(other.number.cmp(&self.number))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Candidate {}

//! The first pass: every category that the words can build, whichever predications they use.
//!
//! A predication may be used twice here. Edges are visited by the fewest predications that they need, and none is
//! kept that needs more than the input has. So the pass ends if every loop uses up a predication.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::input::{Bag, Coverage};
use crate::forest::{Derivation, Forest, NONE};
use crate::grammar::{Leaf, Seed, Start};
use crate::rules::{Automaton, Move, Target};
use crate::support::{Meter, Stop};

/// One way to make an edge of this chart.
pub(super) struct CategoryStep {
    pub edge: u32,
    pub derivation: Derivation,
    /// The predications that the word or the rule itself brings.
    pub own: Coverage,
}

#[derive(Default)]
pub(super) struct CategoryChart {
    /// For each edge, its category, half-applied rule or sentence.
    pub targets: Vec<Target>,
    pub steps: Vec<CategoryStep>,
}

struct ChartBuilder<'a, 'g> {
    chart: CategoryChart,
    automaton: &'a mut Automaton<'g>,
    bag: &'a Bag,
    meter: &'a mut Meter,
    edges: FxHashMap<Target, u32>,
    /// For each edge, the fewest predications that it needs.
    sizes: Vec<usize>,
    agenda: BinaryHeap<Reverse<(usize, u32)>>,
    /// What each category becomes when its predications are matched with the input.
    claims: FxHashMap<u32, Rc<[(u32, Coverage)]>>,
}

impl CategoryChart {
    /// The leaves go into `forest`, which the second pass fills.
    pub fn fill(
        automaton: &mut Automaton,
        bag: &Bag,
        (seeds, starts): (&[Seed], &[Start]),
        forest: &mut Forest,
        meter: &mut Meter,
    ) -> Result<CategoryChart, Stop> {
        // Each half-applied rule with its edge. One that has no daughter yet has none.
        let mut states: Vec<(u32, u32)> =
            (0..automaton.tables.rules.len() as u32).map(|rule| (rule, NONE)).collect();
        for (index, start) in starts.iter().enumerate() {
            states.extend(automaton.start(index, start, None, meter)?.into_iter().map(|state| (state, NONE)));
        }
        let (chart, edges, sizes, agenda, claims) = Default::default();
        let mut builder = ChartBuilder { chart, automaton, bag, meter, edges, sizes, agenda, claims };
        for &seed in seeds {
            let leaf = forest.add_leaf(Leaf { seed, starts: Default::default() });
            let moves = builder.automaton.add_seed(seed, None, builder.meter)?;
            builder.add_all(moves, |_| leaf, 0)?;
        }
        let mut categories: Vec<(u32, u32)> = Vec::new();
        while let Some(Reverse((size, edge))) = builder.agenda.pop() {
            match builder.chart.targets[edge as usize] {
                _ if size > builder.sizes[edge as usize] => {}
                Target::State(state) => {
                    states.push((state, edge));
                    categories.iter().try_for_each(|&category| builder.combine((state, edge), category))?;
                }
                Target::Category(category) => {
                    categories.push((category, edge));
                    states.iter().try_for_each(|&state| builder.combine(state, (category, edge)))?;
                }
                _ => {}
            }
        }
        Ok(builder.chart)
    }
}

impl ChartBuilder<'_, '_> {
    fn combine(
        &mut self,
        (state, earlier): (u32, u32),
        (category, daughter): (u32, u32),
    ) -> Result<(), Stop> {
        let size = self.sizes.get(earlier as usize).unwrap_or(&0) + self.sizes[daughter as usize];
        if size > self.bag.size() || !self.automaton.may_take(state, category) {
            return self.meter.tick(40);
        }
        let mut moves = Vec::new();
        self.automaton.step(state, category, &mut moves, self.meter)?;
        self.add_all(moves, |step| Derivation::new(step.application, earlier, daughter), size)
    }

    /// `size` is the fewest predications that the daughters need.
    fn add_all(
        &mut self,
        mut moves: Vec<Move>,
        derivation: impl Fn(&Move) -> Derivation,
        size: usize,
    ) -> Result<(), Stop> {
        // Each tree is wanted once, whatever its goals chose.
        moves.sort_unstable_by_key(|step| (step.target, step.application));
        moves.dedup_by_key(|step| (step.target, step.application));
        for step in moves {
            let Target::Category(category) = step.target else {
                self.add(step.target, derivation(&step), self.bag.none(), size);
                continue;
            };
            for (claimed, own) in self.claimed(category)?.iter() {
                self.add(Target::Category(*claimed), derivation(&step), own.clone(), size + own.size());
            }
        }
        Ok(())
    }

    fn claimed(&mut self, category: u32) -> Result<Rc<[(u32, Coverage)]>, Stop> {
        if let Some(known) = self.claims.get(&category) {
            return Ok(known.clone());
        }
        let bag = self.bag;
        let mut claims =
            self.automaton.rework(category, self.meter, |unifier, sign| bag.claim(unifier, sign))?;
        claims.sort_unstable();
        claims.dedup();
        Ok(self.claims.entry(category).or_insert(claims.into()).clone())
    }

    fn add(&mut self, target: Target, derivation: Derivation, own: Coverage, size: usize) {
        if size > self.bag.size() {
            return;
        }
        let edge = *self.edges.entry(target).or_insert_with(|| {
            self.chart.targets.push(target);
            self.sizes.push(usize::MAX);
            self.sizes.len() as u32 - 1
        });
        if size < self.sizes[edge as usize] {
            self.sizes[edge as usize] = size;
            self.agenda.push(Reverse((size, edge)));
        }
        self.meter.occupy(Meter::EDGE + own.0.len() / 8);
        self.chart.steps.push(CategoryStep { edge, derivation, own });
    }
}

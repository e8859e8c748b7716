//! Random sentences. A chart without words or meanings holds every category that the grammar can
//! build; a derivation is drawn from it, unified in full, and given one of its orders.

use rustc_hash::FxHashSet;

use super::orders::{Orders, spell};
use crate::forest::{Derivation, Forest, Replay, Tree, Trees};
use crate::grammar::{Leaf, Start};
use crate::parse::{Chart, Task};
use crate::rules::{Automaton, Guide, PreparedGrammar};
use crate::support::{Budget, Meter, Stop};
use crate::unification::{Strings, Unifier};

/// Some grammars have infinitely many categories. The smallest are found first, and the chart stops at this size.
const ENOUGH_EDGES: usize = 200_000;

/// After this many draws in a row without a new sentence, the grammar is taken to have no more.
const MAX_FAILURES: usize = 3000;

/// After this many, a grammar with at most [`FEW_DERIVATIONS`] is searched to see whether any sentence is left.
const FAILURES_BEFORE_SEARCH: usize = 10;
const FEW_DERIVATIONS: u64 = 1000;

/// Distinct random sentences of the grammar. The same seed gives the same ones.
pub fn sample<'g>(
    grammar: &'g PreparedGrammar,
    seed: u64,
    starts: &'g [Start],
    budget: &Budget,
) -> Sample<'g> {
    let seeds = grammar.lexicon().seeds();
    let leaves: Vec<Leaf> = seeds.map(|seed| Leaf { seed, starts: Default::default() }).collect();
    let (mut automaton, mut chart) = (Automaton::new(grammar, Guide::Nothing), Chart::default());
    let edges = budget.edges.min(ENOUGH_EDGES + 20 * (leaves.len() + grammar.rules.len()));
    let task = Task { length: 0, leaves: &leaves, starts, exhaustive: true, eager: false };
    let stopped = chart.fill(&mut automaton, &task, &Meter::new(&Budget { edges, ..budget.clone() })).err();
    let forest = std::mem::take(&mut chart.edges.forest);
    Sample {
        starts,
        sizes: least_sizes(&forest),
        stopped: stopped.filter(|_| forest.roots.is_empty()),
        forest,
        automaton,
        unifier: grammar.unifier_for(Strings::Exact),
        random: fastrand::Rng::with_seed(seed),
        sentences: FxHashSet::default(),
        meter: Meter::new(budget),
    }
}

fn size(derivation: &Derivation, sizes: &[usize]) -> usize {
    derivation.parts().fold(1, |size: usize, part| size.saturating_add(sizes[part]))
}

/// For each edge, the number of steps in its smallest derivation.
fn least_sizes(forest: &Forest) -> Vec<usize> {
    let mut sizes = vec![usize::MAX; forest.edges()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for edge in 0..forest.edges() {
            let least =
                forest.derivations(edge as u32).iter().map(|derivation| size(derivation, &sizes)).min();
            if let Some(least) = least.filter(|&least| least < sizes[edge]) {
                (sizes[edge], changed) = (least, true);
            }
        }
    }
    sizes
}

pub struct Sample<'g> {
    starts: &'g [Start],
    automaton: Automaton<'g>,
    forest: Forest,
    sizes: Vec<usize>,
    unifier: Unifier<'g>,
    random: fastrand::Rng,
    sentences: FxHashSet<String>,
    stopped: Option<Stop>,
    meter: Meter,
}

impl Sample<'_> {
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// A derivation with at most `slack` steps more than the smallest.
    fn draw_tree(&mut self, mut slack: usize) -> Option<Tree> {
        let root = *self.random.choice(&self.forest.roots)?;
        Some(Tree::unpack(&self.forest, &self.automaton, root, |edge, options| {
            let extra = |at: usize| size(&options[at], &self.sizes) - self.sizes[edge as usize];
            let fitting: Vec<usize> = (0..options.len()).filter(|&at| extra(at) <= slack).collect();
            let chosen = self.random.choice(fitting).unwrap_or(0);
            slack -= extra(chosen);
            chosen
        }))
    }

    fn draw(&mut self, slack: usize) -> Result<Option<String>, Stop> {
        let grammar = self.automaton.grammar;
        let tree = self.draw_tree(slack).filter(|tree| Replay::check_length(grammar, tree).is_ok());
        let Some(tree) = tree else { return Ok(None) };
        self.unifier.begin();
        let mut drawn = None;
        loop {
            self.meter.tick(5000 * tree.0.len())?;
            if let Ok(replay) = Replay::run(&mut self.unifier, grammar, self.starts, &tree) {
                let mut orders = Orders::new(&mut self.unifier, &replay);
                orders.random = Some(self.random.fork());
                if let Some(order) = orders.next(&mut self.unifier, &mut self.meter)? {
                    drawn = Some(spell(&order, &replay.words));
                }
            }
            // Go on by chance, so that the later solutions of the goals are drawn too.
            if (drawn.is_some() && self.random.bool()) || !self.unifier.retry() {
                return Ok(drawn);
            }
        }
    }

    /// Whether every sentence is known to have been drawn.
    fn is_exhausted(&mut self) -> Result<bool, Stop> {
        if self.forest.count().to_u64().is_none_or(|count| count > FEW_DERIVATIONS) {
            return Ok(false);
        }
        let (grammar, mut trees) = (self.automaton.grammar, Trees::default());
        let meter = &mut self.meter.limited(usize::MAX);
        while let Some(tree) = trees.next(&self.forest, &self.automaton) {
            Replay::check_length(grammar, &tree)?;
            self.unifier.begin();
            loop {
                meter.tick(5000 * tree.0.len())?;
                if let Ok(replay) = Replay::run(&mut self.unifier, grammar, self.starts, &tree) {
                    let mut orders = Orders::new(&mut self.unifier, &replay);
                    while let Some(order) = orders.next(&mut self.unifier, meter)? {
                        if !self.sentences.contains(&spell(&order, &replay.words)) {
                            return Ok(false);
                        }
                    }
                }
                if !self.unifier.retry() {
                    break;
                }
            }
        }
        Ok(true)
    }
}

impl Iterator for Sample<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        for failures in 0..MAX_FAILURES {
            if failures == FAILURES_BEFORE_SEARCH && self.is_exhausted() == Ok(true) {
                break;
            }
            let slack = self.random.usize(..24 + failures / 32);
            match self.draw(slack) {
                Ok(Some(sentence)) if self.sentences.insert(sentence.clone()) => {
                    self.meter.occupy(Meter::EDGE + sentence.len() / 16);
                    return Some(sentence);
                }
                Ok(_) => {}
                Err(stop) => {
                    self.stopped = Some(stop);
                    break;
                }
            }
        }
        None
    }
}

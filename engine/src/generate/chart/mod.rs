//! The generator's chart. A subgoal is a sign that is wanted, with its meaning. Each subgoal is solved
//! once and its answers are tabled, so a rule whose head has the mother's meaning does not loop.
//!
//! The chart is finite for every grammar. `subgoals` keeps the number of subgoals finite, and `answers` the
//! number of answers to each. `docs/termination.md` gives the argument.

mod answers;
mod approximation;
mod completeness;
mod precision;
mod prediction;
mod subgoals;
mod words;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::forest::{Derivation, Forest, NONE};
use crate::grammar::{Seed, SignKey, Start};
use crate::rules::{Automaton, Guide, PreparedGrammar, Target};
use crate::support::{Meter, Stop};
use crate::unification::Structure;
use answers::Approximations;
use completeness::Completeness;
use precision::Precision;
use subgoals::Subgoals;
use words::{WordFinder, Words};

/// A phrase may postpone this many daughters, and a rule may inherit twice as many from its own daughters.
const MAX_POSTPONED: usize = 4;

#[derive(Clone, Copy)]
struct Item {
    /// The subgoal that it may answer; [`NONE`] for a start.
    subgoal: u32,
    target: Target,
    /// [`NONE`] for a rule that has no daughter yet.
    edge: u32,
}

/// Why an answer may allow derivations that the grammar does not, from the least to the most serious.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Inexact {
    /// It has postponed a daughter, whose markers go unnoticed.
    Postponing,
    Approximate,
    /// It stands for words that lexical rules could make, but have not made.
    Placeholder,
}

/// What the chart holds for one subgoal.
#[derive(Default)]
struct Table {
    /// Each edge with its category.
    answers: Vec<(u32, u32)>,
    waiting: Vec<Item>,
    /// How many answers count against the limit, including those that are still on the agenda.
    found: usize,
    has_complete_meaning: bool,
    /// The subgoals that get its answers too, because it is one of them with a meaning filled in.
    more_general: Vec<u32>,
    /// The words that lexical rules have made for it.
    derived: Rc<Words>,
}

pub(super) struct Chart<'g> {
    pub automaton: Automaton<'g>,
    pub forest: Forest,
    precision: Precision,
    subgoals: Subgoals,
    tables: Vec<Table>,
    /// The subgoal for each bare string.
    bare: FxHashMap<SignKey, u32>,
    edges: FxHashMap<(u32, Target), u32>,
    agenda: VecDeque<Item>,
    word_finder: Option<WordFinder<'g>>,
    completeness: Completeness,
    approximations: Approximations,
    /// The answers with which a derivation may prove false.
    inexact: FxHashMap<u32, Inexact>,
    /// Too many daughters were postponed, so the chart was given up.
    is_abandoned: bool,
}

impl<'g> Chart<'g> {
    /// Builds ever more precise charts, until one has finitely many derivations or needed no approximation for
    /// them. If the budget runs out first, the chart may lack derivations. With `is_coarse`, the first chart
    /// approximates all that it can.
    pub fn build(
        grammar: &'g PreparedGrammar,
        input: &Structure,
        starts: &[Start],
        is_coarse: bool,
        meter: &mut Meter,
    ) -> (Self, Option<Stop>) {
        let first = Precision::first(grammar, input);
        let mut precision = if is_coarse { first.coarse() } else { first };
        let mut coarser: Option<Chart> = None;
        loop {
            let mut chart = Chart::new(grammar, precision);
            let stopped = chart.fill(input, starts, meter).err();
            chart.forest.seal();
            if stopped.is_some() {
                return (coarser.filter(|_| chart.forest.roots.is_empty()).unwrap_or(chart), stopped);
            }
            let Some(finer) = chart.finer_precision() else { return (chart, None) };
            (coarser, precision) = (Some(chart), finer);
        }
    }

    fn new(grammar: &'g PreparedGrammar, precision: Precision) -> Self {
        let mut automaton = Automaton::new(grammar, Guide::Meaning);
        automaton.postpones = precision.postpones;
        Chart {
            automaton,
            forest: Forest::default(),
            precision,
            subgoals: Subgoals::default(),
            tables: Vec::new(),
            bare: FxHashMap::default(),
            edges: FxHashMap::default(),
            agenda: VecDeque::new(),
            word_finder: WordFinder::new(grammar, precision),
            completeness: Completeness::default(),
            approximations: Approximations::default(),
            inexact: FxHashMap::default(),
            is_abandoned: false,
        }
    }

    /// The precision to try next, if this chart is too coarse to list its derivations.
    fn finer_precision(&self) -> Option<Precision> {
        if self.is_abandoned {
            return Some(self.precision.without_postponing());
        }
        let used = if self.inexact.is_empty() { Vec::new() } else { self.forest.used() };
        match used.iter().filter_map(|edge| self.inexact.get(edge)).max()? {
            Inexact::Placeholder => Some(self.precision.next()),
            _ if !self.forest.count().is_infinite() => None,
            Inexact::Approximate => Some(self.precision.next()),
            Inexact::Postponing => Some(self.precision.without_postponing()),
        }
    }

    /// Their roots are the sign and, if it has one, its meaning.
    pub fn subgoals(&self) -> &[Structure] {
        self.subgoals.all.items()
    }

    pub fn is_solved(&self, subgoal: usize) -> bool {
        !self.tables[subgoal].answers.is_empty()
    }

    /// The words that lexical rules have made in the attempt to answer a subgoal.
    pub fn derived_words(&self, subgoal: usize) -> &[Seed] {
        &self.tables[subgoal].derived.seeds
    }

    /// The rules that have asked for a subgoal.
    pub fn callers(&self, subgoal: usize) -> impl Iterator<Item = u32> {
        self.tables[subgoal].waiting.iter().filter_map(|item| match item.target {
            Target::State(state) => Some(self.automaton.state(state).progress.rule),
            _ => None,
        })
    }

    fn fill(&mut self, input: &Structure, starts: &[Start], meter: &mut Meter) -> Result<(), Stop> {
        if self.automaton.grammar.semantics_path.is_none() {
            return Ok(());
        }
        for (index, start) in starts.iter().enumerate() {
            for state in self.automaton.start(index, start, Some(input), meter)? {
                self.agenda.push_back(Item { subgoal: NONE, target: Target::State(state), edge: NONE });
            }
        }
        while let Some(item) = self.agenda.pop_front() {
            if self.precision.postpones && self.postpones_too_many(item.target) {
                self.is_abandoned = true;
                break;
            }
            match item.target {
                Target::State(state) => {
                    let subgoal = self.subgoal_of(state, meter)? as usize;
                    self.tables[subgoal].waiting.push(item);
                    for answer in self.tables[subgoal].answers.clone() {
                        self.take(item, answer, meter)?;
                    }
                }
                Target::Category(category) => {
                    let table = &mut self.tables[item.subgoal as usize];
                    table.answers.push((item.edge, category));
                    self.agenda.extend(table.more_general.iter().map(|&subgoal| Item { subgoal, ..item }));
                    for waiting in table.waiting.clone() {
                        self.take(waiting, (item.edge, category), meter)?;
                    }
                }
                _ => self.forest.roots.push(item.edge),
            }
        }
        Ok(())
    }

    /// A postponed daughter constrains nothing, so a rule could postpone one after another for ever.
    fn postpones_too_many(&self, target: Target) -> bool {
        match target {
            Target::Category(id) => {
                self.automaton.categories[id].structure.roots as usize > 1 + MAX_POSTPONED
            }
            Target::State(id) => {
                let progress = &self.automaton.state(id).progress;
                let own = self.automaton.tables.orders.get(progress.rule as usize).map_or(1, Vec::len)
                    + progress.lengths.iter().sum::<u32>() as usize;
                // The next daughter is in both lists.
                progress.trace.len() + progress.open.len() - 1 > own + 2 * MAX_POSTPONED
            }
            _ => false,
        }
    }

    fn take(&mut self, item: Item, (edge, category): (u32, u32), meter: &mut Meter) -> Result<(), Stop> {
        let mut moves = Vec::new();
        match item.target {
            Target::State(state) if self.automaton.may_take(state, category) => {
                self.automaton.step(state, category, &mut moves, meter)?;
            }
            _ => meter.tick(20)?,
        }
        let mut edges = Vec::new();
        moves.sort_unstable();
        for step in moves {
            edges.extend(self.edge(item.subgoal, step.target, meter)?.map(|made| (made, step.application)));
        }
        // Each tree is wanted once, even if its relations and list splits have several solutions.
        edges.sort_unstable();
        edges.dedup();
        for (made, application) in edges {
            self.forest.derive(made, Derivation::new(application, item.edge, edge), meter);
        }
        Ok(())
    }

    /// The edge for a step's result, which is put on the agenda if it is new. `None` if the result is not needed.
    fn edge(&mut self, subgoal: u32, target: Target, meter: &mut Meter) -> Result<Option<u32>, Stop> {
        if let Some(&edge) = self.edges.get(&(subgoal, target)) {
            return Ok(Some(edge));
        }
        let Some((target, inexact)) = self.admit(subgoal, target, meter)? else { return Ok(None) };
        let edge = self.intern_edge(subgoal, target, meter);
        if let Some(inexact) = inexact {
            let known = self.inexact.entry(edge).or_insert(inexact);
            *known = inexact.max(*known);
        }
        Ok(Some(edge))
    }

    fn intern_edge(&mut self, subgoal: u32, target: Target, meter: &mut Meter) -> u32 {
        *self.edges.entry((subgoal, target)).or_insert_with(|| {
            let is_answer = matches!(target, Target::Category(_));
            let edge = self.forest.add_edge(is_answer);
            if is_answer {
                self.tables[subgoal as usize].found += 1;
            }
            self.agenda.push_back(Item { subgoal, target, edge });
            meter.occupy(Meter::EDGE);
            edge
        })
    }
}

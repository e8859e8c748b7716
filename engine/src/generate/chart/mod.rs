//! The generator's chart. A subgoal is a sign that is wanted, with its meaning. Each subgoal is solved
//! once and its answers are tabled, so a rule whose head has the mother's meaning does not loop.
//!
//! The chart is finite for every grammar. `subgoals` keeps the number of subgoals finite, and `answers` the
//! number of answers to each. `docs/termination.md` gives the argument.

mod answers;
mod approximation;
mod completeness;
mod precision;
mod subgoals;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Derivation, Forest, NONE};
use crate::grammar::{Leaf, Seed, SignKey, Start, functor};
use crate::rules::{Automaton, Guide, Move, PreparedGrammar, Target};
use crate::support::{Meter, Stop};
use crate::unification::Structure;
use answers::Approximations;
use completeness::Completeness;
use precision::Precision;
use subgoals::Subgoals;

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

/// What the chart holds for one subgoal.
#[derive(Default)]
struct Table {
    /// Each edge with its category.
    answers: Vec<(u32, u32)>,
    waiting: Vec<Item>,
    /// How many answers have been found, including those that are still on the agenda.
    found: usize,
    has_complete_meaning: bool,
    /// The subgoals that get its answers too, because it is one of them with a meaning filled in.
    more_general: Vec<u32>,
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
    completeness: Completeness,
    approximations: Approximations,
    /// The answers that are approximate or have postponed a daughter. A derivation that uses one may prove false.
    inexact: FxHashSet<u32>,
    /// Too many daughters were postponed, so the chart was given up.
    is_abandoned: bool,
}

impl<'g> Chart<'g> {
    /// Builds ever more precise charts, until one has finitely many derivations or needed no approximation for
    /// them. If the budget runs out first, the chart may lack derivations.
    pub fn build(
        grammar: &'g PreparedGrammar,
        input: &Structure,
        starts: &[Start],
        meter: &mut Meter,
    ) -> (Self, Option<Stop>) {
        let mut precision = Precision::first(grammar, input);
        let mut coarser: Option<Chart> = None;
        loop {
            let mut chart = Chart::new(grammar, precision);
            let stopped = chart.fill(input, starts, meter).err();
            chart.forest.seal();
            if stopped.is_some() {
                return (coarser.filter(|_| chart.forest.roots.is_empty()).unwrap_or(chart), stopped);
            }
            if !chart.is_too_coarse() {
                return (chart, None);
            }
            (coarser, precision) = (Some(chart), precision.next());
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
            completeness: Completeness::default(),
            approximations: Approximations::default(),
            inexact: FxHashSet::default(),
            is_abandoned: false,
        }
    }

    fn is_too_coarse(&self) -> bool {
        let uses_inexact = || self.forest.used().iter().any(|edge| self.inexact.contains(edge));
        self.is_abandoned || (!self.inexact.is_empty() && uses_inexact() && self.forest.count().is_infinite())
    }

    /// Their roots are the sign and, if it has one, its meaning.
    pub fn subgoals(&self) -> &[Structure] {
        self.subgoals.all.items()
    }

    pub fn is_solved(&self, subgoal: usize) -> bool {
        !self.tables[subgoal].answers.is_empty()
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
        let Some((target, is_exact)) = self.admit(subgoal, target, meter)? else { return Ok(None) };
        let edge = *self.edges.entry((subgoal, target)).or_insert_with(|| {
            let is_answer = matches!(target, Target::Category(_));
            let edge = self.forest.add_edge(is_answer);
            if is_answer {
                self.tables[subgoal as usize].found += 1;
            }
            self.agenda.push_back(Item { subgoal, target, edge });
            meter.occupy(Meter::EDGE);
            edge
        });
        if !is_exact {
            self.inexact.insert(edge);
        }
        Ok(Some(edge))
    }

    /// The subgoal for a state's next daughter. It is started if it is new.
    fn subgoal_of(&mut self, state: u32, meter: &mut Meter) -> Result<u32, Stop> {
        let wants = self.automaton.state(state).wants;
        if let Some(id) = wants.bare_id() {
            if let Some(&subgoal) = self.bare.get(&wants) {
                return Ok(subgoal);
            }
            let subgoal = self.subgoals.all.add(0, Structure::default());
            self.tables.push(Table::default());
            self.bare.insert(wants, subgoal);
            return self.add_seed(subgoal, Seed::Bare(id), None, meter).map(|()| subgoal);
        }
        let subgoal = self.subgoals.of_state(&mut self.automaton, state, self.precision)?;
        self.begin_if_new(subgoal, meter)?;
        Ok(subgoal)
    }

    /// Tries the entries and predicts the rules that may answer a subgoal.
    fn begin_if_new(&mut self, id: u32, meter: &mut Meter) -> Result<(), Stop> {
        if (id as usize) < self.tables.len() {
            return Ok(());
        }
        let (grammar, quick_check) = (self.automaton.grammar, &self.automaton.tables.quick_check);
        let subgoal = self.subgoals.all[id].clone();
        meter.occupy(Meter::EDGE + subgoal.size());
        let machine = &mut self.automaton.machine;
        machine.begin();
        let meaning = machine.thaw(&subgoal).get(1).copied();
        let has_complete_meaning = meaning.is_some_and(|meaning| self.completeness.holds(machine, meaning));
        self.tables.push(Table { has_complete_meaning, ..Table::default() });

        let wanted = quick_check.vector(&grammar.signature, &subgoal, subgoal.root(0));
        let may_fit = |structure: &Structure| {
            quick_check
                .may_unify(&wanted, &quick_check.vector(&grammar.signature, structure, structure.root(0)))
        };
        let (meanings, functor) = (grammar.meanings(), functor(grammar, &subgoal));
        for entry in meanings.entries.expressing(functor) {
            meter.tick(100)?;
            if may_fit(&grammar.entries[entry as usize].structure) {
                self.add_seed(id, Seed::Entry(entry), Some(&subgoal), meter)?;
            }
        }
        for rule in meanings.rules.expressing(functor) {
            meter.tick(100)?;
            if may_fit(&grammar.rules[rule as usize].structure) {
                let mut targets: Vec<Target> =
                    self.automaton.predict(rule, &subgoal, meter)?.iter().map(|step| step.target).collect();
                targets.sort_unstable();
                targets.dedup();
                self.agenda.extend(targets.into_iter().map(|target| Item {
                    subgoal: id,
                    target,
                    edge: NONE,
                }));
            }
        }
        Ok(())
    }

    fn add_seed(
        &mut self,
        id: u32,
        seed: Seed,
        subgoal: Option<&Structure>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for Move { target, .. } in self.automaton.add_seed(seed, subgoal, meter)? {
            if let Some(edge) = self.edge(id, target, meter)? {
                let derivation = self.forest.add_leaf(Leaf { seed, starts: Default::default() });
                self.forest.derive(edge, derivation, meter);
            }
        }
        Ok(())
    }
}

//! The generator's chart. A subgoal is a sign that is wanted, with its meaning. Each subgoal is solved
//! once and its answers are tabled, so a rule whose head has the mother's meaning does not loop.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::forest::{Derivation, Forest, NONE};
use crate::grammar::{Leaf, Seed, SignKey, Start, functor};
use crate::rules::{Automaton, Guide, Move, PreparedGrammar, Target};
use crate::support::{Meter, Pool, Stop};
use crate::types::ValueType;
use crate::unification::{Cell, Cut, Node, Structure};

/// This many subgoals with the same meaning are kept in full detail.
const DETAILED_VARIANTS: usize = 64;

#[derive(Clone, Copy)]
struct Item {
    /// The subgoal that it may answer; [`NONE`] for a start.
    subgoal: u32,
    target: Target,
    /// [`NONE`] for a rule that has no daughter yet.
    edge: u32,
}

#[derive(Default)]
struct Table {
    /// Each edge with its category.
    answers: Vec<(u32, u32)>,
    waiting: Vec<Item>,
}

pub(super) struct Chart<'g> {
    pub automaton: Automaton<'g>,
    pub forest: Forest,
    /// Their roots are the sign and, if it has one, its meaning.
    pub subgoals: Pool<Structure>,
    tables: Vec<Table>,
    /// How many subgoals each meaning has, by its digest.
    variants: FxHashMap<u64, usize>,
    /// The table of each bare string.
    bare: FxHashMap<SignKey, u32>,
    edges: FxHashMap<(u32, Target), u32>,
    agenda: VecDeque<Item>,
}

impl<'g> Chart<'g> {
    pub fn new(grammar: &'g PreparedGrammar) -> Self {
        Chart {
            automaton: Automaton::new(grammar, Guide::Meaning),
            forest: Forest::default(),
            subgoals: Pool::default(),
            tables: Vec::new(),
            variants: FxHashMap::default(),
            bare: FxHashMap::default(),
            edges: FxHashMap::default(),
            agenda: VecDeque::new(),
        }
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

    pub fn fill(&mut self, meaning: &Structure, starts: &[Start], meter: &mut Meter) -> Result<(), Stop> {
        for (index, start) in starts.iter().enumerate() {
            let states = self.automaton.start(index, start, Some(meaning), meter)?;
            self.agenda.extend(states.into_iter().map(|state| Item {
                subgoal: NONE,
                target: Target::State(state),
                edge: NONE,
            }));
        }
        while let Some(item) = self.agenda.pop_front() {
            match item.target {
                Target::State(state) => {
                    let subgoal = self.subgoal_of(state, meter)? as usize;
                    self.tables[subgoal].waiting.push(item);
                    for answer in self.tables[subgoal].answers.clone() {
                        self.take(item, answer, meter)?;
                    }
                }
                Target::Category(category) => {
                    self.tables[item.subgoal as usize].answers.push((item.edge, category));
                    for waiting in self.tables[item.subgoal as usize].waiting.clone() {
                        self.take(waiting, (item.edge, category), meter)?;
                    }
                }
                _ => self.forest.roots.push(item.edge),
            }
        }
        Ok(())
    }

    fn take(&mut self, item: Item, (edge, category): (u32, u32), meter: &mut Meter) -> Result<(), Stop> {
        let mut moves = Vec::new();
        match item.target {
            Target::State(state) if self.automaton.may_take(state, category) => {
                self.automaton.step(state, category, &mut moves, meter)?;
            }
            _ => meter.tick(20)?,
        }
        // Each tree is wanted once, even if its relations and list splits have several solutions.
        moves.sort_unstable();
        moves.dedup();
        for step in moves {
            self.add(item.subgoal, step.target, Derivation::new(step.application, item.edge, edge), meter);
        }
        Ok(())
    }

    fn add(&mut self, subgoal: u32, target: Target, derivation: Derivation, meter: &mut Meter) {
        let edge = *self.edges.entry((subgoal, target)).or_insert_with(|| {
            let edge = self.forest.add_edge(matches!(target, Target::Category(_)));
            self.agenda.push_back(Item { subgoal, target, edge });
            meter.occupy(Meter::EDGE);
            edge
        });
        self.forest.derive(edge, derivation, meter);
    }

    /// The subgoal for a state's next daughter. It is started if it is new.
    fn subgoal_of(&mut self, state: u32, meter: &mut Meter) -> Result<u32, Stop> {
        let wants = self.automaton.state(state).wants;
        if let Some(id) = wants.bare_id() {
            if let Some(&subgoal) = self.bare.get(&wants) {
                return Ok(subgoal);
            }
            let subgoal = self.subgoals.add(0, Structure::default());
            self.tables.push(Table::default());
            self.bare.insert(wants, subgoal);
            return self.add_seed(subgoal, Seed::Bare(id), None, meter).map(|()| subgoal);
        }
        let subgoal = self.restrict(state)?;
        if subgoal as usize == self.tables.len() {
            self.tables.push(Table::default());
            self.begin_subgoal(subgoal, meter)?;
        }
        Ok(subgoal)
    }

    /// Restricts a state's next daughter to a subgoal. A more general subgoal is never wrong, only slower.
    fn restrict(&mut self, state: u32) -> Result<u32, Stop> {
        let (grammar, tables) = (self.automaton.grammar, self.automaton.tables);
        let state = self.automaton.state(state);
        let (structure, open) = (state.structure.clone(), state.progress.open.len());
        let machine = &mut self.automaton.machine;
        machine.begin();
        let signs = machine.thaw(&structure);
        // The sisters are left out. Otherwise each rule would ask for its head with a valence list of its own.
        for &sister in signs[2..=open].iter().filter(|&&sister| sister != signs[1] && !sister.is_immediate())
        {
            machine.cells[sister.index()] = Cell::Variable(ValueType::Any);
        }
        let meaning = grammar.semantics_path.as_ref().and_then(|path| machine.follow(signs[1], path));
        let roots: Vec<Node> = [signs[1]].into_iter().chain(meaning).collect();
        let whole = Cut::Restriction { roots: 0, levels: 0 };
        machine.copy(&roots[1..], &[], Some(&tables.packing), whole).map_err(|_| Stop::TooLarge)?;
        // Rules that rewrite lists can ask for one meaning in exponentially many ways. The more there are
        // already, the fewer levels are kept.
        let variants = self.variants.entry(machine.frozen().digest()).or_default();
        let levels = grammar
            .meanings()
            .levels
            .saturating_sub((*variants / DETAILED_VARIANTS + 1).ilog2() as u8 * 2)
            .max(2);
        let cut = Cut::Restriction { roots: 1, levels };
        machine.copy(&roots, &[], Some(&tables.packing), cut).map_err(|_| Stop::TooLarge)?;
        let subgoal = self.subgoals.intern(machine.frozen());
        *variants += usize::from(subgoal as usize == self.tables.len());
        Ok(subgoal)
    }

    fn begin_subgoal(&mut self, id: u32, meter: &mut Meter) -> Result<(), Stop> {
        let (grammar, quick_check) = (self.automaton.grammar, &self.automaton.tables.quick_check);
        let subgoal = self.subgoals[id].clone();
        meter.occupy(Meter::EDGE + subgoal.size());
        let wanted = quick_check.vector(&grammar.signature, &subgoal, subgoal.root(0));
        let meanings = grammar.meanings();
        let functor = functor(grammar, &subgoal);
        for entry in meanings.entries.expressing(functor) {
            let structure = &grammar.entries[entry as usize].structure;
            meter.tick(100)?;
            if quick_check
                .may_unify(&wanted, &quick_check.vector(&grammar.signature, structure, structure.root(0)))
            {
                self.add_seed(id, Seed::Entry(entry), Some(&subgoal), meter)?;
            }
        }
        for rule in meanings.rules.expressing(functor) {
            let structure = &grammar.rules[rule as usize].structure;
            meter.tick(100)?;
            if quick_check
                .may_unify(&wanted, &quick_check.vector(&grammar.signature, structure, structure.root(0)))
            {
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
            let derivation = self.forest.add_leaf(Leaf { seed, starts: Default::default() });
            self.add(id, target, derivation, meter);
        }
        Ok(())
    }
}

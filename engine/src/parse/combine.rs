//! Makes new edges: runs the programs of an automaton's moves on the positions of old ones.

use std::mem::take;

use smallvec::SmallVec;

use super::Interruption;
use super::agenda::{Agenda, PlacedEdge};
use super::edges::Edges;
use super::extents::{Extent, Extents};
use super::outside_filter::{Crowding, OutsideFilter};
use super::pairs::Pair;
use super::placing::Placing;
use super::rivals::Rivals;
use super::steps::{BATCH, Columns, Form, Step, Waiting};
use crate::filter::{Backbone, Neighbours};
use crate::forest::{Derivation, NONE};
use crate::positions::PositionSet;
use crate::rules::{Automaton, Guide, Move, Moves, Target};
use crate::support::{Meter, Stop};

pub(super) struct Combiner<'a, W> {
    pub edges: Edges,
    pub extents: Extents<W>,
    pub agenda: Agenda,
    pub meter: Meter,
    pub first_follow: Option<(&'a Backbone, &'a Neighbours)>,
    pub outside_filter: Option<OutsideFilter<W>>,
    pub crowding: Option<Crowding>,
    pub rivals: Option<Rivals>,
    /// Why the chart cannot go on. It is checked after each visit, so that the inner loops need no error
    /// handling.
    pub interruption: Option<Interruption>,
    pub all: W,
    /// Stands before a first daughter.
    nothing: PlacedEdge,
    waiting: Waiting,
    columns: Columns<W>,
    /// The steps that are being run, and those that pass. Both are kept to save allocations.
    running: (Vec<Step>, Vec<(u32, Extent)>),
}

impl<'a, W: PositionSet> Combiner<'a, W> {
    pub fn new(
        edges: Edges,
        length: usize,
        first_follow: Option<(&'a Backbone, &'a Neighbours)>,
        mut meter: Meter,
    ) -> Self {
        let mut extents = Extents::new(length);
        Combiner {
            nothing: PlacedEdge { edge: NONE, extent: extents.of(&[W::EMPTY], &mut meter) },
            edges,
            extents,
            agenda: Agenda::default(),
            meter,
            first_follow,
            outside_filter: None,
            crowding: None,
            rivals: None,
            interruption: None,
            all: W::run(0..length),
            waiting: Waiting::default(),
            columns: Columns::new(),
            running: Default::default(),
        }
    }

    /// Makes the edge of a seed whose literals stand there.
    pub fn add_seed(
        &mut self,
        automaton: &mut Automaton,
        moves: Moves,
        literals: &[W],
        derivation: Derivation,
    ) {
        let cover = literals.iter().fold(W::EMPTY, |all, &literal| all | literal);
        let values: SmallVec<[W; 4]> = [cover].into_iter().chain(literals.iter().copied()).collect();
        if W::IS_EXACT && cover.is_lost() {
            self.interruption = Some(Interruption::NeedsSets);
            return;
        }
        let literals = self.extents.of(&values, &mut self.meter);
        for index in moves {
            let step = automaton.moves[index as usize];
            if let Some(extent) = self.run_on(automaton, step.program, literals) {
                self.derive(automaton, step.target.code(), extent, derivation);
            }
        }
    }

    /// Lets every rule of a bundle take each of these edges as its first daughter.
    pub fn begin(&mut self, automaton: &mut Automaton, moves: Moves, daughters: &[PlacedEdge]) {
        automaton.statistics.steps += daughters.len() as u64;
        let ((mut steps, mut passed), mut program) = (take(&mut self.running), NONE);
        steps.extend(daughters.iter().map(|daughter| Step::of(self.nothing, *daughter)));
        for index in moves {
            let step = automaton.moves[index as usize];
            if std::mem::replace(&mut program, step.program) != step.program {
                self.run(automaton, program, &steps, &mut passed);
            }
            let results =
                passed.iter().map(|&(row, extent)| PlacedEdge { edge: daughters[row as usize].edge, extent });
            let Target::Bundle(bundle) = step.target else {
                for PlacedEdge { edge, extent } in results {
                    self.derive(
                        automaton,
                        step.target.code(),
                        extent,
                        Derivation::new(step.application, NONE, edge),
                    );
                }
                continue;
            };
            // These edges have only their first daughter, so the forest uses that daughter in their place.
            let (placing, bundle) =
                (Placing::of(self.first_follow, &self.extents), &automaton.bundles[bundle]);
            let added =
                self.agenda.push_front(results, step.target, |it| placing.can_continue(bundle, it.extent));
            self.meter.occupy(added * Meter::EDGE / 2);
            automaton.statistics.edges += added as u64;
        }
        steps.clear();
        self.running = (steps, passed);
    }

    /// Applies the moves to pairs of edges from two groups, now or by [`Combiner::run_waiting`].
    #[inline]
    pub fn combine(&mut self, automaton: &mut Automaton, moves: Moves, pairs: &[Pair]) -> Result<(), Stop> {
        let Some(first) = pairs.first() else { return Ok(()) };
        automaton.statistics.steps += pairs.len() as u64;
        let (earlier, daughter) =
            (self.extents.len(first.extents[0]) as u32, self.extents.len(first.extents[1]) as u32);
        for index in moves {
            let Move { program, target, application } = automaton.moves[index as usize];
            let (batch, target) = (self.waiting.batch(Form { program, earlier, daughter }), target.code());
            batch.extend(pairs.iter().map(|&pair| Step { pair, application, target }));
            if batch.len() >= BATCH {
                std::mem::swap(batch, &mut self.running.0);
                self.finish_running(automaton, program);
                self.meter.tick(100 * BATCH)?;
            }
        }
        Ok(())
    }

    /// Runs some of the steps that wait. False if none does.
    pub fn run_waiting(&mut self, automaton: &mut Automaton) -> bool {
        self.waiting.pop(&mut self.running.0).map(|program| self.finish_running(automaton, program)).is_some()
    }

    #[inline(never)]
    fn finish_running(&mut self, automaton: &mut Automaton, program: u32) {
        if self.running.0.is_empty() {
            return;
        }
        let (mut steps, mut passed) = take(&mut self.running);
        self.run(automaton, program, &steps, &mut passed);
        for &(row, extent) in &passed {
            let Step { pair: Pair { edges: [earlier, daughter], .. }, application, target } =
                steps[row as usize];
            self.derive(automaton, target, extent, Derivation::new(application, earlier, daughter));
        }
        steps.clear();
        self.running = (steps, passed);
    }

    #[inline]
    fn run(&mut self, automaton: &Automaton, program: u32, steps: &[Step], passed: &mut Vec<(u32, Extent)>) {
        let program = &automaton.programs[program];
        if let Err(interruption) =
            self.columns.run(program, steps, &mut self.extents, passed, &mut self.meter)
        {
            self.interruption = Some(interruption);
            passed.clear();
        }
    }

    /// What a program makes of one extent.
    fn run_on(&mut self, automaton: &Automaton, program: u32, extent: Extent) -> Option<Extent> {
        let (step, mut passed) = (Step::of(self.nothing, PlacedEdge { edge: NONE, extent }), Vec::new());
        self.run(automaton, program, &[step], &mut passed);
        passed.pop().map(|(_, extent)| extent)
    }

    /// Adds an edge for the target with this code, or packs the derivation into an equal one.
    #[inline(always)]
    fn derive(&mut self, automaton: &mut Automaton, target: u32, extent: Extent, derivation: Derivation) {
        let edge = self.edge(automaton, target, extent);
        self.edges.forest.derive(edge, derivation, &mut self.meter);
    }

    #[inline(always)]
    fn edge(&mut self, automaton: &mut Automaton, target: u32, extent: Extent) -> u32 {
        self.edges
            .find(target, extent)
            .unwrap_or_else(|| self.admit(automaton, Target::of_code(target), extent))
    }

    /// Makes an edge, or [`NONE`] if it can be part of no reading.
    #[inline(never)]
    fn admit(&mut self, automaton: &mut Automaton, target: Target, extent: Extent) -> u32 {
        let placing = Placing::of(self.first_follow, &self.extents);
        let fits = match target {
            Target::Category(id) | Target::Sentence(id) if !automaton.categories[id].questions.is_empty() => {
                let answered = self.ask(automaton, target, id, extent);
                return answered.map_or(NONE, |(target, extent)| self.edge(automaton, target.code(), extent));
            }
            Target::Category(id) if automaton.categories[id].marks.is_spanning => {
                self.extents.cover(extent).is(self.all)
            }
            Target::Category(id) => placing.fits(&automaton.categories[id], extent),
            Target::Bundle(bundle) => placing.can_continue(&automaton.bundles[bundle], extent),
            Target::Sentence(_) => {
                let words = self.extents.values(extent).nth(1).unwrap_or(W::EMPTY);
                automaton.guide != Guide::Words || words.may_equal(self.all)
            }
            Target::NeedsMeaning | Target::State(_) => {
                self.interruption = Some(Interruption::NeedsMeaning);
                false
            }
        };
        let is_hopeless = |outside_filter: &OutsideFilter<W>| {
            !outside_filter.allows(target, self.extents.values(extent), self.all)
        };
        if !fits || self.outside_filter.as_ref().is_some_and(is_hopeless) {
            self.edges.refuse(target, extent, &mut self.meter);
            return NONE;
        }
        let edge = self.edges.add(target, extent, &mut self.meter);
        automaton.statistics.edges += 1;
        if let Some(crowding) = &mut self.crowding {
            crowding.add(target, self.extents.values(extent));
        }
        if let (Some(rivals), Target::Category(category)) = (&mut self.rivals, target) {
            rivals.add(automaton, PlacedEdge { edge, extent }, category);
        }
        self.agenda.push(PlacedEdge { edge, extent }, target, self.extents.cover(extent).len());
        edge
    }

    /// Answers a category's questions about the positions of its units. The answers decide what the order
    /// rules demand of the labels.
    #[cold]
    fn ask(
        &mut self,
        automaton: &mut Automaton,
        target: Target,
        category: u32,
        extent: Extent,
    ) -> Option<(Target, Extent)> {
        let mut registers: SmallVec<[W; 8]> = self.extents.values(extent).collect();
        if registers.iter().any(|value| value.is_lost()) {
            self.interruption = Some(Interruption::NeedsSets);
            return None;
        }
        registers[0] = W::EMPTY;
        let questions = automaton.categories[category].questions.iter();
        let answers: SmallVec<_> = questions.map(|test| test.holds(&registers)).collect();
        let step = automaton.answer(target, answers, &mut self.meter).unwrap_or_else(|stop| {
            self.interruption = Some(stop.into());
            None
        })?;
        Some((step.target, self.run_on(automaton, step.program, extent)?))
    }
}

//! Makes new edges: runs the programs of an automaton's moves on the positions of old ones.

use std::iter::once;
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
use super::steps::{Columns, Form, Step, Waiting};
use crate::filter::{Backbone, Neighbours};
use crate::forest::{Derivation, NONE};
use crate::grammar::Leaf;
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
        meter: Meter,
    ) -> Self {
        Combiner {
            edges,
            extents: Extents::new(length),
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

    /// Makes the edge of a seed, by [`Combiner::run_waiting`] at the latest.
    pub fn add_seed(&mut self, automaton: &mut Automaton, leaf: &Leaf) -> Result<(), Stop> {
        let literals = leaf.places(automaton.grammar.lexicon()).map(W::run);
        let mut values: SmallVec<[W; 4]> = once(W::EMPTY).chain(literals).collect();
        values[0] = values.iter().fold(W::EMPTY, |cover, &literal| cover | literal);
        // A program that only hands its inputs on is not run, and so would not notice this.
        if W::IS_EXACT && values[0].is_lost() {
            self.interruption = Some(Interruption::NeedsSets);
            return Ok(());
        }
        let pair = Pair::on(self.extents.of(&values, &mut self.meter), [NONE; 2]);
        let (moves, leaf) =
            (automaton.seed(leaf.seed, &mut self.meter)?, self.edges.forest.add_leaf(leaf.clone()));
        for index in moves {
            self.add_on_one_extent(automaton.moves[index as usize], pair, leaf.step);
        }
        self.run_full(automaton)
    }

    fn add_on_one_extent(&mut self, Move { program, target, .. }: Move, pair: Pair, application: u32) {
        let form = Form { program, earlier: 0, daughter: self.extents.len(pair.extents[1]) as u32 };
        self.waiting.add(form, once(Step { pair, application, target: target.code() }));
    }

    /// Lets every rule of a bundle take each of these edges as its first daughter.
    pub fn begin(
        &mut self,
        automaton: &mut Automaton,
        moves: Moves,
        daughters: &[PlacedEdge],
    ) -> Result<(), Stop> {
        automaton.statistics.steps += daughters.len() as u64;
        let Some(first) = daughters.first().filter(|_| !moves.is_empty()) else { return Ok(()) };
        let mut form = Form { program: NONE, earlier: 0, daughter: self.extents.len(first.extent) as u32 };
        let (mut steps, mut passed) = take(&mut self.running);
        let pairs = daughters.iter().map(|daughter| Pair::on(daughter.extent, [NONE, daughter.edge]));
        steps.extend(pairs.map(|pair| Step { pair, application: NONE, target: NONE }));
        for index in moves {
            let Move { program, target, application } = automaton.moves[index as usize];
            if std::mem::replace(&mut form.program, program) != program {
                self.run(automaton, form, &steps, &mut passed);
            }
            let Target::Bundle(bundle) = target else {
                for &(row, extent) in &passed {
                    self.derive(
                        automaton,
                        &Step { application, target: target.code(), ..steps[row as usize] },
                        extent,
                    );
                }
                continue;
            };
            // These edges have only their first daughter, so the forest uses that daughter in their place.
            let edges = passed.iter().map(|&(row, extent)| PlacedEdge { extent, ..daughters[row as usize] });
            let (placing, bundle) =
                (Placing::of(self.first_follow, &self.extents), &automaton.bundles[bundle]);
            let added = self.agenda.push_front(edges, target, |it| placing.can_continue(bundle, it.extent));
            self.meter.occupy(added * Meter::EDGE / 2);
            automaton.statistics.edges += added as u64;
        }
        steps.clear();
        self.running = (steps, passed);
        self.run_full(automaton)
    }

    /// Applies the moves to pairs of edges from two groups, by [`Combiner::run_waiting`] at the latest.
    #[inline]
    pub fn combine(&mut self, automaton: &mut Automaton, moves: Moves, pairs: &[Pair]) -> Result<(), Stop> {
        let Some(first) = pairs.first() else { return Ok(()) };
        automaton.statistics.steps += pairs.len() as u64;
        let (earlier, daughter) =
            (self.extents.len(first.extents[0]) as u32, self.extents.len(first.extents[1]) as u32);
        for index in moves {
            let Move { program, target, application } = automaton.moves[index as usize];
            let (form, target) = (Form { program, earlier, daughter }, target.code());
            self.waiting.add(form, pairs.iter().map(|&pair| Step { pair, application, target }));
            self.run_full(automaton)?;
        }
        Ok(())
    }

    #[inline]
    fn run_full(&mut self, automaton: &mut Automaton) -> Result<(), Stop> {
        while let Some(form) = self.waiting.pop_full(&mut self.running.0) {
            self.finish_running(automaton, form)?;
        }
        Ok(())
    }

    /// Runs some of the steps that wait. False if none does.
    pub fn run_waiting(&mut self, automaton: &mut Automaton) -> Result<bool, Stop> {
        let Some(form) = self.waiting.pop(&mut self.running.0) else { return Ok(false) };
        self.finish_running(automaton, form).map(|()| true)
    }

    #[inline(never)]
    fn finish_running(&mut self, automaton: &mut Automaton, form: Form) -> Result<(), Stop> {
        let (mut steps, mut passed) = take(&mut self.running);
        self.run(automaton, form, &steps, &mut passed);
        for &(row, extent) in &passed {
            self.derive(automaton, &steps[row as usize], extent);
        }
        let work = 100 * steps.len();
        steps.clear();
        self.running = (steps, passed);
        self.meter.tick(work)
    }

    #[inline]
    fn run(&mut self, automaton: &Automaton, form: Form, steps: &[Step], passed: &mut Vec<(u32, Extent)>) {
        let program = (form, &automaton.programs[form.program]);
        if let Err(interruption) =
            self.columns.run(program, steps, &mut self.extents, passed, &mut self.meter)
        {
            self.interruption = Some(interruption);
            passed.clear();
        }
    }

    /// Adds an edge for a step that has passed its tests, or packs the derivation into an equal edge.
    #[inline(always)]
    fn derive(&mut self, automaton: &mut Automaton, step: &Step, extent: Extent) {
        let edge =
            self.edges.find(step.target, extent).unwrap_or_else(|| self.admit(automaton, step, extent));
        let derivation = Derivation::new(step.application, step.pair.edges[0], step.pair.edges[1]);
        self.edges.forest.derive(edge, derivation, &mut self.meter);
    }

    /// Makes an edge. Returns [`NONE`] if it can be part of no reading, or if a further step must make it.
    #[inline(never)]
    fn admit(&mut self, automaton: &mut Automaton, step: &Step, extent: Extent) -> u32 {
        let (placing, target) = (Placing::of(self.first_follow, &self.extents), Target::of_code(step.target));
        let fits = match target {
            Target::Category(id) | Target::Sentence(id) if !automaton.categories[id].questions.is_empty() => {
                if let Some(answered) = self.ask(automaton, target, id, extent) {
                    self.add_on_one_extent(answered, Pair::on(extent, step.pair.edges), step.application);
                }
                return NONE;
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
            crowding.add(extent, self.extents.values(extent), &mut self.meter);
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
    ) -> Option<Move> {
        let mut registers: SmallVec<[W; 8]> = self.extents.values(extent).collect();
        if registers.iter().any(|value| value.is_lost()) {
            self.interruption = Some(Interruption::NeedsSets);
            return None;
        }
        registers[0] = W::EMPTY;
        let questions = automaton.categories[category].questions.iter();
        let answers: SmallVec<_> = questions.map(|test| test.holds(&registers)).collect();
        automaton.answer(target, answers, &mut self.meter).unwrap_or_else(|stop| {
            self.interruption = Some(stop.into());
            None
        })
    }
}

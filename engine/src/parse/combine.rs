//! Makes new edges: runs the programs of an automaton's moves on the positions of old ones.

use smallvec::SmallVec;

use super::Interruption;
use super::agenda::{Agenda, PlacedEdge};
use super::edges::Edges;
use super::extents::Extents;
use super::index::BATCH;
use super::outside_filter::OutsideFilter;
use super::rivals::Rivals;
use crate::filter::{Backbone, Neighbours};
use crate::forest::{Derivation, NONE};
use crate::positions::PositionSet;
use crate::rules::{Automaton, Guide, Moves, Target};
use crate::support::Meter;

/// The number of program results that are cached. They should fit the processor's cache.
const CACHE_SIZE: usize = 1 << 11;

#[derive(Clone, Copy)]
struct CachedExtent {
    /// The two extents.
    inputs: u64,
    program: u32,
    /// [`NONE`] if a test fails.
    extent: u32,
}

pub(super) struct Combiner<'a, W> {
    pub edges: Edges,
    pub extents: Extents<W>,
    pub agenda: Agenda,
    pub meter: Meter,
    pub first_follow: Option<(&'a Backbone, &'a Neighbours)>,
    pub outside_filter: Option<OutsideFilter<W>>,
    pub rivals: Option<Rivals>,
    /// Why the chart cannot go on. It is checked after each visit, so that the inner loops need no error
    /// handling.
    pub interruption: Option<Interruption>,
    pub all: W,
    cache: Box<[CachedExtent; CACHE_SIZE]>,
    /// The edges of a batch that pass the tests, each with the resulting extent.
    passed: [PlacedEdge; BATCH],
    /// Register 0, the inputs of a step, and what its program computes.
    registers: Vec<W>,
    /// The values of the extent being made.
    made: Vec<W>,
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
            extents: Extents::new(),
            agenda: Agenda::default(),
            meter,
            first_follow,
            outside_filter: None,
            rivals: None,
            interruption: None,
            all: W::run(0..length),
            cache: Box::new([CachedExtent { inputs: 0, program: NONE, extent: NONE }; CACHE_SIZE]),
            passed: [PlacedEdge::default(); BATCH],
            registers: vec![W::EMPTY],
            made: Vec::new(),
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
        for index in moves {
            let step = automaton.moves[index as usize];
            self.registers.truncate(1);
            self.registers.extend_from_slice(literals);
            let extent = self.run(automaton, step.program, cover, NONE);
            self.derive(automaton, step.target, extent, derivation);
        }
    }

    /// Lets every rule of a bundle take its first daughter.
    #[inline]
    pub fn begin(&mut self, automaton: &mut Automaton, moves: Moves, daughter: PlacedEdge) {
        automaton.statistics.steps += 1;
        for index in moves {
            let step = automaton.moves[index as usize];
            let extent = self.extent_of(automaton, step.program, NONE, daughter.extent);
            let derivation = Derivation::new(step.application, NONE, daughter.edge);
            match step.target {
                // This edge has only its first daughter, so the forest uses that daughter in its place.
                Target::Bundle(bundle) if extent != NONE => {
                    if self.can_continue(automaton, bundle, extent) {
                        self.agenda.push_front(PlacedEdge { edge: daughter.edge, extent }, step.target);
                        self.meter.occupy(Meter::EDGE / 2);
                        automaton.statistics.edges += 1;
                    }
                }
                target => self.derive(automaton, target, extent, derivation),
            }
        }
    }

    /// Applies the moves to an edge and each edge of a batch. If `IS_FINISHED`, the edge is the daughter and
    /// the others are unfinished; otherwise it is the other way round.
    #[inline(never)]
    pub fn combine<const IS_FINISHED: bool>(
        &mut self,
        automaton: &mut Automaton,
        moves: Moves,
        edge: PlacedEdge,
        others: &[PlacedEdge],
    ) {
        let in_order = |own: u32, other: u32| if IS_FINISHED { (other, own) } else { (own, other) };
        let (mut program, mut found) = (NONE, 0);
        for index in moves {
            let step = automaton.moves[index as usize];
            // Two loops, so that the first need not branch on tests, and the second's lookups overlap.
            if step.program != program {
                (program, found) = (step.program, 0);
                for other in others {
                    let (earlier, daughter) = in_order(edge.extent, other.extent);
                    let extent = self.extent_of(automaton, program, earlier, daughter);
                    self.passed[found % BATCH] = PlacedEdge { edge: other.edge, extent };
                    found += usize::from(extent != NONE);
                }
            }
            for at in 0..found {
                let PlacedEdge { edge: other, extent } = self.passed[at % BATCH];
                let (earlier, daughter) = in_order(edge.edge, other);
                let derivation = Derivation::new(step.application, earlier, daughter);
                self.derive(automaton, step.target, extent, derivation);
            }
        }
    }

    #[inline(always)]
    fn extent_of(&mut self, automaton: &Automaton, program: u32, earlier: u32, daughter: u32) -> u32 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let inputs = u64::from(earlier) << 32 | u64::from(daughter);
        let at =
            ((inputs ^ u64::from(program) << 20).wrapping_mul(ODD) >> (64 - CACHE_SIZE.ilog2())) as usize;
        let known = self.cache[at];
        if known.inputs == inputs && known.program == program {
            return known.extent;
        }
        let extent = self.compute_extent(automaton, program, earlier, daughter);
        self.cache[at] = CachedExtent { inputs, program, extent };
        extent
    }

    #[inline(never)]
    fn compute_extent(&mut self, automaton: &Automaton, program: u32, earlier: u32, daughter: u32) -> u32 {
        self.registers.truncate(1);
        let before = if earlier == NONE { &[W::EMPTY] } else { self.extents.values(earlier) };
        let values = self.extents.values(daughter);
        if before[0].meets(values[0]) {
            return NONE;
        }
        [before, values].iter().for_each(|values| self.registers.extend(values[1..].iter().copied()));
        self.run(automaton, program, before[0] | values[0], if earlier == NONE { daughter } else { NONE })
    }

    /// The extent that a program makes of the inputs in `registers`, or [`NONE`]. If there is a `likely` one, that is tried first.
    #[inline(always)]
    fn run(&mut self, automaton: &Automaton, program: u32, cover: W, likely: u32) -> u32 {
        let program = &automaton.programs[program];
        let holds = program.run(&mut self.registers);
        // A hull whose ends are unknown passes every test, but an interval must be exact.
        if W::IS_EXACT && (cover.is_lost() || self.registers.iter().any(|value| value.is_lost())) {
            self.interruption = Some(Interruption::NeedsSets);
            return NONE;
        }
        if !holds {
            return NONE;
        }
        self.made.clear();
        self.made.push(cover);
        self.made.extend(program.outputs.iter().map(|output| self.registers[output.0 as usize]));
        if likely != NONE && self.extents.has_values(likely, &self.made) {
            return likely;
        }
        self.extents.intern(&self.made, &mut self.meter)
    }

    /// Adds an edge, or packs the derivation into an equal one.
    #[inline(always)]
    fn derive(&mut self, automaton: &mut Automaton, target: Target, extent: u32, derivation: Derivation) {
        let edge = if extent == NONE { NONE } else { self.edge(automaton, target, extent) };
        if edge != NONE {
            self.edges.forest.derive(edge, derivation, &mut self.meter);
        }
    }

    #[inline(always)]
    fn edge(&mut self, automaton: &mut Automaton, target: Target, extent: u32) -> u32 {
        self.edges.find(target.code(), extent).unwrap_or_else(|| self.admit(automaton, target, extent))
    }

    /// Makes an edge, or [`NONE`] if it can be part of no reading.
    #[inline(never)]
    fn admit(&mut self, automaton: &mut Automaton, target: Target, extent: u32) -> u32 {
        let fits = match target {
            Target::Category(id) | Target::Sentence(id) if !automaton.categories[id].questions.is_empty() => {
                let answered = self.ask(automaton, target, id, extent);
                return answered.map_or(NONE, |(target, extent)| self.edge(automaton, target, extent));
            }
            Target::Category(id) if automaton.categories[id].marks.is_spanning => {
                self.extents.cover(extent).is(self.all)
            }
            Target::Category(id) => self.fits_its_place(automaton, id, extent),
            Target::Bundle(bundle) => self.can_continue(automaton, bundle, extent),
            Target::Sentence(_) => {
                let words = self.extents.values(extent).get(1).copied().unwrap_or(W::EMPTY);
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
        if let (Some(rivals), Target::Category(category)) = (&mut self.rivals, target) {
            rivals.add(automaton, PlacedEdge { edge, extent }, category);
        }
        self.agenda.push(PlacedEdge { edge, extent }, target, self.extents.cover(extent).len());
        edge
    }

    /// False only if the word beside the edge can start no daughter that it wants.
    #[inline]
    fn can_continue(&self, automaton: &Automaton, bundle: u32, extent: u32) -> bool {
        let bundle = &automaton.bundles[bundle];
        let (Some((_, neighbours)), Some(parts), Some(anchor)) =
            (self.first_follow, &bundle.next_parts, bundle.anchor)
        else {
            return true;
        };
        let (words, follows) = (self.extents.values(extent)[anchor.register.0 as usize], anchor.side.follows);
        !words.has_ends()
            || neighbours.offer(parts, if follows { words.end() } else { words.start() }, follows)
    }

    /// False only if the words beside the phrase cannot stand there.
    #[inline]
    fn fits_its_place(&self, automaton: &Automaton, category: u32, extent: u32) -> bool {
        let Some((backbone, neighbours)) = self.first_follow else { return true };
        let (values, mut fits) = (self.extents.values(extent), true);
        for &(register, part) in &automaton.categories[category].placed {
            let words = values[register.0 as usize];
            if words.has_ends() {
                fits &= (!values[0].contains(words.end()) | backbone.can_touch[part as usize])
                    & neighbours.allow(part, words.start(), words.end());
            }
        }
        fits
    }

    /// Answers a category's questions about the positions of its units. The answers decide what the order
    /// rules demand of the labels.
    #[cold]
    fn ask(
        &mut self,
        automaton: &mut Automaton,
        target: Target,
        category: u32,
        extent: u32,
    ) -> Option<(Target, u32)> {
        let values = self.extents.values(extent);
        if values.iter().any(|value| value.is_lost()) {
            self.interruption = Some(Interruption::NeedsSets);
            return None;
        }
        let cover = values[0];
        self.registers.truncate(1);
        self.registers.extend_from_slice(&values[1..]);
        let questions = automaton.categories[category].questions.iter();
        let answers: SmallVec<_> = questions.map(|test| test.holds(&self.registers)).collect();
        let step = automaton.answer(target, answers, &mut self.meter).unwrap_or_else(|stop| {
            self.interruption = Some(stop.into());
            None
        })?;
        let extent = self.run(automaton, step.program, cover, NONE);
        (extent != NONE).then_some((step.target, extent))
    }
}

//! Fills a chart, in the cheapest way that a sentence allows.

use std::mem::take;
use std::sync::Arc;

use super::Interruption;
use super::combine::Combiner;
use super::edges::Edges;
use super::head_corner::HeadCorner;
use super::index::Index;
use super::outside_filter::{Crowding, Key, OutsideFilter};
use crate::filter::{Backbone, Neighbours};
use crate::forest::Forest;
use crate::grammar::{Leaf, Start};
use crate::positions::{Hull, Interval, PositionSet, Positions, Wide};
use crate::rules::{Automaton, PreparedGrammar};
use crate::support::{Meter, Stop};

/// A chart with fewer edges is not worth an outside filter.
const SMALL: usize = 256;

/// The index of a chart with more edges is not kept for the next sentence.
const LARGE: usize = 1 << 20;

/// It is reused from sentence to sentence, to save allocations.
#[derive(Default)]
pub(crate) struct Chart {
    pub edges: Edges,
    index: Index,
}

/// What to parse.
pub(crate) struct Task<'a> {
    pub length: usize,
    pub leaves: &'a [Leaf],
    pub starts: &'a [Start],
    /// Whether phrases are wanted that can be part of no reading. If not, fewer are built.
    pub exhaustive: bool,
    /// Whether to take the shortcuts that pay only for a large chart.
    pub eager: bool,
}

impl Task<'_> {
    fn bundle_of_starts(&self, automaton: &mut Automaton, meter: &mut Meter) -> Result<u32, Stop> {
        let mut states = Vec::new();
        for (index, start) in self.starts.iter().enumerate() {
            states.extend(automaton.start(index, start, None, meter)?);
        }
        Ok(automaton.bundle(states.into_iter(), None))
    }
}

/// What all charts for one task have in common.
#[derive(Clone, Copy)]
struct ChartInput<'a> {
    task: &'a Task<'a>,
    /// The bundle of the starts.
    starts: u32,
    predicts: bool,
    /// Whether the outside filter is built even for a chart that is not crowded.
    eager: bool,
    first_follow: Option<(&'a Backbone, &'a Neighbours)>,
    meter: &'a Meter,
}

impl Chart {
    /// After a stop the chart holds what was found until then.
    pub fn fill(&mut self, automaton: &mut Automaton, task: &Task, meter: &Meter) -> Result<(), Stop> {
        automaton.trim();
        self.edges.clear();
        let (grammar, tables) = (automaton.grammar, automaton.tables);
        // The backbone knows only the grammar's own starts.
        let is_own =
            |start: &Start| grammar.starts.iter().any(|own| Arc::ptr_eq(&own.structure, &start.structure));
        let first_follow =
            tables.first_follow.as_ref().filter(|_| !task.exhaustive && task.starts.iter().all(is_own));
        let neighbours = first_follow
            .map(|first_follow| first_follow.neighbours(grammar.lexicon(), task.length, task.leaves));
        let first_follow = first_follow.map(|first_follow| &first_follow.backbone).zip(neighbours.as_ref());
        let predicts = !task.exhaustive && tables.quick_check.can_predict();
        let mut has_gaps = false;
        loop {
            let mut meter = meter.clone();
            let starts = task.bundle_of_starts(automaton, &mut meter)?;
            let input = ChartInput {
                task,
                starts,
                predicts,
                eager: task.eager && has_gaps,
                first_follow,
                meter: &meter,
            };
            let result = match task.length {
                length if !has_gaps && (length > 64 || task.eager) => {
                    self.fill_with::<Interval>(automaton, &input, None)
                }
                0..=64 => self.fill_with::<Positions<1>>(automaton, &input, None),
                65..=128 => self.fill_with::<Positions<2>>(automaton, &input, None),
                _ => self.fill_with::<Wide>(automaton, &input, None),
            };
            match result {
                Err(Interruption::NeedsMeaning) => automaton.keep_more_meaning(),
                Err(Interruption::NeedsSets) => has_gaps = true,
                Err(Interruption::Stop(stop)) => return Err(stop),
                Ok(()) => return Ok(()),
            }
            self.edges.clear();
        }
    }

    fn fill_with<W: PositionSet>(
        &mut self,
        automaton: &mut Automaton,
        input: &ChartInput,
        outside_filter: Option<OutsideFilter<W>>,
    ) -> Result<(), Interruption> {
        let result = {
            let mut parser = input.parser::<W>(take(self), input.meter.clone());
            parser.combiner.outside_filter = outside_filter;
            let result = fill_in_turns(&mut parser, automaton, input);
            *self = Chart { edges: parser.combiner.edges, index: parser.index };
            result
        };
        if let Ok(Some(outside_filter)) = result {
            return self.fill_with(automaton, input, Some(outside_filter));
        }
        // Sealing and counting then use that memory.
        if self.edges.forest.size() > LARGE {
            self.index = Index::default();
            self.edges.close();
        }
        self.edges.forest.seal();
        result.map(drop)
    }

    pub fn forest(&self) -> &Forest {
        &self.edges.forest
    }

    pub fn size(&self) -> usize {
        self.edges.targets.len()
    }
}

impl<'a> ChartInput<'a> {
    fn parser<W: PositionSet>(&self, Chart { edges, index }: Chart, meter: Meter) -> HeadCorner<'a, W> {
        let combiner = Combiner::new(edges, self.task.length, self.first_follow, meter);
        HeadCorner::new(combiner, index, self.task.leaves, self.starts)
    }

    /// The outside filter of a chart of hulls without units, if that needs no more than so many edges.
    fn filter_by_covers<W: PositionSet>(
        &self,
        grammar: &PreparedGrammar,
        limit: usize,
    ) -> Option<OutsideFilter<W>> {
        let (mut automaton, mut meter) = (Automaton::without_units(grammar), self.meter.share(6));
        let starts = self.task.bundle_of_starts(&mut automaton, &mut meter).ok()?;
        let mut hulls = ChartInput { starts, ..*self }.parser::<Hull>(Chart::default(), meter);
        hulls.begin(&mut automaton, self.predicts).ok()?;
        hulls.advance(&mut automaton, limit).ok()?.then_some(())?;
        OutsideFilter::new(hulls.combiner, grammar, Key::Cover).ok()
    }
}

/// Fills a chart. If many of its edges differ only inside their strings, a chart of hulls is filled in turns
/// with it, so that neither costs much more than the other. If the hulls finish first, their outside filter
/// is returned, and the caller starts again with it.
fn fill_in_turns<W: PositionSet>(
    parser: &mut HeadCorner<W>,
    automaton: &mut Automaton,
    input: &ChartInput,
) -> Result<Option<OutsideFilter<W>>, Interruption> {
    parser.begin(automaton, input.predicts)?;
    if input.task.exhaustive || parser.combiner.outside_filter.is_some() {
        return parser.advance(automaton, usize::MAX).map(|_| None);
    }
    let (mut limit, mut next_try) = (SMALL, if input.eager { 0 } else { 4 * SMALL });
    // Each unit with an open label has ends of its own, and then there are as many hulls as sets.
    let mut by_covers = |parser: &HeadCorner<W>, automaton: &Automaton, limit: usize| {
        (limit >= next_try && automaton.has_open_labels()).then_some(())?;
        let filter = input.filter_by_covers(automaton.grammar, limit);
        next_try = if filter.is_some() { usize::MAX } else { 4 * limit };
        filter.filter(|filter| input.eager || filter.refuses_most(&parser.combiner))
    };
    // Rules that only concatenate leave no gap within a string.
    let can_have_gaps = input.first_follow.is_none_or(|(backbone, _)| !backbone.is_whole);
    parser.combiner.crowding = can_have_gaps.then(Crowding::default);
    while !input.eager && !parser.combiner.crowding.as_ref().is_some_and(Crowding::is_high) {
        if parser.advance(automaton, limit)? {
            return Ok(None);
        }
        if let Some(filter) = by_covers(parser, automaton, limit) {
            return Ok(Some(filter));
        }
        limit *= 2;
    }
    parser.combiner.crowding = None;
    // The two charts grow alike, so together they stay within the budget.
    let mut hulls = input.parser::<Hull>(Chart::default(), input.meter.share(2));
    // If the hulls reach a limit, the exact chart just goes on alone; it checks the limits itself.
    let mut progress = hulls.begin(automaton, input.predicts).ok().map(|()| false);
    while progress == Some(false) {
        if let Some(filter) = by_covers(parser, automaton, limit) {
            return Ok(Some(filter));
        }
        limit += limit / 4;
        progress = hulls.advance(automaton, limit).ok();
        // Hulls can use a word twice, and where that makes ever new categories they would never finish.
        let repeats =
            || hulls.combiner.edges.forest.most_words(automaton.grammar.lexicon()) > 2 * input.task.length;
        progress = progress.filter(|&is_finished| is_finished || !repeats());
        if progress == Some(false) && parser.advance(automaton, limit)? {
            return Ok(None);
        }
    }
    drop(hulls.index);
    let outside_filter =
        progress.and_then(|_| OutsideFilter::new(hulls.combiner, automaton.grammar, Key::Edge).ok());
    if outside_filter.is_none() {
        parser.advance(automaton, usize::MAX)?;
    }
    Ok(outside_filter)
}

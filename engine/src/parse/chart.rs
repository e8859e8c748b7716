//! Fills a chart, in the cheapest way that a sentence allows.

use std::mem::take;
use std::sync::Arc;

use super::Interruption;
use super::backbone::Backbone;
use super::context::Neighbours;
use super::edges::Edges;
use super::filler::Filler;
use super::index::Index;
use super::maker::Maker;
use super::outlook::{Outlook, is_crowded};
use crate::automaton::Automaton;
use crate::budget::{Meter, Stop};
use crate::forest::{Forest, Leaf};
use crate::grammar::Start;
use crate::positions::{Positions, Wide};
use crate::words::{Hull, Interval, Words};

/// A chart with fewer edges is not worth an outlook.
const SMALL: usize = 256;

/// Kept from sentence to sentence, for its memory.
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

/// What all charts for one task have in common.
struct Setting<'a> {
    task: &'a Task<'a>,
    /// The bundle of the starts.
    starts: u32,
    predicts: bool,
    /// Whether an outlook is worked out even for a chart that is not crowded.
    eager: bool,
    context: Option<(&'a Backbone, &'a Neighbours)>,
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
        let context = tables.context.as_ref().filter(|_| !task.exhaustive && task.starts.iter().all(is_own));
        let neighbours = context.map(|context| context.neighbours(grammar, task.length, task.leaves));
        let context = context.map(|context| &context.backbone).zip(neighbours.as_ref());
        let predicts = !task.exhaustive && tables.filter.can_predict();
        let mut has_gaps = false;
        loop {
            let (mut meter, mut states) = (meter.clone(), Vec::new());
            for (index, start) in task.starts.iter().enumerate() {
                states.extend(automaton.start(index, start, None, &mut meter)?);
            }
            let starts = automaton.bundle(states.into_iter(), None);
            let setting =
                Setting { task, starts, predicts, eager: task.eager && has_gaps, context, meter: &meter };
            let result = match task.length {
                length if !has_gaps && (length > 64 || task.eager) => {
                    self.fill_with::<Interval>(automaton, &setting, None)
                }
                0..=64 => self.fill_with::<Positions<1>>(automaton, &setting, None),
                65..=128 => self.fill_with::<Positions<2>>(automaton, &setting, None),
                _ => self.fill_with::<Wide>(automaton, &setting, None),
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

    fn fill_with<W: Words>(
        &mut self,
        automaton: &mut Automaton,
        setting: &Setting,
        outlook: Option<Outlook<W>>,
    ) -> Result<(), Interruption> {
        let mut filler = setting.filler::<W>(take(self), setting.meter.clone());
        filler.maker.outlook = outlook;
        let result = race(&mut filler, automaton, setting);
        *self = Chart { edges: filler.maker.edges, index: filler.index };
        if let Ok(Some(outlook)) = result {
            return self.fill_with(automaton, setting, Some(outlook));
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

impl<'a> Setting<'a> {
    fn filler<W: Words>(&self, Chart { edges, index }: Chart, meter: Meter) -> Filler<'a, W> {
        let maker = Maker::new(edges, self.task.length, self.context, meter);
        Filler::new(maker, index, self.task.leaves, self.starts)
    }
}

/// Fills a chart. If it gets crowded, a chart of hulls takes turns with it, so that neither costs much
/// more than the other. Should that finish first, its outlook is returned for a new start.
fn race<W: Words>(
    filler: &mut Filler<W>,
    automaton: &mut Automaton,
    setting: &Setting,
) -> Result<Option<Outlook<W>>, Interruption> {
    filler.begin(automaton, setting.predicts)?;
    if setting.task.exhaustive || filler.maker.outlook.is_some() {
        return filler.advance(automaton, usize::MAX).map(|_| None);
    }
    let mut limit = SMALL;
    while !setting.eager && !is_crowded(&filler.maker.extents) {
        if filler.advance(automaton, limit)? {
            return Ok(None);
        }
        limit *= 2;
    }
    let mut hulls = setting.filler::<Hull>(Chart::default(), setting.meter.share(4));
    // Whatever stops the hulls need not stop the true chart, which will see for itself.
    let mut progress = hulls.begin(automaton, setting.predicts).ok().map(|()| false);
    while progress == Some(false) {
        limit += limit / 4;
        progress = hulls.advance(automaton, limit).ok();
        // Hulls can use a word twice, and where that makes ever new categories they would never finish.
        let repeats = || hulls.maker.edges.forest.most_words(automaton.grammar) > 2 * setting.task.length;
        progress = progress.filter(|&is_finished| is_finished || !repeats());
        if progress == Some(false) && filler.advance(automaton, limit)? {
            return Ok(None);
        }
    }
    let outlook = progress.and_then(|_| Outlook::new(hulls.maker, automaton.grammar).ok());
    if outlook.is_none() {
        filler.advance(automaton, usize::MAX)?;
    }
    Ok(outlook)
}

//! Tests the word positions of many steps at once.
//!
//! Steps that have the same program wait for each other. Each operation of the program is then one short loop over
//! them all, with no branch that the processor would have to guess.

use super::Interruption;
use super::agenda::PlacedEdge;
use super::extents::{Extent, Extents};
use super::pairs::Pair;
use crate::forest::NONE;
use crate::positions::{PositionSet, Program};
use crate::support::Meter;

/// So many steps are run together. Their columns should fit the processor's first cache.
pub(super) const BATCH: usize = 128;

/// A move with the edges that it is applied to.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub pair: Pair,
    pub application: u32,
    /// The code of the move's target.
    pub target: u32,
}

impl Step {
    /// For where only its extent is wanted.
    pub fn of(earlier: PlacedEdge, daughter: PlacedEdge) -> Step {
        Step { pair: Pair::of(earlier, daughter), application: 0, target: 0 }
    }
}

/// What the steps of a batch have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Form {
    pub program: u32,
    /// The number of values in the extent of the earlier edge, and in that of the daughter.
    pub earlier: u32,
    pub daughter: u32,
}

/// The steps that have not been run yet.
#[derive(Default)]
pub(super) struct Waiting {
    /// Those in use come first, in the order in which they were begun. The others are kept to save allocations.
    batches: Vec<(Form, Vec<Step>)>,
    used: usize,
    /// By program, the last batch that had it.
    places: Vec<usize>,
}

impl Waiting {
    #[inline]
    pub fn batch(&mut self, form: Form) -> &mut Vec<Step> {
        let known = self.places.get(form.program as usize).copied();
        let known = known.filter(|&place| place < self.used && self.batches[place].0 == form);
        let place = known.unwrap_or_else(|| self.begin(form));
        &mut self.batches[place].1
    }

    #[cold]
    fn begin(&mut self, form: Form) -> usize {
        let (place, program) = (self.used, form.program as usize);
        self.used += 1;
        self.batches.resize_with(self.batches.len().max(self.used), Default::default);
        self.batches[place].0 = form;
        self.places.resize(self.places.len().max(program + 1), 0);
        self.places[program] = place;
        place
    }

    /// Takes the steps of one batch out, in exchange for an empty list. Returns their program.
    pub fn pop(&mut self, steps: &mut Vec<Step>) -> Option<u32> {
        self.used = self.used.checked_sub(1)?;
        let (form, batch) = &mut self.batches[self.used];
        std::mem::swap(batch, steps);
        Some(form.program)
    }
}

/// The room in which a program is run. Each register has a column, with a row for each step.
pub(super) struct Columns<W> {
    values: Vec<W>,
    faults: Vec<u64>,
    made: Vec<Extent>,
}

impl<W: PositionSet> Columns<W> {
    pub fn new() -> Self {
        Columns { values: Vec::new(), faults: Vec::new(), made: Vec::new() }
    }

    /// Lists the place of each step that passes, with the extent that it makes. The steps must be of one [`Form`], and
    /// at least one.
    #[inline(never)]
    pub fn run(
        &mut self,
        program: &Program,
        steps: &[Step],
        extents: &mut Extents<W>,
        passed: &mut Vec<(u32, Extent)>,
        meter: &mut Meter,
    ) -> Result<(), Interruption> {
        let rows = steps.len();
        let [earlier, daughter] = steps[0].pair.extents.map(|extent| extents.len(extent) - 1);
        if steps[0].pair.edges[0] == NONE && program.keeps(daughter) {
            passed.clear();
            passed.extend(steps.iter().enumerate().map(|(row, step)| (row as u32, step.pair.extents[1])));
            return Ok(());
        }
        let size = (3 + earlier + daughter + program.defined()) * rows;
        self.values.resize(self.values.len().max(size), W::EMPTY);
        self.faults.resize(self.faults.len().max(rows), 0);
        self.made.resize(self.faults.len(), Extent::default());
        let (faults, made) = (&mut self.faults[..rows], &mut self.made[..rows]);
        let (covers, rest) = self.values[..size].split_at_mut(rows);
        let (added, registers) = rest.split_at_mut(rows);
        let (empty, inputs) = registers.split_at_mut(rows);
        let (of_earlier, inputs) = inputs.split_at_mut(earlier * rows);
        empty.fill(W::EMPTY);
        extents.spread(steps.iter().map(|step| step.pair.extents[0]), covers, of_earlier);
        extents.spread(steps.iter().map(|step| step.pair.extents[1]), added, &mut inputs[..daughter * rows]);
        for ((fault, cover), &added) in faults.iter_mut().zip(&mut *covers).zip(&*added) {
            (*fault, *cover) = (cover.overlap(added), *cover | added);
        }
        program.define(registers, rows);
        // A hull whose ends are unknown passes every test, but an interval must be exact.
        let is_lost = |(at, value): (usize, &W)| value.is_lost() && faults[at % rows] == 0;
        if W::IS_EXACT
            && (covers.iter().enumerate().any(is_lost) || registers.iter().enumerate().any(is_lost))
        {
            return Err(Interruption::NeedsSets);
        }
        program.sift(registers, faults);
        extents.of_rows(covers, registers, &program.outputs, faults, made, meter);
        passed.resize(rows, Default::default());
        let count = list_passed(faults, made, passed);
        passed.truncate(count);
        Ok(())
    }
}

#[inline(never)]
fn list_passed(faults: &[u64], made: &[Extent], room: &mut [(u32, Extent)]) -> usize {
    let mut count = 0;
    for (row, (&fault, &extent)) in faults.iter().zip(made).enumerate() {
        room[count] = (row as u32, extent);
        count += usize::from(fault == 0);
    }
    count
}

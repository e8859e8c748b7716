//! Tests the word positions of many steps at once.
//!
//! Steps that have the same program wait for each other. Each operation of the program is then one short loop over
//! them all, with no branch that the processor would have to guess.

use rustc_hash::FxHashMap;

use super::Interruption;
use super::extents::{Extent, Extents};
use super::pairs::Pair;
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

/// What the steps of a batch have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub program: u32,
    /// The number of values in the extent of the earlier edge, which is 0 if the steps use none.
    pub earlier: u32,
    pub daughter: u32,
}

/// The steps that have not been run yet.
#[derive(Default)]
pub(super) struct Waiting {
    /// Those in use come first, in the order in which they were begun. The others are kept to save allocations.
    batches: Vec<(Form, Vec<Step>)>,
    places: FxHashMap<Form, usize>,
    full: Vec<usize>,
}

impl Waiting {
    #[inline]
    pub fn add(&mut self, form: Form, steps: impl Iterator<Item = Step>) {
        let place = self.places.get(&form).copied().unwrap_or_else(|| self.begin(form));
        let batch = &mut self.batches[place].1;
        let had_room = batch.len() < BATCH;
        batch.extend(steps);
        if had_room && batch.len() >= BATCH {
            self.full.push(place);
        }
    }

    #[cold]
    fn begin(&mut self, form: Form) -> usize {
        let place = self.places.len();
        self.places.insert(form, place);
        self.batches.resize_with(self.batches.len().max(place + 1), Default::default);
        self.batches[place].0 = form;
        place
    }

    /// Takes the steps of a full batch out, in exchange for an empty list.
    #[inline]
    pub fn pop_full(&mut self, steps: &mut Vec<Step>) -> Option<Form> {
        let (form, batch) = &mut self.batches[self.full.pop()?];
        std::mem::swap(batch, steps);
        Some(*form)
    }

    /// The same for any batch. It may be empty.
    pub fn pop(&mut self, steps: &mut Vec<Step>) -> Option<Form> {
        self.pop_full(steps).or_else(|| {
            let (form, batch) = &mut self.batches[self.places.len().checked_sub(1)?];
            self.places.remove(form);
            std::mem::swap(batch, steps);
            Some(*form)
        })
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

    /// Lists the place of each step that passes, with the extent that it makes.
    #[inline(never)]
    pub fn run(
        &mut self,
        (form, program): (Form, &Program),
        steps: &[Step],
        extents: &mut Extents<W>,
        passed: &mut Vec<(u32, Extent)>,
        meter: &mut Meter,
    ) -> Result<(), Interruption> {
        let (rows, earlier, daughter) =
            (steps.len(), form.earlier.saturating_sub(1) as usize, form.daughter as usize - 1);
        if rows == 0 || form.earlier == 0 && program.keeps(daughter) {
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
        match form.earlier {
            0 => covers.fill(W::EMPTY),
            _ => extents.spread(steps.iter().map(|step| step.pair.extents[0]), covers, of_earlier),
        }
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

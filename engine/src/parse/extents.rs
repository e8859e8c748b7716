//! Extents: the word positions of edges.
//!
//! An extent's values are its cover, which is the words that its edges derive, and then their registers.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::FxBuildHasher;

use crate::positions::{PositionSet, Register};
use crate::support::{Ids, Meter, Room};

/// The bits of an extent that can hold values. The others tell how many those are.
const VALUE_BITS: usize = 60;

/// Values that are few and short enough are packed into it, so that no table is needed to read or to compare them.
/// Otherwise it is their number in [`Extents`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub(super) struct Extent(u64);

impl Extent {
    /// None if its values are stored.
    #[inline]
    fn packed_values(self) -> Option<usize> {
        Some((self.0 >> VALUE_BITS) as usize).filter(|&count| count > 0)
    }
}

pub(super) struct Extents<W> {
    /// The bits of one packed value.
    width: usize,
    /// Where the values of each stored extent start, and where the last end.
    offsets: Vec<u32>,
    values: Vec<W>,
    ids: Ids,
}

impl<W: PositionSet> Extents<W> {
    pub fn new(words: usize) -> Self {
        // With narrower values, more would fit than the other bits can count.
        Extents { width: W::width(words).max(4), offsets: vec![0], values: Vec::new(), ids: Ids::default() }
    }

    #[inline]
    fn stored(&self, id: u32) -> &[W] {
        let ends = &self.offsets[id as usize..id as usize + 2];
        &self.values[ends[0] as usize..ends[1] as usize]
    }

    #[inline]
    fn unpack(&self, extent: Extent, at: usize) -> W {
        W::from_bits(extent.0 >> (at * self.width) & !(u64::MAX << self.width), self.width)
    }

    /// The number of its values.
    #[inline]
    pub fn len(&self, extent: Extent) -> usize {
        extent.packed_values().unwrap_or_else(|| self.stored(extent.0 as u32).len())
    }

    #[inline]
    pub fn value(&self, extent: Extent, at: usize) -> W {
        match extent.packed_values() {
            Some(_) => self.unpack(extent, at),
            None => self.stored(extent.0 as u32)[at],
        }
    }

    #[inline]
    pub fn values(&self, extent: Extent) -> impl Iterator<Item = W> + Clone {
        (0..self.len(extent)).map(move |at| self.value(extent, at))
    }

    #[inline]
    pub fn cover(&self, extent: Extent) -> W {
        self.value(extent, 0)
    }

    /// Some positions of its cover, as bits. For hulls, the registers add known positions to the cover's two
    /// ends.
    #[inline]
    pub fn sample(&self, extent: Extent) -> u32 {
        if W::IS_EXACT {
            return self.cover(extent).sample();
        }
        self.values(extent).fold(0, |sample, words| sample | words.sample())
    }

    /// The extent with these values.
    pub fn of(&mut self, values: &[W], meter: &mut Meter) -> Extent {
        let registers: smallvec::SmallVec<[_; 4]> = (1..values.len() as u32).map(Register).collect();
        let mut extent = [Extent::default()];
        self.of_rows(&values[..1], values, &registers, &[0], &mut extent, meter);
        extent[0]
    }

    /// Puts each value of these extents into a column of its own. They must have equally many.
    #[inline]
    pub fn spread(
        &self,
        extents: impl Iterator<Item = Extent> + Clone,
        covers: &mut [W],
        registers: &mut [W],
    ) {
        let rows = covers.len();
        if extents.clone().next().and_then(Extent::packed_values).is_none() {
            for (row, extent) in extents.enumerate() {
                let values = self.stored(extent.0 as u32);
                covers[row] = values[0];
                (1..values.len()).for_each(|at| registers[(at - 1) * rows + row] = values[at]);
            }
            return;
        }
        let (mut column, mut rest) = (covers, registers);
        for at in 0.. {
            column
                .iter_mut()
                .zip(extents.clone())
                .for_each(|(value, extent)| *value = self.unpack(extent, at));
            let Some(next) = rest.split_at_mut_checked(rows) else { break };
            (column, rest) = next;
        }
    }

    /// Gives each row without a fault the extent of its cover and these registers.
    #[inline]
    pub fn of_rows(
        &mut self,
        covers: &[W],
        columns: &[W],
        registers: &[Register],
        faults: &[u64],
        extents: &mut [Extent],
        meter: &mut Meter,
    ) {
        let (rows, count, width) = (covers.len(), registers.len() + 1, self.width);
        if count * width > VALUE_BITS {
            for (row, extent) in extents.iter_mut().enumerate().filter(|(row, _)| faults[*row] == 0) {
                let values = registers.iter().map(|register| columns[register.0 as usize * rows + row]);
                *extent = self.store(covers[row], values, meter);
            }
            return;
        }
        for (extent, cover) in extents.iter_mut().zip(covers) {
            extent.0 = (count as u64) << VALUE_BITS | cover.to_bits(width);
        }
        for (at, register) in (1..).zip(registers) {
            for (extent, value) in extents.iter_mut().zip(register.column(columns, rows)) {
                extent.0 |= value.to_bits(width) << (at * width);
            }
        }
    }

    #[inline]
    fn store(
        &mut self,
        cover: W,
        registers: impl ExactSizeIterator<Item = W> + Clone,
        meter: &mut Meter,
    ) -> Extent {
        let mut hasher = FxBuildHasher.build_hasher();
        hasher.write_u64(cover.digest());
        registers.clone().for_each(|value| hasher.write_u64(value.digest()));
        let (hash, count) = (hasher.finish(), registers.len() + 1);
        let is_it = |id| {
            let stored = self.stored(id);
            stored.len() == count
                && stored[0].is(cover)
                && stored[1..].iter().zip(registers.clone()).all(|(a, b)| a.is(b))
        };
        let id = self.ids.find(hash, is_it).unwrap_or_else(|| {
            let id = self.offsets.len() as u32 - 1;
            self.values.make_room(count);
            self.values.push(cover);
            self.values.extend(registers);
            self.offsets.add(self.values.len() as u32);
            self.ids.add(hash, id);
            meter.occupy(Meter::space(32 + count * size_of::<W>()));
            id
        });
        Extent(id.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::positions::Positions;
    use crate::support::Budget;

    #[test]
    fn extents_are_equal_just_if_their_values_are() {
        for words in [1, 4, 15, 16, 20, 30, 31, 60, 61, 64] {
            let (mut extents, mut meter) = (Extents::new(words), Meter::new(&Budget::default()));
            let sets = [Positions::<1>::EMPTY, Positions::run(words - 1..words), Positions::run(0..words)];
            let lists = (1..18).flat_map(|count| {
                (0..9).map(move |seed| Vec::from_iter((0..count).map(|at| sets[(seed / 3 * at + seed) % 3])))
            });
            let made: Vec<_> = lists.map(|values| (extents.of(&values, &mut meter), values)).collect();
            for (extent, values) in &made {
                assert_eq!(&extents.values(*extent).collect::<Vec<_>>(), values);
                assert!(made.iter().all(|(other, others)| (other == extent) == (others == values)));
            }
        }
    }
}

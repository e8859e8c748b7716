//! Extents: the word positions of edges. Edges that differ only in their category share one extent, and so
//! share the results of tests on it.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::positions::PositionSet;
use crate::support::pool::spread;
use crate::support::{Meter, Room};

/// An extent's values are its cover, which is the words that its edges derive, and then their registers.
pub(super) struct Extents<W> {
    /// Where each extent's values start, and where the last end.
    offsets: Vec<u32>,
    values: Vec<W>,
    /// Each id with its hash.
    ids: HashTable<(u32, u32)>,
}

impl<W: PositionSet> Extents<W> {
    pub fn new() -> Self {
        Extents { offsets: vec![0], values: Vec::new(), ids: HashTable::with_capacity(200) }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn values(&self, extent: u32) -> &[W] {
        let ends = &self.offsets[extent as usize..extent as usize + 2];
        &self.values[ends[0] as usize..ends[1] as usize]
    }

    #[inline]
    pub fn cover(&self, extent: u32) -> W {
        self.values[self.offsets[extent as usize] as usize]
    }

    /// Some positions of its cover, as bits. For hulls, the registers add known positions to the cover's two
    /// ends.
    #[inline]
    pub fn sample(&self, extent: u32) -> u64 {
        if W::IS_EXACT {
            return self.cover(extent).sample();
        }
        self.values(extent).iter().fold(0, |sample, words| sample | words.sample())
    }

    #[inline]
    pub fn has_values(&self, extent: u32, values: &[W]) -> bool {
        let stored = self.values(extent);
        stored.len() == values.len() && stored.iter().zip(values).all(|(a, &b)| a.is(b))
    }

    #[inline]
    pub fn intern(&mut self, values: &[W], meter: &mut Meter) -> u32 {
        let mut hasher = FxBuildHasher.build_hasher();
        values.iter().for_each(|value| hasher.write_u64(value.digest()));
        let hash = hasher.finish() as u32;
        let is_it = |&(own, id): &(u32, u32)| own == hash && self.has_values(id, values);
        if let Some(&(_, id)) = self.ids.find(spread(hash), is_it) {
            return id;
        }
        let id = self.len() as u32;
        self.values.make_room(values.len());
        self.values.extend_from_slice(values);
        self.offsets.add(self.values.len() as u32);
        self.ids.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
        meter.occupy(Meter::space(32 + size_of_val(values)));
        id
    }
}

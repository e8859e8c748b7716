//! The edges of a chart, each stored once, with their positions and derivations.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::automaton::Target;
use crate::budget::Meter;
use crate::forest::{Derivation, Forest};
use crate::positions::{Positions, Wide};

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub target: Target,
    /// Where its position sets start: the words that it derives, and then its registers.
    pub offset: u32,
    pub registers: u32,
}

/// Finds an edge. Looking one up misses the cache, so the slot alone settles it where it can.
#[derive(Clone, Copy)]
struct Slot {
    /// In a short sentence the position sets themselves, side by side; else their hash.
    positions: u64,
    target: u32,
    edge: u32,
}

impl Slot {
    #[inline]
    fn hash(&self) -> u64 {
        FxBuildHasher.hash_one((self.positions, self.target))
    }
}

#[derive(Default)]
pub(crate) struct Edges {
    pub forest: Forest,
    pub all: Vec<Edge>,
    values: Vec<u64>,
    /// Machine words in a position set.
    width: usize,
    /// Words in the sentence.
    length: usize,
    known: HashTable<Slot>,
}

impl Edges {
    pub fn clear(&mut self, width: usize, length: usize) {
        self.forest.clear();
        self.all.clear();
        self.values.clear();
        self.known.clear();
        (self.width, self.length) = (width, length);
    }

    /// The words that an edge derives.
    pub fn cover(&self, edge: u32) -> Wide {
        let mut cover = Wide::EMPTY;
        let start = self.all[edge as usize].offset as usize * self.width;
        cover.0[..self.width].copy_from_slice(&self.values[start..start + self.width]);
        cover
    }

    #[inline]
    pub(super) fn value<const N: usize>(&self, offset: u32) -> Positions<N> {
        Positions(self.values.as_chunks::<N>().0[offset as usize])
    }

    /// Adds an edge without looking for an equal one.
    #[inline]
    pub(super) fn push<const N: usize>(
        &mut self,
        target: Target,
        made: &[Positions<N>],
        meter: &mut Meter,
    ) -> u32 {
        self.all.push(Edge {
            target,
            offset: (self.values.len() / N) as u32,
            registers: made.len() as u32 - 1,
        });
        made.iter().for_each(|value| self.values.extend(value.0));
        meter.occupy(Meter::EDGE + made.len() * N / 4);
        self.forest.add_edge()
    }

    /// Adds an edge, or packs the derivation into an equal one.
    #[inline(always)]
    pub(super) fn add<const N: usize>(
        &mut self,
        target: Target,
        made: &[Positions<N>],
        derivation: Derivation,
        meter: &mut Meter,
    ) {
        let is_exact = N == 1 && made.len() * self.length <= 64 && self.length < 64;
        let positions = if is_exact {
            made.iter().fold(0, |packed, value| packed << self.length | value.0[0])
        } else {
            made.iter().fold(0, |hash: u64, value| FxBuildHasher.hash_one((hash, value.digest())))
        };
        let wanted = Slot { positions, target: target.code(), edge: 0 };
        let is_it = |slot: &Slot| {
            let stored = || made.iter().zip(self.all[slot.edge as usize].offset..);
            (slot.positions, slot.target) == (wanted.positions, wanted.target)
                && (is_exact || stored().all(|(&value, at)| self.value(at).is(value)))
        };
        let edge = match self.known.find(wanted.hash(), is_it) {
            Some(slot) => slot.edge,
            None => {
                let edge = self.push(target, made, meter);
                self.known.insert_unique(wanted.hash(), Slot { edge, ..wanted }, Slot::hash);
                if let Target::Sentence(_) = target {
                    self.forest.roots.push(edge);
                }
                edge
            }
        };
        self.forest.derive(edge, derivation, meter);
    }
}

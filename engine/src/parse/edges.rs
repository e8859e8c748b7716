//! The edges of a chart, each stored once, with their positions and derivations.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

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

/// Holds enough of the hash that growing the table and most mismatches touch no edge.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    edge: u32,
}

impl Slot {
    fn spread(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }
}

#[derive(Default)]
pub(crate) struct Edges {
    pub forest: Forest,
    pub all: Vec<Edge>,
    values: Vec<u64>,
    /// Machine words in a position set.
    width: usize,
    known: HashTable<Slot>,
}

impl Edges {
    pub fn clear(&mut self, width: usize) {
        self.forest.clear();
        self.all.clear();
        self.values.clear();
        self.known.clear();
        self.width = width;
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
        let mut hasher = FxHasher::default();
        target.hash(&mut hasher);
        made.iter().flat_map(|value| value.0).for_each(|word| hasher.write_u64(word));
        let hash = hasher.finish() as u32;
        let is_it = |slot: &Slot| {
            slot.hash == hash && {
                let edge = self.all[slot.edge as usize];
                edge.target == target
                    && made.iter().zip(edge.offset..).all(|(&value, at)| self.value(at).is(value))
            }
        };
        let edge = match self.known.find(Slot::spread(hash), is_it) {
            Some(slot) => slot.edge,
            None => {
                let edge = self.push(target, made, meter);
                self.known
                    .insert_unique(Slot::spread(hash), Slot { hash, edge }, |slot| Slot::spread(slot.hash));
                if let Target::Sentence(_) = target {
                    self.forest.roots.push(edge);
                }
                edge
            }
        };
        self.forest.derive(edge, derivation, meter);
    }
}

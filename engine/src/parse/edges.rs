//! The edges of a chart, each stored once, with their derivations.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::extents::Extent;
use crate::forest::{Forest, NONE};
use crate::rules::Target;
use crate::support::{Meter, Room};

#[derive(Clone, Copy)]
struct Slot {
    target: u32,
    extent: Extent,
    edge: u32,
}

#[inline]
fn hash(target: u32, extent: Extent) -> u64 {
    FxBuildHasher.hash_one((target, extent))
}

#[derive(Default)]
pub(crate) struct Edges {
    pub forest: Forest,
    /// By edge.
    pub targets: Vec<Target>,
    known: HashTable<Slot>,
}

impl Edges {
    pub fn clear(&mut self) {
        self.forest.clear();
        self.targets.clear();
        self.known.clear();
        // A table left over from a much larger chart would scatter a small chart's edges and cause cache
        // misses.
        self.known.shrink_to(4096, |slot| hash(slot.target, slot.extent));
    }

    /// The edge with this target and extent, or [`NONE`] if a filter has refused it.
    #[inline]
    pub(super) fn find(&self, target: u32, extent: Extent) -> Option<u32> {
        let is_it = |slot: &Slot| slot.target == target && slot.extent == extent;
        self.known.find(hash(target, extent), is_it).map(|slot| slot.edge)
    }

    #[inline]
    pub(super) fn add(&mut self, target: Target, extent: Extent, meter: &mut Meter) -> u32 {
        let edge = self.forest.add_edge(matches!(target, Target::Category(_)));
        self.enter(Slot { target: target.code(), extent, edge });
        self.targets.add(target);
        if let Target::Sentence(_) = target {
            self.forest.roots.push(edge);
        }
        meter.occupy(Meter::EDGE);
        edge
    }

    /// Frees the table by which edges are found. No more can be added.
    pub(super) fn close(&mut self) {
        self.known = HashTable::new();
    }

    /// Each edge with its extent, in no order.
    pub(super) fn extents(&self) -> impl Iterator<Item = (u32, Extent)> {
        self.known.iter().filter(|slot| slot.edge != NONE).map(|slot| (slot.edge, slot.extent))
    }

    /// Remembers that a filter has refused this edge.
    #[inline]
    pub(super) fn refuse(&mut self, target: Target, extent: Extent, meter: &mut Meter) {
        self.enter(Slot { target: target.code(), extent, edge: NONE });
        meter.occupy(1);
    }

    #[inline]
    fn enter(&mut self, slot: Slot) {
        let hash = |slot: &Slot| hash(slot.target, slot.extent);
        self.known.insert_unique(hash(&slot), slot, hash);
    }
}

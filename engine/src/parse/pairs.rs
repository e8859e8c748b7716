//! Finds the pairs of edges from two groups whose samples share no position.

use wide::{CmpEq, i32x8};

use super::agenda::PlacedEdge;
use super::extents::Extent;
use super::index::Member;

/// As many members as the processor can compare at once.
pub(super) const BLOCK: usize = 16;
const ROOM: usize = 128;

/// An unfinished edge and a daughter.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub extents: [Extent; 2],
    pub edges: [u32; 2],
}

impl Pair {
    /// For a step that reads just one extent.
    #[inline]
    pub fn on(extent: Extent, edges: [u32; 2]) -> Pair {
        Pair { extents: [Extent::default(), extent], edges }
    }

    #[inline]
    fn of(earlier: PlacedEdge, daughter: PlacedEdge) -> Pair {
        Pair { extents: [earlier.extent, daughter.extent], edges: [earlier.edge, daughter.edge] }
    }
}

/// The pairs that have been found.
pub(super) struct Pairs {
    room: [Pair; ROOM],
    found: usize,
}

impl Pairs {
    pub fn new() -> Pairs {
        Pairs { room: [Pair::default(); ROOM], found: 0 }
    }

    /// Compares members with a block of other edges, until there is no room for more pairs. Returns the members that are
    /// left. `samples` starts with those of the others. If `IS_FINISHED`, the members are the daughters.
    #[inline(never)]
    pub fn find<'a, const IS_FINISHED: bool>(
        &mut self,
        mut members: &'a [Member],
        others: &[PlacedEdge],
        samples: &[u32],
    ) -> &'a [Member] {
        let padded: [u32; BLOCK];
        let samples = match samples.first_chunk() {
            Some(samples) => samples,
            None => {
                padded = std::array::from_fn(|at| samples.get(at).copied().unwrap_or(0));
                &padded
            }
        };
        let halves = [0, 8].map(|half| i32x8::new(std::array::from_fn(|at| samples[half + at] as i32)));
        let (all, mut found) = (!(u32::MAX << others.len()), self.found);
        while let Some((&Member { edge, sample, .. }, rest)) = members.split_first()
            && found + BLOCK <= ROOM
        {
            let apart =
                |half: i32x8| (half & i32x8::splat(sample as i32)).cmp_eq(i32x8::ZERO).move_mask() as u32;
            let mut bits = (apart(halves[0]) | apart(halves[1]) << 8) & all;
            while bits != 0 {
                let other = others[bits.trailing_zeros() as usize];
                self.room[found % ROOM] =
                    if IS_FINISHED { Pair::of(other, edge) } else { Pair::of(edge, other) };
                (found, bits) = (found + 1, bits & (bits - 1));
            }
            members = rest;
        }
        self.found = found;
        members
    }

    #[inline]
    pub fn take(&mut self) -> &[Pair] {
        &self.room[..std::mem::take(&mut self.found)]
    }
}

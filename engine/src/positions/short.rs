//! Sets of positions in a sentence of ordinary length. A large chart consists mostly of them, so they are kept small.

use std::ops::{BitOr, Range, Sub};

use super::PositionSet;

#[derive(Clone, Copy)]
pub(crate) struct Short(u32);

impl Short {
    pub const MAX_WORDS: usize = u32::BITS as usize;
}

impl PositionSet for Short {
    const EMPTY: Self = Short(0);

    fn run(positions: Range<usize>) -> Self {
        Short(positions.fold(0, |bits, position| bits | 1 << position))
    }

    #[inline]
    fn start(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    #[inline]
    fn end(self) -> usize {
        Short::MAX_WORDS - self.0.leading_zeros() as usize
    }

    #[inline]
    fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    fn is(self, other: Self) -> bool {
        self.0 == other.0
    }

    #[inline]
    fn contains(self, position: usize) -> bool {
        position < Short::MAX_WORDS && self.0 >> position & 1 == 1
    }

    #[inline]
    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Adding its lowest bit carries through the first run.
    #[inline]
    fn is_contiguous(self) -> bool {
        self.0.wrapping_add(self.0 & self.0.wrapping_neg()) & self.0 == 0
    }

    #[inline]
    fn digest(self) -> u64 {
        self.0.into()
    }

    #[inline]
    fn sample(self) -> u64 {
        self.0.into()
    }
}

impl BitOr for Short {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        Short(self.0 | other.0)
    }
}

impl Sub for Short {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Short(self.0 & !other.0)
    }
}

//! What the chart needs of a set of word positions, however it is stored.

use std::ops::{BitOr, Range, Sub};

/// A set of positions, or an approximation of one. An approximation may accept too much, never too little.
pub(crate) trait PositionSet: Copy + BitOr<Output = Self> + Sub<Output = Self> {
    const EMPTY: Self;
    const IS_EXACT: bool = true;

    fn run(positions: Range<usize>) -> Self;
    /// The first position; past all positions if there is none.
    fn start(self) -> usize;
    /// The position after the last; 0 if there is none.
    fn end(self) -> usize;
    /// The number of positions, at most.
    fn len(self) -> usize;
    fn is_empty(self) -> bool;
    fn is(self, other: Self) -> bool;
    fn contains(self, position: usize) -> bool;
    fn meets(self, other: Self) -> bool;
    fn is_contiguous(self) -> bool;
    /// A hash of the set.
    fn digest(self) -> u64;
    /// Some of its positions below 32, as bits.
    fn sample(self) -> u32;
    /// How many bits hold any set in a sentence of so many words.
    fn width(words: usize) -> usize;
    /// The set in so many bits, which must be fewer than 64.
    fn to_bits(self, width: usize) -> u64;
    fn from_bits(bits: u64, width: usize) -> Self;

    /// Whether it came from an operation whose result this type cannot represent.
    fn is_lost(self) -> bool {
        false
    }

    /// Whether it has words, and its ends are known.
    #[inline]
    fn has_ends(self) -> bool {
        !self.is_empty() && !self.is_lost()
    }

    #[inline]
    fn may_equal(self, other: Self) -> bool {
        self.is(other) || self.is_lost() || other.is_lost()
    }

    /// True if either is empty.
    #[inline]
    fn precedes(self, other: Self) -> bool {
        self.end() <= other.start()
    }

    /// It precedes the other, and together they are contiguous.
    #[inline]
    fn adjoins(self, other: Self) -> bool {
        self.precedes(other) && (self | other).is_contiguous()
    }

    /// Not 0 if it `meets` the other. This and the next two give bits and no truth value, because a processor can
    /// work those out for several sets at once.
    #[inline]
    fn overlap(self, other: Self) -> u64 {
        self.meets(other).into()
    }

    /// 0 if it `precedes` the other.
    #[inline]
    fn disorder(self, other: Self) -> u64 {
        (!self.precedes(other)).into()
    }

    /// 0 if it `adjoins` the other.
    #[inline]
    fn detachment(self, other: Self) -> u64 {
        (!self.adjoins(other)).into()
    }
}

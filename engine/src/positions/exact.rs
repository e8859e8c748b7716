//! Sets of word positions, stored exactly as bits.

use std::ops::{BitAnd, BitOr, Range, Sub};

use super::PositionSet;
use crate::support::MAX_WORDS;

/// Holds positions below `64 * N`. Most sentences need one machine word, so the chart is built for each size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Positions<const N: usize>(pub [u64; N]);

pub(crate) type Wide = Positions<{ MAX_WORDS / 64 }>;

/// The bits after the first run of them. Adding the lowest bit carries through that run.
#[inline]
fn later_runs(bits: u64) -> u64 {
    bits.wrapping_add(bits & bits.wrapping_neg()) & bits
}

impl<const N: usize> Positions<N> {
    pub const EMPTY: Self = Positions([0; N]);

    pub fn of(positions: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::EMPTY;
        positions.into_iter().for_each(|position| set.0[position / 64] |= 1 << (position % 64));
        set
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub fn contains(self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The first position; past all positions if there is none.
    #[inline]
    pub fn start(self) -> usize {
        let first = self.0.iter().position(|&word| word != 0);
        first.map_or(N * 64, |index| index * 64 + self.0[index].trailing_zeros() as usize)
    }

    /// The position after the last; 0 if there is none.
    #[inline]
    pub fn end(self) -> usize {
        let last = self.0.iter().rposition(|&word| word != 0);
        last.map_or(0, |index| index * 64 + 64 - self.0[index].leading_zeros() as usize)
    }

    #[inline]
    pub fn is_contiguous(self) -> bool {
        if N == 1 {
            return later_runs(self.0[0]) == 0;
        }
        // A run starts at each position whose predecessor is absent.
        let (mut starts, mut carry) = (0, 0);
        for word in self.0 {
            let first = word & !(word << 1 | carry);
            starts += u32::from(first != 0) + u32::from(first & first.wrapping_sub(1) != 0);
            carry = word >> 63;
        }
        starts <= 1
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let position = rest.start();
            let word = rest.0.get_mut(position / 64)?;
            *word &= *word - 1;
            Some(position)
        })
    }
}

impl<const N: usize> PositionSet for Positions<N> {
    const EMPTY: Self = Positions::EMPTY;

    fn run(positions: Range<usize>) -> Self {
        Positions::of(positions)
    }

    #[inline]
    fn start(self) -> usize {
        self.start()
    }

    #[inline]
    fn end(self) -> usize {
        self.end()
    }

    #[inline]
    fn len(self) -> usize {
        self.len()
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.is_empty()
    }

    /// Faster than `==`, which calls `memcmp`.
    #[inline]
    fn is(self, other: Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |any, (word, other)| any | (word ^ other)) == 0
    }

    #[inline]
    fn contains(self, position: usize) -> bool {
        position < 64 * N && self.contains(position)
    }

    #[inline]
    fn meets(self, other: Self) -> bool {
        self.meets(other)
    }

    #[inline]
    fn is_contiguous(self) -> bool {
        self.is_contiguous()
    }

    /// Its multiplications do not wait for each other.
    #[inline]
    fn digest(self) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = |(word, at): (u64, u64)| {
            (word ^ word >> 32).wrapping_mul(ODD.wrapping_mul(2 * at + 1) ^ at << 40)
        };
        if N == 1 { self.0[0] } else { self.0.into_iter().zip(0..).map(mixed).fold(0, u64::wrapping_add) }
    }

    #[inline]
    fn sample(self) -> u32 {
        self.0[0] as u32
    }

    fn width(words: usize) -> usize {
        words
    }

    #[inline]
    fn to_bits(self, _: usize) -> u64 {
        self.0[0]
    }

    #[inline]
    fn from_bits(bits: u64, _: usize) -> Self {
        Positions(std::array::from_fn(|index| if index == 0 { bits } else { 0 }))
    }

    #[inline]
    fn overlap(self, other: Self) -> u64 {
        (self & other).0.iter().fold(0, |any, word| any | word)
    }

    #[inline]
    fn disorder(self, other: Self) -> u64 {
        // A number or its negative has every bit from its lowest on.
        if N == 1 {
            self.0[0] & (other.0[0] | other.0[0].wrapping_neg())
        } else {
            (!self.precedes(other)).into()
        }
    }

    #[inline]
    fn detachment(self, other: Self) -> u64 {
        if N == 1 {
            self.disorder(other) | later_runs(self.0[0] | other.0[0])
        } else {
            (!self.adjoins(other)).into()
        }
    }
}

impl<const N: usize> BitOr for Positions<N> {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        Positions(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl<const N: usize> BitAnd for Positions<N> {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        Positions(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl<const N: usize> Sub for Positions<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Positions(std::array::from_fn(|index| self.0[index] & !other.0[index]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<const N: usize>(offset: usize) {
        for bits in 0..64usize {
            let members: Vec<usize> =
                (0..6).filter(|bit| bits >> bit & 1 == 1).map(|bit| bit + offset).collect();
            let set = Positions::<N>::of(members.iter().copied());
            assert_eq!(set.iter().collect::<Vec<_>>(), members);
            assert_eq!(set.is_contiguous(), members.windows(2).all(|pair| pair[0] + 1 == pair[1]));
            assert_eq!(
                set.precedes(Positions::of([offset + 4])),
                members.iter().all(|&member| member < offset + 4)
            );
            for other in (0..64)
                .map(|bits| Positions::of((0..6).filter(|bit| bits >> bit & 1 == 1).map(|bit| bit + offset)))
            {
                let bits = [set.overlap(other), set.disorder(other), set.detachment(other)];
                assert_eq!(
                    bits.map(|bits| bits == 0),
                    [!set.meets(other), set.precedes(other), set.adjoins(other)]
                );
            }
            assert!(set.precedes(Positions::EMPTY) && Positions::EMPTY.precedes(set));
        }
    }

    #[test]
    fn sets_agree_with_lists_at_the_edges_of_machine_words() {
        check::<1>(0);
        check::<1>(58);
        check::<8>(61);
        check::<8>(506);
    }
}

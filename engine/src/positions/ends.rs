//! Sets of positions that are stored as their two ends.

use std::ops::{BitOr, Range, Sub};

use super::PositionSet;

/// A set that is known by its two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ends<const HAS_GAPS: bool> {
    start: u16,
    end: u16,
    /// `start` and `end - 1` are in the set, but it may reach further.
    is_lost: bool,
}

/// A set without gaps. Its cost does not depend on the length of the sentence.
pub(crate) type Interval = Ends<false>;

/// An approximation: it stands for every set with these two ends.
pub(crate) type Hull = Ends<true>;

impl<const HAS_GAPS: bool> Ends<HAS_GAPS> {
    pub fn of(words: impl PositionSet) -> Self {
        Self::run(words.start()..words.end())
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        self.start.max(other.start) < self.end.min(other.end)
    }
}

impl<const HAS_GAPS: bool> BitOr for Ends<HAS_GAPS> {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        let is_apart = self.start.max(other.start) > self.end.min(other.end);
        let has_gap = !HAS_GAPS && is_apart && !self.is_empty() && !other.is_empty();
        Ends {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            is_lost: self.is_lost | other.is_lost | has_gap,
        }
    }
}

impl<const HAS_GAPS: bool> Sub for Ends<HAS_GAPS> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        if self.is_empty() {
            return self;
        }
        let ends = [self.start(), self.end() - 1].map(|position| Self::run(position..position + 1));
        let kept = ends.into_iter().filter(|end| !other.is_lost && !end.overlaps(other));
        let (count, rest) = kept.fold((0, Self::EMPTY), |(count, rest), end| (count + 1, rest | end));
        Ends { is_lost: self.is_lost || count < 2 || (!HAS_GAPS && self.overlaps(other)), ..rest }
    }
}

impl<const HAS_GAPS: bool> PositionSet for Ends<HAS_GAPS> {
    const EMPTY: Self = Ends { start: u16::MAX, end: 0, is_lost: false };
    const IS_EXACT: bool = !HAS_GAPS;

    fn run(positions: Range<usize>) -> Self {
        if positions.is_empty() {
            return Self::EMPTY;
        }
        Ends { start: positions.start as u16, end: positions.end as u16, is_lost: false }
    }

    #[inline]
    fn start(self) -> usize {
        self.start.into()
    }

    #[inline]
    fn end(self) -> usize {
        self.end.into()
    }

    #[inline]
    fn len(self) -> usize {
        self.end.saturating_sub(self.start).into()
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.end == 0
    }

    #[inline]
    fn is(self, other: Self) -> bool {
        self == other
    }

    #[inline]
    fn contains(self, position: usize) -> bool {
        (self.start()..self.end()).contains(&position)
            && (!HAS_GAPS || position == self.start() || position + 1 == self.end())
    }

    #[inline]
    fn meets(self, other: Self) -> bool {
        self.overlaps(other) && (!HAS_GAPS || self.contains(other.start()) || self.contains(other.end() - 1))
    }

    #[inline]
    fn is_contiguous(self) -> bool {
        true
    }

    #[inline]
    fn digest(self) -> u64 {
        u64::from(self.start) << 16 | u64::from(self.end)
    }

    #[inline]
    fn sample(self) -> u32 {
        let bit = |position: u16| 1u32.checked_shl(position.into()).unwrap_or(0);
        bit(self.start) | bit(self.end.wrapping_sub(1))
    }

    fn width(words: usize) -> usize {
        2 * (usize::BITS - words.leading_zeros()) as usize + 1
    }

    #[inline]
    fn to_bits(self, width: usize) -> u64 {
        (u64::from(self.start.wrapping_add(1)) << (width / 2) | u64::from(self.end)) << 1
            | u64::from(self.is_lost)
    }

    #[inline]
    fn from_bits(bits: u64, width: usize) -> Self {
        let (start, end) = (bits >> 1 >> (width / 2), bits >> 1 & !(u64::MAX << (width / 2)));
        Ends { start: (start as u16).wrapping_sub(1), end: end as u16, is_lost: bits & 1 == 1 }
    }

    #[inline]
    fn is_lost(self) -> bool {
        self.is_lost
    }

    #[inline]
    fn adjoins(self, other: Self) -> bool {
        self.end == other.start || self.is_empty() || other.is_empty() || self.is_lost || other.is_lost
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::positions::Positions;

    type Set = Positions<1>;

    fn pairs() -> impl Iterator<Item = (Set, Set)> {
        (0..64).flat_map(|a| (0..64).map(move |b| (Positions([a]), Positions([b]))))
    }

    fn tests<W: PositionSet>(a: W, b: W) -> [bool; 7] {
        let apart = a.sample() & b.sample() == 0;
        [a.precedes(b), a.adjoins(b), a.may_equal(b), a.is_contiguous(), !a.meets(b), !a.contains(3), apart]
    }

    #[test]
    fn intervals_are_exact_or_lost() {
        for (a, b) in pairs().filter(|(a, b)| a.is_contiguous() && b.is_contiguous()) {
            let (x, y) = (Interval::of(a), Interval::of(b));
            assert_eq!(tests(x, y)[..6], tests(a, b)[..6], "{a:?} {b:?}");
            assert_eq!((x | y).is_lost(), !(a | b).is_contiguous());
            for (interval, set) in [(x | y, a | b), (x - y, a - b)] {
                assert!(interval.is_lost() || Set::run(interval.start()..interval.end()) == set);
            }
        }
    }

    #[test]
    fn ends_come_back_from_their_bits() {
        for words in [0usize, 1, 7, 8, 511, 512] {
            let (width, last) = (Hull::width(words), Hull::run(words.saturating_sub(1)..words));
            for hull in [Hull::EMPTY, Hull::run(0..words), last, last - last, Hull::run(0..words) - last] {
                assert_eq!(hull.to_bits(width) >> width, 0);
                assert_eq!(Hull::from_bits(hull.to_bits(width), width), hull);
            }
        }
    }

    #[test]
    fn hulls_pass_every_test_that_their_sets_pass() {
        for (a, b) in pairs() {
            let (x, y) = (Hull::of(a), Hull::of(b));
            assert!(tests(x, y).iter().zip(tests(a, b)).all(|(&hull, set)| hull || !set), "{a:?} {b:?}");
            assert_eq!(x | y, Hull::of(a | b));
            assert!((x - y).is_lost() || x - y == Hull::of(a - b));
            for c in (0..64).map(|c| Positions([c])) {
                let (z, (hull, set)) = (Hull::of(c), (x - y, a - b));
                for (hulls, sets) in
                    [((hull, z), (set, c)), ((z, hull | z), (c, set | c)), ((z - hull, x), (c - set, a))]
                {
                    let pairs = tests(hulls.0, hulls.1).into_iter().zip(tests(sets.0, sets.1));
                    assert!(pairs.into_iter().all(|(hull, set)| hull || !set), "{a:?} {b:?} {c:?}");
                }
            }
        }
    }
}

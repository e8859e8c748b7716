//! An edge's index key: where it must adjoin its sister.

use crate::positions::PositionSet;
use crate::rules::{Anchor, AnchorSide, PhonPart};

/// The point between two words at which an edge must adjoin its sister. `None` if it need not adjoin, or if
/// its string is empty or unknown.
pub(super) type Point = Option<usize>;

#[derive(Clone, Copy)]
pub(super) struct IndexKey {
    pub point: Point,
    /// Some of the edge's positions, as bits. Two edges whose samples share a bit cannot combine. In free
    /// word order most pairs overlap or are in the wrong order, and this shows it without fetching their
    /// extents.
    pub sample: u64,
}

/// The positions before a point.
#[inline]
fn before(point: usize) -> u64 {
    !u64::MAX.checked_shl(point as u32).unwrap_or(0)
}

impl IndexKey {
    /// The key of an unfinished edge, and the side on which it wants its next daughter.
    #[inline]
    pub fn unfinished<W: PositionSet>(
        anchor: Option<Anchor>,
        values: &[W],
        sample: u64,
    ) -> (Option<AnchorSide>, IndexKey) {
        let anchor = anchor.map(|anchor| (anchor.side, values[anchor.register.0 as usize]));
        let Some((side, words)) = anchor.filter(|(_, words)| words.has_ends()) else {
            return (None, IndexKey { point: None, sample });
        };
        let point = if side.follows { words.end() } else { words.start() };
        let wrong_side = if side.follows { before(point) } else { !before(point) };
        let index_key = if side.touches {
            IndexKey { point: Some(point), sample }
        } else {
            IndexKey { point: None, sample: sample | wrong_side }
        };
        (Some(side), index_key)
    }

    /// The key of a finished edge in the index of one side. `part` is the string of its `phon` that the side
    /// is about.
    #[inline]
    pub fn finished<W: PositionSet>(side: AnchorSide, part: PhonPart, values: &[W], sample: u64) -> IndexKey {
        let words = match part {
            PhonPart::KnownString(register) if register.0 > 0 => values[register.0 as usize],
            _ => W::EMPTY,
        };
        let point = words.has_ends().then(|| if side.follows { words.start() } else { words.end() });
        // Its other parts may stand on the wrong side, so only the words from this one on count.
        let onwards = point.map_or(0, |point| if side.follows { !before(point) } else { before(point) });
        if side.touches {
            IndexKey { point, sample }
        } else {
            IndexKey { point: None, sample: sample & onwards }
        }
    }
}

//! An edge's index key: where it must adjoin its sister.

use crate::positions::PositionSet;
use crate::rules::AnchorSide;

/// The point between two words at which an edge must adjoin its sister. `None` if it need not adjoin, or if
/// its string is empty or unknown.
pub(super) type Point = Option<usize>;

#[derive(Clone, Copy)]
pub(super) struct IndexKey {
    pub point: Point,
    /// Some of the edge's positions, as bits. Two edges whose samples share a bit cannot combine. In free
    /// word order most pairs overlap or are in the wrong order, and this shows it without fetching their
    /// extents.
    pub sample: u32,
}

/// The positions before a point.
#[inline]
fn before(point: usize) -> u32 {
    !u32::MAX.checked_shl(point as u32).unwrap_or(0)
}

impl IndexKey {
    #[inline]
    pub fn anywhere(sample: u32) -> IndexKey {
        IndexKey { point: None, sample }
    }

    /// The key of an unfinished edge that wants its next daughter on this side of these words, whose ends are known.
    /// At least `gap` words must stand between them.
    #[inline]
    pub fn unfinished<W: PositionSet>(side: AnchorSide, words: W, gap: usize, sample: u32) -> IndexKey {
        let point = if side.follows { words.end() } else { words.start() };
        let wrong_side = if side.follows { before(point + gap) } else { !before(point.saturating_sub(gap)) };
        if side.touches {
            IndexKey { point: Some(point), sample }
        } else {
            IndexKey::anywhere(sample | wrong_side)
        }
    }

    /// The key of a finished edge in the index of one side. `words` are the string of its `phon` that the side
    /// is about.
    #[inline]
    pub fn finished<W: PositionSet>(side: AnchorSide, words: W, sample: u32) -> IndexKey {
        let point = words.has_ends().then(|| if side.follows { words.start() } else { words.end() });
        // Its other parts may stand on the wrong side, so only the words from this one on count.
        let onwards = point.map_or(0, |point| if side.follows { !before(point) } else { before(point) });
        if side.touches { IndexKey { point, sample } } else { IndexKey::anywhere(sample & onwards) }
    }
}

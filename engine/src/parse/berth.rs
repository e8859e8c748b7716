//! Where an edge lies in the index of one side.

use crate::automaton::{Anchor, Part, Side};
use crate::words::Words;

/// A point between words at which an edge touches; `None` if it need not, or its string is empty or unknown.
pub(super) type Point = Option<usize>;

#[derive(Clone, Copy)]
pub(super) struct Berth {
    pub point: Point,
    /// Two edges whose samples share a bit cannot combine. In free word order most overlap or stand the
    /// wrong way round, and that is seen here without looking them up.
    pub sample: u64,
}

/// The positions before a point.
#[inline]
fn before(point: usize) -> u64 {
    !u64::MAX.checked_shl(point as u32).unwrap_or(0)
}

impl Berth {
    /// Of an unfinished edge, given its values and a sample of its words, with the side that it asks for.
    #[inline]
    pub fn unfinished<W: Words>(anchor: Option<Anchor>, values: &[W], sample: u64) -> (Option<Side>, Berth) {
        let anchor = anchor.map(|anchor| (anchor.side, values[anchor.register.0 as usize]));
        let Some((side, words)) = anchor.filter(|(_, words)| words.has_ends()) else {
            return (None, Berth { point: None, sample });
        };
        let point = if side.follows { words.end() } else { words.start() };
        let wrong_side = if side.follows { before(point) } else { !before(point) };
        let berth = if side.touches {
            Berth { point: Some(point), sample }
        } else {
            Berth { point: None, sample: sample | wrong_side }
        };
        (Some(side), berth)
    }

    /// Of a finished edge, given the part that the side concerns.
    #[inline]
    pub fn finished<W: Words>(side: Side, part: Part, values: &[W], sample: u64) -> Berth {
        let words = match part {
            Part::Known(register) if register.0 > 0 => values[register.0 as usize],
            _ => W::EMPTY,
        };
        let point = words.has_ends().then(|| if side.follows { words.start() } else { words.end() });
        // Its other parts may stand on the wrong side, so only the words from this one on count.
        let onwards = point.map_or(0, |point| if side.follows { !before(point) } else { before(point) });
        if side.touches { Berth { point, sample } } else { Berth { point: None, sample: sample & onwards } }
    }
}

//! Finds where two states of a text differ.

/// The texts are compared in blocks of this many bytes, which is faster than byte by byte.
const BLOCK: usize = 1024;

/// Where two texts differ: before and after this range of bytes they are the same. Its ends may lie
/// inside a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub(crate) start: u32,
    pub(crate) old_end: u32,
    pub(crate) new_end: u32,
}

impl Change {
    /// The bytes from `start` to `old_end` were replaced by those that now reach to `new_end`.
    pub fn new(start: u32, old_end: u32, new_end: u32) -> Change {
        Change { start, old_end, new_end }
    }

    pub fn between(old: &str, new: &str) -> Change {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let start = common_start(old, new);
        let end = common_end(&old[start..], &new[start..]);
        Change { start: start as u32, old_end: (old.len() - end) as u32, new_end: (new.len() - end) as u32 }
    }

    /// Where an offset at or after the old end has moved to.
    pub(crate) fn moved(self, offset: u32) -> u32 {
        offset - self.old_end + self.new_end
    }
}

fn common_start(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK));
    let same = blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    same + a[same..].iter().zip(&b[same..]).take_while(|(a, b)| a == b).count()
}

fn common_end(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK));
    let same = blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    let (a, b) = (&a[..a.len() - same], &b[..b.len() - same]);
    same + a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

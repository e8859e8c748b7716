//! Where the chunks of a text lie, kept up to date without reading all of it again.

use std::ops::Range;

use crate::limits::MAX_FILE_BYTES;
use crate::text::{Change, Span};
use crate::vfg::chunks;
use crate::vfg::quotes::WRAPPED_STRING_LINES;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChunkIndex {
    /// The start of each chunk, and then the end of the text.
    bounds: Vec<u32>,
}

impl ChunkIndex {
    pub fn new(text: &str) -> ChunkIndex {
        ChunkIndex { bounds: chunks(text).map(|chunk| chunk.offset).chain([text.len() as u32]).collect() }
    }

    pub fn of_lengths(lengths: impl IntoIterator<Item = u32>) -> ChunkIndex {
        let mut end = 0;
        let ends = lengths.into_iter().map(|length| {
            end += length;
            end
        });
        ChunkIndex { bounds: [0].into_iter().chain(ends).collect() }
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn span(&self, chunk: usize) -> Span {
        Span::new(self.bounds[chunk], self.bounds[chunk + 1])
    }

    /// The chunk that holds `offset`; the count for the end of the text.
    pub fn chunk_at(&self, offset: u32) -> usize {
        self.bounds.partition_point(|&bound| bound <= offset) - 1
    }

    /// The index after an edit, and which of the old chunks were replaced; the others have kept their text.
    /// `text` is the new text, and `change` says where it differs from the old.
    pub fn edited(&self, text: &str, change: Change) -> (ChunkIndex, Range<usize>) {
        if text.len().max(self.bounds[self.count()] as usize) > MAX_FILE_BYTES {
            return (ChunkIndex::new(text), 0..self.count());
        }
        // Where a chunk ends also depends on the first word of the next, however many comments come first.
        let first = self.chunk_at(before_any_open_string(text, change.start)).saturating_sub(1);
        let mut bounds = Vec::with_capacity(self.bounds.len() + 1);
        bounds.extend_from_slice(&self.bounds[..=first]);
        let (mut end, mut rest) = (self.bounds[first], chunks(&text[self.bounds[first] as usize..]));
        // A chunk's end depends on nothing before its start. So once a new boundary after the change meets an
        // old one, all later boundaries are unchanged.
        let last = loop {
            let old = end.checked_sub(change.new_end).map(|after| change.old_end + after);
            if let Some(Ok(last)) = old.map(|old| self.bounds.binary_search(&old)) {
                break last;
            }
            let Some(chunk) = rest.next() else { break self.count() };
            end += chunk.text.len() as u32;
            bounds.push(end);
        };
        let both = self.bounds[first + 1..=last].iter().zip(&bounds[first + 1..]);
        let same = both.take_while(|(old, new)| old == new && **old <= change.start).count();
        bounds.extend(self.bounds[last + 1..].iter().map(|&bound| change.moved(bound)));
        (ChunkIndex { bounds }, first + same..last)
    }
}

/// An offset so far above `offset` that no string which opens before it can reach `offset`.
fn before_any_open_string(text: &str, offset: u32) -> u32 {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| bytes[at] == b'\r' || (bytes[at] == b'\n' && !bytes[..at].ends_with(b"\r"));
    (0..offset as usize).rev().filter(ends_line).nth(WRAPPED_STRING_LINES + 1).unwrap_or(0) as u32
}

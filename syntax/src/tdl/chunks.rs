//! Reads a TDL file one item at a time, so that an edit needs only the items around it to be read again.

use std::ops::Range;

use crate::tdl::ast::Item;
use crate::tdl::parser::Items;
use crate::tdl::scanner::Scanner;
use crate::text::{Change, SyntaxError};
use crate::vfg::ChunkIndex;

/// An item with its examples, and the comments after it. Its spans count from its own start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chunk {
    pub items: Vec<Item>,
    /// Without those of [`unmatched_environments`](crate::tdl::unmatched_environments).
    pub errors: Vec<SyntaxError>,
    /// Whether a string that was left open further up has run over its start. Reading cannot begin here then.
    pub is_overrun: bool,
}

/// The chunks of a text, each with its length.
pub struct Chunks<'a> {
    rest: &'a str,
    /// How far into the rest an open string has run.
    overrun: usize,
}

pub fn chunks(text: &str) -> Chunks<'_> {
    Chunks { rest: text, overrun: 0 }
}

impl Iterator for Chunks<'_> {
    type Item = (u32, Chunk);

    fn next(&mut self) -> Option<(u32, Chunk)> {
        if self.rest.is_empty() {
            return None;
        }
        let (mut scanner, mut items) = (Scanner::new(self.rest), Items::default());
        scanner.went_back_from = self.overrun;
        if !scanner.rest().is_empty() {
            items.read_one(&mut scanner);
        }
        let (length, is_overrun) = (scanner.at, self.overrun > 0);
        (self.rest, self.overrun) = (scanner.rest(), scanner.went_back_from.saturating_sub(length));
        Some((length as u32, Chunk { items: items.items, errors: scanner.errors, is_overrun }))
    }
}

/// As [`ChunkIndex::edited`], with the chunks that take the place of the replaced ones. `is_overrun` is asked about
/// old chunks.
pub fn edited_chunks(
    old: &ChunkIndex,
    text: &str,
    change: Change,
    is_overrun: impl Fn(usize) -> bool,
) -> (ChunkIndex, Range<usize>, Vec<Chunk>) {
    // Where an item ends also depends on how the next begins.
    let near = old.chunk_at(change.start).saturating_sub(2);
    let first = (1..=near).rfind(|&chunk| !is_overrun(chunk)).unwrap_or(0);
    let mut end = if first == 0 { 0 } else { old.span(first).start };
    let (mut reader, mut lengths, mut new) = (chunks(&text[end as usize..]), Vec::new(), Vec::new());
    let last = loop {
        let same = end.checked_sub(change.new_end).map(|after| change.old_end + after).and_then(|offset| {
            let chunk = old.chunk_at(offset);
            (chunk < old.count() && old.span(chunk).start == offset && !is_overrun(chunk)).then_some(chunk)
        });
        if let Some(last) = same.filter(|_| reader.overrun == 0) {
            break last;
        }
        let Some((length, chunk)) = reader.next() else { break old.count() };
        end += length;
        lengths.push(length);
        new.push(chunk);
    };
    let kept = |chunk: usize| old.span(chunk).range().len() as u32;
    let lengths = (0..first).map(kept).chain(lengths).chain((last..old.count()).map(kept));
    (ChunkIndex::of_lengths(lengths), first..last, new)
}

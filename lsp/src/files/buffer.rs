//! The text of an open file, as the editor has it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use ropey::Rope;
use vorfeld_syntax::Change;

/// After more edits than this without a parse, the changed range is found by comparing the texts.
const REMEMBERED_EDITS: usize = 64;

/// A line and a column in UTF-16 code units, both from 0.
pub(crate) type Point = (u32, u32);

/// Names one state of one buffer's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextId(u64);

#[derive(Clone, Debug)]
pub(crate) struct Buffer {
    /// As the editor spells it.
    pub(crate) uri: String,
    pub(crate) path: PathBuf,
    /// The editor's number for this text.
    pub(crate) version: i32,
    /// The revision of the inputs in which it was last opened, edited or saved.
    pub(crate) revision: u64,
    id: TextId,
    rope: Rope,
    /// The rope in one piece, as the parser needs it. It is made by the thread that first reads it, so a burst of
    /// edits costs one copy, and none on the protocol thread.
    text: OnceLock<Arc<str>>,
    /// The latest last.
    edits: VecDeque<PastEdit>,
}

/// The text before an edit, and how many bytes the edit left alone at its start and at its end.
#[derive(Clone, Copy, Debug)]
struct PastEdit {
    before: TextId,
    length: usize,
    same_start: usize,
    same_end: usize,
}

impl TextId {
    fn new() -> TextId {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        TextId(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Buffer {
    pub(crate) fn new(uri: String, path: PathBuf, version: i32, text: &str) -> Buffer {
        let (id, rope) = (TextId::new(), Rope::from_str(text));
        Buffer { uri, path, version, revision: 0, id, rope, text: OnceLock::new(), edits: VecDeque::new() }
    }

    pub(crate) fn id(&self) -> TextId {
        self.id
    }

    pub(crate) fn text(&self) -> Arc<str> {
        self.text.get_or_init(|| String::from(&self.rope).into()).clone()
    }

    /// Replaces a range, or without one the whole text.
    pub(crate) fn edit(&mut self, range: Option<(Point, Point)>, text: &str) {
        self.text.take();
        let before = std::mem::replace(&mut self.id, TextId::new());
        let Some((start, end)) = range else {
            self.rope = Rope::from_str(text);
            return self.edits.clear();
        };
        let (start, end) = (self.index(start.min(end)), self.index(start.max(end)));
        let length = self.rope.len_bytes();
        let (same_start, same_end) = (self.rope.char_to_byte(start), length - self.rope.char_to_byte(end));
        if self.edits.len() == REMEMBERED_EDITS {
            self.edits.pop_front();
        }
        self.edits.push_back(PastEdit { before, length, same_start, same_end });
        self.rope.remove(start..end);
        self.rope.insert(start, text);
    }

    /// The range that covers all edits since an earlier state of this buffer, if they are still known.
    pub(super) fn change_since(&self, earlier: TextId) -> Option<Change> {
        let edits = || self.edits.iter().skip_while(|edit| edit.before != earlier);
        let start = edits().map(|edit| edit.same_start).min()?;
        let same_end = edits().map(|edit| edit.same_end).min()?;
        let (old_end, new_end) = (edits().next()?.length - same_end, self.rope.len_bytes() - same_end);
        Some(Change::new(start as u32, old_end as u32, new_end as u32))
    }

    /// A point past the end of its line or of the text means that end; one inside a character, its start.
    fn index(&self, (line, column): Point) -> usize {
        let Some(text) = self.rope.get_line(line as usize) else { return self.rope.len_chars() };
        let line_end = text.chars_at(text.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r'));
        let width = text.len_utf16_cu() - line_end.count();
        self.rope.line_to_char(line as usize) + text.utf16_cu_to_char(width.min(column as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, start: Point, end: Point) -> String {
        let mut buffer = Buffer::new(String::new(), PathBuf::new(), 0, text);
        assert_eq!(&*buffer.text(), text);
        buffer.edit(Some((start, end)), "_");
        buffer.text().to_string()
    }

    #[test]
    fn columns_count_utf16_units() {
        assert_eq!(edited("é😀ab", (0, 3), (0, 4)), "é😀_b");
        assert_eq!(edited("é😀ab", (0, 2), (0, 2)), "é_😀ab");
    }

    #[test]
    fn points_past_an_end_are_clamped() {
        assert_eq!(edited("ab\r\ncd", (0, 3), (0, 99)), "ab_\r\ncd");
        assert_eq!(edited("ab\ncd", (1, 1), (7, 0)), "ab\nc_");
        assert_eq!(edited("abc", (0, 2), (0, 1)), "a_c");
    }

    #[test]
    fn one_range_covers_all_edits_since_an_earlier_state() {
        let mut buffer = Buffer::new(String::new(), PathBuf::new(), 0, "ébcdefg");
        let first = buffer.id();
        buffer.edit(Some(((0, 4), (0, 6))), "");
        let second = buffer.id();
        buffer.edit(Some(((0, 1), (0, 1))), "XYZ");
        assert_eq!(buffer.change_since(first), Some(Change::new(2, 7, 8)));
        assert_eq!(buffer.change_since(second), Some(Change::new(2, 2, 5)));
        buffer.edit(None, "other");
        assert_eq!(buffer.change_since(second), None);
    }

    #[test]
    fn only_cr_and_lf_end_lines() {
        assert_eq!(edited("a\u{2028}b\u{c}c\rd", (1, 0), (1, 1)), "a\u{2028}b\u{c}c\r_");
    }
}

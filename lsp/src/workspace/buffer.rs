//! The text of an open file, as the editor has it.

use std::sync::{Arc, OnceLock};

use ropey::Rope;

/// A line and a column in UTF-16 code units, both from 0.
pub(crate) type Point = (u32, u32);

#[derive(Clone, Debug)]
pub(crate) struct Buffer {
    /// What the editor calls it.
    pub(crate) name: String,
    pub(crate) version: i32,
    /// The revision of the inputs in which it was last opened, edited or saved.
    pub(crate) revision: u64,
    rope: Rope,
    /// The rope in one piece, made when it is first read, so that an edit costs the protocol thread little.
    text: OnceLock<Arc<str>>,
}

impl Buffer {
    pub(crate) fn new(name: String, version: i32, text: &str) -> Buffer {
        Buffer { name, version, revision: 0, rope: Rope::from_str(text), text: OnceLock::new() }
    }

    pub(crate) fn text(&self) -> Arc<str> {
        self.text.get_or_init(|| String::from(&self.rope).into()).clone()
    }

    /// Replaces a range, or without one the whole text.
    pub(crate) fn edit(&mut self, range: Option<(Point, Point)>, text: &str) {
        self.text.take();
        let Some((start, end)) = range else {
            self.rope = Rope::from_str(text);
            return;
        };
        let (start, end) = (self.index(start.min(end)), self.index(start.max(end)));
        self.rope.remove(start..end);
        self.rope.insert(start, text);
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
        let mut buffer = Buffer::new(String::new(), 0, text);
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
    fn only_cr_and_lf_end_lines() {
        assert_eq!(edited("a\u{2028}b\u{c}c\rd", (1, 0), (1, 1)), "a\u{2028}b\u{c}c\r_");
    }
}

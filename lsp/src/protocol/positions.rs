//! Byte offsets, and the protocol's lines and UTF-16 columns.

use tower_lsp_server::ls_types::{Position, Range};
use vorfeld_checker::File;
use vorfeld_syntax::Span;

/// A position past the end of its line or of the file means that end; one inside a character, its start.
pub(crate) fn offset(file: &File, Position { line, character }: Position) -> u32 {
    let start = file.lines.line_start(line);
    let mut column = 0;
    let before = file.text[start as usize..].chars().take_while(|c| {
        column += c.len_utf16();
        column <= character as usize && !matches!(c, '\n' | '\r')
    });
    start + before.map(char::len_utf8).sum::<usize>() as u32
}

pub(crate) fn range(file: &File, span: Span) -> Range {
    PositionFinder::new(file).range(span)
}

/// Converts ascending offsets in linear time, however long a line is.
pub(crate) struct PositionFinder<'a> {
    file: &'a File,
    offset: u32,
    position: Position,
}

impl<'a> PositionFinder<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        PositionFinder { file, offset: 0, position: Position::default() }
    }

    pub(crate) fn position(&mut self, offset: u32) -> Position {
        let line = self.file.lines.line(offset);
        if line != self.position.line || offset < self.offset {
            (self.offset, self.position) = (self.file.lines.line_start(line), Position::new(line, 0));
        }
        for c in self.file.text[self.offset as usize..].chars() {
            if self.offset >= offset {
                break;
            }
            self.offset += c.len_utf8() as u32;
            self.position.character += c.len_utf16() as u32;
        }
        self.position
    }

    pub(crate) fn range(&mut self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }
}

#[cfg(test)]
mod tests {
    use vorfeld_checker::check_text;

    use super::*;

    #[test]
    fn columns_count_utf16_units_and_are_clamped() {
        let analysis = check_text("%é😀a\r\n%\u{2028}b\r%c");
        let file = &analysis.files()[0];
        for ((line, character), at) in [((0, 4), 7), ((1, 2), 14), ((2, 1), 17)] {
            assert_eq!(offset(file, Position::new(line, character)), at);
            assert_eq!(
                range(file, Span::new(1, at)),
                Range::new(Position::new(0, 1), Position::new(line, character))
            );
        }
        for ((line, character), at) in [((0, 3), 3), ((0, 6), 8), ((2, u32::MAX), 18), ((u32::MAX, 0), 18)] {
            assert_eq!(offset(file, Position::new(line, character)), at);
        }
    }
}

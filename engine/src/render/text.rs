//! Text in a fixed-width font, where a character takes no, one or two cells.

use unicode_width::UnicodeWidthStr;

use super::item::{Fence, Item};
use super::printable;

fn clean(text: &str) -> String {
    text.chars().map(printable).collect()
}

pub(super) fn cells(text: &str) -> usize {
    clean(text).width()
}

/// Lines that can be written to in any order.
#[derive(Default)]
pub(super) struct Grid {
    /// For each line, its pieces by their first cell.
    lines: Vec<std::collections::BTreeMap<usize, String>>,
    /// The areas of the marked values, outer ones first.
    areas: Vec<Area>,
    /// Each handle's key, whether its part is folded, and its area.
    handles: Vec<(String, bool, Area)>,
}

/// A rectangle in a text picture. Lines and cells count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub top: usize,
    pub left: usize,
    pub height: usize,
    pub width: usize,
}

impl Grid {
    /// Replaces a piece that starts in the same cell. Pieces must not overlap otherwise.
    pub fn put(&mut self, line: usize, cell: usize, text: &str) {
        if self.lines.len() <= line {
            self.lines.resize_with(line + 1, Default::default);
        }
        if !text.is_empty() {
            self.lines[line].insert(cell, clean(text));
        }
    }

    pub fn finish(self) -> String {
        let mut text = String::new();
        for line in self.lines {
            let mut next = 0;
            for (cell, piece) in line {
                text.extend(std::iter::repeat_n(' ', cell.saturating_sub(next)));
                text += &piece;
                next = next.max(cell) + piece.width();
            }
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text
    }

    /// Writes an item with its top left corner here, and gives its height and width.
    fn set(&mut self, item: &Item, top: usize, left: usize) -> (usize, usize) {
        match item {
            Item::Text(_, text) | Item::Variable(_, text) => {
                self.put(top, left, text);
                (1, cells(text))
            }
            Item::Handle { key, is_folded, text } => {
                self.put(top, left, text);
                self.handles.push((
                    key.clone(),
                    *is_folded,
                    Area { top, left, height: 1, width: cells(text) },
                ));
                (1, cells(text))
            }
            Item::Value(_, inner) => {
                let index = self.areas.len();
                self.areas.push(Area::default());
                let (height, width) = self.set(inner, top, left);
                self.areas[index] = Area { top, left, height, width };
                (height, width)
            }
            Item::Tag(number) => self.set(&Item::plain(format!("[{number}]")), top, left),
            Item::Row(items) => items.iter().fold((1, 0), |(height, width), item| {
                let size = self.set(item, top, left + width);
                (height.max(size.0), width + size.1)
            }),
            Item::Column(items) => items.iter().fold((0, 0), |(height, width), item| {
                let size = self.set(item, top + height, left);
                (height + size.0, width.max(size.1))
            }),
            Item::Table(rows) => {
                let indent = rows.iter().map(|(name, _)| cells(&name.to_uppercase())).max().unwrap_or(0) + 1;
                rows.iter().fold((0, 0), |(height, width), (name, value)| {
                    self.put(top + height, left, &name.to_uppercase());
                    let size = self.set(value, top + height, left + indent);
                    (height + size.0, width.max(indent + size.1))
                })
            }
            Item::Fenced(fence, inner) => {
                let side = if *fence == Fence::Difference { 2 } else { 1 };
                let (height, width) = self.set(inner, top, left + side);
                for line in 0..height {
                    let (open, close) = match (fence, line == 0, line + 1 == height) {
                        (Fence::Square, true, true) => ("[", "]"),
                        (Fence::Square, true, false) => ("⎡", "⎤"),
                        (Fence::Square, false, false) => ("⎢", "⎥"),
                        (Fence::Square, false, true) => ("⎣", "⎦"),
                        (Fence::Angle | Fence::Difference, first, last) => {
                            // The members of a row start on the first line; a column ends on the last.
                            let closes = if matches!(**inner, Item::Column(_)) { last } else { first };
                            let (open, close) = if side == 1 { ("⟨", "⟩") } else { ("⟨!", "!⟩") };
                            (if first { open } else { "" }, if closes { close } else { "" })
                        }
                    };
                    self.put(top + line, left, open);
                    self.put(top + line, left + side + width, close);
                }
                (height, width + 2 * side)
            }
        }
    }
}

/// Where the marked values lie in the text of an item, in preorder.
pub(super) fn areas(item: &Item) -> Vec<Area> {
    let mut grid = Grid::default();
    grid.set(item, 0, 0);
    grid.areas
}

pub(super) fn handles(item: &Item) -> Vec<(String, bool, Area)> {
    let mut grid = Grid::default();
    grid.set(item, 0, 0);
    grid.handles
}

pub(super) fn item(item: &Item) -> String {
    let mut grid = Grid::default();
    grid.set(item, 0, 0);
    grid.finish()
}

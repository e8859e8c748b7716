//! Nested rows, columns and brackets, and how they are drawn.

use super::drawing::{Drawing, Fill, Point, Role, Shape, Stroke, Style};
use super::{Format, latex, text};

const LINE: f32 = 21.0;
/// From the middle of a line to its baseline.
const BASELINE: f32 = 4.5;
const COLUMN_GAP: f32 = 9.0;
const TAG_HEIGHT: f32 = 13.0;
/// The room for the `!` of a difference list.
const MARK: f32 = 6.0;

/// A list that would be wider, in characters, gets one member a line.
const MAX_ROW: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fence {
    Square,
    Angle,
    /// `⟨! … !⟩`
    Difference,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Text(Style, String),
    Tag(usize),
    /// A variable of an MRS: its number and its name. It is boxed like a tag.
    Variable(usize, String),
    /// What a user clicks on to fold or unfold a part.
    Handle {
        key: String,
        is_folded: bool,
        text: String,
    },
    Row(Vec<Item>),
    Column(Vec<Item>),
    /// Features and their values.
    Table(Vec<(String, Item)>),
    Fenced(Fence, Box<Item>),
    /// Looks like the item in it, and marks that as the value with this number.
    Value(usize, Box<Item>),
}

impl Item {
    pub fn plain(text: impl Into<String>) -> Item {
        Item::Text(Style::Plain, text.into())
    }

    pub fn fenced(self, fence: Fence) -> Item {
        Item::Fenced(fence, Box::new(self))
    }

    pub fn joined(items: impl IntoIterator<Item = Item>, separator: &str) -> Item {
        Item::Row(items.into_iter().flat_map(|item| [Item::plain(separator), item]).skip(1).collect())
    }

    /// With commas between them: in a row if they fit, and otherwise below each other.
    pub fn series(items: Vec<Item>) -> Item {
        if items.len() < 2 || items.iter().map(Item::characters).sum::<usize>() <= MAX_ROW {
            return Item::joined(items, ", ");
        }
        let last = items.len() - 1;
        let line = |(at, item)| if at == last { item } else { Item::Row(vec![item, Item::plain(",")]) };
        Item::Column(items.into_iter().enumerate().map(line).collect())
    }

    /// The same item, in which only the wanted values are still marked.
    pub fn marking(&self, is_wanted: &dyn Fn(usize) -> bool) -> Item {
        let all = |items: &[Item]| items.iter().map(|item| item.marking(is_wanted)).collect();
        match self {
            Item::Text(..) | Item::Tag(_) | Item::Variable(..) | Item::Handle { .. } => self.clone(),
            Item::Row(items) => Item::Row(all(items)),
            Item::Column(items) => Item::Column(all(items)),
            Item::Table(rows) => Item::Table(
                rows.iter().map(|(name, value)| (name.clone(), value.marking(is_wanted))).collect(),
            ),
            Item::Fenced(fence, inner) => inner.marking(is_wanted).fenced(*fence),
            Item::Value(id, inner) if is_wanted(*id) => Item::Value(*id, Box::new(inner.marking(is_wanted))),
            Item::Value(_, inner) => inner.marking(is_wanted),
        }
    }

    fn characters(&self) -> usize {
        match self {
            Item::Text(_, text) | Item::Variable(_, text) | Item::Handle { text, .. } => text::cells(text),
            Item::Tag(_) => 3,
            Item::Row(items) => items.iter().map(Item::characters).sum(),
            Item::Column(items) => items.iter().map(Item::characters).max().unwrap_or(0),
            Item::Table(rows) => {
                rows.iter().map(|(name, value)| text::cells(name) + 1 + value.characters()).max().unwrap_or(0)
            }
            Item::Fenced(_, inner) => inner.characters() + 2,
            Item::Value(_, inner) => inner.characters(),
        }
    }

    pub fn write(&self, kind: &'static str, format: Format) -> String {
        match format {
            Format::Text => text::item(self),
            Format::Latex => latex::item(self),
            Format::Svg => {
                let mut shapes = Vec::new();
                self.draw((0.0, 0.0), &mut shapes);
                Drawing { kind, size: self.size(), shapes }.write(format)
            }
        }
    }

    fn size(&self) -> Point {
        let stacked = |(width, height): Point, next: Point| (width.max(next.0), height + next.1);
        match self {
            Item::Text(style, text) => (style.width(text), LINE),
            Item::Value(_, inner) => inner.size(),
            Item::Tag(number) => (Style::Tag.width(&number.to_string()) + 8.0, LINE),
            Item::Variable(_, name) => (Style::Tag.width(name) + 8.0, LINE),
            Item::Handle { text, .. } => (Style::Note.width(text) + 4.0, LINE),
            Item::Row(items) => items
                .iter()
                .map(Item::size)
                .fold((0.0, LINE), |row, next| (row.0 + next.0, row.1.max(next.1))),
            Item::Column(items) => items.iter().map(Item::size).fold((0.0, 0.0), stacked),
            Item::Table(rows) => {
                let (width, height) = rows.iter().map(|(_, value)| value.size()).fold((0.0, 0.0), stacked);
                (indent(rows) + width, height)
            }
            Item::Fenced(fence, inner) => {
                let (width, height) = inner.size();
                let (across, down) = fence.padding(height);
                (width + 2.0 * across, height + 2.0 * down)
            }
        }
    }

    fn draw(&self, (mut x, mut y): Point, shapes: &mut Vec<Shape>) {
        match self {
            Item::Text(style, text) if !text.trim().is_empty() => {
                // SVG drops spaces at the ends of a text.
                x += style.width(&text[..text.len() - text.trim_start().len()]);
                shapes.push(Shape::text((x, y + LINE / 2.0 + BASELINE), *style, text.trim()));
            }
            Item::Text(..) => {}
            Item::Value(id, inner) => {
                let mut group = vec![Shape::Box { corner: (x, y), size: inner.size(), fill: Fill::Hit }];
                inner.draw((x, y), &mut group);
                shapes.push(Shape::Group(Role::Value(*id), group));
            }
            Item::Tag(number) => Item::Variable(*number, number.to_string()).draw((x, y), shapes),
            Item::Variable(number, name) => {
                let (width, top) = (self.size().0, y + (LINE - TAG_HEIGHT) / 2.0);
                let frame =
                    Shape::Box { corner: (x + 1.0, top), size: (width - 2.0, TAG_HEIGHT), fill: Fill::Frame };
                let name = Shape::centred((x + width / 2.0, top + 10.2), Style::Tag, name);
                shapes.push(Shape::Group(Role::Tag(*number), vec![frame, name]));
            }
            Item::Handle { key, is_folded, text } => {
                let hit = Shape::Box { corner: (x, y), size: self.size(), fill: Fill::Hit };
                let text = Shape::text((x + 2.0, y + LINE / 2.0 + BASELINE), Style::Note, text);
                shapes.push(Shape::Group(Role::Fold(key.clone(), *is_folded), vec![hit, text]));
            }
            Item::Row(items) => {
                let height = self.size().1;
                for item in items {
                    let size = item.size();
                    item.draw((x, y + beside(height, size.1)), shapes);
                    x += size.0;
                }
            }
            Item::Column(items) => {
                for item in items {
                    item.draw((x, y), shapes);
                    y += item.size().1;
                }
            }
            Item::Table(rows) => {
                let indent = indent(rows);
                for (name, value) in rows {
                    let height = value.size().1;
                    shapes.push(Shape::text(
                        (x, y + beside(height, LINE) + LINE / 2.0 + BASELINE),
                        Style::Feature,
                        &name.to_uppercase(),
                    ));
                    value.draw((x + indent, y), shapes);
                    y += height;
                }
            }
            Item::Fenced(fence, inner) => {
                let (width, height) = inner.size();
                let (across, down) = fence.padding(height);
                inner.draw((x + across, y + down), shapes);
                let (top, bottom) = (y + 2.0, y + height + 2.0 * down - 2.0);
                for (edge, inwards) in [(x + 1.5, 1.0), (x + width + 2.0 * across - 1.5, -1.0)] {
                    let tip = edge + inwards * (across - 3.5);
                    let points = match fence {
                        Fence::Square => vec![(tip, top), (edge, top), (edge, bottom), (tip, bottom)],
                        Fence::Angle => vec![(tip, top), (edge, (top + bottom) / 2.0), (tip, bottom)],
                        Fence::Difference => {
                            let (tip, middle) = (tip - inwards * MARK, (top + bottom) / 2.0);
                            shapes.push(Shape::centred(
                                (tip + inwards * 3.5, middle + 5.0),
                                Style::Plain,
                                "!",
                            ));
                            vec![(tip, top), (edge, middle), (tip, bottom)]
                        }
                    };
                    shapes.push(Shape::Line(Stroke::Ink, points));
                }
            }
        }
    }
}

impl Fence {
    /// Beside and above contents of this height.
    fn padding(self, height: f32) -> Point {
        match self {
            Fence::Square => (7.5, 2.5),
            Fence::Angle => ((6.5 + height / 20.0).min(15.0), 0.0),
            Fence::Difference => (Fence::Angle.padding(height).0 + MARK, 0.0),
        }
    }
}

/// How far down an item starts that stands beside a higher one. Halfway down a very high one it would be out of sight.
fn beside(height: f32, own: f32) -> f32 {
    ((height - own) / 2.0).min(if height > 12.0 * LINE { Fence::Square.padding(height).1 } else { height })
}

fn indent(rows: &[(String, Item)]) -> f32 {
    rows.iter().map(|(name, _)| Style::Feature.width(&name.to_uppercase())).fold(0.0, f32::max) + COLUMN_GAP
}

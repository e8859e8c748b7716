//! Nested rows, columns and brackets, and how they are drawn.

use super::drawing::{Drawing, Fill, Point, Role, Shape, Stroke, Style};
use super::{Format, latex, text};

const LINE: f32 = 21.0;
/// From the middle of a line to its baseline.
const BASELINE: f32 = 4.5;
const COLUMN_GAP: f32 = 9.0;
const TAG_HEIGHT: f32 = 13.0;

/// A list that would be wider, in characters, gets one member a line.
const MAX_ROW: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fence {
    Square,
    Angle,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Text(Style, String),
    Tag(usize),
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
            Item::Text(..) | Item::Tag(_) => self.clone(),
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
            Item::Text(_, text) => text::cells(text),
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
            Item::Tag(number) => {
                let (width, top) = (self.size().0, y + (LINE - TAG_HEIGHT) / 2.0);
                let frame =
                    Shape::Box { corner: (x + 1.0, top), size: (width - 2.0, TAG_HEIGHT), fill: Fill::Frame };
                let digits = Shape::centred((x + width / 2.0, top + 10.2), Style::Tag, &number.to_string());
                shapes.push(Shape::Group(Role::Tag(*number), vec![frame, digits]));
            }
            Item::Row(items) => {
                let height = self.size().1;
                for item in items {
                    let size = item.size();
                    item.draw((x, y + (height - size.1) / 2.0), shapes);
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
                        (x, y + height / 2.0 + BASELINE),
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
        }
    }
}

fn indent(rows: &[(String, Item)]) -> f32 {
    rows.iter().map(|(name, _)| Style::Feature.width(&name.to_uppercase())).fold(0.0, f32::max) + COLUMN_GAP
}

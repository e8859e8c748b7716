//! Shapes with coordinates, which become SVG or TikZ. The unit is a pixel, and y grows downwards.

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use super::{Format, latex, svg};

pub(super) type Point = (f32, f32);

/// The size of ordinary text.
pub(super) const EM: f32 = 16.0;

/// Left free around a drawing.
pub(super) const MARGIN: f32 = 8.0;

/// What a piece of text is, which decides its font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Plain,
    /// Words of the object language.
    Word,
    Type,
    Feature,
    /// A rule's name, or another aside.
    Note,
    Tag,
}

impl Style {
    pub fn size(self) -> f32 {
        match self {
            Style::Plain | Style::Word | Style::Type => EM,
            Style::Feature => 12.5,
            Style::Note | Style::Tag => 11.0,
        }
    }

    /// In Times, or in any font with its metrics.
    pub fn width(self, text: &str) -> f32 {
        text.nfd().map(advance).sum::<u32>() as f32 * self.size() / 1000.0
    }
}

/// In thousandths of the font's size.
fn advance(c: char) -> u32 {
    match c {
        ' ' | ',' | '.' | '\'' | '|' => 250,
        'i' | 'j' | 'l' | 't' | ':' | ';' | '/' | '\\' => 278,
        'f' | 'r' | 'I' | '(' | ')' | '[' | ']' | '-' | '!' | '`' => 333,
        's' | 'J' | '"' => 389,
        'a' | 'c' | 'e' | 'z' | '?' => 460,
        'F' | 'P' | 'S' | '+' | '<' | '=' | '>' | '~' => 560,
        'E' | 'L' | 'T' | 'Z' => 611,
        'B' | 'C' | 'R' => 667,
        'm' | '&' | '%' => 778,
        'M' | 'W' | '@' => 920,
        '…' | '→' => 1000,
        _ if c == 'w' || c == '∅' || c.is_uppercase() => 722,
        _ if c.is_ascii() => 500,
        _ => [0, 580, 1000][c.width().unwrap_or(1).min(2)],
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Ink,
    /// The branch to a head daughter.
    Head,
    Guide,
    /// A wide stroke in the colour of the paper, under a line that passes over others.
    Halo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fill {
    /// Only an outline.
    Frame,
    Tint,
    /// Invisible, for an editor to highlight.
    Hit,
}

/// What a group of shapes stands for, so that an editor can react to it.
#[derive(Clone, Debug)]
pub(super) enum Role {
    Node(usize),
    /// A word, with the node that brings it.
    Word(usize),
    Tag(usize),
    /// A value in a matrix.
    Value(usize),
    /// The handle with this key, and whether its part is folded.
    Fold(String, bool),
    /// The type of this name, in a hierarchy.
    Type(String),
    /// Has this tooltip.
    Titled(String),
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// `at` lies on the baseline, at the start of the text or under its centre.
    Text {
        at: Point,
        is_centred: bool,
        style: Style,
        text: String,
    },
    Line(Stroke, Vec<Point>),
    Box {
        corner: Point,
        size: Point,
        fill: Fill,
    },
    Group(Role, Vec<Shape>),
}

impl Shape {
    pub fn text(at: Point, style: Style, text: &str) -> Shape {
        Shape::Text { at, is_centred: false, style, text: text.into() }
    }

    pub fn centred(at: Point, style: Style, text: &str) -> Shape {
        Shape::Text { at, is_centred: true, style, text: text.into() }
    }
}

pub(super) struct Drawing {
    /// Such as `tree` or `matrix`.
    pub kind: &'static str,
    /// Without the margin.
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Drawing {
    pub fn write(&self, format: Format) -> String {
        if format == Format::Latex { latex::drawing(self) } else { svg::drawing(self) }
    }
}

/// A coordinate, to a tenth of a pixel.
pub(super) fn rounded(value: f32) -> f32 {
    // Adding zero turns -0 into 0.
    (value * 10.0).round() / 10.0 + 0.0
}

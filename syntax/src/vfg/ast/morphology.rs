//! The parts of the tree for lexical rules and spellings.

use super::{Desc, Goal, Literal, Name, Weight};
use crate::text::Span;

/// `inflection name: Input => Output spelled Cells where Goals.`, or the same with `lexical`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexicalRule {
    pub is_inflection: bool,
    pub name: Name,
    pub weight: Option<Box<Weight>>,
    pub input: Desc,
    pub output: Desc,
    /// Empty without `spelled`.
    pub cells: Vec<Cell>,
    pub goals: Vec<Goal>,
}

/// A cell of a paradigm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub spelling: CellSpelling,
    pub desc: Option<Desc>,
    /// The description as it is written, with single spaces.
    pub label: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CellSpelling {
    Named(Name),
    Change(SpellingChange),
}

/// `RULE D "form"`, after `except`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exception {
    pub rule: Name,
    pub desc: Option<Desc>,
    pub form: Literal,
}

/// `letters name = "a", "b".`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Letters {
    pub name: Name,
    pub members: Vec<Literal>,
}

/// `spelling name = Change, Change.`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    pub name: Name,
    pub changes: Vec<SpellingChange>,
}

/// `"…" -> "…"`, or just the right side, which then changes `"~"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpellingChange {
    pub from: Option<SpellingPattern>,
    pub to: SpellingPattern,
}

/// The span includes the quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpellingPattern {
    pub pieces: Vec<PatternPiece>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternPiece {
    Letters(String),
    /// `~`
    Rest(Span),
    /// `{name}` or `{s(name)}`. The name is that of a class, perhaps followed by digits.
    Member {
        name: Name,
        changed_by: Option<Name>,
    },
}

impl SpellingChange {
    /// Those of both sides, in text order.
    pub fn pieces(&self) -> impl Iterator<Item = &PatternPiece> {
        self.from.iter().chain([&self.to]).flat_map(|side| &side.pieces)
    }
}

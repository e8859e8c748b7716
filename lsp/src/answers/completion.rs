//! What can be typed at the cursor.

use vorfeld_syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Declaration,
    Keyword,
    Type,
    Feature,
    Template,
    Relation,
    Variable,
    Atom,
    Word,
    File,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Text(String),
    /// A placeholder for the user to fill in.
    Blank(String),
}

#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) label: String,
    pub(crate) kind: ItemKind,
    pub(crate) detail: Option<String>,
    pub(crate) doc: Option<String>,
    pub(crate) insert: Vec<Piece>,
}

#[derive(Debug)]
pub(crate) struct Completions {
    /// The likeliest first.
    pub(crate) items: Vec<Item>,
    /// What has been typed, and is replaced.
    pub(crate) span: Span,
    /// Whether the list was cut short, so that the editor must ask again as more is typed.
    pub(crate) is_partial: bool,
}

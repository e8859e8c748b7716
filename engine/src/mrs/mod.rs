//! Minimal Recursion Semantics: the meanings of DELPH-IN grammars.

mod extraction;
mod key;
mod simple;
mod vpm;

use std::ops::Range;

pub use extraction::MrsLayout;
pub use vpm::{Vpm, VpmLine, VpmMatch, VpmSection};

/// It is displayed as SimpleMRS, on one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mrs {
    top: Option<usize>,
    index: Option<usize>,
    predications: Vec<Predication>,
    handle_constraints: Vec<MrsConstraint>,
    /// `None` if the grammar has no ICONS.
    individual_constraints: Option<Vec<MrsConstraint>>,
    /// All else refers to them by their index.
    variables: Vec<MrsVariable>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct MrsVariable {
    /// Such as `x` or `e`.
    sort: String,
    properties: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Predication {
    predicate: String,
    /// Whether the predicate is written in quotes.
    is_string: bool,
    /// The characters of the sentence that it stems from.
    span: Option<Range<usize>>,
    /// `LBL` comes first.
    roles: Vec<(String, RoleValue)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum RoleValue {
    Variable(usize),
    Constant(String),
}

/// Such as `h1 qeq h2`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct MrsConstraint {
    left: usize,
    name: String,
    right: usize,
}

/// A predicate without the ending that older grammars give it.
fn short_predicate(predicate: &str) -> &str {
    predicate.strip_suffix("_rel").unwrap_or(predicate)
}

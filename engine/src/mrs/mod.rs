//! Minimal Recursion Semantics: the meanings of DELPH-IN grammars.

mod extraction;
mod key;
mod names;
mod simple;
mod subsumption;
mod vpm;

use std::ops::Range;

pub use extraction::MrsLayout;
pub(crate) use names::{TypeNames, normal_predicate};
pub(crate) use subsumption::Subsumption;
pub(crate) use vpm::name_of;
pub use vpm::{Vpm, VpmBackwardLine, VpmLine, VpmMatch, VpmSection};

/// It is displayed as SimpleMRS, on one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub predications: Vec<Predication>,
    pub handle_constraints: Vec<MrsConstraint>,
    /// `None` if the grammar has no ICONS.
    pub individual_constraints: Option<Vec<MrsConstraint>>,
    /// All else refers to them by their index.
    pub variables: Vec<MrsVariable>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MrsVariable {
    /// Such as `x` or `e`.
    pub sort: String,
    pub properties: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Predication {
    pub predicate: String,
    /// Whether the predicate is written in quotes.
    pub is_string: bool,
    /// The characters of the sentence that it stems from.
    pub span: Option<Range<usize>>,
    /// `LBL` comes first.
    pub roles: Vec<(String, RoleValue)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum RoleValue {
    Variable(usize),
    Constant(String),
}

/// Such as `h1 qeq h2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MrsConstraint {
    pub left: usize,
    pub name: String,
    pub right: usize,
}

/// A predicate without the ending that older grammars give it.
fn short_predicate(predicate: &str) -> &str {
    predicate.strip_suffix("_rel").unwrap_or(predicate)
}

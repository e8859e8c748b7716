//! Stems, lexical rules and their spellings. The lexicon is never multiplied out: a word is derived when it is
//! met in a sentence, or wanted by the generator.

mod affixes;
mod analysis;
mod clipping;
mod derivation;
mod realisation;
mod segmentation;
mod signs;
mod spelling;
mod suggestion;

use std::sync::Arc;

pub(crate) use affixes::Spelled;
pub use analysis::Morphology;
pub use derivation::{DerivedEntry, Deriver, LexicalStep};
pub(crate) use realisation::WordRecipe;
pub(crate) use segmentation::Segmentation;
pub use spelling::{Spelling, SpellingChange, SpellingPiece};

use crate::clause::Carry;
use crate::unification::{Origin, Structure};

/// An `inflection`, which makes a word of a stem, or a `lexical` rule, which makes a stem of a stem or a word
/// of a word.
#[derive(Clone, Debug)]
pub struct LexicalRule {
    pub name: String,
    pub is_inflection: bool,
    /// A rule without `spelled` has one.
    pub cells: Vec<ParadigmCell>,
    pub weight: f64,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct ParadigmCell {
    /// `None` if the form stays as it is.
    pub spelling: Option<Arc<Spelling>>,
    /// The cell's description as it is written; empty if it has none.
    pub label: String,
    /// The alternatives of the rule, with the cell's description as part of the output.
    pub rewrites: Vec<Rewrite>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Rewrite {
    /// Its roots are the output, the input and `self`.
    pub structure: Arc<Structure>,
    /// The further words that it brings.
    pub literals: Vec<Vec<String>>,
    pub carry: Carry,
}

/// `except RULE D "form"`
#[derive(Clone, Debug)]
pub struct Exception {
    pub rule: String,
    /// The alternatives of `D`, with no constraints applied inside them. Empty if there is no `D`.
    pub descriptions: Vec<Structure>,
    pub form: String,
    pub origin: Origin,
}

impl LexicalRule {
    pub fn rewrites(&self) -> impl Iterator<Item = &Rewrite> {
        self.cells.iter().flat_map(|cell| &cell.rewrites)
    }
}

impl ParadigmCell {
    /// The fewest letters that it can add to a form. Negative if it can shorten one.
    pub fn least_growth(&self) -> isize {
        self.spelling.as_ref().map_or(0, |spelling| spelling.least_growth())
    }
}

//! Pictures of parses, for the terminal, the editors and papers.
//!
//! Trees and charts are laid out once, in units that are cells for text and pixels otherwise. Matrices and
//! order domains are [`item::Item`]s: rows, columns and brackets, which each format sets in its own way.

mod chart;
mod domain;
mod drawing;
mod hierarchy;
mod item;
mod latex;
mod matrix;
mod paradigm;
mod semantics;
mod svg;
mod text;
mod tree;

pub use chart::chart;
pub use domain::domain;
pub use hierarchy::{Neighbourhood, hierarchy};
pub use matrix::{Fold, Folding, Matrix, TracedValue, entry, matrix, rule, template};
pub use paradigm::{Paradigm, ParadigmRow};
pub use semantics::{dependencies, mrs};
pub use text::Area;
pub use tree::{Node, derivation, nodes, tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Lines for a fixed-width font, each with its line end.
    Text,
    /// One `svg` element without styles, scripts or ids, so that it can be put into a page.
    Svg,
    /// A fragment whose first line names the packages that it needs.
    Latex,
}

/// Stands for a phrase without words.
const SILENCE: &str = "∅";

/// The words at these ascending positions, with `…` for each gap.
pub fn spell(words: &[String], positions: &[usize]) -> String {
    let run = |run: &[usize]| {
        run.iter().map(|&at| words[at].as_str()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    runs(positions).map(run).collect::<Vec<_>>().join(" … ")
}

/// The stretches of adjacent positions.
fn runs(positions: &[usize]) -> impl Iterator<Item = &[usize]> {
    positions.chunk_by(|a, b| a + 1 == *b)
}

/// Control characters would steer a terminal, and XML forbids them.
fn printable(c: char) -> char {
    if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { char::REPLACEMENT_CHARACTER } else { c }
}

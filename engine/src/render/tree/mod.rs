//! The derivation tree over the words in sentence order, so that the branches of discontinuous phrases cross.

mod draw;
mod layout;
#[cfg(test)]
mod tests;
mod text;

use super::{Format, spell};
use crate::forest::Reading;

/// A phrase of a reading, as the tree shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// An index into the reading's phrases.
    pub phrase: usize,
    /// An index into the nodes.
    pub parent: Option<usize>,
    pub label: String,
    pub words: String,
}

/// In preorder. A node's index is its `data-node` in the SVG.
pub fn nodes(reading: &Reading) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(reading.phrases.len());
    let mut open: Vec<_> =
        reading.phrases.len().checked_sub(1).map(|root| (root, None)).into_iter().collect();
    while let Some((index, parent)) = open.pop() {
        let phrase = &reading.phrases[index];
        open.extend(phrase.daughters.iter().rev().map(|&daughter| (daughter, Some(nodes.len()))));
        let label = if phrase.category.is_empty() { &phrase.name } else { &phrase.category }.clone();
        nodes.push(Node { phrase: index, parent, label, words: spell(&reading.words, &phrase.positions) });
    }
    nodes
}

/// A head daughter has a `^` in text, and a heavy branch in the other formats.
pub fn tree(reading: &Reading, format: Format) -> String {
    match format {
        Format::Text => text::write(reading),
        _ => draw::draw(reading).write(format),
    }
}

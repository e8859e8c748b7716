//! The derivation tree over the words in sentence order, so that the branches of discontinuous phrases cross.

mod draw;
mod layout;
#[cfg(test)]
mod tests;
mod text;

use super::{Format, spell};
use crate::forest::{Licence, Reading};
use layout::{Vertex, vertices};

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

/// A head daughter has a `^` in text, and a heavy branch in the other formats. The tree of a TDL grammar has only the
/// labels: its rules mark no heads, and [`derivation`] names them.
pub fn tree(reading: &Reading, format: Format) -> String {
    let mut vertices = vertices(reading);
    for vertex in vertices.iter_mut().filter(|_| reading.derivation.is_some()) {
        (vertex.rule, vertex.is_head) = (None, false);
    }
    write(vertices, format)
}

/// The same tree, with the name of its rule or entry on each node.
pub fn derivation(reading: &Reading, format: Format) -> String {
    let (nodes, mut vertices) = (nodes(reading), vertices(reading));
    for vertex in vertices.iter_mut().filter(|vertex| !vertex.daughters.is_empty()) {
        let phrase = &reading.phrases[nodes[vertex.node].phrase];
        let name = phrase.entry_name.as_deref().unwrap_or(&phrase.name);
        vertex.label = if phrase.licence == Licence::Word { "" } else { name };
        vertex.rule = None;
        vertex.is_head &= reading.derivation.is_none();
    }
    write(vertices, format)
}

fn write(vertices: Vec<Vertex>, format: Format) -> String {
    match format {
        Format::Text => text::write(vertices),
        _ => draw::draw(vertices).write(format),
    }
}

//! Tokens or words between vertices. A sentence is any path from the first vertex to the last.

use std::sync::Arc;

use crate::unification::Structure;

#[derive(Clone)]
pub(crate) struct LatticeItem<T> {
    pub start: usize,
    pub end: usize,
    pub structure: Arc<Structure>,
    /// `None` if a rule has made the item.
    pub content: Option<T>,
}

/// The vertices are numbered from the left, so every item starts before it ends.
pub(crate) struct Lattice<T> {
    /// An item that is removed leaves a hole, so that the indices of the others stay.
    pub items: Vec<Option<LatticeItem<T>>>,
    pub last_vertex: usize,
}

impl<T> Lattice<T> {
    pub fn iter(&self) -> impl Iterator<Item = &LatticeItem<T>> {
        self.items.iter().flatten()
    }

    /// Makes room for a new vertex with this number.
    pub fn insert_vertex(&mut self, vertex: usize) {
        self.renumber(|old| old + usize::from(old >= vertex));
    }

    /// Drops the vertices that no item touches, as those inside tokens that have been joined.
    pub fn drop_unused_vertices(&mut self) {
        let ends = self.iter().flat_map(|item| [item.start, item.end]);
        let mut used: Vec<usize> = ends.chain([0, self.last_vertex]).collect();
        used.sort_unstable();
        used.dedup();
        self.renumber(|old| used.partition_point(|&vertex| vertex < old));
    }

    fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.items
            .iter_mut()
            .flatten()
            .for_each(|item| (item.start, item.end) = (new(item.start), new(item.end)));
        self.last_vertex = new(self.last_vertex);
    }
}

//! Looks for two types that clash, without unifying. It ignores what is shared, so it can miss a failure, but it
//! copies nothing.

use super::{Cell, Link, Node, Structure, Unifier};
use crate::types::{Feature, Signature};

/// A shared value is visited once for each path to it, so the search must be cut short somewhere.
const MAX_VISITS: usize = 2000;

/// A place where values are stored.
pub(crate) trait Store {
    fn value(&self, node: Node) -> (Cell, &[Link]);
}

impl Store for Structure {
    #[inline]
    fn value(&self, node: Node) -> (Cell, &[Link]) {
        let cell = self.cell(node);
        (cell, if let Cell::Typed(_, features) = cell { &self.links[features.range()] } else { &[] })
    }
}

impl Store for Unifier<'_> {
    fn value(&self, node: Node) -> (Cell, &[Link]) {
        let cell = self.cell(node);
        (cell, if let Cell::Typed(_, features) = cell { &self.links[features.range()] } else { &[] })
    }
}

pub(crate) struct ClashSearch<'a, A, B> {
    signature: &'a Signature,
    stores: (&'a A, &'a B),
    visits: usize,
    /// Once a clash is found, the path to it, from the last feature to the first.
    pub path: Vec<Feature>,
    /// The two values there.
    pub values: [Cell; 2],
}

/// Whether two values clash, whatever lies below them.
#[inline]
pub(crate) fn excludes(signature: &Signature, a: Cell, b: Cell) -> bool {
    match (a, b) {
        (Cell::Typed(s, _), Cell::Typed(t, _)) => signature.meet(s, t).is_none(),
        (Cell::Typed(ty, _), Cell::Term(..)) | (Cell::Term(..), Cell::Typed(ty, _)) => {
            !signature.admits_strings(ty)
        }
        (Cell::Term(f, _), Cell::Term(g, _)) => f != g,
        (Cell::Nil, Cell::Cons(..)) | (Cell::Cons(..), Cell::Nil) => true,
        _ => false,
    }
}

impl<'a, A: Store, B: Store> ClashSearch<'a, A, B> {
    pub fn new(signature: &'a Signature, left: &'a A, right: &'a B) -> Self {
        ClashSearch { signature, stores: (left, right), visits: 0, path: Vec::new(), values: [Cell::Nil; 2] }
    }

    /// If true, the two values do not unify.
    pub fn finds(&mut self, a: Node, b: Node) -> bool {
        match [self.stores.0.value(a).0, self.stores.1.value(b).0] {
            values if excludes(self.signature, values[0], values[1]) => {
                self.values = values;
                true
            }
            [Cell::Cons(first, rest), Cell::Cons(other_first, other_rest)] => {
                self.finds_at(Feature::FIRST, first, other_first)
                    || self.finds_at(Feature::REST, rest, other_rest)
            }
            _ => self.finds_below(a, b),
        }
    }

    fn finds_at(&mut self, feature: Feature, a: Node, b: Node) -> bool {
        self.visits += 1;
        let is_found = self.visits < MAX_VISITS && self.finds(a, b);
        self.path.extend(is_found.then_some(feature));
        is_found
    }

    /// The same, whatever the types of the two values themselves.
    pub fn finds_below(&mut self, a: Node, b: Node) -> bool {
        let (mut left, mut right) = (self.stores.0.value(a).1, self.stores.1.value(b).1);
        while let ([mine, ..], [theirs, ..]) = (left, right)
            && self.visits < MAX_VISITS
        {
            if mine.key == theirs.key && self.finds_at(Feature(mine.key), mine.node, theirs.node) {
                return true;
            }
            (left, right) =
                (&left[usize::from(mine.key <= theirs.key)..], &right[usize::from(theirs.key <= mine.key)..]);
        }
        false
    }
}

impl Structure {
    /// A quick test of two roots. If it is true, they do not unify.
    pub fn surely_clashes(
        &self,
        root: usize,
        other: &Structure,
        other_root: usize,
        signature: &Signature,
    ) -> bool {
        ClashSearch::new(signature, self, other).finds(self.root(root), other.root(other_root))
    }
}

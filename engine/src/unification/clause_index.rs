//! Finds the clauses of a relation that a call can use, by the tops of its arguments.

use rustc_hash::FxHashMap;

use super::{Cell, Structure};
use crate::types::{Signature, Symbol, Type};

/// Values with different tops do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Top {
    Term(Symbol, u32),
    Leaf(Type),
    Nil,
    Cons,
}

impl Top {
    fn of(signature: &Signature, cell: Cell) -> Option<Top> {
        match cell {
            Cell::Term(functor, arguments) => Some(Top::Term(functor, arguments.len)),
            Cell::Typed(ty, _) if signature.is_leaf(ty) => Some(Top::Leaf(ty)),
            Cell::Nil => Some(Top::Nil),
            Cell::Cons(..) => Some(Top::Cons),
            _ => None,
        }
    }
}

/// The numbers of the clauses, ascending, by a parameter and its top. `None` is for a parameter without one.
#[derive(Clone, Debug, Default)]
pub struct ClauseIndex(FxHashMap<(usize, Option<Top>), Vec<u32>>);

impl ClauseIndex {
    pub(super) fn new<'a>(
        signature: &Signature,
        clauses: impl Iterator<Item = &'a Structure>,
    ) -> ClauseIndex {
        let mut index = ClauseIndex::default();
        for (number, clause) in (0..).zip(clauses) {
            for at in 0..clause.roots as usize {
                index
                    .0
                    .entry((at, Top::of(signature, clause.cell(clause.root(at)))))
                    .or_default()
                    .push(number);
            }
        }
        index
    }

    /// The clauses that the most telling argument leaves, in two ascending lists. `None` if no argument tells anything.
    pub(super) fn candidates(
        &self,
        signature: &Signature,
        arguments: impl Iterator<Item = Cell>,
    ) -> Option<[&[u32]; 2]> {
        let lists = |(at, cell)| {
            let tops = [Some(Top::of(signature, cell)?), None];
            Some(tops.map(|top| self.0.get(&(at, top)).map_or(&[][..], Vec::as_slice)))
        };
        arguments.enumerate().filter_map(lists).min_by_key(|[own, open]| own.len() + open.len())
    }
}

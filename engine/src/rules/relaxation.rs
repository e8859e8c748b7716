//! The one violation that is allowed while a failed parse is diagnosed.

use crate::unification::{Attempt, Cell, Fail, Node, Unifier};

/// Which kinds of violation a derivation may have. Each level allows those of the levels before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Leniency {
    Strict,
    /// A missing phrase or a stutter.
    Missing,
    /// Also a clash within a daughter.
    Clash,
    /// The same clash any number of times. One wrong value in a grammar clashes wherever it is used.
    Recurring,
    /// Also a daughter of another type, so that anything can stand anywhere.
    Category,
    /// Also a list of another length. That accepts almost any sentence, so it only hints at a slip in the grammar.
    Shape,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Relaxation {
    #[default]
    None,
    Missing,
    Stutter,
    /// Two types or functors, in order of their ids.
    Clash(u32, u32),
}

impl Relaxation {
    /// Combines the violations of two parts. Fails if that makes two, since only one is allowed.
    pub fn and(self, other: Relaxation, leniency: Leniency) -> Attempt<Relaxation> {
        match (self, other) {
            (Relaxation::None, only) | (only, Relaxation::None) => Ok(only),
            (Relaxation::Clash(..), _) if self == other && leniency >= Leniency::Recurring => Ok(self),
            _ => Err(Fail),
        }
    }

    /// The relaxation that tolerates this clash.
    pub fn clash(unifier: &Unifier, (a, b): (Node, Node), leniency: Leniency) -> Attempt<Relaxation> {
        let id = |node: Node| match unifier.cell(node) {
            Cell::Typed(ty, _) => Ok(ty.0),
            Cell::Term(functor, _) => Ok(!functor.0),
            Cell::Nil | Cell::Cons(..) if leniency == Leniency::Shape => Ok(u32::MAX / 2),
            _ => Err(Fail),
        };
        let (a, b) = (id(a)?, id(b)?);
        Ok(Relaxation::Clash(a.min(b), a.max(b)))
    }
}

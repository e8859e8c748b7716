//! The one thing that a derivation is let off, when looking for what stops a parse.

use crate::machine::{Fail, Machine, Outcome};
use crate::structure::{Cell, Node};

/// Which fault a derivation may have.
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    #[default]
    None,
    Missing,
    Stutter,
    /// Two types or functors, in order of their ids.
    Clash(u32, u32),
}

impl Fault {
    /// Fails if that makes two faults.
    pub fn and(self, other: Fault, leniency: Leniency) -> Outcome<Fault> {
        match (self, other) {
            (Fault::None, only) | (only, Fault::None) => Ok(only),
            (Fault::Clash(..), _) if self == other && leniency >= Leniency::Recurring => Ok(self),
            _ => Err(Fail),
        }
    }

    /// Fails for lists and strings, since letting their shapes pass would excuse almost anything.
    pub fn clash(machine: &Machine, (a, b): (Node, Node)) -> Outcome<Fault> {
        let id = |node: Node| match machine.cell(node) {
            Cell::Typed(ty, _) => Ok(ty.0),
            Cell::Term(functor, _) => Ok(!functor.0),
            _ => Err(Fail),
        };
        let (a, b) = (id(a)?, id(b)?);
        Ok(Fault::Clash(a.min(b), a.max(b)))
    }
}

//! A failed unification, described for a message.

use super::{path_to, sketch};
use crate::unification::{Node, Origin, Unifier};

/// Two values that do not unify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// Which root leads to them, if any does.
    pub root: Option<usize>,
    /// From that root, such as `subcat.1.case`; list members and arguments count from 1.
    pub path: String,
    /// Each value in the language's notation, and where it was written.
    pub values: [(String, Origin); 2],
    /// The value would contain itself; both values are then the same.
    pub cyclic: bool,
}

impl Clash {
    pub(crate) fn new(
        unifier: &Unifier,
        roots: &[Node],
        (a, b): (Node, Node),
        stand_ins: &[(Node, Node)],
    ) -> Clash {
        let mut targets = vec![unifier.resolve(a), unifier.resolve(b)];
        let slots = stand_ins.iter().filter(|(_, value)| targets.contains(&unifier.resolve(*value)));
        targets.extend(slots.map(|(slot, _)| unifier.resolve(*slot)).collect::<Vec<_>>());
        let place = path_to(unifier, roots, &targets);
        Clash {
            root: place.as_ref().map(|(root, _)| *root),
            path: place.map(|(_, path)| path).unwrap_or_default(),
            values: [a, b].map(|node| (sketch(unifier, node), unifier.origin(node))),
            cyclic: a == b,
        }
    }
}

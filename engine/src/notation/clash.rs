//! A failed unification, described for a message.

use super::{path_to, sketch};
use crate::unification::{Machine, Node, Origin};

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
        machine: &Machine,
        roots: &[Node],
        (a, b): (Node, Node),
        stand_ins: &[(Node, Node)],
    ) -> Clash {
        let mut targets = vec![machine.resolve(a), machine.resolve(b)];
        let slots = stand_ins.iter().filter(|(_, value)| targets.contains(&machine.resolve(*value)));
        targets.extend(slots.map(|(slot, _)| machine.resolve(*slot)).collect::<Vec<_>>());
        let place = path_to(machine, roots, &targets);
        Clash {
            root: place.as_ref().map(|(root, _)| *root),
            path: place.map(|(_, path)| path).unwrap_or_default(),
            values: [a, b].map(|node| (sketch(machine, node), machine.origin(node))),
            cyclic: a == b,
        }
    }
}

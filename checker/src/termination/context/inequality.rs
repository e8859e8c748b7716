//! What is known of the sizes of a relation's arguments.

use std::rc::Rc;

/// What a size counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Norm {
    /// The nodes of the value, as a tree.
    Nodes,
    /// The members of a list.
    Length,
}

/// The arguments at `larger` together exceed those at `smaller` by this much at least.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inequality {
    pub(crate) larger: Vec<usize>,
    pub(crate) smaller: Vec<usize>,
    pub(crate) by: i64,
}

pub(crate) type Inequalities = Rc<[Inequality]>;

impl Inequality {
    pub(crate) fn implies(&self, other: &Inequality, norm: Norm) -> bool {
        let (added, dropped) =
            (other.larger.len() + self.smaller.len(), self.larger.len() + other.smaller.len());
        let spare = if norm == Norm::Nodes { added as i64 - dropped as i64 } else { 0 };
        self.larger.iter().all(|at| other.larger.contains(at))
            && other.smaller.iter().all(|at| self.smaller.contains(at))
            && self.by + spare >= other.by
    }
}

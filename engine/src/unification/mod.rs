//! Typed feature structures, their unification, and the goals that wait on them.

mod application;
mod constraints;
mod copy;
mod declarations;
mod goals;
mod lists;
mod order;
mod records;
mod reduction;
mod structure;
mod unifier;
mod unify;

pub(crate) use copy::{Cut, Packing};
pub use declarations::{Constraint, Order, Relation};
pub(crate) use order::{Fit, Narrowing, questions};
pub(crate) use structure::{Cell, Link, LinkRange};
pub use structure::{GoalKind, Node, Origin, Structure};
pub(crate) use unifier::{Attempt, Goal, MAX_DEPTH, Provenance, Strings};
pub use unifier::{Fail, Machine, View, Waiting};

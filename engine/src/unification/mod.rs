//! Typed feature structures, their unification, and the goals that wait on them.

mod application;
mod appropriate;
mod clause_index;
mod constraints;
mod copy;
mod declarations;
mod expansion;
mod goals;
mod lists;
mod order;
mod records;
mod reduction;
mod structure;
mod subsumption;
mod type_clash;
mod unifier;
mod unify;

pub(crate) use copy::{Cut, Packing};
pub use declarations::{Constraint, Order, Relation};
pub(crate) use expansion::Defect;
pub use expansion::{Expansions, KnownExpansions};
pub(crate) use order::{Fit, Narrowing, questions};
pub(crate) use structure::{Cell, Link, LinkRange};
pub use structure::{GoalKind, Node, Origin, Structure};
pub(crate) use subsumption::SubsumptionTest;
pub(crate) use type_clash::{ClashSearch, excludes};
pub(crate) use unifier::{Attempt, Goal, MAX_DEPTH, Provenance, Strings};
pub use unifier::{Fail, Unifier, View, Waiting};

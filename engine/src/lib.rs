//! Parses, generates and explains with a compiled grammar. It does no I/O and knows no syntax.
#![allow(dead_code, unused_imports)]

mod budget;
mod choices;
mod clause;
mod grammar;
mod machine;
pub mod notation;
mod pattern;
mod positions;
mod program;
mod reading;
mod signature;
mod structure;
mod values;

pub use budget::{Budget, Stop};
pub use clause::{Alternative, Clash, Clause, Constraint, MAX_ALTERNATIVES, Unsolved, Variable};
pub use grammar::{Entry, Grammar, Order, Relation, Rule, Start};
pub use machine::{Fail, Machine, View, Waiting};
pub use pattern::Pattern;
pub use positions::MAX_WORDS;
pub use reading::{Licence, Phrase, Reading, Unit};
pub use signature::{Feature, Signature, Symbol, Type, ValueType};
pub use structure::{GoalKind, Node, Origin, Structure};
pub use values::{Value, ValueId, Values};

//! Parses, generates and explains with a compiled grammar. It does no I/O and knows no syntax.

mod automaton;
mod budget;
mod choices;
mod clause;
mod describe;
mod forest;
mod generate;
mod grammar;
mod lexicon;
mod machine;
pub mod notation;
mod parse;
mod pattern;
mod positions;
mod program;
mod reading;
mod replay;
mod signature;
mod statistics;
mod structure;
mod tree;
mod values;

pub use budget::{Budget, Stop};
pub use clause::{Alternative, Clash, Clause, Constraint, MAX_ALTERNATIVES, Unsolved, Variable};
pub use forest::Count;
pub use generate::{Generation, Obstacle, Sample, generate, sample};
pub use grammar::{Entry, Grammar, Order, Relation, Rule, Start};
pub use machine::{Fail, Machine, View, Waiting};
pub use parse::{Parse, Parser};
pub use pattern::Pattern;
pub use positions::MAX_WORDS;
pub use reading::{Constituent, Licence, Phrase, Reading, Unit};
pub use signature::{Feature, Signature, Symbol, Type, ValueType};
pub use statistics::{RuleStatistics, Statistics};
pub use structure::{GoalKind, Node, Origin, Structure};
pub use values::{Value, ValueId, Values};

//! Parses, generates and explains with a compiled grammar. It does no I/O and knows no syntax.
//!
//! The folders are layers; `docs/architecture.md` gives their order.

mod clause;
mod explain;
mod filter;
mod forest;
mod generate;
mod grammar;
pub mod notation;
mod parse;
mod positions;
pub mod render;
mod rules;
mod support;
mod types;
mod unification;

pub use clause::{Alternative, Clause, Constraint, MAX_ALTERNATIVES, Unsolved, Variable};
pub use explain::{Cause, CauseKind, Explanation, explain};
pub use forest::{Constituent, Count, Licence, Phrase, Reading, Unit};
pub use generate::{Generation, Obstacle, Sample, generate, sample};
pub use grammar::{Entry, Grammar, Rule, Start, lower_case_forms};
pub use notation::{Clash, Value, ValueId, Values};
pub use parse::{Parse, Parser};
pub use render as picture;
pub use rules::{PreparedGrammar, RuleStatistics, Statistics};
pub use support::{Budget, MAX_WORDS, Stop};
pub use types::{Feature, Pattern, Signature, Symbol, Type, ValueType};
pub use unification::{Fail, GoalKind, Machine, Node, Order, Origin, Relation, Structure, View, Waiting};

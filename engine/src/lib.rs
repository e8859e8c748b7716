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

pub use clause::{
    Alternative, Carry, Clause, DefaultScope, DefaultValue, MAX_ALTERNATIVES, Purpose, Side, Statement,
    Theory, Unsolved, Variable,
};
pub use explain::{Cause, CauseKind, Explanation, explain};
pub use forest::{Constituent, Count, Licence, Meaning, Phrase, Reading, Score, Unit};
pub use generate::{Generation, Obstacle, Sample, generate, generate_coarsely, sample};
pub use grammar::{
    DerivedEntry, Deriver, Entry, Exception, Grammar, LexicalRule, LexicalStep, Morphology, ParadigmCell,
    Rewrite, Rule, Spelling, SpellingChange, SpellingPiece, Start, lower_case_forms,
};
pub use notation::{Clash, Value, ValueId, Values};
pub use parse::{Parse, Parser};
pub use render as picture;
pub use rules::{PreparedGrammar, RuleStatistics, Statistics};
pub use support::{Budget, MAX_WORDS, Stop};
pub use types::{Feature, Pattern, Signature, Symbol, Type, ValueType};
pub use unification::{
    Constraint, Fail, GoalKind, Machine, Node, Order, Origin, Relation, Structure, View, Waiting,
};

//! Parses, generates and explains with a compiled grammar. It does no I/O and knows no syntax.
//!
//! The folders are layers; `docs/architecture.md` gives their order.

mod clause;
mod explain;
mod filter;
mod forest;
mod generate;
mod grammar;
mod mrs;
pub mod notation;
mod parse;
mod positions;
pub mod render;
mod rules;
mod support;
mod tokens;
mod types;
mod unification;

pub use clause::{
    Alternative, Carry, Clause, DefaultScope, DefaultValue, MAX_ALTERNATIVES, Purpose, Side, Statement,
    Theory, Unexpandable, Unsolved, Variable,
};
pub use explain::{Blame, Cause, CauseKind, Explanation, NearMiss, explain, fragments};
pub use forest::{Constituent, Count, Licence, Meaning, NamedTree, Phrase, Reading, Score, Unit};
pub use generate::{Generation, Obstacle, Sample, generate, generate_coarsely, generate_from_mrs, sample};
pub use grammar::{
    DerivedEntry, Deriver, Entry, Exception, GenerationSettings, Grammar, Idioms, IrregularForm,
    LexicalPhases, LexicalRule, LexicalStep, Morphology, NodeLabel, ParadigmCell, Rewrite, Rule, Spelling,
    SpellingChange, SpellingPiece, Start, Trigger, TriggerLayout, lower_case_forms,
};
pub use mrs::{MrsLayout, Vpm, VpmBackwardLine, VpmLine, VpmMatch, VpmSection};
pub use notation::{Clash, Value, ValueId, Values};
pub use parse::{Parse, Parser};
pub use rules::{PreparedGrammar, RuleStatistics, Statistics};
pub use support::{Budget, MAX_WORDS, Stop};
pub use tokens::{MappingFault, MappingLayout, MappingRule, Regex, Repp, ReppStep, TokenLayout};
pub use types::{EditedLeaves, Feature, Pattern, Signature, Symbol, Type, TypeSet, TypedLists, ValueType};
pub use unification::{
    Constraint, Expansions, Fail, GoalKind, KnownExpansions, Node, Order, Origin, Relation, Structure,
    Unifier, View, Waiting,
};

//! Applies rules to categories, for parsing and for generation alike.

mod automaton;
mod daughter_order;
mod instances;
mod items;
mod prepared;
mod probes;
mod relaxation;
mod shared_paths;
mod statistics;
mod step;
pub(crate) mod stutter;
mod tables;
mod top_level;

pub(crate) use automaton::{ALL_RULES, Application, Automaton, Guide, Move, Moves, Target, Want};
pub(crate) use items::{Anchor, AnchorSide, Bundle, Category, PhonPart, Progress, State, StatesByKey};
pub use prepared::PreparedGrammar;
pub(crate) use probes::Opening;
pub(crate) use relaxation::Leniency;
pub use statistics::{RuleStatistics, Statistics};
pub(crate) use stutter::{Found, Marks};
pub(crate) use tables::Tables;

//! General tools that know nothing of grammars.

mod budget;
mod choices;
mod ids;
mod interner;
pub(crate) mod pool;
mod room;

pub(crate) use budget::MAX_REDUCTION_STEPS;
pub(crate) use budget::Meter;
pub use budget::{Budget, MAX_WORDS, Stop};
pub(crate) use choices::Choices;
pub(crate) use ids::Ids;
pub(crate) use interner::Interner;
pub(crate) use pool::{Pool, hash};
pub(crate) use room::Room;

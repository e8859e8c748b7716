//! The packed derivations of a chart: counting them, taking one out, and describing it as a reading.

mod count;
mod derivation;
pub(crate) mod describe;
mod packed;
mod reading;
mod replay;

pub use count::Count;
pub(crate) use derivation::{Branch, Step, Tree, Trees};
pub(crate) use packed::{Derivation, Forest, NONE};
pub use reading::{Constituent, Licence, Phrase, Reading, Unit};
pub(crate) use replay::{Replay, Stutter};

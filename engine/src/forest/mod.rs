//! The packed derivations of a chart: counting them, taking one out, and describing it as a reading.

mod count;
mod derivation;
pub(crate) mod describe;
mod meaning;
mod packed;
mod ranking;
mod reading;
mod refinement;
mod replay;
mod score;
mod selection;
mod udf;
mod whole_signs;

pub use count::Count;
pub(crate) use derivation::{Branch, Step, Tree, Trees};
pub use meaning::Meaning;
pub(crate) use packed::{Derivation, Forest, NONE, Part};
pub(crate) use ranking::Ranking;
pub use reading::{Constituent, Licence, Phrase, Reading, Unit};
pub(crate) use refinement::Refinement;
pub(crate) use replay::{Replay, Stutter};
pub use score::Score;
pub use udf::NamedTree;
pub(crate) use whole_signs::WholeSigns;

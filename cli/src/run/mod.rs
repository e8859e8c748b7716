//! Running a grammar: the flags that commands share, and work on several threads.

mod batch;
mod options;
pub mod workers;

pub use batch::Batch;
pub use options::{GrammarFiles, Limits, Subject, advise};
pub use workers::Supply;

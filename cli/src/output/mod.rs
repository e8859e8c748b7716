//! What the user gets back: text on the terminal, diagnostics with their source lines, and the exit status.

pub mod diagnostics;
mod progress;
mod status;
pub mod terminal;

pub use progress::Progress;
pub use status::{Failure, Result, Status, for_each};

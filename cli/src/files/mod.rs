//! Reading grammars and lists of sentences, and writing files safely.

mod read;
mod sentences;
mod write;

pub use read::{check, load, read, unreadable};
pub use sentences::{STANDARD_INPUT, Sentences};
pub use write::{rewrite, unwritable, write};

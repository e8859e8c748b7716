//! Reading grammars and lists of sentences, and writing files safely.

mod foreign;
mod read;
mod sentences;
mod write;

pub use foreign::{read_foreign, refuse_foreign};
pub use read::{check, load, read, unreadable};
pub use sentences::{STANDARD_INPUT, Sentences};
pub use write::{rewrite, unwritable, write};

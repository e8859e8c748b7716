//! Reading grammars, lists of sentences and profiles, and writing files safely.

mod foreign;
pub mod profile;
mod read;
mod sentences;
mod suite;
mod write;

pub use foreign::{read_foreign, refuse_foreign};
pub use read::{check, load, read, require_vfg, root_file, unreadable};
pub use sentences::{STANDARD_INPUT, Sentences};
pub use suite::Suite;
pub use write::{rewrite, unwritable, write};

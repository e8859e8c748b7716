//! A grammar's files: how they are read and imported, the declarations in them, and places in their text.

mod block;
mod file;
mod files;
mod imports;
mod keys;
mod origins;

pub(crate) use block::{Block, Chunk, Member};
pub(crate) use file::{Anchor, Held, Key, Sorts};
pub use file::{DeclId, Declaration, File, FileId, Place};
pub(crate) use files::normalize;
pub use files::{Disk, Files, Memory, ReadError, Source};
pub(crate) use imports::{Loaded, load};
pub(crate) use keys::KeyIndex;
pub(crate) use origins::{Origins, Trail};

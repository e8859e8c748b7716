//! The editor's buffers, the files on disk, and which of them imports which.

mod buffer;
mod cache;
mod configs;
mod import_graph;
mod inputs;
mod overlay;
mod search;
mod version;

pub(crate) use self::buffer::Buffer;
pub(crate) use self::cache::FileCache;
pub(crate) use self::import_graph::ImportGraph;
pub(crate) use self::inputs::Inputs;
pub(crate) use self::overlay::{FileKey, Overlay};
pub(crate) use self::search::{Found, Search, importable};

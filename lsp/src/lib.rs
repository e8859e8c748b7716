//! The language server.
//!
//! - `workspace` finds the grammars that a file belongs to, checks them and runs their tests;
//! - `features` answers an editor's questions about a checked file, in byte offsets and plain data;
//! - `protocol` alone knows the Language Server Protocol, and decides which thread does what.

#![forbid(unsafe_code)]

mod fault;
mod features;
mod protocol;
mod settings;
mod workspace;

pub use protocol::serve;

//! The language server. Each folder uses only those before it:
//!
//! - `answers`: the plain data that features give, with places as byte offsets;
//! - `vfg`: all that knows the syntax of `.vfg` files, such as completion and formatting;
//! - `tdl`: the same for the files of DELPH-IN grammars;
//! - `files`: the editor's buffers, the files on disk, and which of them imports which;
//! - `workspace`: the grammars that a file belongs to, their checks and their tests;
//! - `features`: one file for each question that an editor can ask;
//! - `protocol`: messages on the wire, and answers as the Language Server Protocol's types;
//! - `server`: which request calls which feature, and on which thread.

#![forbid(unsafe_code)]

mod answers;
mod discard;
mod features;
mod files;
#[cfg(test)]
mod fixture;
mod panics;
mod protocol;
mod server;
mod settings;
mod tdl;
mod vfg;
mod workspace;

pub use server::serve;

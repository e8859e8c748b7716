//! Reads and formats Vorfeld grammars, and translates other tools' formats.
//!
//! Nothing here does I/O or knows what a name means. [`parse`] always gives a tree, with errors beside it.
//! To read a file incrementally, cut it into [`chunks`] and parse only those whose text is new. A
//! [`ChunkIndex`] tells which those can be.

#![forbid(unsafe_code)]

pub mod ast;
mod change;
mod chunk;
mod chunk_index;
mod encoding;
mod format;
pub mod import;
mod lexer;
pub mod limits;
mod lines;
mod names;
mod parser;
mod quotes;
mod span;

pub use change::Change;
pub use chunk::{Chunk, chunks};
pub use chunk_index::ChunkIndex;
pub use encoding::{DecodeError, Decoded, EncodeError, Encoding, decode, encode};
pub use format::format;
pub use lexer::{Token, TokenKind};
pub use lines::{LineEnd, LineIndex, lines};
pub use names::{KEYWORDS, is_name, is_variable, nfc};
pub use parser::{parse, parse_desc, tokens};
pub use quotes::{quote_atom, quote_words};
pub use span::Span;

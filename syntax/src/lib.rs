//! Reads and formats Vorfeld grammars, reads DELPH-IN's ([`tdl`]), and translates other tools' formats.
//!
//! Nothing here does I/O or knows what a name means. [`parse`] always gives a tree, with errors beside it.
//! To read a file incrementally, cut it into [`chunks`] and parse only those whose text is new. A
//! [`ChunkIndex`] finds the chunks that an edit has touched.

#![forbid(unsafe_code)]

pub mod import;
pub mod limits;
pub mod tdl;
mod text;
mod vfg;

pub use text::{
    Change, DecodeError, Decoded, EncodeError, Encoding, LineEnd, LineIndex, Span, SyntaxError,
    declared_encoding, decode, decode_declared, encode, lines, nfc,
};
pub use vfg::{
    Chunk, ChunkIndex, KEYWORDS, Token, TokenKind, ast, chunks, format, is_name, is_variable, parse,
    parse_chunk, parse_desc, quote_atom, quote_words, tokens,
};

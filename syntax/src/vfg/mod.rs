//! Vorfeld's own grammar language, as `docs/language.md` specifies it: lexer, parser, tree and formatter.

pub mod ast;
mod chunk;
mod chunk_index;
pub(crate) mod format;
mod lexer;
pub(crate) mod names;
mod parser;
pub(crate) mod quotes;

pub use chunk::{Chunk, chunks};
pub use chunk_index::ChunkIndex;
pub use format::format;
pub use lexer::{Token, TokenKind};
pub use names::{KEYWORDS, is_name, is_variable};
pub use parser::{parse, parse_chunk, parse_desc, tokens};
pub use quotes::{quote_atom, quote_words};

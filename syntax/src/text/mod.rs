//! Text in any grammar language: its encodings, its lines, and places and changes in it.

mod change;
mod coding_line;
mod encoding;
mod error;
mod lines;
mod span;
mod unicode;

pub use change::Change;
pub use coding_line::{declared_encoding, decode_declared};
pub use encoding::{DecodeError, Decoded, EncodeError, Encoding, decode, encode};
pub use error::{Fix, SyntaxError};
pub use lines::{LineEnd, LineIndex, lines};
pub(crate) use lines::{line_len, line_starts};
pub use span::Span;
pub use unicode::nfc;

//! Text in any grammar language: its encodings, its lines, and places and changes in it.

mod change;
mod encoding;
mod lines;
mod span;
mod unicode;

pub use change::Change;
pub use encoding::{DecodeError, Decoded, EncodeError, Encoding, decode, encode};
pub use lines::{LineEnd, LineIndex, lines};
pub(crate) use lines::{line_len, line_starts};
pub use span::Span;
pub use unicode::nfc;

//! What all readers need to know of their text: whether it is too large, and where a part of it lies.

use crate::limits::MAX_FILE_BYTES;
use crate::text::{Span, SyntaxError};

pub(super) fn too_large(text: &str) -> Option<SyntaxError> {
    (text.len() > MAX_FILE_BYTES).then(|| {
        SyntaxError::new(Span::empty(0), format!("the file is larger than {} MB", MAX_FILE_BYTES >> 20))
    })
}

/// The place of `part`, which is a slice of `text`.
pub(super) fn span_in(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start as u32, (start + part.len()) as u32)
}

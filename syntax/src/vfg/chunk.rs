//! Cuts a file into pieces that can be parsed alone, without building tokens.

use crate::limits::MAX_FILE_BYTES;
use crate::text::line_len;
use crate::vfg::lexer::is_space;
use crate::vfg::names::{is_name_char, starts_with_keyword};
use crate::vfg::quotes::{Quoted, is_double_quote, is_single_quote};

/// One declaration, with the comments above it and the rest of its last line. Where a final `.` is
/// missing a chunk holds several, and the last one of a file may hold none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chunk<'a> {
    pub offset: u32,
    pub text: &'a str,
}

/// The chunks of `text`, which cover it without gaps. Parsing them one by one gives the same result as
/// parsing the whole, except that spans count from the start of each chunk.
pub fn chunks(text: &str) -> impl Iterator<Item = Chunk<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let offset = (text.len() - rest.len()) as u32;
        // An oversized file stays whole, for the parser to refuse.
        let len = if text.len() > MAX_FILE_BYTES { rest.len() } else { chunk_len(rest) };
        let (text, after) = rest.split_at(len);
        rest = after;
        Some(Chunk { offset, text })
    })
}

/// The bytes that the scan stops at. The last two start the typographic quotes.
const NOTABLE: [bool; 256] = {
    let mut table = [false; 256];
    let bytes = b".%\"'([{)]}\xc2\xe2";
    let mut at = 0;
    while at < bytes.len() {
        table[bytes[at] as usize] = true;
        at += 1;
    }
    table
};

/// The length of the first chunk. If this ever looks further past the chunk's end,
/// [`crate::vfg::ChunkIndex::edited`] must start further above an edit.
fn chunk_len(text: &str) -> usize {
    let mut at = 0;
    let mut depth = 0_usize;
    while let Some(skipped) = text.as_bytes()[at..].iter().position(|&byte| NOTABLE[usize::from(byte)]) {
        at += skipped;
        let rest = &text[at..];
        let Some(c) = rest.chars().next() else { break };
        if rest.starts_with("...") {
            at += 3;
            continue;
        }
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '.' if ends_declaration(&rest[1..], depth) => return at + 1 + tail_len(&rest[1..]),
            _ => {}
        }
        at += match c {
            '%' => line_len(rest),
            _ if is_double_quote(c) || is_single_quote(c) => Quoted::scan(rest, c).len,
            _ => c.len_utf8(),
        };
    }
    text.len()
}

/// Whether a `.` ends its declaration. One in the middle, as in the half-typed `[sem: H., cat: np]`, is
/// an error in any case. Not ending the chunk there gives one error rather than two, and keeps the rest of
/// the declaration in the tree.
fn ends_declaration(after: &str, depth: usize) -> bool {
    if after.starts_with(is_name_char) {
        return false;
    }
    if depth == 0 {
        return !after.trim_start_matches(' ').starts_with([',', '<', '>', '=', '~', '\\', '+', '&', '|']);
    }
    let mut next = after.trim_start_matches(is_space);
    while next.starts_with('%') {
        next = next[line_len(next)..].trim_start_matches(is_space);
    }
    next.is_empty() || starts_with_keyword(next)
}

/// How much after the final `.` belongs to the chunk: spaces, a comment and the line end.
fn tail_len(after: &str) -> usize {
    let mut rest = after.trim_start_matches(|c| is_space(c) && !matches!(c, '\n' | '\r'));
    if rest.starts_with('%') {
        rest = &rest[line_len(rest)..];
    }
    let next_line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\n', '\r']));
    after.len() - next_line.unwrap_or(rest).len()
}

//! The formatter.
//!
//! It changes only the space between tokens, so it cannot change a meaning or lose a comment. The
//! author's line breaks stay, because they show structure that no rule could guess. Lines that are too
//! long are broken further.

mod layout;
mod spacing;

use crate::limits::MAX_FILE_BYTES;
use crate::text::{LineEnd, line_starts};
use crate::vfg::chunks;
use crate::vfg::lexer::{Token, TokenKind, is_space, lex};
use crate::vfg::parser::parse_with_tokens;

/// The columns that a line may fill, comments aside.
pub(crate) const WIDTH: usize = 110;
/// A line is only broken if it is longer than this: one just over [`WIDTH`] reads better whole.
const TOLERATED_WIDTH: usize = 125;

/// Formats a grammar, with the line end that it uses first. Broken declarations are left as they are.
pub fn format(text: &str) -> String {
    if text.len() > MAX_FILE_BYTES {
        return text.to_owned();
    }
    let line_end = LineEnd::of(text);
    // With mixed line ends, a CR that is kept and an LF that is added would read as one.
    let (uniform, line_end) = (line_end.apply(text), line_end.as_str());
    let mut out = String::with_capacity(text.len());
    let mut broken = false;
    for chunk in chunks(&uniform) {
        let (tree, tokens) = parse_with_tokens(chunk.text);
        broken |= !tree.errors.is_empty();
        let mut printer = Printer { out: &mut out, text: chunk.text, line_end };
        if tree.errors.is_empty() { printer.chunk(&tokens) } else { printer.verbatim() }
    }
    // An unclosed quote may end elsewhere once the lines after it have changed. Then nothing is formatted.
    let changed = broken && !significant(&uniform).eq(significant(&out));
    if changed || out.len() > MAX_FILE_BYTES { text.to_owned() } else { out }
}

/// Formats one generated declaration, or says why it cannot be read.
pub(crate) fn format_declaration(text: &str, out: &mut String) -> Result<(), String> {
    let (mut tree, tokens) = parse_with_tokens(text);
    if let Some(error) = tree.errors.pop() {
        return Err(error.message);
    }
    Printer { out, text, line_end: "\n" }.chunk(&tokens);
    Ok(())
}

fn significant(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    lex(text, 0).map(|token| (token.kind, text[token.span.range()].trim_end()))
}

struct Printer<'a> {
    out: &'a mut String,
    text: &'a str,
    line_end: &'static str,
}

impl Printer<'_> {
    fn chunk(&mut self, tokens: &[Token]) {
        let comments = tokens.iter().take_while(|token| token.kind == TokenKind::Comment).count();
        let mut end = 0;
        for (at, token) in tokens.iter().enumerate().take(comments + 1) {
            // A chunk starts at the start of a line, and a comment ends before the end of one.
            let line_ends = line_starts(&self.text[end..token.span.start as usize]).count();
            self.blank_line_if(line_ends > usize::from(at > 0));
            end = token.span.end as usize;
            if at < comments {
                self.out.push_str(self.text[token.span.range()].trim_end());
            } else {
                layout::print(&spacing::pieces(self.text, &tokens[at..]), self.line_end, self.out);
            }
            self.out.push_str(self.line_end);
        }
    }

    fn verbatim(&mut self) {
        let layout = self.text.len() - self.text.trim_start_matches(is_space).len();
        let start = line_starts(&self.text[..layout]).last().unwrap_or(0);
        self.blank_line_if(start > 0);
        self.out.push_str(&self.text[start..]);
        if !self.text.ends_with(['\n', '\r']) {
            self.out.push_str(self.line_end);
        }
    }

    fn blank_line_if(&mut self, wanted: bool) {
        if wanted && !self.out.is_empty() {
            self.out.push_str(self.line_end);
        }
    }
}

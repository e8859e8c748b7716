//! Strings and quoted atoms: finding their end, reading them and writing them.

use crate::vfg::names::{is_name, starts_with_original_keyword};

/// How far a string may run on over line ends. It bounds the search after a stray quote.
pub(crate) const WRAPPED_STRING_LINES: usize = 200;

pub(crate) fn is_double_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '«' | '»')
}

pub(crate) fn is_single_quote(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | '‚')
}

/// The extent of a quoted token. Typographic quotes are read too, so that they can be mended.
#[derive(Clone, Copy)]
pub(crate) struct Quoted {
    /// `None` if the quote is never closed; the token then ends with its line.
    pub close: Option<char>,
    pub len: usize,
}

impl Quoted {
    /// Measures the token at the start of `text`, whose first character is the quote `open`.
    pub fn scan(text: &str, open: char) -> Quoted {
        let closed = |at: usize, close: char| Quoted { close: Some(close), len: at + close.len_utf8() };
        // Most tokens close with their own ASCII quote, and have no escape.
        if open.is_ascii()
            && let Some(at) = text
                .bytes()
                .skip(1)
                .position(|byte| byte == open as u8 || matches!(byte, b'\\' | b'\n' | b'\r'))
            && text.as_bytes()[at + 1] == open as u8
        {
            return closed(at + 1, open);
        }
        let same_family = if is_double_quote(open) { is_double_quote } else { is_single_quote };
        let mut typographic = None;
        let mut line_end = text.len();
        for (at, c) in unescaped(text).skip(1) {
            if matches!(c, '\n' | '\r') {
                line_end = at;
                break;
            } else if same_family(c) {
                if c == open || !open.is_ascii() {
                    return closed(at, c);
                }
                typographic = typographic.or(Some(closed(at, c)));
            }
        }
        // A typographic quote closes the token only if no escaped quote is on the line. Otherwise each of
        // many such tokens would scan the same line again, in quadratic time.
        let typographic = typographic.filter(|_| !text[open.len_utf8()..line_end].contains(open));
        let wrapped = if open == '"' { wrapped_close(&text[line_end..]) } else { None };
        wrapped
            .map(|at| closed(line_end + at, '"'))
            .or(typographic)
            .unwrap_or(Quoted { close: None, len: line_end })
    }

    /// The text between the quotes of a whole token, and where it starts.
    pub fn inner(token: &str) -> (usize, &str) {
        let Some(open) = token.chars().next() else { return (0, "") };
        let quoted = Quoted::scan(token, open);
        (open.len_utf8(), &token[open.len_utf8()..quoted.len - quoted.close.map_or(0, char::len_utf8)])
    }
}

/// The characters of `text`, without those that a backslash escapes.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut escaped = false;
    text.char_indices().filter(move |&(_, c)| {
        let keep = !escaped || !matches!(c, '"' | '\'' | '\\');
        escaped = keep && c == '\\';
        keep
    })
}

/// Where a string that runs past its first line closes. A string that is still being typed must not
/// swallow the next declaration, so a quote that looks like an opening one does not count.
fn wrapped_close(rest: &str) -> Option<usize> {
    let mut line_start = 0;
    let mut lines = 0;
    for (at, c) in unescaped(rest) {
        if matches!(c, '\n' | '\r') {
            line_start = at + 1;
            lines += usize::from(!rest[line_start..].starts_with('\n') || c == '\n');
            if lines > WRAPPED_STRING_LINES {
                break;
            }
        } else if c == '"' {
            let line = rest[line_start..at].trim_start();
            let opens = starts_with_original_keyword(line) && line.ends_with([' ', '\t', '*', '(', '<']);
            let next = rest[at + 1..].chars().next();
            let closes = next.is_none_or(|c| c.is_whitespace() || ".,:%>])}|&~\\+=<".contains(c));
            return (closes && !opens).then_some(at);
        }
    }
    None
}

/// Resolves the escapes. Any other backslash stands for itself, as in a Windows path.
pub(crate) fn unescape(text: &str) -> String {
    if !text.contains('\\') {
        return text.to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        plain.push(chars.next_if(|next| c == '\\' && matches!(next, '"' | '\'' | '\\')).unwrap_or(c));
    }
    plain
}

pub(crate) fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        if c == mark || c == '\\' {
            quoted.push('\\');
        }
        quoted.push(if matches!(c, '\n' | '\r') { ' ' } else { c });
    }
    quoted.push(mark);
    quoted
}

/// Writes words as a string literal.
pub fn quote_words(words: &str) -> String {
    quote(words, '"')
}

/// Writes an atom or functor, in quotes only if it is no plain name. A plain name that is also a
/// declared type reads as that type, so the caller must quote such a name itself.
pub fn quote_atom(atom: &str) -> String {
    if is_name(atom) { atom.to_owned() } else { quote(atom, '\'') }
}

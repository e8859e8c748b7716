//! Text to tokens. Lexing never fails: what fits nothing else is [`TokenKind::Unknown`].

use crate::text::{Span, line_len};
use crate::vfg::names::{is_name_char, is_reserved, name_len, starts_variable};
use crate::vfg::quotes::{Quoted, is_double_quote, is_single_quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    Comment,
    /// `self`, `where`, or another keyword in a place where it is one.
    Keyword,
    /// A name that is no variable; numbers too.
    Name,
    Variable,
    /// `"…"`, perhaps not closed.
    Words,
    /// `'…'`, perhaps not closed.
    Atom,
    /// The `.` that ends a declaration.
    Dot,
    /// A `.` directly followed by a name.
    PathDot,
    Comma,
    Colon,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// `<`, which opens a list or means precedence.
    Less,
    Greater,
    Bar,
    Ampersand,
    Tilde,
    Backslash,
    PlusPlus,
    Plus,
    Minus,
    Equals,
    /// `->`
    Arrow,
    /// `=>`
    Yields,
    Caret,
    At,
    Star,
    Slash,
    /// `!`
    Not,
    /// `...`
    Ellipsis,
    Unknown,
}

/// White space, including the invisible characters that word processors leave behind.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
}

/// The tokens of `text`, which lies at `offset` in its file.
pub(crate) fn lex(text: &str, offset: u32) -> impl Iterator<Item = Token> {
    let mut rest = text;
    let mut previous = TokenKind::Dot;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_space);
        let (kind, len) = next_token(rest, previous)?;
        let start = offset + (text.len() - rest.len()) as u32;
        rest = &rest[len..];
        if kind != TokenKind::Comment {
            previous = kind;
        }
        Some(Token { kind, span: Span::new(start, start + len as u32) })
    })
}

fn next_token(text: &str, previous: TokenKind) -> Option<(TokenKind, usize)> {
    use TokenKind::*;
    let mut chars = text.chars();
    let first = chars.next()?;
    let kind = match (first, chars.next()) {
        ('%', _) => return Some((Comment, line_len(text))),
        ('+', Some('+')) => return Some((PlusPlus, 2)),
        ('=', Some('>')) => return Some((Yields, 2)),
        // Where only a value can follow, as in `<+, ->`, this is a minus at the end of a list.
        ('-', Some('>'))
            if !matches!(previous, Less | Comma | Bar | Ampersand | Tilde | Backslash | PlusPlus | Not) =>
        {
            return Some((Arrow, 2));
        }
        ('.', _) if text.starts_with("...") => return Some((Ellipsis, 3)),
        ('.', Some(next)) if is_name_char(next) => PathDot,
        ('.', _) => Dot,
        (',', _) => Comma,
        (':', _) => Colon,
        ('(', _) => OpenParen,
        (')', _) => CloseParen,
        ('[', _) => OpenBracket,
        (']', _) => CloseBracket,
        ('{', _) => OpenBrace,
        ('}', _) => CloseBrace,
        ('<', _) => Less,
        ('>', _) => Greater,
        ('|', _) => Bar,
        ('&', _) => Ampersand,
        ('~', _) => Tilde,
        ('\\', _) => Backslash,
        ('+', _) => Plus,
        ('-', _) => Minus,
        ('=', _) => Equals,
        ('^', _) => Caret,
        ('@', _) => At,
        ('*', _) => Star,
        ('/', _) => Slash,
        ('!', _) => Not,
        _ if is_name_char(first) => {
            let name = &text[..name_len(text)];
            let kind = match name {
                _ if is_reserved(name) => Keyword,
                _ if starts_variable(name) => Variable,
                _ => Name,
            };
            return Some((kind, name.len()));
        }
        _ if is_double_quote(first) => return Some((Words, Quoted::scan(text, first).len)),
        _ if is_single_quote(first) => return Some((Atom, Quoted::scan(text, first).len)),
        _ => Unknown,
    };
    Some((kind, first.len_utf8()))
}

//! The tokens of a part of a file, with the colours that they have before names are looked up.

use vorfeld_checker::File;
use vorfeld_syntax::{Span, TokenKind, tokens};

use super::chunks_around;
use crate::answers::Class;

/// The tokens in and around a span. None if more than `max_bytes` would have to be read.
pub(crate) fn classified(file: &File, within: Span, max_bytes: usize) -> Option<Vec<(Span, Option<Class>)>> {
    let around = Some(chunks_around(file, within)).filter(|span| span.range().len() <= max_bytes)?;
    let text = &file.text[around.range()];
    let found = tokens(text).into_iter();
    Some(
        found
            .map(|token| (token.span.shifted(around.start), class(token.kind, &text[token.span.range()])))
            .collect(),
    )
}

fn class(kind: TokenKind, text: &str) -> Option<Class> {
    use TokenKind::*;
    Some(match kind {
        Comment => Class::Comment,
        Keyword => Class::Keyword,
        Words => Class::Words,
        Variable => Class::Variable,
        Atom | Plus | Minus => Class::Atom,
        Name if text.bytes().all(|byte| byte.is_ascii_digit()) => Class::Number,
        At => Class::Template,
        Bar | Ampersand | Tilde | Backslash | PlusPlus | Equals | Arrow | Yields | Caret | Star | Slash
        | Not | Ellipsis => Class::Operator,
        _ => return None,
    })
}

//! What the comments above a declaration say about it.

use crate::text::{Span, line_starts};
use crate::vfg::ast::{Decl, Name};
use crate::vfg::lexer::is_space;

/// Sets the documentation and the allowed codes from the comments since the previous declaration.
pub(super) fn attach(decl: &mut Decl, text: &str, comments: &[Span]) {
    let mut doc = Vec::new();
    let mut directly_above = true;
    let mut below = decl.span.start;
    for &comment in comments.iter().rev() {
        let before = text[..comment.start as usize].trim_end_matches(|c| is_space(c) && !"\r\n".contains(c));
        if !before.is_empty() && !before.ends_with(['\n', '\r']) {
            break;
        }
        directly_above &= line_starts(&text[comment.end as usize..below as usize]).count() == 1;
        below = comment.start;
        let body = text[comment.range()].trim_start_matches('%');
        let codes = allowed_codes(body, comment.end - body.len() as u32);
        if codes.is_empty() && directly_above {
            doc.push(body.strip_prefix(' ').unwrap_or(body).trim_end());
        }
        decl.allows.extend(codes.into_iter().rev());
    }
    decl.allows.reverse();
    doc.reverse();
    decl.doc = (!doc.is_empty()).then(|| doc.join("\n"));
}

/// The codes of `allow a-b, c-d because …`. Prose such as "allow two objects" has none.
fn allowed_codes(body: &str, offset: u32) -> Vec<Name> {
    let is_code = |word: &str| {
        (word.contains('-') || matches!(word, "syntax" | "arity" | "inconsistent"))
            && word.starts_with(|c: char| c.is_ascii_lowercase())
    };
    let mut words = words(body, offset, |c| c.is_whitespace() || ",.:;".contains(c));
    if words.next().is_none_or(|(word, _)| word != "allow") {
        return Vec::new();
    }
    words.take_while(|(word, _)| is_code(word)).map(|(word, span)| Name { text: word.into(), span }).collect()
}

/// The pieces between separators, with their places if `text` lies at `offset`.
pub(super) fn words(
    text: &str,
    offset: u32,
    separator: fn(char) -> bool,
) -> impl Iterator<Item = (&str, Span)> {
    text.split(separator).filter(|word| !word.is_empty()).map(move |word| {
        let start = offset + (word.as_ptr().addr() - text.as_ptr().addr()) as u32;
        (word, Span::new(start, start + word.len() as u32))
    })
}

//! The tokens of TDL. The parser has none, and gives up on a definition at its first slip; colours and completion
//! need the rest of it too.

use vorfeld_checker::{DeclarationKind, File, FileId, Language};
use vorfeld_syntax::Span;

use crate::answers::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Comment,
    Docstring,
    /// Also a `'symbol` and a regular expression.
    String,
    /// The parentheses of an affix or a letter set.
    Pattern,
    /// Such as `:begin` or `%suffix`.
    Keyword,
    /// `:=`, `:+` or `:<`.
    Defines,
    Name,
    /// With its `#`.
    Tag,
    Ellipsis,
    /// `<!`
    DifferenceList,
    Mark(char),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) span: Span,
}

/// The stretch must not start inside a token. What is left open runs to its end.
pub(super) fn tokens(text: &str, within: Span) -> impl Iterator<Item = Token<'_>> {
    let mut rest = &text[within.range()];
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_space);
        let (kind, length) = first_token(rest)?;
        let (start, text) = (within.end - rest.len() as u32, &rest[..length]);
        rest = &rest[length..];
        Some(Token { kind, text, span: Span::new(start, start + length as u32) })
    })
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub(super) fn is_name_part(c: char) -> bool {
    !("!\"#$%&(),.:;<=>[]^|".contains(c) || is_space(c) || c.is_control())
}

fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let name_from =
        |at: usize| text[at..].find(|c| !is_name_part(c)).map_or(text.len(), |length| at + length);
    let line = || &text[..text.find(['\n', '\r']).unwrap_or(text.len())];
    Some(match text.as_bytes() {
        [b';', ..] => (Kind::Comment, line().len()),
        [b'#', b'|', ..] => (Kind::Comment, block_comment(text)),
        [b'"', b'"', b'"', ..] => (Kind::Docstring, enclosed(text, "\"\"\"")),
        [b'"', ..] => (Kind::String, enclosed(text, "\"")),
        [b'^', ..] => (Kind::String, enclosed(line(), "$")),
        [b'\'', ..] => (Kind::String, name_from(1)),
        [b'(', ..] => (Kind::Pattern, enclosed(line(), ")")),
        [b':', b'=' | b'+' | b'<', ..] => (Kind::Defines, 2),
        [b'%', b'(', ..] => (Kind::Keyword, name_from(2)),
        [b':' | b'%', ..] => (Kind::Keyword, name_from(1)),
        [b'#', ..] => (Kind::Tag, name_from(1)),
        [b'.', b'.', b'.', ..] => (Kind::Ellipsis, 3),
        [b'<', b'!', ..] => (Kind::DifferenceList, 2),
        _ if is_name_part(first) => (Kind::Name, name_from(0)),
        _ => (Kind::Mark(first), first.len_utf8()),
    })
}

/// The length of what `text` opens, with a mark as long as the `closing` one.
fn enclosed(text: &str, closing: &str) -> usize {
    let mut at = closing.len();
    while let Some(rest) = text.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(closing.as_bytes()) {
            return at + closing.len();
        }
        at += if rest[0] == b'\\' { 2 } else { 1 };
    }
    text.len()
}

fn block_comment(text: &str) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < text.len() {
        (at, depth) = match text.as_bytes()[at..] {
            [b'#', b'|', ..] => (at + 2, depth + 1),
            [b'|', b'#', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

/// The stretches from one declaration to the next that cover a span. Each can be read without the others, so a
/// string that is left open spoils only its own.
pub(super) fn stretches(file: &File, within: Span) -> Vec<Span> {
    let mut bounds = vec![0];
    for decl in file.declarations(FileId(0)).filter(|decl| decl.kind() != DeclarationKind::Test) {
        let start = decl.whole().span.start;
        if start <= within.start {
            bounds[0] = start;
            continue;
        }
        bounds.push(start);
        if start > within.end {
            break;
        }
    }
    bounds.extend(bounds.last().is_some_and(|&last| last <= within.end).then_some(file.text.len() as u32));
    bounds.windows(2).map(|pair| Span::new(pair[0], pair[1])).collect()
}

fn has_tokens(file: &File) -> bool {
    matches!(file.language, Language::Tdl | Language::Settings)
}

pub(crate) fn comments(file: &File) -> Vec<Span> {
    let stretches = if has_tokens(file) { stretches(file, Span::new(0, u32::MAX)) } else { Vec::new() };
    let all = stretches.into_iter().flat_map(|stretch| tokens(&file.text, stretch));
    all.filter(|token| token.kind == Kind::Comment).map(|token| token.span).collect()
}

/// The tokens in and around a span, with the colours that they have before names are looked up. None if more than
/// `max_bytes` would have to be read.
pub(crate) fn classified(file: &File, within: Span, max_bytes: usize) -> Option<Vec<(Span, Option<Class>)>> {
    let stretches = stretches(file, within);
    if stretches.iter().map(|stretch| stretch.range().len()).sum::<usize>() > max_bytes {
        return None;
    }
    if !has_tokens(file) {
        return Some(stretches.into_iter().map(|stretch| (stretch, None)).collect());
    }
    let mut found = Vec::new();
    for Token { kind, text, span } in stretches.into_iter().flat_map(|stretch| tokens(&file.text, stretch)) {
        let mut start = span.start;
        for (at, _) in text.match_indices('<').filter(|_| kind == Kind::Docstring) {
            let Some(tag) = ["<ex>", "<nex>"].iter().find(|tag| text[at..].starts_with(**tag)) else {
                continue;
            };
            let tag = Span::new(at as u32, (at + tag.len()) as u32).shifted(span.start);
            found.extend([(Span::new(start, tag.start), class(kind)), (tag, Some(Class::Keyword))]);
            start = tag.end;
        }
        found.push((Span::new(start, span.end), class(kind)));
    }
    Some(found)
}

fn class(kind: Kind) -> Option<Class> {
    Some(match kind {
        Kind::Comment | Kind::Docstring => Class::Comment,
        Kind::String | Kind::Pattern => Class::Words,
        Kind::Keyword => Class::Keyword,
        Kind::Tag => Class::Variable,
        Kind::Defines | Kind::Ellipsis | Kind::Mark('&') => Class::Operator,
        Kind::Name | Kind::DifferenceList | Kind::Mark(_) => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        tokens(text, Span::new(0, text.len() as u32)).map(|token| token.text).collect()
    }

    #[test]
    fn marks_are_letters_in_patterns_strings_and_comments() {
        assert_eq!(
            texts(r#"a:=%suffix (; "\)) #| #| ] |# . |# ^[.]\$$ """x "y" """<!#é!>. ; ["#),
            [
                "a",
                ":=",
                "%suffix",
                r#"(; "\))"#,
                "#| #| ] |# . |#",
                r"^[.]\$$",
                r#""""x "y" """"#,
                "<!",
                "#é",
                "!",
                ">",
                ".",
                "; ["
            ]
        );
    }

    #[test]
    fn what_is_left_open_runs_to_the_end() {
        for text in ["\"é\\", "\"\\é", "\"\"\"a\"", "#|é#", "(\\", "^", "#", ":"] {
            assert_eq!(texts(text), [text]);
        }
    }
}

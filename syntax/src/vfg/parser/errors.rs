//! The wording of syntax errors, and their fixes.

use super::state::State;
use crate::limits::{MAX_CHAIN, MAX_FILE_BYTES, MAX_NESTING};
use crate::text::Span;
use crate::vfg::KEYWORDS;
use crate::vfg::ast::{Fix, SyntaxError};
use crate::vfg::lexer::Token;
use crate::vfg::lexer::TokenKind::{self, *};
use crate::vfg::quotes::Quoted;

pub(super) fn plain(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError { span, message: message.into(), help: None, related: None, fix: None }
}

impl SyntaxError {
    fn help(self, help: impl Into<String>) -> Self {
        SyntaxError { help: Some(help.into()), ..self }
    }

    fn fix(self, title: impl Into<String>, edits: Vec<(Span, String)>) -> Self {
        SyntaxError { fix: Some(Fix { title: title.into(), edits }), ..self }
    }

    fn insert(self, text: &str, at: Span) -> Self {
        self.fix(format!("Add the missing `{text}`"), vec![(at, text.to_owned())])
    }
}

/// A token as messages quote it.
fn shown(source: &str) -> String {
    const LONGEST: usize = 30;
    let line = crate::text::lines(source).next().unwrap_or("");
    match (line.chars().next(), line.char_indices().nth(LONGEST)) {
        (Some(c), _) if c.is_control() || unicode_width::UnicodeWidthChar::width(c) == Some(0) => {
            format!("the invisible character U+{:04X}", u32::from(c))
        }
        (_, Some((cut, _))) => format!("`{}…`", &line[..cut]),
        _ => format!("`{line}`"),
    }
}

pub(super) fn expected(state: &State<'_>, at: usize, what: &str) -> SyntaxError {
    let previous = at.checked_sub(1).map(|previous| state.tokens[previous]);
    let error = match state.tokens.get(at) {
        None => plain(
            previous.map_or(Span::empty(0), |token| token.span),
            format!("expected {what}, but nothing follows"),
        ),
        Some(found) => {
            let source = state.source(found.span);
            let error = plain(found.span, format!("expected {what}, but found {}", shown(source)));
            SyntaxError { help: advice(*found, source, previous, what), ..error }
        }
    };
    // Where a piece of punctuation is wanted, `what` starts with it.
    match what.strip_prefix('`').and_then(|rest| rest.split_once('`')) {
        Some((mark @ (":" | ">" | "."), _)) => error.insert(mark, state.span(at, at)),
        _ => error,
    }
}

/// What the writer of an unexpected token probably meant.
fn advice(found: Token, source: &str, previous: Option<Token>, what: &str) -> Option<String> {
    let wants_name = what.contains("name") && !what.starts_with('`') && !what.contains("quotes");
    Some(match (found.kind, source) {
        (Variable, _) if wants_name => "a name that starts with a capital or `_` is a variable".into(),
        (Keyword, _) if wants_name => format!("`{source}` is reserved; choose another name"),
        (Name, _) if what == "a parameter" => "a parameter is a variable, and starts with a capital".into(),
        (Name | Variable | Atom, _) if what.contains("double quotes") => {
            format!("write \"{}\"", source.trim_matches('\''))
        }
        (Equals, _) if what.starts_with("`:`") => "a name and its description are joined by `:`".into(),
        (PathDot, _) => "a `.` directly before a name continues a path, which starts at a variable or a \
                         feature; to end a declaration, put a space after it"
            .into(),
        (CloseBracket | CloseParen | Greater | Dot, _)
            if previous.is_some_and(|token| token.kind == Comma) =>
        {
            "no comma follows the last member".into()
        }
        (Caret, _) => "`^` marks the head, and stands at the start of one of a rule's daughters".into(),
        (Slash, _) if what == "a description" => {
            "a default `/D` stands directly after a feature's `:`, and a comment starts with `%`".into()
        }
        (_, "#" | "/") => "a comment starts with `%`".into(),
        (_, ";") => "a declaration ends with `.`, and alternatives are joined by `|`".into(),
        (_, "?" | "$") => "a variable starts with a capital, and needs no sign before it".into(),
        (_, "→" | "⟶") => "write the arrow as `->`".into(),
        (_, "⇒") => "write the arrow as `=>`".into(),
        (_, "⟨" | "⟩" | "〈" | "〉") => "a list stands between `<` and `>`".into(),
        (_, "–" | "—" | "−") => "this is a typographic dash; write `-`".into(),
        _ => return None,
    })
}

/// The bracket that closes `open`.
pub(super) fn closer(open: TokenKind) -> (TokenKind, &'static str) {
    match open {
        OpenBracket => (CloseBracket, "]"),
        OpenBrace => (CloseBrace, "}"),
        Less => (Greater, ">"),
        _ => (CloseParen, ")"),
    }
}

pub(super) fn unclosed(state: &State<'_>, at: usize, many: bool) -> SyntaxError {
    let Some(open) = state.open.last() else { return expected(state, at, "a closing bracket") };
    let close = closer(open.kind).1;
    let what = if many { format!("`,` or `{close}`") } else { format!("`{close}`") };
    let mut error = expected(state, at, &what);
    error.related = Some((open.span, format!("this `{}` is still open", state.source(open.span))));
    let here = state.span(at, at);
    match state.tokens.get(at).map(|token| token.kind) {
        Some(Name | Variable | Words | Atom) => error.insert(",", here),
        Some(CloseParen | CloseBracket | CloseBrace | Greater) => error.insert(close, here),
        next => {
            let closers = state.open.iter().rev().map(|open| closer(open.kind).1);
            error.insert(&closers.chain(next.is_none().then_some(".")).collect::<String>(), here)
        }
    }
}

pub(super) fn no_full_stop(state: &State<'_>, at: usize) -> SyntaxError {
    let Some(found) = state.tokens.get(at) else {
        return plain(state.tokens[at - 1].span, "this declaration does not end with `.`")
            .insert(".", state.span(at, at));
    };
    let source = state.source(found.span);
    match found.kind {
        CloseParen | CloseBracket | CloseBrace | Greater => {
            plain(found.span, format!("this `{source}` closes no bracket"))
        }
        Dot => stray_dot(found.span),
        _ => {
            let error = expected(state, at, "the `.` that ends the declaration");
            if error.help.is_some() || !matches!(found.kind, Name | Variable | Words | Atom) {
                return error;
            }
            match state.source(state.tokens[0].span) {
                "rule" | "headless" => {
                    error.help("daughters and goals are separated by commas").insert(",", state.span(at, at))
                }
                "word" | "marker" | "stem" | "template" | "start" | "constraint" => {
                    error.help("two descriptions of one sign are joined by `&`, and goals follow `where`")
                }
                "test" => {
                    error.help("the parts of a test come in this order: \"…\" as D parses N => meanings")
                }
                _ => error,
            }
        }
    }
}

pub(super) fn stray_dot(span: Span) -> SyntaxError {
    plain(span, "this `.` stands in the middle of a declaration")
        .help("in a path, the next feature name follows the `.` without a space")
}

pub(super) fn no_goal(state: &State<'_>, at: usize) -> SyntaxError {
    expected(state, at, "the rest of a goal")
        .help("a goal is `A = B`, `A < B`, `contiguous(A, …)`, `count(A, D, N)` or the call of a relation")
}

pub(super) fn list_as_head(mark: Span) -> SyntaxError {
    plain(mark, "the head is one daughter, so it cannot be a `...List`")
        .help("write the head on its own, as in `^Head, ...Others`")
}

pub(super) fn principle_daughters(span: Span) -> SyntaxError {
    plain(span, "a principle speaks of any number of daughters")
        .help("write `^Head, ...Others` for the rules with a head, or `...Daughters` for all rules")
}

pub(super) fn exception_of_word(span: Span) -> SyntaxError {
    plain(span, "only a stem can have irregular forms")
        .help("declare it with `stem`, or give each form a `word` of its own")
}

pub(super) fn bad_member(span: Span) -> SyntaxError {
    plain(span, "braces in a spelling hold the name of a class of letters")
        .help("write `{vowel}` for a member of a class, or `{umlaut(vowel)}` for one that a spelling changes")
}

pub(super) fn starred_with_readings(star: Span) -> SyntaxError {
    plain(star, "a starred sentence has no readings, so its test takes neither a count nor meanings")
}

pub(super) fn head_in_headless_rule(mark: Span) -> SyntaxError {
    plain(mark, "this `^` marks a head, but the rule is declared `headless`")
        .help("remove either the `^` or the word `headless`")
}

pub(super) fn no_keyword(text: &str, found: Token) -> SyntaxError {
    let source = &text[found.span.range()];
    let error =
        plain(found.span, format!("a declaration starts with a keyword, but this is {}", shown(source)));
    if source == "where" {
        return error.help("goals belong to the declaration before them; remove the `.` before `where`");
    }
    let lower = source.to_lowercase();
    let near =
        |word: &&&str| lower.len() <= 12 && strsim::osa_distance(word, &lower) <= word.len().div_ceil(4);
    match KEYWORDS.iter().filter(near).min_by_key(|word| strsim::osa_distance(word, &lower)) {
        Some(word) => error
            .help(format!("did you mean `{word}`?"))
            .fix(format!("Change it to `{word}`"), vec![(found.span, (*word).to_owned())]),
        None => error.help(match source {
            "#" | "/" => "a comment starts with `%`".to_owned(),
            _ => format!("the keywords are {}", KEYWORDS.join(", ")),
        }),
    }
}

/// An error for typographic or unclosed quotes. It takes precedence, since they cause further errors.
pub(super) fn in_quotes(text: &str, tokens: &[Token]) -> Option<SyntaxError> {
    let mut edits = Vec::new();
    for token in tokens.iter().filter(|token| matches!(token.kind, Words | Atom)) {
        let straight = if token.kind == Words { '"' } else { '\'' };
        let source = &text[token.span.range()];
        let open = source.chars().next()?;
        let Some(close) = Quoted::scan(source, open).close else {
            let help = match token.kind {
                Words => "end the string with `\"`",
                _ => "end the atom with `'`; a name with an apostrophe is written 'l\\'eau'",
            };
            return Some(plain(token.span, "this quotation mark is never closed").help(help));
        };
        let Span { start, end } = token.span;
        for (mark, at) in [(open, start), (close, end - close.len_utf8() as u32)] {
            if mark != straight {
                edits.push((Span::new(at, at + mark.len_utf8() as u32), straight.to_string()));
            }
        }
    }
    let first = edits.first()?.0;
    let error = plain(
        first,
        format!("`{}` is a curly quotation mark, as word processors write them", &text[first.range()]),
    );
    Some(
        error
            .help("words stand between straight quotes \"…\", and atoms between '…'")
            .fix("Use straight quotes", edits),
    )
}

pub(super) fn too_large() -> SyntaxError {
    plain(Span::empty(0), format!("this file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
        .help("divide it into several files, and import them")
}

pub(super) fn too_deep(span: Span) -> SyntaxError {
    plain(span, format!("this description is nested deeper than the limit of {MAX_NESTING} levels"))
}

pub(super) fn long_path(span: Span) -> SyntaxError {
    plain(span, format!("this path is longer than the limit of {MAX_NESTING} features"))
}

pub(super) fn too_many(span: Span, what: &str) -> SyntaxError {
    plain(span, format!("there are more {what} than the limit of {MAX_CHAIN}"))
}

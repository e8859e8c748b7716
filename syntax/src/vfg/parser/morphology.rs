//! Lexical rules, exceptions, letter classes and spellings.

use chumsky::prelude::*;

use super::combinators::*;
use super::declaration::weight;
use super::description::{description, goals};
use super::errors;
use super::state::State;
use crate::text::{Span, nfc};
use crate::vfg::ast::*;
use crate::vfg::is_name;
use crate::vfg::lexer::TokenKind::{self, Arrow, Colon, Comma, Dot, Equals, Keyword, Words, Yields};
use crate::vfg::quotes::{Quoted, unescape};

pub(super) fn lexical_rule<'a>(is_inflection: bool) -> BoxedParser<'a, DeclKind> {
    let desc = description();
    let spelling = token_as(TokenKind::Name, State::name)
        .map(CellSpelling::Named)
        .or(change().map(CellSpelling::Change));
    let cell =
        spelling.then(unless(&[Comma, Dot, Keyword], desc.clone())).map_with(|(spelling, desc), extra| {
            let tokens: SimpleSpan = extra.span();
            let state = extra.state();
            let label = desc
                .iter()
                .flat_map(|desc| state.source(desc.span).split_whitespace())
                .collect::<Vec<_>>()
                .join(" ");
            Cell { spelling, desc, label, span: state.span(tokens.start, tokens.end) }
        });
    name("the rule's name")
        .then(weight())
        .then_ignore(required(Colon, "`:` after the rule's name"))
        .then(desc.clone())
        .then_ignore(required(Yields, "`=>` after the rule's input"))
        .then(desc.clone())
        .then(keyword("spelled").ignore_then(separated(cell, Comma)).or_not())
        .then(goals(desc))
        .map(move |(((((name, weight), input), output), cells), goals)| {
            let cells = cells.unwrap_or_default();
            DeclKind::LexicalRule(LexicalRule { is_inflection, name, weight, input, output, cells, goals })
        })
        .boxed()
}

/// `except` and its forms, if they are there.
pub(super) fn exceptions<'a>(desc: BoxedParser<'a, Desc>) -> impl Reads<'a, Vec<Exception>> {
    let exception = name("the name of a lexical rule or an inflection")
        .then(unless(&[Words, Comma, Dot, Keyword], desc))
        .then(literal("the irregular form in double quotes"))
        .map(|((rule, desc), form)| Exception { rule, desc, form });
    keyword("except").ignore_then(separated(exception, Comma)).or_not().map(Option::unwrap_or_default)
}

/// A description that may be left out, which one of these tokens then shows.
fn unless<'a>(ends: &'static [TokenKind], desc: BoxedParser<'a, Desc>) -> impl Reads<'a, Option<Desc>> {
    custom(move |input: &mut Cursor<'a, '_>| match input.peek() {
        Some(next) if !ends.contains(&next.kind) => input.parse(&desc).map(Some),
        _ => Ok(None),
    })
}

pub(super) fn letters<'a>() -> BoxedParser<'a, DeclKind> {
    name("the name of the class")
        .then_ignore(required(Equals, "`=` before the members of the class"))
        .then(separated(literal("letters in double quotes"), Comma))
        .map(|(name, members)| DeclKind::Letters(Letters { name, members }))
        .boxed()
}

pub(super) fn spelling<'a>() -> BoxedParser<'a, DeclKind> {
    name("the spelling's name")
        .then_ignore(required(Equals, "`=` before the spelling's changes"))
        .then(separated(change(), Comma))
        .map(|(name, changes)| DeclKind::Spelling(Spelling { name, changes }))
        .boxed()
}

fn change<'a>() -> BoxedParser<'a, SpellingChange> {
    let pattern = token(Words)
        .map_with(|span, extra| pattern(extra.state(), span))
        .or(missing("a spelling in double quotes").map(|span| SpellingPattern { pieces: Vec::new(), span }));
    pattern
        .clone()
        .then(token(Arrow).ignore_then(pattern).or_not())
        .map(|sides| match sides {
            (from, Some(to)) => SpellingChange { from: Some(from), to },
            (to, None) => SpellingChange { from: None, to },
        })
        .boxed()
}

fn pattern(state: &mut State<'_>, span: Span) -> SpellingPattern {
    let (start, inner) = Quoted::inner(state.source(span));
    let place = |part: &str| {
        let start = span.start + (start + part.as_ptr().addr() - inner.as_ptr().addr()) as u32;
        Span::new(start, start + part.len() as u32)
    };
    let (mut pieces, mut rest) = (Vec::new(), inner);
    while !rest.is_empty() {
        let len = match rest.find(['~', '{', '}']) {
            Some(0) if rest.starts_with('{') => rest.find('}').map_or(rest.len(), |end| end + 1),
            Some(0) => 1,
            letters => letters.unwrap_or(rest.len()),
        };
        let part;
        (part, rest) = rest.split_at(len);
        let name = |text: &str| is_name(text.trim()).then(|| state.name(place(text.trim())));
        let member =
            |inside: &str| match inside.trim_end().strip_suffix(')').and_then(|call| call.split_once('(')) {
                Some((spelling, class)) => {
                    Some(PatternPiece::Member { name: name(class)?, changed_by: Some(name(spelling)?) })
                }
                None => Some(PatternPiece::Member { name: name(inside)?, changed_by: None }),
            };
        match part {
            "~" => pieces.push(PatternPiece::Rest(place(part))),
            _ if !part.starts_with(['{', '}']) => pieces.push(PatternPiece::Letters(single_spaced(part))),
            _ => match part.strip_prefix('{').and_then(|part| part.strip_suffix('}')).and_then(member) {
                Some(member) => pieces.push(member),
                None => state.report(|_| errors::bad_member(place(part))),
            },
        }
    }
    SpellingPattern { pieces, span }
}

/// Forms of several words have one space between each two.
fn single_spaced(letters: &str) -> String {
    let mut letters: Vec<char> =
        unescape(&nfc(letters)).chars().map(|c| if c.is_whitespace() { ' ' } else { c }).collect();
    letters.dedup_by(|a, b| *a == ' ' && *b == ' ');
    letters.into_iter().collect()
}

//! The small parsers that the grammar is made of. Those that take a `what` never fail: they report it
//! as missing.

use chumsky::input::InputRef;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::errors;
use super::state::State;
use crate::limits::{MAX_CHAIN, MAX_NESTING};
use crate::text::Span;
use crate::vfg::ast::{Literal, Name, Path};
use crate::vfg::lexer::Token;
use crate::vfg::lexer::TokenKind::{self, *};

pub(super) type Extra<'a> = extra::Full<EmptyErr, SimpleState<State<'a>>, ()>;
pub(super) type BoxedParser<'a, O> = Boxed<'a, 'a, &'a [Token], O, Extra<'a>>;
pub(super) type Cursor<'a, 'b> = InputRef<'a, 'b, &'a [Token], Extra<'a>>;

/// A parser of tokens that gives an `O`.
pub(super) trait Reads<'a, O>: Parser<'a, &'a [Token], O, Extra<'a>> + Clone + 'a {}
impl<'a, O, P: Parser<'a, &'a [Token], O, Extra<'a>> + Clone + 'a> Reads<'a, O> for P {}

/// The index of the next token.
pub(super) fn position(input: &mut Cursor<'_, '_>) -> usize {
    let here = input.cursor();
    input.span_since(&here).start
}

pub(super) fn eat(input: &mut Cursor<'_, '_>, kind: TokenKind) -> Option<Token> {
    input.peek().filter(|token| token.kind == kind).inspect(|_| input.skip())
}

/// Frees spare capacity, since the trees of a large lexicon stay in memory while it is edited.
pub(super) fn shrunk<T>(mut items: Vec<T>) -> Vec<T> {
    items.shrink_to_fit();
    items
}

pub(super) fn token<'a>(kind: TokenKind) -> impl Reads<'a, Span> {
    chumsky::primitive::select(move |token: Token, _| (token.kind == kind).then_some(token.span))
}

/// A token of `kind`, and what `read` makes of its text.
pub(super) fn token_as<'a, O: 'a>(kind: TokenKind, read: fn(&State<'a>, Span) -> O) -> impl Reads<'a, O> {
    token(kind).map_with(move |span, extra| read(extra.state(), span))
}

pub(super) fn keyword<'a>(word: &'static str) -> impl Reads<'a, ()> {
    custom(move |input: &mut Cursor<'a, '_>| {
        let token = input.next().ok_or_else(EmptyErr::default)?;
        if input.state().source(token.span) != word {
            return Err(EmptyErr::default());
        }
        input.state().keywords.push(token.span);
        Ok(())
    })
}

pub(super) fn missing<'a>(what: &'static str) -> impl Reads<'a, Span> {
    custom(move |input: &mut Cursor<'a, '_>| {
        let at = position(input);
        Ok(input.state().expected(at, what))
    })
}

pub(super) fn required<'a>(kind: TokenKind, what: &'static str) -> impl Reads<'a, Span> {
    token(kind).or(missing(what))
}

/// The end of the tokens, after at most a `.`.
pub(super) fn end_of<'a>(what: &'static str) -> impl Reads<'a, ()> {
    custom(move |input: &mut Cursor<'a, '_>| {
        let at = position(input);
        if !input.state().is_end(at) {
            input.state().expected(at, &format!("the end of {what}"));
        }
        Ok(())
    })
}

/// A name of the given kind. One of the wrong case, or a reserved one, is reported but still read.
fn named<'a>(kind: TokenKind, what: &'static str) -> impl Reads<'a, Name> {
    custom(move |input: &mut Cursor<'a, '_>| {
        if let Some(token) = eat(input, kind) {
            return Ok(input.state().name(token.span));
        }
        let at = position(input);
        let span = input.state().expected(at, what);
        Ok(match eat(input, TokenKind::Name).or_else(|| eat(input, Variable)) {
            Some(token) => input.state().name(token.span),
            None => Name { text: String::new(), span },
        })
    })
}

pub(super) fn name<'a>(what: &'static str) -> impl Reads<'a, Name> {
    named(TokenKind::Name, what)
}

pub(super) fn variable<'a>(what: &'static str) -> impl Reads<'a, Name> {
    named(Variable, what)
}

pub(super) fn literal<'a>(what: &'static str) -> impl Reads<'a, Literal> {
    token_as(Words, State::literal).or(missing(what).map(|span| Literal { words: Vec::new(), span }))
}

/// The `.f.g` of a path, added to `features`.
fn read_steps<'a>(input: &mut Cursor<'a, '_>, mut features: Vec<Name>) -> Result<Vec<Name>, EmptyErr> {
    loop {
        let at = position(input);
        if let Some(dot) = eat(input, PathDot) {
            features.push(input.parse(name("a feature name"))?);
            if features.len() > MAX_NESTING {
                input.state().report(|_| errors::long_path(dot.span));
                features.pop();
            }
        } else if let Some(dot) = (!input.state().is_end(at)).then(|| eat(input, Dot)).flatten() {
            input.state().report(|_| errors::stray_dot(dot.span));
            features.push(Name { text: String::new(), span: Span::empty(dot.span.end) });
            return Ok(features);
        } else {
            return Ok(features);
        }
    }
}

pub(super) fn steps<'a>() -> impl Reads<'a, Vec<Name>> {
    custom(|input| read_steps(input, Vec::new()))
}

pub(super) fn path<'a>() -> impl Reads<'a, Path> {
    custom(|input: &mut Cursor<'a, '_>| {
        let first = input.parse(name("a feature name"))?;
        let features = read_steps(input, vec![first])?;
        Ok(Path { span: features[0].span.to(features[features.len() - 1].span), features })
    })
}

/// One or more of `item`, which never fails.
pub(super) fn separated<'a, O: 'a>(item: impl Reads<'a, O>, by: TokenKind) -> impl Reads<'a, Vec<O>> {
    item.separated_by(token(by)).at_least(1).collect().map(shrunk)
}

/// What `inner` reads between a pair of brackets, with the span of the whole. After a mistake it reads
/// on to the closing bracket, so that the members to the right of the cursor stay in the tree.
pub(super) fn bracketed<'a, O: 'a>(
    (open, close): (TokenKind, TokenKind),
    many: bool,
    inner: impl Reads<'a, O>,
) -> impl Reads<'a, (Vec<O>, Span)> {
    custom(move |input: &mut Cursor<'a, '_>| {
        let start = position(input);
        let bracket = eat(input, open).ok_or_else(EmptyErr::default)?;
        let mut members = Vec::new();
        if is_too_deep(input, bracket.span) {
            return Ok((members, bracket.span));
        }
        input.state().open.push(bracket);
        let mut closed = many && eat(input, close).is_some();
        while !closed {
            let before = position(input);
            let member = input.parse(&inner)?;
            if members.len() < MAX_CHAIN {
                members.push(member);
            } else {
                input.state().report(|_| errors::too_many(bracket.span, "members between these brackets"));
            }
            if many && eat(input, Comma).is_some() {
                continue;
            }
            closed = eat(input, close).is_some();
            if !closed && !recover(input, before, many) {
                break;
            }
        }
        let end = position(input);
        input.state().open.pop();
        Ok((shrunk(members), input.state().span(start, end)))
    })
}

/// Reports a member that is followed by neither a comma nor its bracket, and says whether to read on.
fn recover(input: &mut Cursor<'_, '_>, member_start: usize, many: bool) -> bool {
    let at = position(input);
    input.state().report(|state| errors::unclosed(state, at, many));
    let Some(next) = input.peek() else { return false };
    let state = input.state();
    let closes_outer = state.open.iter().any(|open| errors::closer(open.kind).0 == next.kind);
    if state.is_end(at)
        || closes_outer
        || matches!(next.kind, Arrow | Yields)
        || state.source(next.span) == "where"
    {
        return false;
    }
    if at == member_start {
        input.skip();
    }
    true
}

/// Whether one more level would pass the limit. If so, it is reported at `span` and the rest is skipped.
pub(super) fn is_too_deep(input: &mut Cursor<'_, '_>, span: Span) -> bool {
    let state = input.state();
    if state.open.len() + state.lambdas < state.max_nesting {
        return false;
    }
    state.too_deep = true;
    state.report(|_| errors::too_deep(span));
    while input.next().is_some() {}
    true
}

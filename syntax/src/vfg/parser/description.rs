//! Descriptions and goals.

use std::cell::LazyCell;
use std::rc::Rc;

use chumsky::prelude::*;

use super::combinators::*;
use super::errors;
use super::state::State;
use crate::limits::{MAX_CHAIN, MAX_NESTING};
use crate::text::Span;
use crate::vfg::ast::{Desc, DescKind, Field, Goal, GoalKind, Op};
use crate::vfg::lexer::Token;
use crate::vfg::lexer::TokenKind::{self, *};

/// A description. It never fails: where none starts it gives [`DescKind::Missing`].
pub(super) fn description<'a>() -> BoxedParser<'a, Desc> {
    // Many declarations never need the whole parser, and making it takes longer than reading them.
    let whole = Rc::new(LazyCell::new(any_description));
    single_token().or(custom(move |input: &mut Cursor<'a, '_>| input.parse(&**whole))).boxed()
}

/// Most descriptions are one token, which need not pass through each level of precedence.
fn single_token<'a>() -> impl Reads<'a, Desc> {
    custom(|input: &mut Cursor<'a, '_>| {
        let (at, state) = (position(input), input.state());
        let [Token { kind, span }, next, ..] = state.tokens[at..] else { return Err(EmptyErr::default()) };
        let is_last = matches!(next.kind, Comma | CloseBracket | CloseParen | Greater | Arrow);
        let kind = match kind {
            Name if is_last || next.kind == Dot => DescKind::Name(state.name(span)),
            Variable if is_last => DescKind::Variable(state.name(span), Vec::new()),
            Plus | Minus if is_last => DescKind::Bool(kind == Plus),
            _ => return Err(EmptyErr::default()),
        };
        input.skip();
        Ok(Desc { kind, span })
    })
}

fn any_description<'a>() -> BoxedParser<'a, Desc> {
    recursive(|desc| {
        let field = path()
            .then_ignore(required(Colon, "`:` after the feature name"))
            .then(token(Slash).or_not())
            .then(desc.clone())
            .map(|((path, slash), value)| match slash {
                Some(slash) => Field { path, value: prefixed(slash, DescKind::Default, value) },
                None => Field { path, value },
            });
        let structure = bracketed((OpenBracket, CloseBracket), true, field)
            .map(|(fields, span)| Desc { kind: DescKind::Structure(fields), span });
        let template = token(At).then(name("a template name")).then(arguments(desc.clone()).or_not()).map(
            |((at, name), arguments)| {
                let (arguments, last) = arguments.unwrap_or((Vec::new(), name.span));
                Desc { kind: DescKind::Template(name, arguments), span: at.to(last) }
            },
        );
        let attached = structure.or(template).boxed();
        let operand = extended(primary(desc.clone(), attached.clone()), desc)
            .then(attached.map(|desc| (Op::And, desc)).repeated().collect())
            .map_with(|(first, rest), extra| join(extra.state(), first, rest));
        let concatenation = chain(operand, &[(PlusPlus, Op::Concat)]);
        let shuffle = chain(concatenation, &[(Tilde, Op::Shuffle), (Backslash, Op::Without)]);
        let conjunction = chain(shuffle, &[(Ampersand, Op::And)]);
        single_token().or(chain(conjunction, &[(Bar, Op::Or)]))
    })
    .boxed()
}

pub(super) fn arguments<'a, O: 'a>(item: impl Reads<'a, O>) -> impl Reads<'a, (Vec<O>, Span)> {
    bracketed((OpenParen, CloseParen), true, item)
}

fn primary<'a>(desc: impl Reads<'a, Desc>, attached: BoxedParser<'a, Desc>) -> BoxedParser<'a, Desc> {
    let leaf = |kind: DescKind| move |span| Desc { kind: kind.clone(), span };
    let named = token_as(Name, State::name)
        .map(|name| (name, false))
        .or(token_as(Atom, State::atom).map(|name| (name, true)))
        .then(arguments(desc.clone()).or_not())
        .map(|((name, quoted), arguments)| match arguments {
            Some((arguments, span)) => {
                Desc { span: name.span.to(span), kind: DescKind::Term(name, arguments) }
            }
            None if quoted => Desc { span: name.span, kind: DescKind::Atom(name) },
            None => Desc { span: name.span, kind: DescKind::Name(name) },
        });
    let variable = token_as(Variable, State::name).then(steps()).map(|(name, features)| Desc {
        span: features.last().map_or(name.span, |last| name.span.to(last.span)),
        kind: DescKind::Variable(name, features),
    });
    let list = bracketed((Less, Greater), true, desc.clone())
        .map(|(members, span)| Desc { kind: DescKind::List(members), span });
    let group = bracketed((OpenParen, CloseParen), false, desc.clone())
        .map(|(members, span)| Desc { kind: only(members, span).kind, span });
    let compact = bracketed((OpenBrace, CloseBrace), false, desc)
        .map(|(members, span)| Desc { kind: DescKind::Compact(Box::new(only(members, span))), span });
    choice((
        named,
        variable,
        attached,
        list,
        token_as(Words, State::literal).map(|words| Desc { span: words.span, kind: DescKind::Words(words) }),
        token(Plus).map(leaf(DescKind::Bool(true))),
        token(Minus).map(leaf(DescKind::Bool(false))),
        own_form().map(leaf(DescKind::OwnForm)),
        group,
        compact,
        missing("a description").map(leaf(DescKind::Missing)),
    ))
    .boxed()
}

fn prefixed(mark: Span, kind: fn(Box<Desc>) -> DescKind, operand: Desc) -> Desc {
    Desc { span: mark.to(operand.span), kind: kind(Box::new(operand)) }
}

/// A primary with what binds to it more tightly than `[…]`: `!`, `...`, a lambda, arguments, or the type in `X t`.
fn extended<'a>(primary: BoxedParser<'a, Desc>, desc: impl Reads<'a, Desc>) -> impl Reads<'a, Desc> {
    custom(move |input: &mut Cursor<'a, '_>| {
        let negated = |input: &mut Cursor<'a, '_>| match eat(input, Not) {
            Some(mark) => input.parse(&primary).map(|operand| prefixed(mark.span, DescKind::Not, operand)),
            None => input.parse(&primary),
        };
        if let Some(mark) = eat(input, Ellipsis) {
            return Ok(prefixed(mark.span, DescKind::Members, input.parse(&primary)?));
        }
        if let Some(mark) = eat(input, Backslash) {
            return lambda(input, mark.span, &desc);
        }
        let is_bracketed = input.peek().is_some_and(|next| next.kind == OpenParen);
        let first = negated(input)?;
        let is_variable = matches!(first.kind, DescKind::Variable(..));
        let can_apply = is_bracketed || is_variable || matches!(first.kind, DescKind::Term(..));
        if can_apply && input.peek().is_some_and(|next| next.kind == OpenParen) {
            return application(input, first, &desc);
        }
        let at = position(input);
        if is_variable && !is_bracketed && starts_type(input.state(), at) {
            let ty = negated(input)?;
            return Ok(Desc {
                span: first.span.to(ty.span),
                kind: DescKind::Chain(Op::And, vec![first, ty]),
            });
        }
        Ok(first)
    })
}

/// Whether the token after a variable is its type, and not a keyword or a feature that lacks its comma.
fn starts_type(state: &State<'_>, at: usize) -> bool {
    match state.tokens[at..] {
        [Token { kind: Name, .. }, Token { kind: Colon | PathDot, .. }, ..] => false,
        [Token { kind: Name, span }, ..] => !matches!(state.source(span), "parses" | "spelled" | "except"),
        [Token { kind: Not, .. }, ..] => true,
        _ => false,
    }
}

/// What follows the `\` of `\X: Body`.
fn lambda<'a>(input: &mut Cursor<'a, '_>, mark: Span, desc: &impl Reads<'a, Desc>) -> Result<Desc, EmptyErr> {
    let bound = input.parse(
        variable("a variable after `\\`").then_ignore(required(Colon, "`:` after the lambda's variable")),
    )?;
    let bound = Desc { span: bound.span, kind: DescKind::Variable(bound, Vec::new()) };
    if is_too_deep(input, mark) {
        return Ok(bound);
    }
    input.state().lambdas += 1;
    let body = input.parse(desc)?;
    input.state().lambdas -= 1;
    Ok(Desc { span: mark.to(body.span), kind: DescKind::Lambda(Box::new([bound, body])) })
}

/// `F(A)(B)` is the same as `F(A, B)`.
fn application<'a>(
    input: &mut Cursor<'a, '_>,
    function: Desc,
    desc: &impl Reads<'a, Desc>,
) -> Result<Desc, EmptyErr> {
    let (mut span, mut parts) = (function.span, vec![function]);
    while let Some((more, brackets)) = input.parse(arguments(desc.clone()).or_not())? {
        if more.is_empty() {
            input
                .state()
                .report(|_| errors::plain(brackets, "a function is applied to one argument or more"));
        } else if parts.len() + more.len() > MAX_CHAIN {
            input.state().report(|_| errors::too_many(brackets, "arguments of this function"));
        } else {
            parts.extend(more);
        }
        span = span.to(brackets);
    }
    Ok(Desc { kind: DescKind::Apply(parts), span })
}

fn own_form<'a>() -> impl Reads<'a, Span> {
    keyword("self").map_with(|(), extra| {
        let tokens: SimpleSpan = extra.span();
        extra.state().span(tokens.start, tokens.end)
    })
}

/// The content of brackets that hold one description, unless they are broken.
fn only(members: Vec<Desc>, span: Span) -> Desc {
    members.into_iter().next().unwrap_or(Desc { kind: DescKind::Missing, span: Span::empty(span.end) })
}

/// One level of precedence. Boxing it keeps the parser's type, and so the compile time, small.
fn chain<'a>(operand: impl Reads<'a, Desc>, operators: &'static [(TokenKind, Op)]) -> BoxedParser<'a, Desc> {
    let operator = chumsky::primitive::select(move |token: Token, _| {
        operators.iter().find(|(kind, _)| *kind == token.kind).map(|&(_, op)| op)
    });
    operand
        .clone()
        .then(operator.then(operand).repeated().collect())
        .map_with(|(first, rest), extra| join(extra.state(), first, rest))
        .boxed()
}

/// Groups to the left, with one flat node for each run of the same operator.
fn join(state: &mut State<'_>, first: Desc, rest: Vec<(Op, Desc)>) -> Desc {
    if rest.is_empty() {
        return first;
    }
    if rest.len() >= MAX_CHAIN {
        state.report(|_| errors::too_many(first.span, "operands in this chain"));
        return first;
    }
    let mut left = first;
    let mut rest = rest.into_iter().peekable();
    while let Some((op, second)) = rest.next() {
        let mut operands = vec![left, second];
        operands.extend(std::iter::from_fn(|| rest.next_if(|(next, _)| *next == op)).map(|(_, desc)| desc));
        let span = operands[0].span.to(operands[operands.len() - 1].span);
        left = Desc { kind: DescKind::Chain(op, operands), span };
        state.operator_changes += usize::from(rest.peek().is_some());
        if state.operator_changes > MAX_NESTING {
            state.report(|_| errors::too_deep(span));
            break;
        }
    }
    left
}

/// `where` and its goals, if they are there.
pub(super) fn goals<'a>(desc: BoxedParser<'a, Desc>) -> BoxedParser<'a, Vec<Goal>> {
    let equal = token(Equals).ignore_then(desc.clone());
    let later = token(Less).ignore_then(desc.clone()).repeated().collect::<Vec<_>>();
    let goal = custom(move |input: &mut Cursor<'a, '_>| {
        let start = position(input);
        let first = input.parse(&desc)?;
        let kind = match input.parse(equal.clone().or_not())? {
            Some(second) => GoalKind::Equal(first, second),
            None => {
                let later = input.parse(&later)?;
                let at = position(input);
                if later.is_empty() {
                    call(input.state(), first, at)
                } else {
                    precedes(input.state(), first, later)
                }
            }
        };
        let end = position(input);
        Ok(Goal { kind, span: input.state().span(start, end) })
    });
    keyword("where").ignore_then(separated(goal, Comma)).or_not().map(Option::unwrap_or_default).boxed()
}

fn precedes(state: &mut State<'_>, first: Desc, mut operands: Vec<Desc>) -> GoalKind {
    if operands.len() >= MAX_CHAIN {
        state.report(|_| errors::too_many(first.span, "operands in this chain"));
    }
    operands.insert(0, first);
    GoalKind::Precedes(operands)
}

/// A goal without `=` or `<` must be a call. It was read as a term or a name, which ends at token `next`.
fn call(state: &mut State<'_>, desc: Desc, next: usize) -> GoalKind {
    let bare = !state.source(desc.span).starts_with(['(', '\'']);
    match desc.kind {
        DescKind::Term(name, arguments) if bare => GoalKind::Call(name, arguments),
        DescKind::Name(name) if bare => GoalKind::Call(name, Vec::new()),
        _ => {
            state.report(|state| errors::no_goal(state, next));
            GoalKind::Incomplete(desc)
        }
    }
}

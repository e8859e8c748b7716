//! The spaces between the tokens of a declaration, and the places where a line may break.

use unicode_width::UnicodeWidthStr;

use crate::vfg::lexer::Token;
use crate::vfg::lexer::TokenKind::{self, *};

const INDENT: usize = 2;
/// Daughters and further goals stand deeper than `where`, so that it is easy to find.
const DEEP_INDENT: usize = 4;

/// A token, with what comes before it.
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub width: usize,
    pub role: Role,
    pub spaces: usize,
    /// Whether the author started a line with it.
    pub starts_line: bool,
    /// If a line that is too long may break before it: the depth in brackets, and how good a place it is.
    pub break_rank: Option<(usize, Break)>,
    /// The indentation of a line that it starts, if it is in no brackets.
    pub indent: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Open,
    Close,
    /// `^`. A bracket after it is aligned as if it started the line.
    HeadMark,
    Comment,
    Other,
}

/// Places for a line break, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Break {
    Where,
    Body,
    Member,
    Goal,
    Alternative,
    Operator,
    Attachment,
}

/// The pieces of a declaration that has no error, and of the comment after it.
pub(super) fn pieces<'a>(text: &'a str, tokens: &[Token]) -> Vec<Piece<'a>> {
    let keyword = &text[tokens[0].span.range()];
    let mut pieces: Vec<Piece<'a>> = Vec::with_capacity(tokens.len());
    let mut previous = (Keyword, Role::Other);
    let mut after_operand = false;
    // In these, `->` joins the two sides of a change.
    let is_spelling = matches!(keyword, "spelling" | "inflection" | "lexical");
    let mut follows_lambda = false;
    let mut depth = 0_usize;
    let mut indent = INDENT;
    let mut in_goals = false;
    let mut end = tokens[0].span.start as usize;
    for token in tokens {
        let source = text[token.span.range()].trim_end();
        let gap = &text[end..token.span.start as usize];
        end = token.span.end as usize;
        let role = role(token.kind, after_operand);
        let mut piece = Piece {
            text: source,
            width: source.width(),
            role,
            spaces: gap.chars().count().max(1),
            starts_line: gap.contains(['\n', '\r']),
            break_rank: None,
            indent,
        };
        if role != Role::Comment {
            let is_where = token.kind == Keyword && source == "where";
            let joined = follows_lambda || is_joined(previous.0, token.kind);
            follows_lambda = token.kind == Backslash && !after_operand;
            let tight = joined || previous.1 == Role::Open || role == Role::Close || pieces.is_empty();
            piece.spaces = usize::from(!tight);
            piece.starts_line &= !joined || pieces.last().is_some_and(|last| last.role == Role::Comment);
            let place = match (previous.0, token.kind) {
                _ if tight => None,
                _ if is_where => Some(Break::Where),
                (Colon, _)
                    if depth == 0
                        && !matches!(
                            keyword,
                            "rule" | "headless" | "principle" | "inflection" | "lexical"
                        ) =>
                {
                    Some(Break::Body)
                }
                (Equals, _) if in_goals => Some(Break::Goal),
                (Arrow, _) if is_spelling => None,
                (Arrow | Yields | Equals, next) if next != Dot => Some(Break::Body),
                (Comma, _) => Some(Break::Member),
                (_, Less) if after_operand => Some(Break::Goal),
                (_, Bar) => Some(Break::Alternative),
                (_, Ampersand | Tilde | Backslash | PlusPlus) if after_operand => Some(Break::Operator),
                (CloseBracket | CloseParen, OpenBracket | At) => Some(Break::Attachment),
                _ => None,
            };
            piece.break_rank = place.map(|place| (depth, place));
            if is_where {
                (piece.indent, in_goals) = (INDENT, true);
            }
            if is_where || (token.kind == Arrow && !is_spelling) {
                indent = DEEP_INDENT;
            }
            depth =
                (depth + usize::from(role == Role::Open)).saturating_sub(usize::from(role == Role::Close));
            after_operand = role == Role::Close
                || source == "self"
                || matches!(token.kind, Name | Variable | Words | Atom | Plus | Minus);
            previous = (token.kind, role);
        }
        pieces.push(piece);
    }
    // A comment on a line of its own belongs to what follows.
    for at in (1..pieces.len()).rev() {
        if pieces[at - 1].role == Role::Comment {
            pieces[at - 1].indent = pieces[at].indent;
        }
    }
    pieces
}

fn role(kind: TokenKind, after_operand: bool) -> Role {
    match kind {
        OpenParen | OpenBracket | OpenBrace => Role::Open,
        Less if !after_operand => Role::Open,
        CloseParen | CloseBracket | CloseBrace | Greater => Role::Close,
        Caret => Role::HeadMark,
        Comment => Role::Comment,
        _ => Role::Other,
    }
}

/// Whether neither a space nor a line break belongs between two tokens.
fn is_joined(previous: TokenKind, next: TokenKind) -> bool {
    match (previous, next) {
        (Yields, Dot) => false,
        (At | Caret | Star | PathDot | Slash | Not | Ellipsis, _)
        | (_, Comma | Colon | Dot | PathDot)
        | (Name | Atom | Variable | CloseParen, OpenParen) => true,
        _ => false,
    }
}

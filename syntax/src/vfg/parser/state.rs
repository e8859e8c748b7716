//! The parser's state while it reads one declaration.

use super::{comments, errors};
use crate::text::{Span, nfc};
use crate::vfg::ast::{Literal, Name, SyntaxError};
use crate::vfg::lexer::{Token, TokenKind};
use crate::vfg::quotes::{Quoted, unescape};

pub(super) struct State<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub error: Option<SyntaxError>,
    pub keywords: Vec<Span>,
    /// The brackets that are open, outermost first.
    pub open: Vec<Token>,
    /// The number of lambdas that are open. They nest as brackets do.
    pub lambdas: usize,
    pub max_nesting: usize,
    pub too_deep: bool,
    /// How often a chain changed its operator, which nests the tree as a bracket does.
    pub operator_changes: usize,
}

impl<'a> State<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token], max_nesting: usize) -> Self {
        let (keywords, open) = (Vec::new(), Vec::new());
        State {
            text,
            tokens,
            error: None,
            keywords,
            open,
            lambdas: 0,
            max_nesting,
            too_deep: false,
            operator_changes: 0,
        }
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn report(&mut self, error: impl FnOnce(&Self) -> SyntaxError) {
        if self.error.is_none() {
            self.error = Some(error(self));
        }
    }

    /// Reports that `what` is missing at token `at`, and gives the span for its placeholder.
    pub fn expected(&mut self, at: usize, what: &str) -> Span {
        self.report(|state| errors::expected(state, at, what));
        self.span(at, at)
    }

    /// The span of the tokens `from..to`. For an empty range, it is the end of the token before.
    pub fn span(&self, from: usize, to: usize) -> Span {
        let end = to.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        Span::new(if from < to { self.tokens[from].span.start } else { end }, end)
    }

    /// Whether token `at` is the declaration's final `.`, or lies past its end.
    pub fn is_end(&self, at: usize) -> bool {
        match &self.tokens[at..] {
            [] => true,
            [last] => last.kind == TokenKind::Dot,
            _ => false,
        }
    }

    pub fn name(&self, span: Span) -> Name {
        Name { text: nfc(self.source(span)).into_owned(), span }
    }

    /// The text of a quoted token, not yet normalised.
    pub fn unquoted(&self, span: Span) -> String {
        unescape(Quoted::inner(self.source(span)).1)
    }

    pub fn atom(&self, span: Span) -> Name {
        Name { text: nfc(&self.unquoted(span)).into_owned(), span }
    }

    pub fn literal(&self, span: Span) -> Literal {
        let (start, inner) = Quoted::inner(self.source(span));
        let words = comments::words(inner, span.start + start as u32, char::is_whitespace)
            .map(|(word, span)| Name { text: unescape(&nfc(word)), span });
        Literal { words: super::combinators::shrunk(words.collect()), span }
    }
}

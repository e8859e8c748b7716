//! Tokens to a tree.
//!
//! The grammar looks one token ahead and never backtracks. A part that is required but absent is recorded
//! in the [`State`] and replaced by a placeholder, so every declaration gives a node. Only its first error is kept.

mod combinators;
mod comments;
mod declaration;
mod description;
mod errors;
mod morphology;
mod state;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use self::combinators::{Reads, end_of};
use self::state::State;
use crate::limits::{MAX_FILE_BYTES, MAX_NESTING};
use crate::text::Span;
use crate::vfg::ast::{Decl, Desc, Fix, SyntaxError, Tree};
use crate::vfg::lexer::{Token, TokenKind, lex};
use crate::vfg::{Chunk, KEYWORDS, chunks};

/// Brackets up to this depth are parsed on the caller's stack, whose size is unknown.
const SHALLOW_NESTING: usize = 16;
const DEEP_STACK_BYTES: usize = 32 << 20;

/// Reads a file.
pub fn parse(text: &str) -> Tree {
    Output::of(text, chunks(text)).tree
}

/// The same for the text of one chunk, whose end need not be searched for again.
pub fn parse_chunk(text: &str) -> Tree {
    Output::of(text, [Chunk { offset: 0, text }]).tree
}

/// The tokens of a file or chunk, comments included.
pub fn tokens(text: &str) -> Vec<Token> {
    parse_with_tokens(text).1
}

pub(crate) fn parse_with_tokens(text: &str) -> (Tree, Vec<Token>) {
    let Output { tree, keywords } = Output::of(text, chunks(text));
    let chunks = chunks(text).filter(|chunk| chunk.text.len() <= MAX_FILE_BYTES);
    let mut tokens: Vec<Token> = chunks.flat_map(|chunk| lex(chunk.text, chunk.offset)).collect();
    for token in tokens.iter_mut().filter(|token| keywords.binary_search(&token.span).is_ok()) {
        token.kind = TokenKind::Keyword;
    }
    (tree, tokens)
}

/// Reads one description, such as a meaning given on the command line. A final `.` is allowed.
pub fn parse_desc(text: &str) -> Result<Desc, Box<SyntaxError>> {
    if text.len() > MAX_FILE_BYTES {
        return Err(Box::new(errors::too_large()));
    }
    let tokens: Vec<Token> = lex(text, 0).filter(|token| token.kind != TokenKind::Comment).collect();
    let (desc, state) = with_enough_stack(text, &tokens, |state| {
        run(description::description().then_ignore(end_of("the description")), state)
    });
    match (errors::in_quotes(text, &tokens).or(state.error), desc) {
        (None, Some(desc)) => Ok(desc),
        (error, _) => {
            Err(Box::new(error.unwrap_or_else(|| errors::plain(Span::empty(0), "a description is missing"))))
        }
    }
}

fn run<'a, O>(parser: impl Reads<'a, O>, state: State<'a>) -> (Option<O>, State<'a>) {
    let tokens = state.tokens;
    let mut state = SimpleState(state);
    let output = parser.lazy().parse_with_state(tokens, &mut state).into_output();
    (output, state.0)
}

/// Combinators use much stack for each bracket, so the rare deep text is read again on a large one.
fn with_enough_stack<'a, O: Send>(
    text: &'a str,
    tokens: &'a [Token],
    read: impl Fn(State<'a>) -> (O, State<'a>) + Sync,
) -> (O, State<'a>) {
    let shallow = read(State::new(text, tokens, SHALLOW_NESTING));
    if !shallow.1.too_deep {
        return shallow;
    }
    std::thread::scope(|scope| {
        let deep = std::thread::Builder::new()
            .stack_size(DEEP_STACK_BYTES)
            .spawn_scoped(scope, || read(State::new(text, tokens, MAX_NESTING)));
        deep.ok().and_then(|thread| thread.join().ok()).unwrap_or(shallow)
    })
}

#[derive(Default)]
struct Output {
    tree: Tree,
    /// The names that were read as keywords, in text order.
    keywords: Vec<Span>,
}

/// The result of reading some tokens as one declaration.
struct Attempt {
    decl: Option<Decl>,
    error: Option<SyntaxError>,
    keywords: Vec<Span>,
}

impl Attempt {
    fn new(text: &str, tokens: &[Token]) -> Attempt {
        let (kind, state) = with_enough_stack(text, tokens, declaration::read);
        let unknown = || kind.is_none().then(|| errors::no_keyword(text, tokens[0]));
        let error = unknown().or_else(|| errors::in_quotes(text, tokens)).or(state.error);
        let keyword = tokens[0].span;
        let span = keyword.to(tokens[tokens.len() - 1].span);
        let broken = error.is_some();
        let decl = kind.map(|kind| Decl { kind, span, keyword, doc: None, allows: Vec::new(), broken });
        Attempt { decl, error, keywords: state.keywords }
    }
}

impl Output {
    fn of<'a>(text: &'a str, chunks: impl IntoIterator<Item = Chunk<'a>>) -> Output {
        let mut output = Output::default();
        if text.len() > MAX_FILE_BYTES {
            output.tree.errors.push(errors::too_large());
            return output;
        }
        let mut tokens = Vec::with_capacity(64);
        for chunk in chunks {
            tokens.clear();
            for token in lex(chunk.text, chunk.offset) {
                match token.kind {
                    TokenKind::Comment => output.tree.comments.push(token.span),
                    _ => tokens.push(token),
                }
            }
            if !tokens.is_empty() {
                // Nothing may look past the chunk, or it would read differently alone.
                output.read_chunk(&text[..chunk.offset as usize + chunk.text.len()], chunk.offset, &tokens);
            }
        }
        output
    }

    fn read_chunk(&mut self, text: &str, offset: u32, tokens: &[Token]) {
        let whole = Attempt::new(text, tokens);
        let restarts = (1..tokens.len()).filter(|&at| starts_declaration(text, tokens, at));
        let ends: Vec<usize> = if whole.error.is_some() { restarts.collect() } else { Vec::new() };
        if ends.is_empty() {
            return self.add(whole, text, offset, tokens);
        }
        let mut start = 0_usize;
        for end in ends.into_iter().chain([tokens.len()]) {
            let after = start.checked_sub(1).map_or(offset, |previous| tokens[previous].span.end);
            self.add(Attempt::new(text, &tokens[start..end]), text, after, &tokens[start..end]);
            start = end;
        }
    }

    /// Adds what was read from `tokens`. Its comments are those between offset `after` and the first token.
    fn add(&mut self, attempt: Attempt, text: &str, after: u32, tokens: &[Token]) {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        if let Some(mut decl) = attempt.decl {
            let comments = &self.tree.comments;
            let from = comments.partition_point(|comment| comment.start < after);
            let to = comments.partition_point(|comment| comment.start < span.start);
            comments::attach(&mut decl, text, &comments[from..to]);
            // A chunk usually is one declaration, and the trees of all are kept.
            self.tree.decls.reserve_exact(usize::from(self.tree.decls.is_empty()));
            self.tree.decls.push(decl);
        }
        if let Some(mut error) = attempt.error {
            // A guess at what is missing is offered only if it really mends the declaration.
            let guessed = |fix: &Fix| fix.edits.iter().all(|(span, _)| span.start == span.end);
            error.fix = error.fix.filter(|fix| !guessed(fix) || mends(fix, text, span));
            self.tree.errors.push(error);
        }
        self.keywords.extend(attempt.keywords);
    }
}

fn mends(fix: &Fix, text: &str, decl: Span) -> bool {
    let mut mended = text[decl.range()].to_owned();
    for (span, new) in fix.edits.iter().rev() {
        mended.replace_range((span.start - decl.start) as usize..(span.end - decl.start) as usize, new);
    }
    let tokens: Vec<Token> = lex(&mended, 0).filter(|token| token.kind != TokenKind::Comment).collect();
    !tokens.is_empty() && Attempt::new(&mended, &tokens).error.is_none()
}

/// Whether a new declaration seems to start at a token in the middle of a broken one. Keywords are
/// good names too, so the token must be first on its line, and followed by what its declaration needs.
fn starts_declaration(text: &str, tokens: &[Token], at: usize) -> bool {
    use TokenKind::*;
    let token = tokens[at];
    let word = &text[token.span.range()];
    if token.kind != Name || !KEYWORDS.contains(&word) {
        return false;
    }
    let gap = &text[tokens[at - 1].span.end as usize..token.span.start as usize];
    let next = tokens.get(at + 1).map(|next| next.kind);
    let fits = match word {
        "word" | "stem" | "import" => next == Some(Words),
        "parse-only" | "exact-capitals" => next == Some(Dot),
        "headless" => tokens.get(at + 1).is_some_and(|next| &text[next.span.range()] == "rule"),
        "rule" if &text[tokens[at - 1].span.range()] == "headless" && at == 1 => false,
        "test" => matches!(next, Some(Words | Star | Name)),
        "start" | "order" | "constraint" if gap.ends_with(['\n', '\r']) => {
            matches!(next, Some(Name | Variable | OpenBracket | OpenParen | At))
        }
        _ => matches!(next, Some(Name | Variable)),
    };
    fits && gap.contains(['\n', '\r'])
}

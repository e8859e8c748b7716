//! Reads the logical expressions between `<` and `>`, with the precedences of NLTK's `LogicParser`.
//!
//! A quantifier becomes a term around a lambda, and a connective a term with two arguments. NLTK reserves their
//! names, so none can be taken for a predicate.

use super::{Functor, Value};
use crate::limits::MAX_NESTING;

/// Longer ones come before their prefixes.
const SYMBOLS: [&str; 17] =
    ["<->", "<=>", "->", "=>", "==", "!=", "\\", ".", "(", ")", ",", "-", "!", "&", "^", "|", "="];

/// An operator takes its operand only if it binds more tightly than the one around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Lambda,
    Negation,
    Application,
    Equality,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Whole,
}

/// The level and the functor of an operator.
fn operator(token: &str) -> Option<(Level, &'static str)> {
    Some(match token {
        "\\" => (Level::Lambda, ""),
        "-" | "!" | "not" => (Level::Negation, "not"),
        "(" => (Level::Application, ""),
        "=" | "==" | "!=" => (Level::Equality, "="),
        "all" | "forall" => (Level::Quantifier, "all"),
        "some" | "exists" | "exist" => (Level::Quantifier, "exists"),
        "iota" => (Level::Quantifier, "iota"),
        "&" | "^" | "and" => (Level::And, "and"),
        "|" | "or" => (Level::Or, "or"),
        "->" | "=>" | "implies" => (Level::Implies, "implies"),
        "<->" | "<=>" | "iff" => (Level::Iff, "iff"),
        _ => return None,
    })
}

/// `None` if NLTK's own logic cannot read it either, as with the boxes of DRT.
pub(super) fn read(text: &str) -> Option<Value> {
    let mut parser = Parser { tokens: tokens(text), bound: Vec::new() };
    parser.tokens.reverse();
    let expression = parser.expression(Level::Whole, 0).filter(|_| parser.tokens.is_empty())?;
    // NLTK's old way to write `?f(?x)`.
    Some(match expression {
        Value::Term(Functor::Name(name), parts)
            if name == "app" && matches!(parts[..], [Value::Variable(_), Value::Variable(_)]) =>
        {
            Value::Term(Functor::Apply, parts)
        }
        other => other,
    })
}

fn tokens(text: &str) -> Vec<&str> {
    let symbol =
        |text: &str| SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)).map(|symbol| symbol.len());
    let mut tokens = Vec::new();
    for mut rest in text.split_whitespace() {
        while !rest.is_empty() {
            let name = || rest.char_indices().map(|(at, _)| at).find(|&at| symbol(&rest[at..]).is_some());
            let (token, after) = rest.split_at(symbol(rest).or_else(name).unwrap_or(rest.len()));
            tokens.push(token);
            rest = after;
        }
    }
    tokens
}

fn is_name(token: &str) -> bool {
    !SYMBOLS.contains(&token) && operator(token).is_none() && !token.contains(['[', ']'])
}

/// Only a letter, perhaps with digits, can be bound.
fn is_variable(token: &str) -> bool {
    token
        .strip_prefix(|c: char| c.is_ascii_alphabetic())
        .is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_digit()))
}

fn term(functor: &str, arguments: Vec<Value>) -> Value {
    Value::Term(Functor::Name(functor.into()), arguments)
}

struct Parser<'a> {
    /// The next one is last.
    tokens: Vec<&'a str>,
    bound: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expression(&mut self, around: Level, mut depth: usize) -> Option<Value> {
        depth += 1;
        let mut left = self.operand(depth)?;
        while let Some(&token) = self.tokens.last() {
            depth += 1;
            left = match operator(token) {
                Some((Level::Application, _)) if around > Level::Application => {
                    self.arguments(left, depth)?
                }
                Some((level, functor))
                    if level < around && (level == Level::Equality || level > Level::Quantifier) =>
                {
                    self.tokens.pop();
                    let joined = term(functor, vec![left, self.expression(level, depth)?]);
                    if token == "!=" { term("not", vec![joined]) } else { joined }
                }
                _ => break,
            };
        }
        Some(left)
    }

    fn operand(&mut self, depth: usize) -> Option<Value> {
        let token = self.tokens.pop().filter(|_| depth < MAX_NESTING / 2)?;
        let name = match operator(token) {
            Some((Level::Negation, functor)) => {
                return Some(term(functor, vec![self.expression(Level::Negation, depth)?]));
            }
            Some((Level::Application, _)) => {
                return self.expression(Level::Whole, depth).filter(|_| self.eat(")"));
            }
            Some((level @ (Level::Lambda | Level::Quantifier), functor)) => {
                return self.binder(level, functor, depth);
            }
            _ if !is_name(token) => return None,
            _ if self.bound.contains(&token) => Value::Term(Functor::Bound(token.into()), Vec::new()),
            _ => token
                .strip_prefix('?')
                .map_or_else(|| term(token, Vec::new()), |name| Value::Variable(name.into())),
        };
        if self.tokens.last() == Some(&"(") { self.arguments(name, depth) } else { Some(name) }
    }

    /// What follows `\` or a quantifier: one variable or more, perhaps a `.`, and the body.
    fn binder(&mut self, level: Level, quantifier: &str, depth: usize) -> Option<Value> {
        let variable = self.tokens.pop().filter(|token| is_variable(token) && depth < MAX_NESTING / 2)?;
        self.bound.push(variable);
        let body = match self.tokens.last() {
            Some(next) if is_name(next) => self.binder(level, quantifier, depth + 1)?,
            _ => {
                self.eat(".");
                self.expression(level, depth)?
            }
        };
        self.bound.pop();
        let lambda = Value::Term(Functor::Lambda(variable.into()), vec![body]);
        Some(if level == Level::Lambda { lambda } else { term(quantifier, vec![lambda]) })
    }

    /// Reads `(a, b)`. As in NLTK, `f(a)(b)` is `f(a, b)`.
    fn arguments(&mut self, function: Value, depth: usize) -> Option<Value> {
        let (functor, mut parts) = match function {
            Value::Term(functor, parts) if !matches!(functor, Functor::Lambda(_)) => (functor, parts),
            other => (Functor::Apply, vec![other]),
        };
        self.tokens.pop();
        loop {
            parts.push(self.expression(Level::Whole, depth)?);
            if !self.eat(",") {
                return self.eat(")").then_some(Value::Term(functor, parts));
            }
        }
    }
}

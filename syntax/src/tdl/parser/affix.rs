//! Affix patterns and letter sets. Inside their parentheses there are no comments or strings, and `\`
//! makes any character a letter.

use crate::tdl::ast::{Affix, AffixPiece, LetterSet};
use crate::tdl::scanner::{Read, Scanner};
use crate::tdl::source::span_in;
use crate::text::{SyntaxError, nfc};

pub(super) fn affix(scanner: &mut Scanner<'_>) -> Read<Affix> {
    let start = scanner.at;
    scanner.take(1);
    let is_prefix = scanner.eat_keyword("prefix");
    if !is_prefix && !scanner.eat_keyword("suffix") {
        return Err(scanner.expected("`prefix` or `suffix` after `%`"));
    }
    let mut pairs = Vec::new();
    while scanner.sees("(") {
        let inside = parenthesised(scanner)?;
        let [stem, surface] = &sides(inside)[..] else {
            let error = SyntaxError::new(
                span_in(scanner.text, inside),
                "an affix pattern needs two sides with a space between them",
            );
            return Err(Box::new(error.with_help("write `(* s)` to add an s, or `(y ies)` to replace a y")));
        };
        pairs.push((pieces(stem), pieces(surface)));
    }
    if pairs.is_empty() {
        return Err(scanner.expected("a pattern such as `(* s)`"));
    }
    Ok(Affix { is_prefix, pairs, span: scanner.since(start) })
}

pub(super) fn letter_set(scanner: &mut Scanner<'_>) -> Read<LetterSet> {
    let start = scanner.at;
    let percent = scanner.take(1);
    if !scanner.eat("(") {
        let error =
            SyntaxError::new(percent, "outside a definition, `%` can only begin a letter set or a wild card");
        return Err(Box::new(
            error.with_help("`%prefix` and `%suffix` follow a rule's `:=`, and a comment begins with `;`"),
        ));
    }
    let is_wild_card = scanner.eat_keyword("wild-card");
    if !is_wild_card && !scanner.eat_keyword("letter-set") {
        return Err(scanner.expected("`letter-set` or `wild-card`"));
    }
    let mark = if is_wild_card { '?' } else { '!' };
    let example = format!("a name and its letters, such as `({mark}v aeiou)`");
    if !scanner.sees("(") {
        return Err(scanner.expected(&example));
    }
    let inside = parenthesised(scanner)?;
    let (name, letters) = match &sides(inside)[..] {
        [name, letters @ ..] if name.len() == 2 && name[0] == (mark, false) && !letters.is_empty() => {
            (name[1].0, letters.iter().flatten().map(|&(letter, _)| letter).collect())
        }
        _ => {
            return Err(Box::new(SyntaxError::new(
                span_in(scanner.text, inside),
                format!("expected {example}"),
            )));
        }
    };
    if !scanner.eat(")") {
        let mut error = scanner.expected("a second `)`");
        error.help = Some("a `)` among the letters is written `\\)`".into());
        return Err(error);
    }
    let span = scanner.since(start);
    scanner.eat(".");
    Ok(LetterSet { name, is_wild_card, letters, span })
}

/// Moves from a `(` past the first `)` of its line, and gives what is between them.
fn parenthesised<'a>(scanner: &mut Scanner<'a>) -> Read<&'a str> {
    let rest = scanner.rest();
    let mut bytes = rest.bytes().enumerate();
    let mut len = rest.len();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b')' => {
                scanner.take(at + 1);
                return Ok(&rest[1..at]);
            }
            b'\n' | b'\r' => {
                len = at;
                break;
            }
            _ => {}
        }
    }
    Err(Box::new(SyntaxError::new(scanner.take(len), "this `(` is not closed on its line")))
}

/// A character, and whether a backslash stood before it.
type Character = (char, bool);

/// The runs of characters between spaces.
fn sides(text: &str) -> Vec<Vec<Character>> {
    let text = nfc(text);
    let mut chars = text.chars();
    let read: Vec<Character> = std::iter::from_fn(|| match chars.next()? {
        '\\' => Some((chars.next()?, true)),
        other => Some((other, false)),
    })
    .collect();
    let runs = read.split(|&(c, is_escaped)| c.is_whitespace() && !is_escaped);
    runs.filter(|run| !run.is_empty()).map(<[_]>::to_vec).collect()
}

fn pieces(mut side: &[Character]) -> Vec<AffixPiece> {
    let mut pieces = Vec::new();
    if side == [('*', false)] {
        return pieces;
    }
    loop {
        let (piece, rest) = match side {
            [('!', false), (name, _), rest @ ..] => (AffixPiece::Set(*name), rest),
            [('?', false), (name, _), rest @ ..] => (AffixPiece::WildCard(*name), rest),
            [(letter, _), rest @ ..] => (AffixPiece::Letter(*letter), rest),
            [] => return pieces,
        };
        pieces.push(piece);
        side = rest;
    }
}

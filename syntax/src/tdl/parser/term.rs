//! Conjunctions, feature structures and lists.

use crate::limits::{MAX_CHAIN, MAX_NESTING};
use crate::tdl::ast::{ListEnd, Name, Term, TermKind};
use crate::tdl::scanner::{Read, Scanner};
use crate::text::{Span, SyntaxError, line_len, nfc};

/// `depth` counts the features and lists that lead here.
pub(super) fn term(scanner: &mut Scanner<'_>, depth: usize) -> Read<Term> {
    let start = scanner.at;
    if depth > MAX_NESTING {
        let message = format!("this value lies more than {MAX_NESTING} features and lists deep");
        return Err(Box::new(SyntaxError::new(Span::empty(start as u32), message)));
    }
    let kind = match scanner.peek() {
        Some('[') => structure(scanner, depth)?,
        Some('<') if scanner.sees("<!") => difference_list(scanner, depth)?,
        Some('<') => list(scanner, depth)?,
        _ => atom(scanner)?,
    };
    Ok(Term { kind, span: scanner.since(start) })
}

pub(super) fn starts_term(scanner: &Scanner<'_>) -> bool {
    let opens = |c: char| c.is_alphanumeric() || "[<\"#^'*+-_".contains(c);
    scanner.peek().is_some_and(opens) && !scanner.is_at_next_item()
}

pub(super) fn push<T>(parts: &mut Vec<T>, part: T, scanner: &Scanner<'_>) -> Read<()> {
    if parts.len() == MAX_CHAIN {
        let message = format!("more than {MAX_CHAIN} parts stand in a row here");
        return Err(Box::new(SyntaxError::new(Span::empty(scanner.end as u32), message)));
    }
    // Most rows are short, and the trees of a whole lexicon are kept.
    if parts.len() < 4 {
        parts.reserve_exact(1);
    }
    parts.push(part);
    Ok(())
}

fn conjunction(scanner: &mut Scanner<'_>, depth: usize) -> Read<Vec<Term>> {
    let mut terms = vec![term(scanner, depth)?];
    while scanner.eat("&") {
        push(&mut terms, term(scanner, depth)?, scanner)?;
    }
    Ok(terms)
}

fn atom(scanner: &mut Scanner<'_>) -> Read<TermKind> {
    let lower = |(name, span)| Name::lower(name, span).text;
    if scanner.sees("\"\"\"") {
        let error = SyntaxError::new(scanner.string()?.span, "a docstring cannot stand inside brackets");
        Err(Box::new(error.with_help("move it before the outermost `[`, or make it a comment with `;`")))
    } else if scanner.sees("\"") {
        Ok(TermKind::String(scanner.string()?.text))
    } else if scanner.sees("^") {
        regex(scanner)
    } else if scanner.eat("#") {
        scanner
            .name()
            .map(lower)
            .map(TermKind::Coreference)
            .ok_or_else(|| scanner.expected("a name after `#`"))
    } else if scanner.eat("'") {
        let (name, _) = scanner.name().ok_or_else(|| scanner.expected("a name after `'`"))?;
        Ok(TermKind::String(nfc(name).into_owned()))
    } else {
        let name = scanner.name().map(lower);
        name.map(TermKind::Type).ok_or_else(|| scanner.expected("a type, a string, a `#tag`, `[` or `<`"))
    }
}

fn regex(scanner: &mut Scanner<'_>) -> Read<TermKind> {
    let rest = scanner.rest();
    let mut bytes = rest.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'$' => {
                scanner.take(at + 1);
                return Ok(TermKind::Regex(nfc(&rest[..=at]).into_owned()));
            }
            b'\n' | b'\r' => break,
            _ => {}
        }
    }
    let error =
        SyntaxError::new(scanner.take(line_len(rest)), "this regular expression does not end with `$`");
    Err(Box::new(error))
}

fn structure(scanner: &mut Scanner<'_>, depth: usize) -> Read<TermKind> {
    let opening = scanner.take(1);
    let mut features = Vec::new();
    // A comma before the bracket is common in older grammars.
    while !scanner.sees("]") {
        let path = path(scanner)?;
        let value = conjunction(scanner, depth + path.len())?;
        push(&mut features, (path, value), scanner)?;
        if !scanner.eat(",") {
            break;
        }
    }
    close(scanner, opening, "]")?;
    Ok(TermKind::Structure(features))
}

fn path(scanner: &mut Scanner<'_>) -> Read<Vec<Name>> {
    let mut path = Vec::with_capacity(1);
    loop {
        let (name, span) = scanner.name().ok_or_else(|| scanner.expected("a feature"))?;
        path.reserve_exact(usize::from(path.len() < 4));
        path.push(Name::upper(name, span));
        if scanner.sees(",") || scanner.sees("]") {
            let error = SyntaxError::new(span, format!("the feature `{name}` has no value"));
            return Err(Box::new(
                error.with_help("inside `[ ]`, each feature is followed by a space and its value"),
            ));
        }
        if !scanner.eat(".") {
            return Ok(path);
        }
    }
}

fn list(scanner: &mut Scanner<'_>, depth: usize) -> Read<TermKind> {
    let opening = scanner.take(1);
    let (mut members, mut end) = (Vec::new(), ListEnd::Closed);
    let mut goes_on = !scanner.sees(">");
    while goes_on {
        if scanner.eat("...") {
            end = ListEnd::Open;
            break;
        }
        push(&mut members, conjunction(scanner, depth + 1)?, scanner)?;
        goes_on = scanner.eat(",") || scanner.sees("...");
    }
    if end == ListEnd::Closed && scanner.eat(".") {
        if scanner.is_at_next_item() {
            return Err(unclosed(scanner, opening, ">"));
        }
        end = ListEnd::Rest(conjunction(scanner, depth + 1)?);
    }
    if end != ListEnd::Closed && scanner.sees(",") {
        return Err(scanner.expected("`>` after the rest of the list"));
    }
    close(scanner, opening, ">")?;
    Ok(TermKind::List { members, end })
}

fn difference_list(scanner: &mut Scanner<'_>, depth: usize) -> Read<TermKind> {
    let opening = scanner.take(2);
    let mut members = Vec::new();
    let mut goes_on = !scanner.sees("!>");
    while goes_on {
        push(&mut members, conjunction(scanner, depth + 1)?, scanner)?;
        goes_on = scanner.eat(",");
    }
    close(scanner, opening, "!>")?;
    Ok(TermKind::DifferenceList(members))
}

fn close(scanner: &mut Scanner<'_>, opening: Span, closing: &str) -> Read<()> {
    if scanner.eat(closing) { Ok(()) } else { Err(unclosed(scanner, opening, closing)) }
}

fn unclosed(scanner: &Scanner<'_>, opening: Span, closing: &str) -> Box<SyntaxError> {
    if starts_term(scanner) {
        let mut error = scanner.expected(&format!("`,`, `&` or `{closing}`"));
        let parts = if closing == "]" { "features" } else { "members" };
        error.help = Some(format!("put `,` between {parts}, and `&` between the parts of one value"));
        return error;
    }
    let mut error = scanner.expected(&format!("`{closing}`"));
    error.related = Some((opening, format!("this `{}` is still open", &scanner.text[opening.range()])));
    error
}

//! Reads the lines of an NLTK grammar.

use rustc_hash::FxHashSet;

use super::values::{Read, Scanner, is_word_char};
use super::{Grammar, Item, Production, Structure, Symbol};
use crate::import::{ImportError, Notes};
use crate::limits::MAX_CHAIN;

pub(super) fn grammar(text: &str, with_features: bool, notes: &mut Notes) -> Result<Grammar, ImportError> {
    let mut items = Vec::new();
    let mut start = None;
    let mut seen = FxHashSet::default();
    for (line, text) in joined_lines(text) {
        let at_line = |message| ImportError::at(line, message);
        let mut scanner = Scanner::new(&text, notes);
        let first_item = items.len();
        if text.is_empty() {
            items.push(Item::Blank);
        } else if scanner.eat("%") {
            start = Some((directive(&mut scanner, with_features).map_err(at_line)?, line));
            items.push(Item::Start);
        } else if !text.starts_with('#') {
            for production in productions(&mut scanner, with_features).map_err(at_line)? {
                if seen.insert(identity(&production)) {
                    items.push(Item::Production(line, production));
                } else {
                    scanner.notes.add("a production that is written twice is kept once, as NLTK counts it");
                }
            }
        }
        if !scanner.at_end() {
            items.insert(first_item, Item::Comment(scanner.rest.to_owned()));
        }
    }
    let first = items.iter().find_map(|item| match item {
        Item::Production(line, production) => Some((production.mother.clone(), *line)),
        _ => None,
    });
    let first =
        first.ok_or_else(|| ImportError::at(1, "the file holds no production, such as `S -> NP VP`"))?;
    let (start, start_line) = start.unwrap_or(first);
    Ok(Grammar { start, start_line, items })
}

/// The lines, with each that ends in `\` joined to the next, and the numbers at which they start.
fn joined_lines(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut lines = (1..).zip(crate::text::lines(text).map(str::trim));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut line = first.to_owned();
        while !line.starts_with('#') && line.ends_with('\\') {
            line.pop();
            line.push(' ');
            line.push_str(lines.next().map_or("", |(_, next)| next));
        }
        Some((number, line))
    })
}

fn identity(production: &Production) -> Vec<Symbol> {
    let mut symbols = production.daughters.clone();
    symbols.push(Symbol::Category(production.mother.clone()));
    for symbol in &mut symbols {
        if let Symbol::Category(category) = symbol {
            category.sort();
        }
    }
    symbols
}

fn directive(scanner: &mut Scanner<'_>, with_features: bool) -> Read<Structure> {
    scanner.skip_space();
    if scanner.take_while(is_word_char) != "start" {
        return Err("the only directive is `%start`; a comment starts with `#`".into());
    }
    let start = category(scanner, with_features, 0)?;
    if scanner.at_end() || scanner.rest.starts_with('#') {
        Ok(start)
    } else {
        scanner.expected("the end of the line")
    }
}

/// Reads up to the end of the line, or to a comment.
fn productions(scanner: &mut Scanner<'_>, with_features: bool) -> Read<Vec<Production>> {
    let mother = category(scanner, with_features, 0)?;
    if !scanner.eat("->") {
        return scanner.expected("`->`");
    }
    let mut productions = Vec::new();
    let mut daughters = Vec::new();
    while !scanner.at_end() && !scanner.rest.starts_with('#') {
        if scanner.eat("|") {
            productions
                .push(Production { mother: mother.clone(), daughters: std::mem::take(&mut daughters) });
        } else if let Some(quote) = ["'", "\""].into_iter().find(|quote| scanner.eat(quote)) {
            let (terminal, rest) =
                scanner.rest.split_once(quote).ok_or("this terminal's quote is never closed")?;
            daughters.push(Symbol::Words(scanner.notes.terminal(terminal)?));
            scanner.rest = rest;
        } else if !with_features && scanner.eat("[") {
            let weight = scanner.take_while(|c| c != ']');
            if weight.trim().parse::<f64>().is_err() || !scanner.eat("]") {
                return Err(format!("`[{weight}]` is no probability; {FEATURES_NEED_FCFG}"));
            }
            scanner.notes.add(Notes::WEIGHTS);
        } else {
            daughters.push(Symbol::Category(category(scanner, with_features, daughters.len() + 1)?));
        }
        if daughters.len() > MAX_CHAIN {
            return Err(format!("there are more daughters in this rule than the limit of {MAX_CHAIN}"));
        }
    }
    productions.push(Production { mother, daughters });
    Ok(productions)
}

const FEATURES_NEED_FCFG: &str = "a grammar with features must be in a file that ends in .fcfg";

/// The category at `position` in its production.
fn category(scanner: &mut Scanner<'_>, with_features: bool, position: usize) -> Read<Structure> {
    scanner.skip_space();
    if with_features {
        return scanner.category(position);
    }
    if !scanner.rest.starts_with(|c| is_word_char(c) || c == '/') {
        return scanner.expected("a category");
    }
    let is_label_char = |c| is_word_char(c) || "/^<>-".contains(c);
    // On the right, a treebank label such as `S^<-LRB->` may hold what looks like an arrow.
    let name = if position == 0 { scanner.label(is_label_char) } else { scanner.take_while(is_label_char) };
    if position == 0 && scanner.rest.starts_with('[') {
        return Err(FEATURES_NEED_FCFG.into());
    }
    Ok(Structure { name: Some(crate::text::nfc(name).into_owned()), ..Structure::default() })
}

//! Reads the lines of an NLTK grammar.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::values::{Read, Scanner, is_word_char};
use super::{Grammar, Item, Production, Structure, Symbol};
use crate::import::{ImportError, Notes};
use crate::limits::MAX_CHAIN;

const EMPTY_TERMINAL: &str = "a production with the empty terminal '' is left out, because no word matches it in \
                              NLTK; for a category without words, write nothing after the arrow or the bar";

pub(super) fn grammar(text: &str, with_features: bool, notes: &mut Notes) -> Result<Grammar, ImportError> {
    let mut items = Vec::new();
    let (mut start, mut first) = (None, None);
    // The index of each production among the items.
    let mut seen = FxHashMap::default();
    for (line, text) in joined_lines(text) {
        let at_line = |message| ImportError::at(line, message);
        let mut scanner = Scanner::new(&text, notes);
        let mut new_items = Vec::new();
        if text.is_empty() {
            new_items.push(Item::Blank);
        } else if scanner.eat("%") {
            start = Some((directive(&mut scanner, with_features).map_err(at_line)?, line));
            new_items.push(Item::Start);
        } else if !text.starts_with('#') {
            for production in productions(&mut scanner, with_features).map_err(at_line)? {
                first.get_or_insert_with(|| (production.mother.clone(), line));
                new_items.push(Item::Production(line, production));
            }
        }
        items.extend((!scanner.at_end()).then(|| Item::Comment(scanner.rest.to_owned())));
        new_items.into_iter().for_each(|item| add(item, &mut items, &mut seen, notes));
    }
    weigh_unweighted(&mut items);
    let first =
        first.ok_or_else(|| ImportError::at(1, "the file holds no production, such as `S -> NP VP`"))?;
    let (start, start_line) = start.unwrap_or(first);
    Ok(Grammar { start, start_line, items })
}

fn add(item: Item, items: &mut Vec<Item>, seen: &mut FxHashMap<Vec<Symbol>, usize>, notes: &mut Notes) {
    let Item::Production(line, production) = &item else { return items.push(item) };
    if production.daughters.contains(&Symbol::Word(String::new())) {
        notes.add(EMPTY_TERMINAL);
        let comment = format!(" Line {line} has a production with an empty terminal, which is left out.");
        return items.push(Item::Comment(comment));
    }
    match seen.entry(identity(production)) {
        Entry::Vacant(place) => {
            place.insert(items.len());
            items.push(item);
        }
        Entry::Occupied(place) => {
            notes.add("a production that is written twice is kept once, as NLTK counts it");
            // NLTK's Viterbi parser would take the likelier of the two.
            if let Item::Production(_, kept) = &mut items[*place.get()]
                && kept.probability < production.probability
            {
                kept.probability = production.probability;
            }
        }
    }
}

/// In a grammar with probabilities, NLTK gives 0 to a production that has none.
fn weigh_unweighted(items: &mut [Item]) {
    let productions = items.iter_mut().filter_map(|item| match item {
        Item::Production(_, production) => Some(&mut production.probability),
        _ => None,
    });
    let (with, without): (Vec<_>, Vec<_>) = productions.partition(|probability| probability.is_some());
    if !with.is_empty() {
        without.into_iter().for_each(|probability| *probability = Some(0.0));
    }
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
            category.normalize();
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
    let (mut daughters, mut probability) = (Vec::new(), None);
    while !scanner.at_end() && !scanner.rest.starts_with('#') {
        if scanner.eat("|") {
            productions.push(Production {
                mother: mother.clone(),
                daughters: std::mem::take(&mut daughters),
                probability: probability.take(),
            });
        } else if let Some(quote) = ["'", "\""].into_iter().find(|quote| scanner.eat(quote)) {
            let (terminal, rest) =
                scanner.rest.split_once(quote).ok_or("this terminal's quote is never closed")?;
            let words = scanner.notes.words(terminal);
            daughters.extend(words.is_empty().then(|| Symbol::Word(String::new())));
            daughters.extend(words.into_iter().map(|word| Symbol::Word(word.into_owned())));
            scanner.rest = rest;
        } else if starts_probability(scanner.rest) && scanner.eat("[") {
            let weight = scanner.take_while(|c| c != ']');
            probability = weight.trim().parse().ok().filter(|it: &f64| it.is_finite());
            if probability.is_none() || !scanner.eat("]") {
                return Err(format!("`[{weight}]` is no probability, such as `[0.25]`"));
            }
        } else {
            daughters.push(Symbol::Category(category(scanner, with_features, daughters.len() + 1)?));
        }
        if daughters.len() > MAX_CHAIN {
            return Err(format!("there are more daughters in this rule than the limit of {MAX_CHAIN}"));
        }
    }
    productions.push(Production { mother, daughters, probability });
    Ok(productions)
}

fn starts_probability(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('[') else { return false };
    let inside = inside.trim_start();
    let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || ".,eE+- ".contains(c));
    inside.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && (after.is_empty() || after.starts_with(']'))
}

/// Whether a line starts with one category and an arrow.
pub(in crate::import) fn starts_production(line: &str) -> bool {
    [false, true].into_iter().any(|with_features| {
        let mut notes = Notes::default();
        let mut scanner = Scanner::new(line, &mut notes);
        category(&mut scanner, with_features, 0).is_ok() && scanner.eat("->")
    })
}

/// Whether there is a variable or a feature structure anywhere outside terminals and comments.
pub(in crate::import) fn uses_features(text: &str) -> bool {
    crate::text::lines(text).any(|line| {
        let mut quote = None;
        for (at, c) in line.char_indices() {
            match c {
                _ if quote.is_some() => quote = quote.filter(|&open| open != c),
                '\'' | '"' => quote = Some(c),
                '#' => break,
                '?' => return true,
                '[' if !starts_probability(&line[at..]) => return true,
                _ => {}
            }
        }
        false
    })
}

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
    Ok(Structure { name: Some(crate::text::nfc(name).into_owned()), ..Structure::default() })
}

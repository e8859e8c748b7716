//! ACE's settings files: `key := value value ….`

use crate::tdl::ast::{Item, Name};
use crate::tdl::parser::{Items, included_file};
use crate::tdl::scanner::{Read, Scanner, is_space};
use crate::tdl::source::{span_in, too_large};
use crate::text::{Span, SyntaxError};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub items: Vec<Setting>,
    /// The TDL that stands among the settings, from each `:begin :type` or `:begin :instance` to its `:end`.
    pub tdl: Vec<Item>,
    pub errors: Vec<SyntaxError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    /// Another file of settings.
    Include(Name),
    /// The key is in lower case. The values keep their case, and lose their quotes.
    Value {
        key: Name,
        values: Vec<Name>,
        /// The names in the values, which may be paths. Each is given as a type and as a feature would be.
        words: Vec<(Name, Name)>,
        span: Span,
    },
}

pub fn parse_settings(text: &str) -> Settings {
    if let Some(error) = too_large(text) {
        return Settings { errors: vec![error], ..Settings::default() };
    }
    let (mut scanner, mut tdl, mut items) = (Scanner::new(text), Items::default(), Vec::new());
    while !scanner.rest().is_empty() {
        if tdl.is_in_environment() || sees_tdl_environment(&scanner) {
            tdl.read_one(&mut scanner);
        } else {
            scanner.item(|scanner| setting(scanner, &mut items));
        }
    }
    let (tdl, errors) = tdl.finish(scanner);
    Settings { items, tdl, errors }
}

fn sees_tdl_environment(scanner: &Scanner<'_>) -> bool {
    let mut ahead = Scanner::new(scanner.rest());
    ahead.eat_keyword(":begin") && !ahead.eat_keyword(":config")
}

fn setting(scanner: &mut Scanner<'_>, items: &mut Vec<Setting>) -> Read<()> {
    if scanner.eat_keyword(":begin") || scanner.eat_keyword(":end") {
        if !scanner.eat_keyword(":config") {
            return Err(scanner.expected("`:config`"));
        }
        return scanner.full_stop("this line");
    }
    if scanner.eat_keyword(":include") || scanner.eat_keyword("include") {
        items.push(Setting::Include(included_file(scanner)?));
        return scanner.full_stop("this `:include`");
    }
    let start = scanner.at;
    let (key, span) =
        scanner.any_name().ok_or_else(|| scanner.unexpected("a setting such as `orth-path := STEM.`"))?;
    if !scanner.eat(":=") {
        return Err(scanner.expected(&format!("`:=` after `{key}`")));
    }
    let mut values = Vec::new();
    while !scanner.is_at_next_item() {
        let len = bare_value_len(scanner.rest());
        if scanner.sees("\"") {
            values.push(scanner.string()?);
        } else if len > 0 {
            values.push(Name::new(&scanner.rest()[..len], scanner.take(len)));
        } else {
            break;
        }
    }
    // Published grammars lack the `.` after their last setting, where nothing is in doubt.
    let outcome = if scanner.rest().is_empty() { Ok(()) } else { scanner.full_stop("this setting") };
    let text = scanner.text;
    let words = values
        .iter()
        .flat_map(|value| text[value.span.range()].split(|c| is_space(c) || c == '.' || c == '"'));
    let both = |word| (Name::lower(word, span_in(text, word)), Name::upper(word, span_in(text, word)));
    let words = words.filter(|word| !word.is_empty()).map(both).collect();
    items.push(Setting::Value { key: Name::lower(key, span), values, words, span: scanner.since(start) });
    outcome
}

/// A value without quotes may be a file's name, so only a `.` at its very end is a full stop.
fn bare_value_len(text: &str) -> usize {
    let word = text.split(|c| is_space(c) || c == ';' || c == '"').next().unwrap_or("");
    word.strip_suffix('.').unwrap_or(word).len()
}

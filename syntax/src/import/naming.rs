//! Foreign labels as Vorfeld names. Labels that differ always get names that differ.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::nfc;
use crate::vfg::names::{is_name_char, is_reserved, starts_variable};

/// Names that mean something as a feature's value type.
pub(super) const BUILT_IN_TYPES: &[&str] = &["any", "bool", "list", "string"];

/// Gives out the names of one namespace, such as the types or the features.
#[derive(Default)]
pub(super) struct Namer {
    reserved: &'static [&'static str],
    taken: FxHashSet<String>,
    /// The last number given to each stem.
    numbers: FxHashMap<String, usize>,
    /// The labels whose new names do not show what they were, with those names.
    pub renamed: Vec<(String, String)>,
}

impl Namer {
    pub fn avoiding(reserved: &'static [&'static str]) -> Namer {
        Namer { reserved, ..Namer::default() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// A new name for something that the source calls `label`.
    pub fn name(&mut self, label: &str) -> String {
        let name = self.invent(label);
        if name != stem(label) || !label.contains(char::is_alphanumeric) {
            self.renamed.push((label.to_owned(), name.clone()));
        }
        name
    }

    /// A new name like `hint`, for something that the source does not name.
    pub fn invent(&mut self, hint: &str) -> String {
        let mut stem = stem(hint);
        if is_reserved(&stem) || self.reserved.contains(&stem.as_str()) {
            stem.push('_');
        }
        self.unique(stem)
    }

    /// A new variable like `label`. One that is used once starts with `_`, which keeps the checker quiet.
    pub fn variable(&mut self, label: &str, used_once: bool) -> String {
        let stem = stem(label);
        let mut chars = stem.chars();
        let capital = chars.next().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_uppercase());
        let name =
            capital.map_or_else(|| format!("V{stem}"), |capital| format!("{capital}{}", chars.as_str()));
        self.unique(if used_once { format!("_{name}") } else { name })
    }

    /// The next of `stem-1`, `stem-2` and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        loop {
            let number = self.numbers.entry(stem.to_owned()).or_insert(0);
            *number += 1;
            let name = format!("{stem}-{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn unique(&mut self, stem: String) -> String {
        if self.taken.insert(stem.clone()) {
            return stem;
        }
        self.numbers.entry(stem.clone()).or_insert(1);
        self.numbered(&stem)
    }
}

/// The label in lower case, with a hyphen for each run of other characters.
pub(super) fn stem(label: &str) -> String {
    let lower = label.to_lowercase();
    let parts: Vec<&str> = if lower.contains(char::is_alphanumeric) {
        lower.split(|c| !is_name_char(c)).filter(|part| !part.is_empty()).collect()
    } else {
        lower.chars().map(symbol_name).collect()
    };
    let stem = nfc(&parts.join("-").replace("-_", "_")).into_owned();
    if stem.is_empty() || starts_variable(&stem) { format!("x{stem}") } else { stem }
}

/// Treebanks use punctuation as tags.
fn symbol_name(c: char) -> &'static str {
    match c {
        '.' => "stop",
        ',' => "comma",
        ':' => "colon",
        ';' => "semicolon",
        '$' => "dollar",
        '#' => "hash",
        '-' => "dash",
        '/' => "slash",
        '(' | '[' | '{' => "open",
        ')' | ']' | '}' => "close",
        '\'' | '"' | '`' => "quote",
        _ => "symbol",
    }
}

//! Translates other tools' grammars into formatted `.vfg` text with the same derivations.

mod heads;
mod lcfrs;
mod naming;
mod nltk;
mod writer;

use std::fmt;

use crate::limits::MAX_FILE_BYTES;

/// The decoded text of a foreign grammar.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// NLTK's `.cfg` or `.pcfg`.
    Cfg(&'a str),
    /// NLTK's `.fcfg`.
    Fcfg(&'a str),
    /// disco-dop's `.rules`. Without a lexicon, each tag becomes a word.
    Lcfrs { rules: &'a str, lexicon: Option<&'a str> },
    /// rparse's `.rcg`. Without a lexicon, each tag becomes a word.
    Rcg { rules: &'a str, lexicon: Option<&'a str> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    pub text: String,
    /// What was dropped or kept unevaluated, each said once.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImportError {
    /// Whether the line is in the lexicon file.
    pub in_lexicon: bool,
    /// From 1.
    pub line: usize,
    pub message: String,
}

impl ImportError {
    fn at(line: usize, message: impl Into<String>) -> Self {
        ImportError { in_lexicon: false, line, message: message.into() }
    }
}

impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ImportError {}

pub fn translate(source: Source<'_>) -> Result<Translation, ImportError> {
    let translation = match source {
        Source::Cfg(text) => nltk::translate(text, false),
        Source::Fcfg(text) => nltk::translate(text, true),
        Source::Lcfrs { rules, lexicon } => lcfrs::translate(rules, lexicon, lcfrs::Notation::Rules),
        Source::Rcg { rules, lexicon } => lcfrs::translate(rules, lexicon, lcfrs::Notation::Rcg),
    }?;
    if translation.text.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(ImportError::at(
            1,
            format!("the translation would be larger than the limit of {limit} MiB"),
        ));
    }
    Ok(translation)
}

/// The things that an import tells its user, each once and in the order met.
#[derive(Default)]
struct Notes(Vec<String>);

impl Notes {
    const WEIGHTS: &str = "the weights are dropped: Vorfeld counts readings and does not rank them";

    fn add(&mut self, note: &str) {
        if !self.0.iter().any(|known| known == note) {
            self.0.push(note.to_owned());
        }
    }

    /// A terminal as the words that a sentence must hold, or why it has none.
    fn terminal(&mut self, terminal: &str) -> Result<String, String> {
        let words: Vec<&str> = terminal.split_whitespace().collect();
        match words.len() {
            0 => return Err("this terminal is empty, so no word can match it".into()),
            1 => {}
            _ => self.add("a terminal with a space in it becomes several words in a row"),
        }
        Ok(crate::text::nfc(&words.join(" ")).into_owned())
    }
}

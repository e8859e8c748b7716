//! Translates other tools' grammars into formatted `.vfg` text with the same derivations.

mod detect;
mod heads;
mod lcfrs;
mod naming;
mod nltk;
mod writer;

use std::fmt;

pub use self::detect::{Format, is_lexicon};
use crate::limits::MAX_FILE_BYTES;

/// The decoded text of a foreign grammar.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub format: Format,
    pub text: &'a str,
    /// Only for a format that [takes one](Format::takes_lexicon). Without it, each tag becomes a word.
    pub lexicon: Option<&'a str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    pub text: String,
    /// What was dropped or kept unevaluated, each said once.
    pub notes: Vec<String>,
    /// Whether its signs have a `sem`, so that the checker will try to prove that generation ends.
    pub has_semantics: bool,
    /// The offset of the `start` declaration, beside which other settings belong.
    settings_at: usize,
}

impl Translation {
    /// The text with `parse-only.` added.
    pub fn as_parse_only(&self) -> String {
        let (before, after) = self.text.split_at(self.settings_at);
        format!("{before}% Generation with this grammar could not be proved to end.\nparse-only.\n{after}")
    }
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
    let Source { format, text, lexicon } = source;
    let translation = match format {
        Format::Cfg => nltk::translate(text, false),
        Format::Fcfg => nltk::translate(text, true),
        Format::DiscoDop => lcfrs::translate(text, lexicon, lcfrs::Notation::DiscoDop),
        Format::Bitpar => lcfrs::translate(text, lexicon, lcfrs::Notation::Bitpar),
        Format::Rparse => lcfrs::translate(text, lexicon, lcfrs::Notation::Rparse),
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
    fn add(&mut self, note: &str) {
        if !self.0.iter().any(|known| known == note) {
            self.0.push(note.to_owned());
        }
    }

    /// The words that a sentence must hold for a terminal. An empty terminal has none.
    fn words<'a>(&mut self, terminal: &'a str) -> Vec<std::borrow::Cow<'a, str>> {
        let words: Vec<_> = terminal.split_whitespace().map(crate::text::nfc).collect();
        if words.len() > 1 {
            self.add("a terminal with a space in it becomes several words in a row");
        }
        words
    }
}

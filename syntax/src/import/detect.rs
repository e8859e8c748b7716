//! Tells a file's format from its content.

use super::lcfrs::{self, Notation};
use super::nltk;
use crate::text::lines;

/// The format is decided from this many lines, not counting blank ones and comments.
const SAMPLED_LINES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// NLTK's context-free grammars, with or without probabilities.
    Cfg,
    /// NLTK's feature grammars.
    Fcfg,
    /// disco-dop's LCFRS.
    DiscoDop,
    /// BitPar's PCFG, which disco-dop writes too.
    Bitpar,
    /// rparse's LCFRS, as extracted or binarised.
    Rparse,
}

impl Format {
    /// The format that most of the lines are in. `extension` is that of the file's name, in lower case. It
    /// decides only where the content does not, as when no line can be read.
    pub fn of(text: &str, extension: &str) -> Option<Format> {
        let by_name = match extension {
            "cfg" | "pcfg" => Some(Format::Cfg),
            "fcfg" => Some(Format::Fcfg),
            "rules" => Some(Format::DiscoDop),
            "rcg" => Some(Format::Rparse),
            _ => None,
        };
        let format = best_fit(text).map(|(format, _)| format).or(by_name)?;
        // Both can read `VP/NP`, but only a feature grammar takes it for two categories.
        let is_nltk = matches!(format, Format::Cfg | Format::Fcfg);
        Some(match is_nltk {
            true if by_name == Some(Format::Fcfg) || nltk::uses_features(text) => Format::Fcfg,
            _ => format,
        })
    }

    /// The format of a text that is clearly foreign: more than half of its lines are in it.
    pub fn evident_in(text: &str) -> Option<Format> {
        let (_, fitting) = best_fit(text)?;
        Format::of(text, "").filter(|_| fitting * 2 > sample(text).count())
    }

    /// Whether more lines could not change whether a text that begins like this is foreign.
    pub fn can_be_told_from(beginning: &str) -> bool {
        sample(beginning).count() == SAMPLED_LINES
    }

    /// Whether the words are in a file of their own.
    pub fn takes_lexicon(self) -> bool {
        !matches!(self, Format::Cfg | Format::Fcfg)
    }

    /// As in "this is …".
    pub fn description(self) -> &'static str {
        match self {
            Format::Cfg => "an NLTK context-free grammar",
            Format::Fcfg => "an NLTK feature grammar",
            Format::DiscoDop => "a disco-dop grammar",
            Format::Bitpar => "a BitPar or disco-dop grammar",
            Format::Rparse => "an rparse grammar",
        }
    }
}

/// Whether more than half of the lines are those of a lexicon, and more than fit any grammar.
pub fn is_lexicon(text: &str) -> bool {
    let fitting = sample(text).filter(|line| lcfrs::is_lexicon_line(line)).count();
    fitting * 2 > sample(text).count() && best_fit(text).is_none_or(|(_, as_rules)| as_rules < fitting)
}

/// The lines that can tell formats apart. A line that continues an NLTK production cannot.
fn sample(text: &str) -> impl Iterator<Item = &str> {
    let mut is_continued = false;
    let telling = move |line: &&str| {
        let continues = std::mem::replace(&mut is_continued, line.ends_with('\\'));
        !continues && !line.is_empty() && !line.starts_with(['#', '%'])
    };
    lines(text).map(str::trim).filter(telling).take(SAMPLED_LINES)
}

/// The format that reads the most lines, and how many. All NLTK grammars count as [`Format::Cfg`] here.
fn best_fit(text: &str) -> Option<(Format, usize)> {
    let count = |fits: &dyn Fn(&str) -> bool| sample(text).filter(|line| fits(line)).count();
    let rules = |notation| count(&|line| lcfrs::is_rule(line, notation));
    // In a tie, the last one wins.
    let counts = [
        (Format::Bitpar, rules(Notation::Bitpar)),
        (Format::DiscoDop, rules(Notation::DiscoDop)),
        (Format::Cfg, count(&nltk::starts_production)),
        (Format::Rparse, rules(Notation::Rparse)),
    ];
    counts.into_iter().filter(|&(_, fitting)| fitting > 0).max_by_key(|&(_, fitting)| fitting)
}

//! Why a sentence has no reading.
//!
//! The sentence is parsed again with one thing changed: a clash or a stutter let pass, a phrase
//! supplied, any start allowed, words moved, added or left out. Each change that gives a reading is
//! a cause, and the derivation that it allows tells the words and the places concerned.

mod affixes;
mod clash;
mod disagreement;
mod loosened;
mod naming;
mod order;
mod relaxed;
mod search;
mod start;
mod trial;
mod unknown;
mod violation;
mod words;

use crate::forest::{Constituent, Licence};
use crate::grammar::Start;
use crate::positions::Wide;
use crate::rules::PreparedGrammar;
use crate::support::{Budget, Stop};
use crate::unification::Origin;
use search::Rank;
use trial::Diagnosis;

const MAX_CAUSES: usize = 5;

/// Which of the two is taken to be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    Sentence,
    /// No word is then added or left out, and every clash that could be the one is looked for.
    Grammar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    UnknownWord,
    Clash,
    Order,
    MissingArgument,
    MissingAffix,
    ExtraWords,
    Start,
    Stutter,
}

impl CauseKind {
    pub fn as_str(self) -> &'static str {
        match self {
            CauseKind::UnknownWord => "unknown-word",
            CauseKind::Clash => "clash",
            CauseKind::Order => "order",
            CauseKind::MissingArgument => "missing-argument",
            CauseKind::MissingAffix => "missing-affix",
            CauseKind::ExtraWords => "extra-words",
            CauseKind::Start => "start",
            CauseKind::Stutter => "stutter",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    /// Whole sentences, on one line.
    pub message: String,
    /// The words concerned, ascending.
    pub positions: Vec<usize>,
    /// The places in the grammar, each with what it contributes.
    pub sites: Vec<(Origin, String)>,
    /// The values that clash, each with the place where it was written.
    pub values: Vec<(String, Origin)>,
}

/// A derivation that fails in one way only. It tells where to look for a slip in the grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NearMiss {
    /// The values that clash, each with the place where it was written. Empty if only the order is wrong.
    pub clashes: Vec<[(String, Origin); 2]>,
    /// The features that lead to those values, from any sign of the derivation.
    pub features: Vec<String>,
    /// The rule in which the values meet, or the order constraints that fail.
    pub meetings: Vec<Origin>,
    /// The entries, rules and start that it uses.
    pub licences: Vec<Origin>,
    /// Whether it derives the sentence, and not just a word.
    pub is_whole: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// Likeliest first. Empty if the sentence has a reading, or if no small change gives it one.
    pub causes: Vec<Cause>,
    /// What the positions of causes refer to.
    pub words: Vec<String>,
    /// Only if the grammar is blamed.
    pub near_misses: Vec<NearMiss>,
    /// Whether the first cause is a small change, and not just one that mends many sentences by chance.
    pub is_plausible: bool,
    /// The search ended early, so there may be likelier causes.
    pub stopped: Option<Stop>,
}

pub fn explain(
    grammar: &PreparedGrammar,
    sentence: &str,
    starts: &[Start],
    blame: Blame,
    budget: &Budget,
) -> Explanation {
    let mut diagnosis = Diagnosis::new(grammar, starts, blame, budget);
    let parse = diagnosis.parser.parse(sentence, starts, budget);
    diagnosis.words = parse.words().to_vec();
    if parse.stopped().is_some() || !parse.count().is_zero() {
        return Explanation { stopped: parse.stopped(), words: diagnosis.words, ..Explanation::default() };
    }
    let unknown = parse.unknown_words();
    let stopped = diagnosis.search(sentence, &unknown).err().or(diagnosis.shortfall());
    Explanation {
        is_plausible: diagnosis.best().is_some_and(|rank| !rank.is_last_resort()),
        causes: diagnosis.likeliest(),
        words: diagnosis.words,
        near_misses: diagnosis.near_misses,
        stopped,
    }
}

/// The largest of a chart's phrases, without overlap and in sentence order.
pub fn fragments(mut phrases: Vec<Constituent>) -> Vec<Constituent> {
    let is_split = |phrase: &Constituent| !Wide::of(phrase.positions.iter().copied()).is_contiguous();
    phrases.sort_by_key(|phrase| {
        (usize::MAX - phrase.positions.len(), is_split(phrase), phrase.licence == Licence::Word)
    });
    let mut taken = Wide::EMPTY;
    phrases.retain(|phrase| {
        let positions = Wide::of(phrase.positions.iter().copied());
        let is_free = !positions.is_empty() && !positions.meets(taken);
        if is_free {
            taken = taken | positions;
        }
        is_free
    });
    phrases.sort_by_key(|phrase| phrase.positions[0]);
    phrases
}

/// `a`, `a or b`, `a, b or c`.
fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    match distinct.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => distinct.concat(),
    }
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

//! Why a sentence has no reading.
//!
//! The sentence is parsed again with one thing changed: a clash or a stutter let pass, a phrase
//! supplied, any start allowed, words moved, added or left out. Each change that gives a reading is
//! a cause, and the derivation that it allows tells the words and the places concerned.

mod clash;
mod order;
mod relaxed;
mod start;
mod trial;
mod unknown;
mod violation;
mod words;

use crate::forest::{Constituent, Licence};
use crate::grammar::Start;
use crate::parse::Parser;
use crate::positions::Wide;
use crate::rules::PreparedGrammar;
use crate::support::{Budget, Meter, Stop};
use crate::unification::Origin;
use trial::Diagnosis;

const MAX_CAUSES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    UnknownWord,
    Clash,
    Order,
    MissingArgument,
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

#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// Likeliest first. Empty if the sentence has a reading, or if no single change gives it one.
    pub causes: Vec<Cause>,
    /// The largest phrases that were built, without overlap and in sentence order.
    pub fragments: Vec<Constituent>,
    /// What the positions of causes and fragments refer to.
    pub words: Vec<String>,
    /// The search ended early, so there may be likelier causes.
    pub stopped: Option<Stop>,
}

/// The kinds of cause, likeliest first. A change is likelier the smaller it is, and the less
/// often it would make a sentence parse by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    UnknownWord,
    Stutter,
    NeighboursSwapped,
    /// Two words disagree in a feature.
    Disagreement,
    WordsSwapped,
    WordMoved,
    Start,
    /// One more word gives a reading, and another word selects it.
    MissingArgument,
    ExtraWord,
    MissingWord,
    /// A word and a rule disagree in a feature.
    Clash,
    MissingPhrase,
    PhraseMoved,
    /// The same clash in a feature, several times.
    Clashes,
    WrongCategory,
    Scrambled,
    ExtraPhrase,
    /// The words make a phrase that still selects something.
    Unsaturated,
    WrongWord,
}

pub fn explain(grammar: &PreparedGrammar, sentence: &str, starts: &[Start], budget: &Budget) -> Explanation {
    if grammar.lexical_phases.is_some() {
        return without_search(grammar, sentence, starts, budget);
    }
    let mut diagnosis = Diagnosis::new(grammar, grammar.tokenize(sentence), starts, Meter::new(budget));
    let mut parse = diagnosis.parser.parse_words(diagnosis.words.clone(), starts, diagnosis.meter.clone());
    if parse.stopped().is_some() || !parse.count().is_zero() {
        return Explanation { stopped: parse.stopped(), ..Explanation::default() };
    }
    let (unknown, fragments) = (parse.unknown_words(), fragments(parse.constituents()));
    let stopped =
        if unknown.is_empty() { diagnosis.search() } else { diagnosis.unknown_words(&unknown) }.err();
    diagnosis.causes.sort_by_key(|(rank, _)| *rank);
    Explanation {
        causes: diagnosis.causes.into_iter().map(|(_, cause)| cause).take(MAX_CAUSES).collect(),
        fragments,
        stopped,
        words: diagnosis.words,
    }
}

/// For a DELPH-IN grammar, only the unknown words and the largest phrases are found.
fn without_search(
    grammar: &PreparedGrammar,
    sentence: &str,
    starts: &[Start],
    budget: &Budget,
) -> Explanation {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence, starts, budget);
    let (words, stopped) = (parse.words().to_vec(), parse.stopped());
    if stopped.is_some() || !parse.count().is_zero() {
        return Explanation { stopped, words, ..Explanation::default() };
    }
    let cause = |position: usize| Cause {
        kind: CauseKind::UnknownWord,
        message: format!("No entry and no lexical rule makes \"{}\".", words[position]),
        positions: vec![position],
        sites: Vec::new(),
        values: Vec::new(),
    };
    let causes = parse.unknown_words().into_iter().map(cause).take(MAX_CAUSES).collect();
    Explanation { causes, fragments: fragments(parse.constituents()), stopped, words }
}

impl Diagnosis<'_> {
    fn search(&mut self) -> Result<(), Stop> {
        if self.starts.is_empty() {
            let message = "The grammar has no start, so nothing is a sentence.".into();
            self.report(Rank::Start, CauseKind::Start, message, Wide::EMPTY, Vec::new());
            return Ok(());
        }
        self.measure();
        self.small_moves()?;
        let (surplus, completion) = (self.surplus(1)?, self.completion()?);
        self.report_surplus(Rank::ExtraWord, &surplus, completion.as_ref());
        self.other_start(completion.as_ref())?;
        self.relax(completion.as_ref(), &surplus)?;
        let is_open = |diagnosis: &Self, rank: Rank| diagnosis.causes.iter().all(|(found, _)| *found > rank);
        if is_open(self, Rank::Clash) {
            self.large_moves()?;
        }
        if is_open(self, Rank::PhraseMoved) {
            self.relax_further()?;
        }
        if is_open(self, Rank::WrongCategory) {
            self.any_order()?;
            self.extra_phrase()?;
        }
        if is_open(self, Rank::Scrambled) {
            self.wrong_word()?;
        }
        Ok(())
    }
}

fn fragments(mut phrases: Vec<Constituent>) -> Vec<Constituent> {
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

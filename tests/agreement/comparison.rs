//! Puts the same questions to the engine and to the naive parser.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Engine;
use crate::naive::{self, Candidates, Readings, Token, Words};

/// How many of the sentences generated for one meaning are parsed again.
const REPARSED: usize = 12;

pub struct Comparison<'a> {
    pub naive: naive::Grammar,
    pub engine: Engine<'a>,
    /// The most derivations that the naive parser may build for one bag.
    pub limit: usize,
}

/// How much was compared, so that a test can assert that it compared enough.
#[derive(Debug, Default)]
pub struct Tally {
    pub sentences: usize,
    pub parsed: usize,
    pub ambiguous: usize,
    pub round_trips: usize,
    /// The meanings that have finitely many sentences, but too many for the budget.
    pub large: usize,
    /// The other sentences and meanings on which the engine reached its budget.
    pub stopped: Vec<String>,
}

/// How the two differ, if they do.
pub type Verdict = Result<(), String>;

impl Comparison<'_> {
    pub fn candidates(&self, bag: &[String]) -> Option<Candidates> {
        let tokens: Vec<Token> = bag.iter().map(|word| vec![word.clone()]).collect();
        self.naive.candidates(&tokens, None, self.limit).ok()
    }

    /// Parses every order of `part` of the bag, and generates from each meaning that turns up.
    pub fn every_order(
        &self,
        bag: &[String],
        candidates: &Candidates,
        part: Words,
        tally: &mut Tally,
    ) -> Verdict {
        let mut by_meaning: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for order in distinct_orders(bag, part) {
            let sentence = Vec::from_iter(order.iter().map(|&word| bag[word].as_str())).join(" ");
            let expected = candidates.readings(&order);
            self.parses_as(&sentence, &expected, tally)?;
            // A goal that still waits can leave a variable in the meaning. Generation takes that variable for a
            // constant, on which the goal may fail.
            for meaning in expected.meanings.into_iter().filter(|_| expected.waiting == 0) {
                by_meaning.entry(meaning).or_default().insert(sentence.clone());
            }
        }
        let step = by_meaning.len().div_ceil(6).max(1);
        by_meaning
            .iter()
            .step_by(step)
            .try_for_each(|(meaning, sentences)| self.round_trip(meaning, sentences, tally))
    }

    fn parses_as(&self, sentence: &str, expected: &Readings, tally: &mut Tally) -> Verdict {
        let Some(found) = self.engine.parse(sentence, expected.count + 1) else {
            tally.stopped.push(sentence.into());
            return Ok(());
        };
        tally.sentences += 1;
        tally.parsed += usize::from(expected.count > 0);
        tally.ambiguous += usize::from(expected.count > 1);
        let listed = &found.listed;
        let counts = (listed.count, listed.waiting) == (expected.count, expected.waiting);
        // The engine may already show the known front of a list whose `++` still waits.
        let meanings = expected.waiting > 0 || self.meanings(&listed.meanings)? == expected.meanings;
        if found.count == expected.count.to_string() && counts && meanings {
            return Ok(());
        }
        Err(format!("{sentence:?} has {expected:?}, but the engine finds {found:?}"))
    }

    fn round_trip(&self, meaning: &str, sentences: &BTreeSet<String>, tally: &mut Tally) -> Verdict {
        let Some(generated) = self.engine.generate(meaning) else {
            match self.engine.has_finitely_many_sentences(meaning) {
                true => tally.large += 1,
                false => tally.stopped.push(meaning.into()),
            }
            return Ok(());
        };
        tally.round_trips += 1;
        if let Some(missing) = sentences.iter().find(|sentence| !generated.contains(sentence)) {
            return Err(format!("{missing:?} means {meaning}, but only {generated:?} are generated"));
        }
        if BTreeSet::from_iter(&generated).len() < generated.len() {
            return Err(format!("{meaning} gives a sentence twice: {generated:?}"));
        }
        let others = Vec::from_iter(generated.iter().filter(|sentence| !sentences.contains(*sentence)));
        for sentence in others.iter().step_by(others.len().div_ceil(REPARSED).max(1)) {
            if self.meanings_of(sentence)?.is_some_and(|meanings| !meanings.contains(meaning)) {
                return Err(format!("{sentence:?} is generated from {meaning}, but has no such reading"));
            }
        }
        Ok(())
    }

    /// All the meanings of a sentence, from the naive parser if it is short.
    fn meanings_of(&self, sentence: &str) -> Result<Option<BTreeSet<String>>, String> {
        // With lexical rules, it would multiply out the lexicon again for each sentence.
        if sentence.split(' ').count() <= 4
            && !self.naive.has_lexical_rules()
            && let Ok((readings, _)) = self.naive.parse(sentence, None, self.limit)
        {
            return Ok(Some(readings.meanings));
        }
        let parsed =
            self.engine.parse(sentence, self.limit).filter(|it| it.count == it.listed.count.to_string());
        parsed.map(|parsed| self.meanings(&parsed.listed.meanings)).transpose()
    }

    /// Rewrites the engine's meanings in the naive parser's notation, so that the two can be compared.
    fn meanings(&self, texts: &BTreeSet<String>) -> Result<BTreeSet<String>, String> {
        let read = |text: &String| match vorfeld_syntax::parse_desc(text) {
            Ok(desc) => Ok(self.naive.meaning(&desc)),
            Err(error) => Err(format!("the meaning {text} cannot be read: {}", error.message)),
        };
        texts.iter().map(read).collect()
    }
}

/// One order of the words for each different sentence that they make.
fn distinct_orders(bag: &[String], part: Words) -> Vec<Vec<usize>> {
    if part == 0 {
        return vec![Vec::new()];
    }
    let mut seen = BTreeSet::new();
    let last_words = (0..bag.len()).filter(|&word| part >> word & 1 == 1 && seen.insert(&bag[word]));
    let ending_in = |last: usize| {
        distinct_orders(bag, part & !(1 << last)).into_iter().map(move |order| [order, vec![last]].concat())
    };
    last_words.flat_map(ending_in).collect()
}

//! Parses one item of a suite, and says whether the result is the right one.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use vorfeld_checker::suite::{Runner, Verdict, brief, explain_briefly, tally};
use vorfeld_checker::{Analysis, Label};
use vorfeld_engine::{Budget, Count, Parse, Parser, Reading};

use super::meanings;
use crate::files::profile::{Item, ItemRun, Judgement, ReadingRow};

/// At most so many readings of an item are written to a profile, or compared with one.
const MAX_LISTED: usize = 1000;

pub struct Judge<'a> {
    pub analysis: &'a Analysis,
    pub budget: Budget,
    /// Whether every item's readings are wanted, for a new profile.
    pub lists_readings: bool,
    /// All threads share it, so that one slip is searched for only once.
    pub runner: Mutex<Runner<'a>>,
}

pub struct Finding {
    pub verdict: Verdict,
    pub count: Count,
    pub message: String,
    /// The places of the likeliest cause of a failure.
    pub sites: Vec<Label>,
    pub run: ItemRun,
}

impl Judge<'_> {
    pub fn judge(&self, parser: &mut Parser, item: &Item) -> Finding {
        let began = Instant::now();
        let mut parse = parser.parse(&item.sentence, &self.analysis.grammar().starts, &self.budget);
        let (count, is_counted) = (parse.count().clone(), parse.stopped().is_none());
        let (mut message, mut sites) = (tally(&count, parse.stopped()), Vec::new());

        let wanted = recorded_meanings(item, &count).filter(|_| is_counted);
        let listed = if is_counted && (self.lists_readings || wanted.is_some()) { MAX_LISTED } else { 0 };
        let readings: Vec<_> =
            std::iter::from_fn(|| parse.next_reading()).take(listed).map(reading_row).collect();
        let (time, stopped) = (began.elapsed(), parse.stopped());

        let verdict = if let Some(stop) = stopped {
            message.extend(is_counted.then(|| format!(", but listing them {stop}")));
            Verdict::Stopped(stop)
        } else if let Some(fault) = self
            .wrong_count(item, &mut parse, &mut sites)
            .or_else(|| meanings::difference(self.analysis, wanted?, &readings))
        {
            message += &fault;
            Verdict::Failed
        } else {
            Verdict::Passed
        };
        let number = count.to_u64().and_then(|count| i64::try_from(count).ok()).filter(|_| is_counted);
        let error = match stopped {
            Some(stop) => stop.to_string(),
            None if number.is_none() => tally(&count, None),
            None => String::new(),
        };
        Finding { verdict, count, message, sites, run: ItemRun { count: number, time, error, readings } }
    }

    /// The rest of a message that begins with the count.
    fn wrong_count(&self, item: &Item, parse: &mut Parse, sites: &mut Vec<Label>) -> Option<String> {
        let count = parse.count();
        let fits_judgement = count.is_zero() == (item.judgement == Judgement::Ungrammatical);
        let mut fault = match &item.recorded {
            Some(recorded) if count.to_u64() == Some(recorded.count) => return None,
            Some(recorded) if !recorded.had_error => format!(", but the profile has {}", recorded.count),
            _ if fits_judgement => return None,
            _ if count.is_zero() => String::new(),
            _ => ", but it is marked as ungrammatical".into(),
        };
        let (example, budget) = (item.example()?, brief(&self.budget));
        let runner = || self.runner.lock().unwrap_or_else(PoisonError::into_inner);
        let mut causes = Vec::new();
        if count.is_zero() {
            let explanation = match item.judgement {
                Judgement::Grammatical => runner().blame_grammar(&example, &budget),
                _ => explain_briefly(self.analysis, &item.sentence, &self.analysis.grammar().starts, &budget),
            };
            fault += &format!(": {}", explanation.headline);
            causes = explanation.causes;
        } else if item.judgement == Judgement::Ungrammatical {
            parse.rewind();
            fault.extend(parse.next_meaning().flatten().map(|meaning| format!(": {meaning}")));
            causes = runner().missing_constraints(&example, &budget);
            fault.extend(causes.first().map(|cause| format!("\n{}", cause.message)));
        }
        *sites = causes.into_iter().next().map(|cause| cause.sites).unwrap_or_default();
        Some(fault)
    }
}

/// The meanings that the profile has for an item, if it has one for each of `count` readings.
fn recorded_meanings<'a>(item: &'a Item, count: &Count) -> Option<&'a [String]> {
    let recorded = item.recorded.as_ref().filter(|recorded| count.to_u64() == Some(recorded.count))?;
    let known = recorded.meanings.len();
    (known as u64 == recorded.count && known <= MAX_LISTED).then_some(&recorded.meanings)
}

/// A reading of a `.vfg` grammar has no derivation in UDF, whose phrases cannot have gaps.
fn reading_row(reading: Reading) -> ReadingRow {
    ReadingRow {
        meaning: reading.meaning.map(String::from).unwrap_or_default(),
        derivation: reading.derivation.unwrap_or_default(),
    }
}

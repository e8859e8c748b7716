//! Tests of the form `test "…"`.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Budget, Count, Meaning, Parse, Start, Stop, Structure};

use super::comparison::bracketing;
use super::{Example, Outcome, Runner, Verdict, brief, difference};

/// A test that has failed anyway does not look for more surplus meanings than this.
const MAX_SURPLUS: usize = 10;

/// `no reading`, `2 readings`, or the limit that was reached and what was found until then.
pub fn tally(count: &Count, stopped: Option<Stop>) -> String {
    match stopped {
        None => readings(&count.to_string()),
        Some(stop) if count.is_zero() => stop.to_string(),
        Some(stop) => format!("{stop}, with {} so far", readings(&count.to_string())),
    }
}

fn readings(count: &str) -> String {
    match count {
        "0" => "no reading".into(),
        "1" => "1 reading".into(),
        "infinite" => "infinitely many readings".into(),
        _ => format!("{count} readings"),
    }
}

/// The distinct meanings of the remaining readings, in their order, but no more than `most`.
pub(super) fn meanings(parse: &mut Parse, most: usize) -> Vec<Meaning> {
    let mut seen = FxHashSet::default();
    let all = std::iter::from_fn(|| parse.next_meaning().flatten());
    all.filter(|meaning| seen.insert(meaning.clone())).take(most).collect()
}

impl Runner<'_> {
    pub(super) fn run_parse(
        &mut self,
        example: &Example,
        starts: &[Start],
        wanted_count: Option<&str>,
        wanted: Option<&[Structure]>,
        budget: &Budget,
    ) -> Outcome {
        let grammar = self.analysis.grammar();
        let mut parse = self.parser.parse(&example.sentence, starts, budget);
        if let Some(stop) = parse.stopped() {
            return Outcome::new(Verdict::Stopped(stop), &tally(parse.count(), Some(stop)));
        }
        let count = parse.count().to_string();
        if parse.count().is_zero() {
            if wanted_count == Some("0") && wanted.is_none() {
                return Outcome::new(Verdict::Passed, "no reading");
            }
            if !self.explains {
                return Outcome::new(Verdict::Failed, "no reading");
            }
            let explanation = self.blame_grammar(example, &brief(budget));
            let mut outcome = Outcome::new(Verdict::Failed, &format!("no reading: {}", explanation.headline));
            if explanation.stopped.is_some() && !explanation.causes.is_empty() {
                outcome.note("The search was cut short, so there may be a likelier cause.");
            }
            return Outcome { causes: explanation.causes, ..outcome };
        }
        if let Some(wanted_count) = wanted_count.filter(|&wanted| wanted != count) {
            let mut outcome = wrong_count(&mut parse, wanted_count);
            if wanted_count == "0" && self.explains {
                outcome.causes = self.missing_constraints(example, &brief(budget));
                outcome.notes.extend(outcome.causes.first().map(|cause| cause.message.clone()));
            }
            return outcome;
        }
        let found = match wanted {
            Some(_) if grammar.semantics_path.is_none() => {
                return Outcome::new(
                    Verdict::Failed,
                    "the test lists meanings, but the grammar has no semantics",
                );
            }
            Some(wanted) => {
                let wanted: Vec<_> = match wanted.iter().map(|it| Meaning::of(grammar, it)).collect() {
                    Ok(wanted) => wanted,
                    Err(stop) => {
                        return Outcome::new(
                            Verdict::Stopped(stop),
                            &format!("{stop}, in the test's own meaning"),
                        );
                    }
                };
                let found = meanings(&mut parse, wanted.len() + MAX_SURPLUS);
                if let Some(failure) = wrong_meanings(&parse, &found, &wanted) {
                    return failure;
                }
                found
            }
            // An MRS is too long to be read beside a test.
            None if self.analysis.is_tdl() => Vec::new(),
            None => meanings(&mut parse, 1),
        };
        if let Some(stop @ Stop::Reduction) = parse.stopped() {
            return Outcome::new(
                Verdict::Stopped(stop),
                &format!("{stop}, while listing the meanings of {}", readings(&count)),
            );
        }
        let first = found.first().map(|meaning| format!(": {meaning}")).unwrap_or_default();
        Outcome::new(Verdict::Passed, &format!("{}{first}", readings(&count)))
    }
}

fn wrong_count(parse: &mut Parse, wanted: &str) -> Outcome {
    let wanted = if wanted == "0" { "none" } else { wanted };
    let mut summary = format!("{}, but the test wants {wanted}", tally(parse.count(), None));
    let first = parse.next_reading();
    let meaning =
        first.as_ref().filter(|first| first.derivation.is_none()).and_then(|it| it.meaning.as_ref());
    summary.extend(meaning.map(|meaning| format!(": {meaning}")));
    let mut outcome = Outcome::new(Verdict::Failed, &summary);
    let Some(first) = first else { return outcome };
    outcome.note(&format!("reading 1: {}", bracketing(&first)));
    for (number, other) in (2..=4).zip(std::iter::from_fn(|| parse.next_reading())) {
        outcome.note(&format!("reading {number}: {}", difference(&other, &first)));
    }
    outcome
}

fn wrong_meanings(parse: &Parse, found: &[Meaning], wanted: &[Meaning]) -> Option<Outcome> {
    let beyond = |these: &[Meaning], those: &[Meaning]| {
        let mut known: FxHashSet<&Meaning> = those.iter().collect();
        these.iter().filter(|meaning| known.insert(meaning)).map(Meaning::to_string).collect::<Vec<_>>()
    };
    let (missing, surplus) = (beyond(wanted, found), beyond(found, wanted));
    let readings = tally(parse.count(), None);
    if let Some(stop) = parse.stopped().filter(|&stop| surplus.is_empty() || stop == Stop::Cancelled) {
        return Some(Outcome::new(
            Verdict::Stopped(stop),
            &format!("{stop}, while listing the meanings of {readings}"),
        ));
    }
    let summary = match (surplus.first(), missing.first()) {
        (Some(meaning), _) => format!("{readings}, with a meaning that the test does not list: {meaning}"),
        (None, Some(meaning)) => format!("{readings}, without the meaning {meaning}"),
        (None, None) => return None,
    };
    let mut outcome = Outcome::new(Verdict::Failed, &summary);
    // A meaning is known to be missing only if all readings were looked at.
    if parse.stopped().is_none() && found.len() < wanted.len() + MAX_SURPLUS {
        outcome.list("missing", missing.iter());
    }
    outcome.list("surplus", surplus.iter());
    Some(outcome)
}

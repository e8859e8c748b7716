//! Tests of the form `test generate …`, and paraphrases.

use std::time::Instant;

use rustc_hash::FxHashSet;
use vorfeld_engine::{
    Budget, Generation, Meaning, Parse, Parser, Start, Stop, Structure, generate, generate_from_mrs,
};
use vorfeld_syntax::quote_words;

use super::parsing::meanings;
use super::{Outcome, Runner, Verdict, explain_briefly, obstacle};
use crate::analysis::Analysis;
use crate::checks::counted;

/// A test that has failed anyway does not look for more surplus sentences than this.
const MAX_SURPLUS: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Generated {
    pub sentences: Vec<String>,
    /// Empty unless generation went to its end.
    pub missing: Vec<String>,
    pub surplus: Vec<String>,
    /// Whether generation went to its end.
    pub complete: bool,
}

impl Runner<'_> {
    pub(super) fn run_generation(
        &mut self,
        meaning: &Structure,
        wanted: Vec<String>,
        budget: &Budget,
    ) -> Outcome {
        let grammar = self.analysis.grammar();
        if grammar.semantics_path.is_none() {
            return Outcome::new(Verdict::Failed, "the grammar has no semantics to generate from");
        }
        let wanted_keys: FxHashSet<String> =
            wanted.iter().map(|sentence| grammar.sentence_key(sentence)).collect();
        let mut generation = generate(grammar, meaning, &grammar.starts, budget);
        let (mut generated, mut keys) = (Generated::default(), FxHashSet::default());
        while let Some(sentence) = generation.next().filter(|_| generated.surplus.len() < MAX_SURPLUS) {
            let key = grammar.sentence_key(&sentence);
            if keys.insert(key.clone()) {
                generated.surplus.extend((!wanted_keys.contains(&key)).then(|| sentence.clone()));
                generated.sentences.push(sentence);
            }
        }
        generated.complete = generation.stopped().is_none() && generated.surplus.len() < MAX_SURPLUS;
        if generated.complete {
            generated.missing =
                wanted.into_iter().filter(|sentence| keys.insert(grammar.sentence_key(sentence))).collect();
        }
        let mut outcome = judge(&generated, generation.stopped());
        if let Some(missing) = generated.missing.first().filter(|_| self.explains) {
            match obstacle(self.analysis, &mut generation) {
                Some(cause) => {
                    outcome.summary = format!("no sentence: {}", cause.message);
                    outcome.causes.push(cause);
                }
                None => self.explain_missing(missing, budget, &mut outcome),
            }
        }
        Outcome { generated: Some(generated), ..outcome }
    }

    fn explain_missing(&mut self, sentence: &str, budget: &Budget, outcome: &mut Outcome) {
        let (starts, quoted) = (&self.analysis.grammar().starts, quote_words(sentence));
        let mut parse = self.parser.parse(sentence, starts, budget);
        if let Some(meaning) = meanings(&mut parse, 1).first() {
            outcome.note(&format!("{quoted} means {meaning} instead."));
        } else if parse.stopped().is_none() {
            let explanation = explain_briefly(self.analysis, sentence, starts, budget);
            outcome.note(&format!("{quoted} has no reading: {}", explanation.headline));
            outcome.causes = explanation.causes;
        }
    }
}

fn judge(generated: &Generated, stopped: Option<Stop>) -> Outcome {
    let Generated { sentences, missing, surplus, complete } = generated;
    let found =
        if sentences.is_empty() { "no sentence".into() } else { counted(sentences.len(), "sentence") };
    if let Some(stop) = stopped.filter(|&stop| surplus.is_empty() || stop == Stop::Cancelled) {
        return Outcome::new(Verdict::Stopped(stop), &format!("{stop}, with {found} so far"));
    }
    if missing.is_empty() && surplus.is_empty() {
        let first = sentences.first().map(|first| format!(": {}", quote_words(first))).unwrap_or_default();
        return Outcome::new(Verdict::Passed, &format!("{found}{first}"));
    }
    let summary = match complete {
        true => format!("{found}: {} missing, {} surplus", missing.len(), surplus.len()),
        false => format!("at least {found}: {} or more surplus", surplus.len()),
    };
    let mut outcome = Outcome::new(Verdict::Failed, &summary);
    outcome.list("missing", missing.iter().map(|sentence| quote_words(sentence)));
    outcome.list("surplus", surplus.iter().map(|sentence| quote_words(sentence)));
    outcome
}

/// What to write so that a grammar has meanings to generate from. `None` if it has them.
pub fn missing_semantics(analysis: &Analysis) -> Option<&'static str> {
    (!analysis.grammar().has_semantics()).then(|| match analysis.is_tdl() {
        true => "set `semantics-path`",
        false => "declare a feature sem or a `semantics` path",
    })
}

/// Generates from a meaning that a user has written: a term or, for a DELPH-IN grammar, a SimpleMRS. Such a grammar's
/// `generation-roots` take the place of `starts`. The error is a message for the user.
pub fn sentences_for<'a>(
    analysis: &'a Analysis,
    meaning: &str,
    starts: &'a [Start],
    budget: &Budget,
) -> Result<Generation<'a>, String> {
    let grammar = analysis.grammar();
    match &grammar.generation {
        Some(settings) => generate_from_mrs(grammar, meaning, &settings.starts, budget),
        None => Ok(generate(grammar, &analysis.term(meaning)?, starts, budget)),
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Paraphrased {
    /// Whether the sentence has any reading.
    pub readings: bool,
    pub stopped: Option<Stop>,
}

/// Gives each other sentence that shares a meaning with this one to `each`, for as long as that returns true.
pub fn paraphrases(
    analysis: &Analysis,
    sentence: &str,
    starts: &[Start],
    budget: &Budget,
    each: &mut dyn FnMut(String) -> bool,
) -> Paraphrased {
    let (grammar, began) = (analysis.grammar(), Instant::now());
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence, starts, budget);
    let readings = !parse.count().is_zero();
    let mut meanings = FxHashSet::default();
    let mut said = FxHashSet::from_iter([grammar.sentence_key(sentence)]);
    let next = |parse: &mut Parse| match grammar.generation {
        Some(_) => Some((Some(parse.next_meaning()??), None)),
        None => parse.next_meaning_structure().map(|term| (Meaning::of(grammar, &term).ok(), Some(term))),
    };
    while let Some((meaning, term)) = next(&mut parse) {
        if !meanings.insert(meaning.clone()) {
            continue;
        }
        // All meanings share one budget. The sentences found so far take memory, so they count as edges.
        let time = budget.time.saturating_sub(began.elapsed());
        let rest = Budget { time, edges: budget.edges.saturating_sub(said.len()), ..budget.clone() };
        let generation = match term {
            Some(term) => Some(generate(grammar, &term, starts, &rest)),
            None => meaning.and_then(|mrs| sentences_for(analysis, mrs.as_str(), starts, &rest).ok()),
        };
        let Some(mut generation) = generation else { continue };
        if !generation.by_ref().filter(|other| said.insert(grammar.sentence_key(other))).all(&mut *each) {
            break;
        }
        let stopped = match generation.stopped() {
            None => continue,
            Some(Stop::Time(_)) => Some(Stop::Time(budget.time)),
            Some(Stop::Edges(_)) => Some(Stop::Edges(budget.edges)),
            other => other,
        };
        return Paraphrased { readings, stopped };
    }
    Paraphrased { readings, stopped: parse.stopped() }
}

//! The sentences for a meaning that the user types, or the paraphrases of a sentence.

use vorfeld_checker::Analysis;
use vorfeld_checker::suite::{missing_semantics, obstacle, paraphrases, sentences_for};
use vorfeld_engine::{Budget, Stop};

pub(super) const MAX_SENTENCES: usize = 200;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Generation {
    pub(crate) sentences: Vec<String>,
    pub(crate) complete: bool,
    /// Why there is no sentence, or why there may be more.
    pub(crate) message: Option<String>,
    /// For a test: the sentences that it lists but that were not generated, and the reverse.
    pub(crate) missing: Vec<String>,
    pub(crate) surplus: Vec<String>,
}

impl Generation {
    /// `why_none` is called only if generation ran to its end and found no sentence.
    pub(super) fn new(
        mut sentences: Vec<String>,
        stopped: Option<Stop>,
        why_none: impl FnOnce() -> String,
    ) -> Self {
        let complete = stopped.is_none() && sentences.len() <= MAX_SENTENCES;
        let message = match stopped {
            _ if sentences.len() > MAX_SENTENCES => {
                Some(format!("These are the first {MAX_SENTENCES} sentences."))
            }
            Some(stop) => Some(format!("Generation {stop}.")),
            None => sentences.is_empty().then(why_none),
        };
        sentences.truncate(MAX_SENTENCES);
        Generation { sentences, complete, message, ..Generation::default() }
    }
}

pub(super) const NO_SENTENCE: &str = "No sentence has this meaning.";

pub(crate) fn from_term(analysis: &Analysis, term: &str, budget: &Budget) -> Result<Generation, String> {
    require_semantics(analysis)?;
    let mut run = sentences_for(analysis, term, &analysis.grammar().starts, budget)
        .map_err(|error| format!("This meaning cannot be read: {error}"))?;
    let sentences = run.by_ref().take(MAX_SENTENCES + 1).collect();
    Ok(Generation::new(sentences, run.stopped(), || {
        obstacle(analysis, &mut run).map_or(NO_SENTENCE.into(), |cause| cause.message)
    }))
}

pub(crate) fn from_sentence(
    analysis: &Analysis,
    sentence: &str,
    budget: &Budget,
) -> Result<Generation, String> {
    require_semantics(analysis)?;
    let mut sentences = Vec::new();
    let run = paraphrases(analysis, sentence, &analysis.grammar().starts, budget, &mut |paraphrase| {
        sentences.push(paraphrase);
        sentences.len() <= MAX_SENTENCES
    });
    Ok(Generation::new(sentences, run.stopped, || match run.readings {
        true => "The grammar has no other way to say this.".into(),
        false => "This sentence has no reading, and so no paraphrase.".into(),
    }))
}

fn require_semantics(analysis: &Analysis) -> Result<(), String> {
    let refusal = |advice| Err(format!("This grammar has no semantics to generate from; {advice}."));
    missing_semantics(analysis).map_or(Ok(()), refusal)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn a_paraphrase_is_another_sentence_with_the_meaning() {
        let fixture = Fixture::on_base("word \"kimberly\": @np(sg, kim).");
        let (analysis, budget) = (fixture.document.analysis(), &Budget::default());
        assert_eq!(from_term(analysis, "sleep(kim)", budget).unwrap().sentences.len(), 2);
        assert_eq!(from_sentence(analysis, "kim sleeps", budget).unwrap().sentences, ["kimberly sleeps"]);
        assert!(
            from_sentence(analysis, "sleeps kim", budget).unwrap().message.unwrap().contains("no reading")
        );
        assert!(from_term(analysis, "snore(kim)", budget).unwrap().message.unwrap().contains("snore"));
        assert!(
            from_term(analysis, "sleep(", budget).unwrap_err().starts_with("This meaning cannot be read")
        );
    }

    #[test]
    fn a_long_list_is_cut_and_says_so() {
        let lexicon: String = (0..MAX_SENTENCES).map(|n| format!("word \"w{n}\": @np(sg, kim).\n")).collect();
        let fixture = Fixture::on_base(&lexicon);
        let generation = from_term(fixture.document.analysis(), "sleep(kim)", &Budget::default()).unwrap();
        assert_eq!((generation.sentences.len(), generation.complete), (MAX_SENTENCES, false));
    }

    #[test]
    fn a_grammar_without_semantics_is_refused() {
        let fixture = Fixture::new("type s. start s. word \"a\": s.");
        assert!(from_sentence(fixture.document.analysis(), "a", &Budget::default()).is_err());
    }
}

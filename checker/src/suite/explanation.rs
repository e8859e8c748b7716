//! The engine's explanations, with their origins turned into places in the grammar.

use std::time::Duration;

use vorfeld_engine::picture::spell;
use vorfeld_engine::{Budget, Constituent, Generation, Origin, Start, Stop};
use vorfeld_syntax::quote_words;

use crate::analysis::Analysis;
use crate::diagnostic::Label;

/// The time limit for an explanation that is added unasked, to a failed test or parse.
const BRIEF: Duration = Duration::from_secs(5);

#[derive(Clone, Debug)]
pub struct Cause {
    /// `unknown-word`, `clash` and so on.
    pub kind: &'static str,
    pub message: String,
    /// The positions of the words concerned.
    pub positions: Vec<usize>,
    /// A place in a template is followed by the uses that led there.
    pub sites: Vec<Label>,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    /// The first cause or, if there is none, the largest phrases.
    pub headline: String,
    /// The likeliest comes first.
    pub causes: Vec<Cause>,
    /// The largest phrases that were built.
    pub fragments: Vec<Constituent>,
    pub stopped: Option<Stop>,
}

/// Why a sentence has no reading.
pub fn explain(analysis: &Analysis, sentence: &str, starts: &[Start], budget: &Budget) -> Explanation {
    let vorfeld_engine::Explanation { causes, fragments, stopped, .. } =
        vorfeld_engine::explain(analysis.grammar(), sentence, starts, budget);
    let resolve = |cause: vorfeld_engine::Cause| Cause {
        kind: cause.kind.as_str(),
        message: cause.message,
        positions: cause.positions,
        sites: sites(analysis, cause.sites),
    };
    let causes: Vec<Cause> = causes.into_iter().map(resolve).collect();
    let headline = match causes.first() {
        Some(cause) => cause.message.clone(),
        None => without_cause(&analysis.grammar().tokenize(sentence), &fragments, stopped),
    };
    Explanation { headline, causes, fragments, stopped }
}

/// As [`explain`], to go with a failed test or parse.
pub fn explain_briefly(
    analysis: &Analysis,
    sentence: &str,
    starts: &[Start],
    budget: &Budget,
) -> Explanation {
    explain(analysis, sentence, starts, &Budget { time: budget.time.min(BRIEF), ..budget.clone() })
}

/// Why a generation that has ended gave no sentence.
pub fn obstacle(analysis: &Analysis, generation: &mut Generation) -> Option<Cause> {
    let obstacle = generation.obstacle()?;
    let origins = obstacle.origins.into_iter().map(|origin| (origin, "this has a part in it".into()));
    let sites = sites(analysis, origins.collect());
    Some(Cause { kind: "generation", message: obstacle.message, positions: Vec::new(), sites })
}

fn without_cause(words: &[String], fragments: &[Constituent], stopped: Option<Stop>) -> String {
    let opening = match stopped {
        Some(stop) => format!("The search for a cause {stop}."),
        None => "No single change would give it one.".into(),
    };
    let fragment = |phrase: &Constituent| match quote_words(&spell(words, &phrase.positions)) {
        words if phrase.category.is_empty() => words,
        words => format!("{words} ({})", phrase.category),
    };
    match fragments {
        [] => opening,
        _ => format!(
            "{opening} The largest phrases: {}.",
            fragments.iter().map(fragment).collect::<Vec<_>>().join(", ")
        ),
    }
}

fn sites(analysis: &Analysis, origins: Vec<(Origin, String)>) -> Vec<Label> {
    let mut labels: Vec<Label> = Vec::new();
    for (origin, message) in origins {
        let Some(site) = analysis.site(origin) else { continue };
        let uses = site
            .uses
            .iter()
            .map(|&place| Label { place, message: format!("{message}, through this template") });
        for label in [Label { place: site.place, message: message.clone() }].into_iter().chain(uses) {
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
    }
    labels
}

//! The engine's explanations, with their origins turned into places in the grammar.

use std::time::Duration;

use vorfeld_engine::render::spell;
use vorfeld_engine::{Budget, Constituent, Generation, Origin, Start, Stop};
use vorfeld_syntax::quote_words;

use crate::analysis::Analysis;
use crate::diagnostic::Label;
use crate::source::{Contents, Declaration, DeclarationKind, Namespace};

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
    let vorfeld_engine::Explanation { causes, fragments, words, stopped } =
        vorfeld_engine::explain(analysis.grammar(), sentence, starts, budget);
    let resolve = |cause: vorfeld_engine::Cause| Cause {
        kind: cause.kind.as_str(),
        message: cause.message + &suppliers(analysis, &cause.values),
        positions: cause.positions,
        sites: sites(analysis, cause.sites),
    };
    let causes: Vec<Cause> = causes.into_iter().map(resolve).collect();
    let headline = match causes.first() {
        Some(cause) => cause.message.clone(),
        None => without_cause(analysis, &words, &fragments, stopped),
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

/// A sentence for each value that no word or rule writes itself, which says where it comes from.
fn suppliers(analysis: &Analysis, values: &[(String, Origin)]) -> String {
    let supplied = values.iter().filter_map(|(value, origin)| {
        let site = analysis.site(*origin)?;
        let places = [site.place].into_iter().chain(site.uses);
        let mut declarations =
            places.filter_map(|place| analysis.declaration_at(place.file, place.span.start + 1));
        Some(format!(
            " The value {value} comes from {}.",
            declarations.find_map(|decl| supplier(analysis, decl))?
        ))
    });
    supplied.collect()
}

fn supplier(analysis: &Analysis, decl: Declaration) -> Option<String> {
    let name = decl.name().map_or("", |(name, _)| name);
    match decl.kind() {
        DeclarationKind::Constraint => Some(format!("the constraint on {}", decl.condition()?)),
        DeclarationKind::Type => Some(format!("the declaration of the type {name}")),
        DeclarationKind::Principle => Some(format!("the principle {name}")),
        DeclarationKind::LexicalRule => Some(format!("the lexical rule {name}")),
        DeclarationKind::Relation => {
            let calls = |caller: &Declaration| {
                let mut names = caller.occurrences(analysis).into_iter();
                caller.name().is_none_or(|(own, _)| caller.kind() != DeclarationKind::Relation || own != name)
                    && names.any(|it| it.namespace == Namespace::Relation && it.name == name)
            };
            let callers: Vec<_> = analysis.declarations_of(Contents::LIBRARY).filter(calls).collect();
            let [caller] = callers[..] else { return None };
            let is_supplier =
                matches!(caller.kind(), DeclarationKind::Constraint | DeclarationKind::Principle);
            is_supplier
                .then(|| supplier(analysis, caller))
                .flatten()
                .map(|it| format!("{it}, through the relation {name}"))
        }
        _ => None,
    }
}

fn without_cause(
    analysis: &Analysis,
    words: &[String],
    fragments: &[Constituent],
    stopped: Option<Stop>,
) -> String {
    let opening = match stopped {
        Some(stop) => format!("The search for a cause {stop}."),
        None if analysis.is_tdl() => {
            "All words are known, but no phrase covers them all and fits a root.".into()
        }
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
        let uses = site.uses.iter().map(|&place| {
            // A principle is used at the name of the rule that it is added to.
            let how =
                if analysis.text(place).starts_with('@') { "through this template" } else { "in this rule" };
            Label { place, message: format!("{message}, {how}") }
        });
        for label in [Label { place: site.place, message: message.clone() }].into_iter().chain(uses) {
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
    }
    labels
}

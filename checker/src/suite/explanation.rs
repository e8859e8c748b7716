//! The engine's explanations, with their origins turned into places in the grammar.

use std::time::Duration;

use vorfeld_engine::render::spell;
use vorfeld_engine::{Blame, Budget, Constituent, Generation, Origin, Parser, Start, Stop, fragments};
use vorfeld_syntax::quote_words;

use crate::analysis::Analysis;
use crate::diagnostic::{Fix, Label};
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
    /// A change to the grammar that has been run: the test passes with it, and no other fails.
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    /// The first cause or, if there is none, the largest phrases.
    pub headline: String,
    /// The likeliest comes first.
    pub causes: Vec<Cause>,
    /// The largest phrases that were built, if there is no cause.
    pub fragments: Vec<Constituent>,
    pub stopped: Option<Stop>,
}

impl Explanation {
    pub fn of(causes: Vec<Cause>, stopped: Option<Stop>) -> Explanation {
        let headline = causes.first().map(|cause| cause.message.clone()).unwrap_or_default();
        Explanation { headline, causes, fragments: Vec::new(), stopped }
    }
}

/// Why a sentence has no reading, if it is the sentence that is wrong.
pub fn explain(analysis: &Analysis, sentence: &str, starts: &[Start], budget: &Budget) -> Explanation {
    let found = vorfeld_engine::explain(analysis.grammar(), sentence, starts, Blame::Sentence, budget);
    match found.causes.is_empty() {
        true => without_cause(analysis, sentence, starts, found.stopped, budget),
        false => Explanation::of(resolved(analysis, found.causes), found.stopped),
    }
}

/// As [`explain`], to go with a failed test or parse.
pub fn explain_briefly(
    analysis: &Analysis,
    sentence: &str,
    starts: &[Start],
    budget: &Budget,
) -> Explanation {
    explain(analysis, sentence, starts, &brief(budget))
}

/// The budget of a search that nobody has asked for.
pub fn brief(budget: &Budget) -> Budget {
    Budget { time: budget.time.min(BRIEF), ..budget.clone() }
}

pub(super) fn resolved(analysis: &Analysis, causes: Vec<vorfeld_engine::Cause>) -> Vec<Cause> {
    let resolve = |cause: vorfeld_engine::Cause| Cause {
        kind: cause.kind.as_str(),
        message: with_suppliers(analysis, cause.message, &cause.values),
        positions: cause.positions,
        sites: sites(analysis, cause.sites),
        fix: None,
    };
    causes.into_iter().map(resolve).collect()
}

/// Why a generation that has ended gave no sentence.
pub fn obstacle(analysis: &Analysis, generation: &mut Generation) -> Option<Cause> {
    let obstacle = generation.obstacle()?;
    let origins = obstacle.origins.into_iter().map(|origin| (origin, "this has a part in it".into()));
    let sites = sites(analysis, origins.collect());
    Some(Cause { kind: "generation", message: obstacle.message, positions: Vec::new(), sites, fix: None })
}

/// Adds a sentence for each value that no word or rule writes itself, which says where it comes from.
fn with_suppliers(analysis: &Analysis, mut message: String, values: &[(String, Origin)]) -> String {
    for (value, origin) in values {
        let Some(site) = analysis.site(*origin) else { continue };
        let places = [site.place].into_iter().chain(site.uses);
        let mut declarations =
            places.filter_map(|place| analysis.declaration_at(place.file, place.span.start + 1));
        let supplier = declarations.find_map(|decl| supplier(analysis, decl));
        let sentence = supplier.map(|supplier| format!(" The value {value} comes from {supplier}."));
        message.extend(sentence.filter(|sentence| !message.contains(sentence)));
    }
    message
}

fn supplier(analysis: &Analysis, decl: Declaration) -> Option<String> {
    let name = decl.name().map_or("", |(name, _)| name);
    match decl.kind() {
        DeclarationKind::Constraint => Some(format!("the constraint on {}", decl.condition()?)),
        DeclarationKind::Type if analysis.is_tdl() => Some(format!("the type {name}")),
        DeclarationKind::Instance => Some(format!("the instance {name}")),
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

pub(super) fn without_cause(
    analysis: &Analysis,
    sentence: &str,
    starts: &[Start],
    stopped: Option<Stop>,
    budget: &Budget,
) -> Explanation {
    let opening = match stopped {
        Some(stop) => format!("The search for a cause {stop}."),
        None => "No single change would give it one.".into(),
    };
    let mut parser = Parser::new(analysis.grammar());
    let mut parse = parser.parse(sentence, starts, budget);
    let has_failed = parse.count().is_zero() && parse.stopped().is_none();
    let fragments = if has_failed { fragments(parse.constituents()) } else { Vec::new() };
    let words = parse.words();
    let fragment = |phrase: &Constituent| match quote_words(&spell(words, &phrase.positions)) {
        words if phrase.category.is_empty() => words,
        words => format!("{words} ({})", phrase.category),
    };
    let headline = match fragments[..] {
        [] => opening,
        _ => format!(
            "{opening} The largest phrases: {}.",
            fragments.iter().map(fragment).collect::<Vec<_>>().join(", ")
        ),
    };
    Explanation { headline, causes: Vec::new(), fragments, stopped }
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

//! The generator loses no sentence, and adds none, when it approximates phrases. It does that only in rare
//! grammars, so here it is made to do it from the start.

use std::collections::BTreeSet;

use vorfeld_checker::{Analysis, check_text};
use vorfeld_engine::{Budget, Generation, Parser, generate, generate_coarsely, sample};

use crate::engine::check;
use crate::random::{Discipline, RandomGrammar};

const MAX_WORDS: usize = 5;

fn budget(edges: usize) -> Budget {
    Budget { edges, time: std::time::Duration::MAX, ..Budget::default() }
}

fn sentences(mut generation: Generation) -> Option<BTreeSet<String>> {
    let sentences = generation.by_ref().collect();
    generation.stopped().is_none().then_some(sentences)
}

/// Generates in both ways from the meanings of a few short sentences. Returns for how many meanings both ways
/// have ended, and how many were tried.
fn compare(analysis: &Analysis, name: &str) -> (usize, usize) {
    let (grammar, mut parser) = (analysis.grammar(), Parser::new(analysis.grammar()));
    let drawn = sample(grammar, 0, &grammar.starts, &budget(2000)).take(8);
    let (mut compared, mut tried) = (0, 0);
    for sentence in drawn.filter(|sentence| sentence.split(' ').count() <= MAX_WORDS).take(2) {
        let meaning = parser.parse(&sentence, &grammar.starts, &budget(20_000)).next_meaning().flatten();
        let Some(term) = meaning.and_then(|meaning| analysis.term(meaning.as_str()).ok()) else { continue };
        let Some(exact) = sentences(generate(grammar, &term, &grammar.starts, &budget(20_000))) else {
            continue;
        };
        tried += 1;
        if let Some(coarse) = sentences(generate_coarsely(grammar, &term, &grammar.starts, &budget(100_000)))
        {
            assert_eq!(coarse, exact, "the meaning of {sentence:?} in {name}");
            compared += 1;
        }
    }
    (compared, tried)
}

fn most_are_compared(results: impl Iterator<Item = (usize, usize)>, at_least: usize) {
    let (compared, tried) = results.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    println!("{compared} of {tried} meanings compared");
    assert!(compared >= at_least && compared * 10 >= tried * 9, "only {compared} of {tried} were compared");
}

#[test]
fn in_random_grammars() {
    let texts = crate::seeds(24).flat_map(|seed| {
        [Discipline::Tame, Discipline::Wild].map(|discipline| RandomGrammar::new(seed, discipline).text)
    });
    let accepted = texts.map(|text| (check_text(&text), text)).filter(|(analysis, _)| !analysis.has_errors());
    most_are_compared(accepted.map(|(analysis, text)| compare(&analysis, &text)), 20);
}

#[test]
fn in_the_samples() {
    let files = crate::grammar_files("grammars").into_iter().map(|file| (check(&file), file));
    let two_way = files.filter(|(analysis, _)| !analysis.is_parse_only());
    most_are_compared(two_way.map(|(analysis, file)| compare(&analysis, &file.display().to_string())), 8);
}

//! The checker's promise: with no error reported, parsing and generation end.

mod mutations;
mod unruly;

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use vorfeld_checker::{Analysis, Severity, check_text};
use vorfeld_engine::{Budget, Parser, generate, sample};

use crate::random::{Discipline, RandomGrammar};

/// Far more than a short input needs in these small grammars, unless they loop.
const GENEROUS: usize = 200_000;
/// Enough to watch a rejected grammar loop.
const SHORT: usize = 5_000;
const SAMPLING: usize = 500;
const MAX_WORDS: usize = 4;
const MAX_FUNCTORS: usize = 4;

#[derive(Debug, Default)]
struct Tally {
    grammars: usize,
    accepted: usize,
    /// Inputs of accepted grammars that had a result.
    parsed: usize,
    generated: usize,
    /// Grammars with a `termination-` error, and those of them that were seen to loop.
    rejected: usize,
    looping: usize,
}

/// Runs the grammar on its own sentences and meanings, and on random ones. The error is an input that loops.
fn run(analysis: &Analysis, rng: &mut Rng, edges: usize, tally: &mut Tally) -> Result<(), String> {
    let grammar = analysis.grammar();
    // Only the edges decide for an accepted grammar. A looping one may spend long on each, as its categories grow.
    let time = Duration::from_millis(if edges == GENEROUS { 120_000 } else { 300 });
    let budget = |edges| Budget { edges, time, ..Budget::default() };
    let mut words = Vec::from_iter(grammar.words());
    words.sort_unstable();
    let own = sample(grammar, rng.u64(..), &grammar.starts, &budget(SAMPLING)).take(12).collect::<Vec<_>>();
    let mut sentences = BTreeSet::from_iter(own.into_iter().filter(|it| it.split(' ').count() <= MAX_WORDS));
    for length in 1..=MAX_WORDS {
        sentences.insert(Vec::from_iter((0..length).filter_map(|_| rng.choice(&words).copied())).join(" "));
    }
    sentences.extend(words.iter().map(|word| word.to_string()));

    let (mut parser, mut meanings) = (Parser::new(grammar), BTreeSet::new());
    for sentence in sentences {
        let mut parse = parser.parse(&sentence, &grammar.starts, &budget(edges));
        if parse.stopped().is_some() || parse.count().to_string() == "infinite" {
            return Err(format!("parsing {sentence:?}"));
        }
        tally.parsed += usize::from(!parse.count().is_zero());
        meanings.extend(std::iter::from_fn(|| parse.next_meaning()).take(2).flatten());
    }
    meanings.retain(|meaning| {
        meaning.matches(char::is_lowercase).count() <= MAX_FUNCTORS || meaning.starts_with('[')
    });
    meanings.extend(["x", "f(x)", "g(y)", "f(g(x))", "g(x, y)", "<x>", "<f, x>"].map(String::from));
    for meaning in meanings.iter().filter(|meaning| meaning.len() < 80) {
        let Ok(term) = analysis.term(meaning) else { continue };
        let mut generation = generate(grammar, &term, &grammar.starts, &budget(edges));
        tally.generated += usize::from(generation.by_ref().count() > 0);
        if let Some(stop) = generation.stopped() {
            return Err(format!("generating {meaning}: {stop}"));
        }
    }
    Ok(())
}

/// A `head` path that is not shared is an error too, but one that termination must not depend on.
fn is_accepted(analysis: &Analysis) -> bool {
    analysis
        .diagnostics()
        .iter()
        .all(|found| found.severity > Severity::Error || found.code == "head-not-shared")
}

/// Leaves out each entry and rule that the broken promise does not need.
fn shrink(text: &str, seed: u64) -> String {
    let mut lines = Vec::from_iter(text.lines());
    for index in (0..lines.len()).rev() {
        if ["word", "marker", "rule"].iter().any(|keyword| lines[index].starts_with(keyword)) {
            let fewer = [&lines[..index], &lines[index + 1..]].concat();
            let analysis = check_text(&fewer.join("\n"));
            if is_accepted(&analysis)
                && run(&analysis, &mut Rng::with_seed(seed), 10 * SHORT, &mut Tally::default()).is_err()
            {
                lines = fewer;
            }
        }
    }
    lines.join("\n")
}

/// Returns the share of the grammars that is accepted, in percent.
fn keep_promise(name: &str, seeds: std::ops::Range<u64>, write: impl Fn(u64) -> String) -> usize {
    let (mut tally, mut broken) = (Tally::default(), Vec::new());
    for seed in seeds {
        let (text, mut rng) = (write(seed), Rng::with_seed(seed));
        let analysis = check_text(&text);
        tally.grammars += 1;
        if is_accepted(&analysis) {
            tally.accepted += 1;
            if let Err(input) = run(&analysis, &mut rng, GENEROUS, &mut tally) {
                println!("\nseed {seed}, {input}:\n{}", shrink(&text, seed));
                broken.push(seed);
            }
        } else if analysis.diagnostics().iter().any(|found| found.message.ends_with("may never end")) {
            tally.rejected += 1;
            tally.looping += usize::from(run(&analysis, &mut rng, SHORT, &mut Tally::default()).is_err());
        }
    }
    let share = 100 * tally.accepted / tally.grammars;
    println!("{name}: {share}% accepted; {tally:?}");
    assert!(broken.is_empty(), "the grammars of seeds {broken:?} pass the checker, and loop");
    assert!(
        tally.parsed > tally.accepted && tally.generated > tally.accepted,
        "too few inputs have a result"
    );
    assert!(tally.looping * 4 >= tally.rejected || tally.rejected < 20, "these inputs find too few loops");
    share
}

#[test]
fn holds_for_tame_grammars() {
    assert!(
        keep_promise("tame", crate::seeds(120), |seed| RandomGrammar::new(seed, Discipline::Tame).text) >= 85
    );
}

#[test]
fn holds_for_wild_grammars() {
    assert!(
        keep_promise("wild", crate::seeds(120), |seed| RandomGrammar::new(seed, Discipline::Wild).text) >= 25
    );
}

#[test]
fn holds_for_unruly_grammars() {
    assert!(keep_promise("unruly", crate::seeds(220), unruly::write) >= 12);
}

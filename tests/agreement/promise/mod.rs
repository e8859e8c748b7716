//! The checker's promise: with no error reported, parsing and generation end.

mod counterexamples;
mod large;
mod mutations;
mod trial;
mod unruly;

use std::ops::Range;

use vorfeld_checker::{Analysis, Severity, check_text};

use crate::minimise::minimise;
use crate::random::{Discipline, RandomGrammar, vary};
use trial::{GENEROUS, Results, SHORT};

#[derive(Debug, Default)]
struct Tally {
    grammars: usize,
    accepted: usize,
    results: Results,
    /// Grammars with a `termination-` error, and those of them that were seen to loop.
    rejected: usize,
    looping: usize,
}

/// The seeds in `VORFELD_SEEDS=FROM..TO`, for a search for counterexamples.
fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("VORFELD_SEEDS").ok()?;
    let range = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    Some(range.expect("VORFELD_SEEDS is a range, such as 0..1000"))
}

/// A `head` path that is not shared is an error too, but one that termination must not depend on.
fn is_accepted(analysis: &Analysis) -> bool {
    analysis
        .diagnostics()
        .iter()
        .all(|found| found.severity > Severity::Error || found.code == "head-not-shared")
}

/// Returns the share of the grammars that is accepted, in percent.
fn keep_promise(name: &str, quick: u64, write: impl Fn(u64) -> String) -> usize {
    let (mut tally, mut broken) = (Tally::default(), Vec::new());
    // A rejected grammar cannot be a counterexample, and running it takes longest.
    let runs_rejected = chosen_seeds().is_none();
    for seed in chosen_seeds().unwrap_or(crate::seeds(quick)) {
        let text = write(seed);
        let analysis = check_text(&text);
        tally.grammars += 1;
        if is_accepted(&analysis) {
            tally.accepted += 1;
            if let Err(input) = trial::run(&analysis, seed, GENEROUS, &mut tally.results) {
                let small = minimise(&text, |text| {
                    let analysis = check_text(text);
                    is_accepted(&analysis)
                        && trial::run(&analysis, seed, 10 * SHORT, &mut Results::default()).is_err()
                });
                println!("\nseed {seed}, {input}:\n{small}");
                broken.push(seed);
            }
        } else if runs_rejected
            && analysis.diagnostics().iter().any(|found| found.message.ends_with("may never end"))
        {
            tally.rejected += 1;
            tally.looping +=
                usize::from(trial::run(&analysis, seed, SHORT, &mut Results::default()).is_err());
        }
    }
    let share = 100 * tally.accepted / tally.grammars;
    println!("{name}: {share}% accepted; {tally:?}");
    assert!(broken.is_empty(), "the grammars of seeds {broken:?} pass the checker, and loop");
    assert!(
        tally.results.parsed > tally.accepted && tally.results.generated > tally.accepted,
        "too few inputs have a result"
    );
    assert!(tally.looping * 4 >= tally.rejected || tally.rejected < 20, "these inputs find too few loops");
    share
}

#[test]
fn holds_for_tame_grammars() {
    assert!(keep_promise("tame", 120, |seed| RandomGrammar::new(seed, Discipline::Tame).text) >= 85);
}

#[test]
fn holds_for_wild_grammars() {
    assert!(keep_promise("wild", 120, |seed| RandomGrammar::new(seed, Discipline::Wild).text) >= 25);
}

#[test]
fn holds_for_unruly_grammars() {
    assert!(keep_promise("unruly", 220, unruly::write) >= 12);
}

#[test]
fn holds_with_headless_rules_and_without_generation() {
    let write = |seed: u64| match seed % 3 {
        0 => RandomGrammar::new(seed, Discipline::Tame).text,
        1 => RandomGrammar::new(seed, Discipline::Wild).text,
        _ => unruly::write(seed),
    };
    assert!(keep_promise("varied", 60, |seed| vary(&write(seed), seed)) >= 40);
}

#[test]
fn holds_with_constraints_and_morphology() {
    let discipline = |seed: u64| if seed % 4 < 2 { Discipline::Tame } else { Discipline::Wild };
    assert!(keep_promise("hpsg", 16, |seed| crate::random::hpsg::write(seed, discipline(seed))) >= 25);
}

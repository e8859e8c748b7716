//! Runs a grammar on its own sentences and meanings, and on random ones.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use vorfeld_checker::Analysis;
use vorfeld_engine::{Budget, Parser, generate, sample};

/// Far more edges than a short input needs in these small grammars, unless they loop.
pub const GENEROUS: usize = 200_000;
/// Enough edges to watch a rejected grammar loop.
pub const SHORT: usize = 5_000;
const SAMPLING: usize = 500;
const MAX_WORDS: usize = 4;
const MAX_FUNCTORS: usize = 4;

/// What the inputs gave, so that a test can show that it was not idle.
#[derive(Debug, Default)]
pub struct Results {
    /// The inputs that had a result.
    pub parsed: usize,
    pub generated: usize,
    /// The inputs that exceed the budget but are shown to end, each with its seed and the evidence.
    pub large: Vec<String>,
}

/// The error is an input that does not end.
pub fn run(analysis: &Analysis, seed: u64, edges: usize, results: &mut Results) -> Result<(), String> {
    let (grammar, rng) = (analysis.grammar(), &mut Rng::with_seed(seed));
    // Only the edges decide for an accepted grammar. A looping one may spend long on each, as its categories grow.
    let time = Duration::from_millis(if edges == GENEROUS { 600_000 } else { 300 });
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
        if parse.stopped().is_some() && edges == GENEROUS {
            // A parse that does not end exceeds every budget, so ending at all is the evidence.
            parse = parser.parse(&sentence, &grammar.starts, &budget(Budget::default().edges));
            results.large.push(format!("seed {seed}: '{sentence}' has {} readings", parse.count()));
        }
        if parse.stopped().is_some() || parse.count().is_infinite() {
            return Err(format!("parsing {sentence:?}"));
        }
        results.parsed += usize::from(!parse.count().is_zero());
        meanings.extend(std::iter::from_fn(|| parse.next_meaning()).take(2).flatten().map(String::from));
    }
    if analysis.is_parse_only() {
        return Ok(());
    }
    meanings.retain(|meaning| {
        meaning.matches(char::is_lowercase).count() <= MAX_FUNCTORS || meaning.starts_with('[')
    });
    meanings.extend(["x", "f(x)", "g(y)", "f(g(x))", "g(x, y)", "<x>", "<f, x>"].map(String::from));
    for meaning in meanings.iter().filter(|meaning| meaning.len() < 80) {
        let Ok(term) = analysis.term(meaning) else { continue };
        let mut generation = generate(grammar, &term, &grammar.starts, &budget(edges));
        results.generated += usize::from(generation.by_ref().count() > 0);
        if let Some(stop) = generation.stopped() {
            // The evidence is a finished chart with finitely many derivations. Listing their orders may take longer.
            if generation.derivations().is_none() && edges == GENEROUS {
                generation = generate(grammar, &term, &grammar.starts, &budget(Budget::default().edges));
                results.large.push(format!("seed {seed}: {meaning} has a large chart"));
            }
            match generation.derivations().filter(|count| !count.is_infinite()) {
                Some(count) => results.large.push(format!("seed {seed}: {meaning} has {count} derivations")),
                None => return Err(format!("generating {meaning}: {stop}")),
            }
        }
    }
    Ok(())
}

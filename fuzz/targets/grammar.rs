//! Any text as a whole DELPH-IN grammar with a sentence. Checking and parsing end, and the count is the number of
//! readings that are listed.

#![no_main]

use std::time::Duration;

use libfuzzer_sys::fuzz_target;
use vorfeld_checker::{Memory, check};
use vorfeld_engine::{Budget, Parser};

/// The input has a sentence and then these files, with a form feed between each two.
const FILES: [&str; 5] = ["config.tdl", "g.tdl", "g.rpp", "g.vpm", "g.tab"];

fuzz_target!(|text: &str| {
    let mut parts = text.split('\x0c');
    let sentence = parts.next().unwrap_or_default();
    let files = FILES.iter().zip(parts).fold(Memory::default(), |files, (name, text)| files.with(name, text));
    let Ok(analysis) = check(FILES[0], &files) else { return };
    analysis.diagnostics().iter().for_each(|diagnostic| _ = analysis.text(diagnostic.place));

    let budget = Budget { edges: 20_000, time: Duration::from_secs(1), ..Budget::default() };
    let mut parser = Parser::new(analysis.grammar());
    let mut parse = parser.parse(sentence, &analysis.grammar().starts, &budget);
    let listed = std::iter::from_fn(|| parse.next_reading()).take(20).count() as u64;
    if parse.stopped().is_none() {
        assert_eq!(listed, parse.count().to_u64().map_or(20, |count| count.min(20)));
    }
});

//! The engine and the checker, held against a naive parser on the samples and on random grammars.

mod approximation;
mod bags;
mod clusters;
mod comparison;
mod engine;
mod free_order;
mod hpsg;
mod inflection;
mod language;
mod long_sentences;
mod minimise;
mod naive;
mod naive_answers;
mod promise;
mod random;
mod random_grammars;
mod samples;

use std::path::{Path, PathBuf};

/// As in the binary. These tests spend much of their time allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn is_long() -> bool {
    std::env::var_os("VORFELD_LONG").is_some()
}

/// How many seeds a test tries: `quick`, or 25 times as many if `VORFELD_LONG` is set.
fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..if is_long() { quick * 25 } else { quick }
}

/// The grammars in a folder of the repository, and in those below it.
fn grammar_files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(grammar_files(path));
        } else if path.extension().is_some_and(|extension| extension == "vfg") {
            files.push(path);
        }
    }
    files.sort();
    files
}

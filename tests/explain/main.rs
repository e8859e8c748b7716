//! "Why no parse?": what the first cause says, on chosen sentences and on seeded breakages.

mod breakage;
mod examples;
mod repairs;
mod slips;

use std::path::PathBuf;
use std::sync::Arc;

use vorfeld_checker::{Analysis, Disk, check};
use vorfeld_engine::{Blame, Budget, Explanation};

/// A budget whose time does not run out in a test that is not optimised.
fn patient() -> Budget {
    Budget { time: std::time::Duration::from_secs(300), ..Budget::default() }
}

fn project() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

fn sample_path(name: &str) -> PathBuf {
    project().join("grammars").join(name).with_extension("vfg")
}

fn sample(name: &str) -> Arc<Analysis> {
    check(sample_path(name), &Disk).unwrap()
}

fn explain(analysis: &Analysis, sentence: &str) -> Explanation {
    let grammar = analysis.grammar();
    vorfeld_engine::explain(grammar, sentence, &grammar.starts, Blame::Sentence, &Budget::default())
}

//! "Why no parse?": what the first cause says, on chosen sentences and on seeded breakages.

mod breakage;
mod examples;

use std::path::PathBuf;
use std::sync::Arc;

use vorfeld_checker::{Analysis, Disk, check};
use vorfeld_engine::{Budget, Explanation};

fn sample_path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("grammars").join(name).with_extension("vfg")
}

fn sample(name: &str) -> Arc<Analysis> {
    check(sample_path(name), &Disk).unwrap()
}

fn explain(analysis: &Analysis, sentence: &str) -> Explanation {
    let grammar = analysis.grammar();
    vorfeld_engine::explain(grammar, sentence, &grammar.starts, &Budget::default())
}

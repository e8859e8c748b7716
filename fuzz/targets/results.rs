//! Any text as a result that another tool has written: an MRS, a derivation, or the lines of a profile.

#![no_main]

#[path = "../../cli/src/files/profile/row.rs"]
mod row;
#[expect(dead_code)]
#[path = "../../cli/src/files/profile/schema.rs"]
mod schema;

use std::sync::{Arc, LazyLock};

use libfuzzer_sys::fuzz_target;
use vorfeld_checker::{Analysis, Disk, check};
use vorfeld_engine::{Meaning, NamedTree};

static SAMPLE: LazyLock<Arc<Analysis>> =
    LazyLock::new(|| check(concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/tdl/config.tdl"), &Disk).unwrap());

fuzz_target!(|text: &str| {
    let meaning = |text: &str| Meaning::of_mrs(SAMPLE.grammar(), text);
    assert_eq!(meaning(text), meaning(&format!(" {text}\n")));
    let _ = text.parse::<NamedTree>();

    let mut schema = schema::Schema::default();
    let _ = text.lines().try_for_each(|line| schema.add_line(line));
    let columns: Arc<[String]> = schema::ITEM.columns().map(|(name, _)| name.into()).collect();
    let _ = row::Row::parse(text, &columns).map(|row| row.key("i-id"));
    let line = row::row(&schema::ITEM, &[("i-input", text)], None);
    let read = row::Row::parse(line.trim_end_matches('\n'), &columns).unwrap();
    assert_eq!(read.text("i-input"), text.replace('\r', "\n"));
});

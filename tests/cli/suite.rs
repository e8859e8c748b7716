//! `test --suite`.

use std::fs;
use std::io::Write;

use flate2::write::GzEncoder;
use serde_json::json;

use crate::support::{Folder, Run, parks, sample};

/// Other columns and another order than Vorfeld's own.
const RELATIONS: &str = "item:\n  i-input :string # c\n  i-id :integer :key\n  i-wf :integer\n  i-gloss :string\n\n\
                         parse:\n  parse-id :integer\n  i-id :integer\n  readings :integer\n  error :string\n";

fn folder() -> Folder {
    Folder::with_grammar(sample("attachment"))
}

fn profile(items: impl AsRef<[u8]>, parses: &str) -> Folder {
    folder().with("p/relations", RELATIONS).with("p/item", items).with("p/parse", parses)
}

fn test(folder: &Folder, suite: &str, flags: &[&str]) -> Run {
    folder.run(&[&["test", "g.vfg", "--suite", suite], flags].concat())
}

fn packed(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_list_gives_its_failures_coverage_and_overgeneration() {
    let list = "; c\r\nkim sees a dog\r\n\r\nkim sees a dgo\r# c\n* kim sees the dogs\n*sees kim\n*dog a";
    let folder = folder().with("s.txt", list);
    let run = test(&folder, "s.txt", &[]).exits(1).prints("✗ kim sees a dgo  s.txt:4\n    no reading: ");
    let run =
        run.prints("✗ *kim sees the dogs  s.txt:6\n    1 reading, but it is marked as ungrammatical: see(");
    let summary = [
        "coverage: 1 of 2 grammatical sentences (50.0%)",
        "overgeneration: 1 of 3 ungrammatical sentences (33.3%)",
        "3 passed, 2 failed",
    ];
    assert_eq!(run.lines()[run.lines().len() - 3..], summary);

    let run = test(&folder, "s.txt", &["--json", "--jobs", "3"]).exits(1);
    assert_eq!(run.field("passed"), json!([true, false, false, true, true]));
    assert_eq!(run.field("line"), json!([2, 4, 6, 7, 8]));
    let last = json!({
        "file": "s.txt", "line": 8, "id": 5, "sentence": "dog a", "grammatical": false, "count": "0",
        "recorded_count": null, "passed": true, "complete": true, "message": "no reading", "sites": [],
    });
    assert_eq!(run.json()[4], last);
    folder.feed(&["test", "g.vfg", "--suite", "-"], "kim sees a dog\n").exits(0).prints("1 passed");
}

#[test]
fn a_recorded_count_decides_unless_it_is_in_doubt() {
    let cases = [
        (parks(1), 1, "2@", true),
        (parks(1), 1, "1@", false),
        (parks(1), 0, "2@", true),
        (parks(1), 1, "-1@", true),
        (parks(1), 1, "0@timed out", true),
        (parks(1), 0, "0@lexical gap", false),
        ("dog".into(), 1, "0@lexical gap", true),
        ("dog".into(), 1, "1@", false),
    ];
    let (mut items, mut parses) = (String::new(), "7@0@9@\n8@99@1@\n".to_string());
    for (id, (sentence, judgement, recorded, _)) in cases.iter().enumerate() {
        items += &format!("{sentence}@{id}@{judgement}@\r\n");
        parses += &format!("1{id}@{id}@{recorded}\n");
    }
    let folder = profile(items + "heading@50@2@\n", &parses);
    let run = test(&folder, "p", &["--json"]).exits(1).tells("ignore 1 item");
    assert_eq!(run.field("passed"), json!(cases.map(|case| case.3)));
    assert_eq!(run.field("message")[1], "2 readings, but the profile has 1");
}

#[test]
fn a_written_profile_keeps_the_items_and_notices_changes() {
    let items = format!("{}@10@1@a\\sb\\\\s\\n\nheading@20@2@\n", parks(1));
    let folder = folder().with("p/relations", RELATIONS).with("p/item.gz", packed(&items));
    test(&folder, "p", &["--write-profile", "p"]).exits(0);
    assert!(folder.text("p/item").starts_with(&format!("10@@@@-1@@{}@@a\\sb\\\\s\\n@@1@", parks(1))));
    assert_eq!(["p/item", "p/parse", "p/result"].map(|table| folder.text(table).lines().count()), [2, 1, 2]);
    assert_eq!(["", "p"].map(|name| fs::read_dir(folder.path(name)).unwrap().count()), [2, 5]);
    assert_eq!(test(&folder, "p", &["--json"]).exits(0).field("recorded_count"), json!(["2"]));

    let results = folder.text("p/result");
    let folder = folder.with("p/result", results.replacen("see(", "saw(", 1));
    test(&folder, "p", &[]).exits(1).prints("other meanings\n    lost ").prints("saw(");
    let run = folder.text("p/run").replace("vorfeld", "other");
    test(&folder.with("p/run", run), "p", &[]).exits(0);
}

#[test]
fn a_limit_is_no_pass_and_records_no_count() {
    let folder = folder().with("s.txt", format!("*{}", parks(2)));
    let flags = ["--max-edges", "2", "--write-profile", "p"];
    test(&folder, "s.txt", &flags).exits(1).prints("0 failed, 1 stopped by a limit").tells("--max-edges");
    assert_eq!(test(&folder, "p", &["--json"]).exits(1).field("recorded_count"), json!([null]));
}

#[test]
fn only_so_many_readings_are_written() {
    let grammar = "type sign = s | t.\nstart s.\nrule pair: s -> ^s, s.\nword \"a\": s.";
    let folder = Folder::with_grammar(grammar).with("s.txt", "a ".repeat(9));
    test(&folder, "s.txt", &["--write-profile", "p", "--max-seconds", "3600"]).exits(0);
    assert_eq!(folder.text("p/result").lines().count(), 1000);
    assert_eq!(test(&folder, "p", &["--json"]).exits(0).field("recorded_count"), json!(["1430"]));
}

#[test]
fn writing_a_profile_loses_nothing() {
    let folder = profile("kim@1@0@\n", "").with("p/tree", "1@1\n").with("notes/item", "mine");
    for (target, why) in [
        ("p", "its `tree` would be lost"),
        ("notes", "neither empty nor a profile"),
        (".", "neither empty nor a profile"),
        ("g.vfg", "it is a file"),
        ("no/where", "its folder does not exist"),
    ] {
        assert_eq!(test(&folder, "p", &["--write-profile", target]).exits(2).tells(why).stdout, "");
    }
    assert_eq!([folder.text("p/tree"), folder.text("notes/item")], ["1@1\n", "mine"]);
    test(&folder, "missing", &["--write-profile", "new"]).exits(2);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn a_bad_profile_is_refused_with_its_place() {
    let good = "kim@1@1@\n";
    let cut = packed(good)[..15].to_vec();
    for (folder, why) in [
        (
            profile("kim@1@1@\n\na@b@2@1@\n", ""),
            "item: line 3: `relations` gives this table 4 fields, but the row has 5",
        ),
        (profile("kim@one@1@\n", ""), "item: line 1: `i-id` must be a whole number"),
        (profile(good.repeat(2), ""), "item: line 2: the `i-id` 1 is also that of line 1"),
        (profile("\0\0", ""), "item: it is not a text file"),
        (profile("", ""), "item: it holds no sentence"),
        (profile(good, "1@1@many@\n"), "parse: line 1: `readings` must be a whole number"),
        (profile(good, "").with("p/relations", "\ni-id :integer"), "relations: line 2: expected a table"),
        (profile(good, "").with("p/relations", "item:\n i-id"), "no column `i-input`"),
        (
            folder().with("p/relations", RELATIONS).with("p/item.gz", cut),
            "item.gz: it is a damaged gzip file",
        ),
        (folder().with("p/item", good), "no file `relations`"),
    ] {
        test(&folder, "p", &[]).exits(2).tells(why);
    }
}

#[test]
fn wrong_usage_and_a_faulty_grammar_fail() {
    let folder = Folder::with_grammar(sample("attachment") + "word \"x\": @nothing.").with("s.txt", parks(0));
    test(&folder, "s.txt", &[]).exits(1).prints("1 passed, 0 failed");
    test(&folder, "s.txt", &["g.vfg"]).exits(2).tells("one grammar");
    test(&folder, "s.txt", &["--accept"]).exits(2);
    folder.run(&["test", "g.vfg", "--write-profile", "p"]).exits(2).tells("--suite");
}

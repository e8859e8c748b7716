use serde_json::json;

use crate::support::{Folder, sample};

#[test]
fn a_cause_has_its_kind_its_words_and_its_places() {
    let folder = Folder::with_grammar(sample("attachment"));
    let run = folder.run(&["explain", "g.vfg", "the dogs sees kim", "--json"]).exits(1);
    let cause = &run.field("causes")[0][0];
    assert_eq!(cause["kind"], "clash");
    let is_plural = |site: &serde_json::Value| {
        json!([site["file"], site["line"], site["column"]]) == json!(["g.vfg", 25, 28])
    };
    assert!(cause["sites"].as_array().unwrap().iter().any(is_plural), "{cause}");
    let text = folder.run(&["explain", "g.vfg", "the dogs sees kim"]).exits(1).prints("cause[clash]");
    text.prints(cause["message"].as_str().unwrap()).prints("25 │ word \"dogs\"");
}

#[test]
fn a_sentence_that_parses_has_no_cause() {
    let run = Folder::with_grammar(sample("attachment"))
        .run(&["explain", "g.vfg", "kim sees kim", "--json"])
        .exits(0);
    assert_eq!((run.field("causes"), run.field("count")), (json!([[]]), json!(["1"])));
}

#[test]
fn without_a_single_cause_the_largest_phrases_are_shown() {
    let run = Folder::with_grammar(sample("attachment")).run(&[
        "explain",
        "g.vfg",
        "in in a dog the the park a a in in dogs",
    ]);
    run.exits(1).prints("The largest phrases").prints("\"in a dog\" (pp)");
}

#[test]
fn the_grammar_is_blamed_for_a_test_or_on_request() {
    let grammar = sample("attachment").replace("\"dog\": noun [number: sg", "\"dog\": noun [number: pl");
    let folder = Folder::with_grammar(&grammar);
    let run =
        |arguments: &[&str]| folder.run(&[&["explain", "g.vfg", "--json"], arguments].concat()).exits(1);
    let test = run(&["kim sees a dog"]);
    let cause = &test.field("causes")[0][0];
    assert_eq!((test.field("blame"), &cause["sites"][0]["line"]), (json!(["grammar"]), &json!(24)));
    let edit = &cause["fix"]["edits"][0];
    assert_eq!(json!([edit["line"], edit["old"], edit["new"]]), json!([24, "pl", "sg"]));
    assert_eq!(run(&["a dog sees kim", "--blame", "grammar"]).field("causes")[0][0]["fix"], cause["fix"]);
    for sentence in [run(&["kim sees a dog", "--blame", "sentence"]), run(&["a dog sees kim"])] {
        assert_eq!(
            (sentence.field("blame"), &sentence.field("causes")[0][0]["fix"]),
            (json!(["sentence"]), &json!(null))
        );
    }
    let tests = folder.run(&["test", "g.vfg", "--json"]).exits(1);
    assert_eq!(tests.field("sites")[0], cause["sites"]);
}

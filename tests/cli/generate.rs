use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{Folder, sample};

const GIVE: &str = "give(parents(the), son(the), book(a))";

#[test]
fn text_and_json_list_the_same_sentences() {
    let folder = Folder::with_grammar(sample("v2"));
    let run = folder.run(&["generate", "g.vfg", GIVE]).exits(0);
    assert_eq!((run.lines().len(), BTreeSet::from_iter(run.lines()).len()), (6, 6));
    let json = folder.run(&["generate", "g.vfg", GIVE, "--json"]).exits(0).json();
    assert_eq!(json, [json!({"sentences": run.lines(), "complete": true})]);
}

#[test]
fn max_is_incomplete_only_if_it_leaves_something_out() {
    let folder = Folder::with_grammar(sample("v2"));
    for (max, complete) in [(0, false), (5, false), (6, true)] {
        let result =
            &folder.run(&["generate", "g.vfg", GIVE, "--json", "--max", &max.to_string()]).exits(0).json()[0];
        assert_eq!(
            (result["sentences"].as_array().unwrap().len(), &result["complete"]),
            (max, &json!(complete))
        );
    }
}

#[test]
fn no_sentence_exits_with_1_and_says_why() {
    let run =
        Folder::with_grammar(sample("wrapping")).run(&["generate", "g.vfg", "that(sleep(sandy))", "--json"]);
    let run = run.exits(1).tells("sandy");
    assert_eq!((run.field("sentences"), run.field("complete")), (json!([[]]), json!([true])));
}

#[test]
fn a_bad_term_and_a_grammar_without_semantics_are_wrong_usage() {
    let folder =
        Folder::with_grammar(sample("wrapping")).with("plain.vfg", "type s. start s. word \"a\": s.");
    assert_eq!(
        folder
            .run(&["generate", "g.vfg", "that(", "--json"])
            .exits(2)
            .tells("cannot read the meaning")
            .stdout,
        ""
    );
    folder.run(&["generate", "plain.vfg", "a"]).exits(2).tells("no semantics");
    assert_eq!(
        folder.run(&["generate", "plain.vfg", "--random", "3"]).exits(0).tells("only 1").stdout,
        "a\n"
    );
}

#[test]
fn paraphrases_leave_out_the_sentence_itself() {
    let folder = Folder::with_grammar(sample("wrapping"));
    assert_eq!(
        folder.run(&["generate", "g.vfg", "--paraphrase", "Slaapt jan?"]).exits(0).stdout,
        "dat jan slaapt\n"
    );
    folder.run(&["generate", "g.vfg", "--paraphrase", "jan jan"]).exits(1).tells("has no reading");
}

#[test]
fn random_sentences_parse_and_depend_on_the_seed_alone() {
    let folder = Folder::with_grammar(sample("fields"));
    let random = |seed| folder.run(&["generate", "g.vfg", "--random", "8", "--seed", seed]).exits(0).stdout;
    let sentences = random("1");
    assert!(sentences == random("1") && sentences != random("2"));
    assert_eq!(folder.feed(&["parse", "g.vfg", "--count"], &sentences).exits(0).lines().len(), 8);
}

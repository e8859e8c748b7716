use std::fs;

use serde_json::json;

use crate::support::{Folder, sample, sample_path, with_tests};

#[test]
fn every_sample_passes_and_can_start_a_new_grammar() {
    let grammars = sample_path("any").with_file_name("");
    let files = [grammars.clone(), grammars.join("domains")]
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut seen = 0;
    for path in
        files.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|e| e == "vfg"))
    {
        let tests =
            fs::read_to_string(&path).unwrap().lines().filter(|line| line.starts_with("test ")).count();
        if tests > 0 {
            let (folder, name) = (Folder::new(), path.file_stem().unwrap().to_str().unwrap());
            folder.run(&["new", "mine", "--from", name]).exits(0);
            let run = folder.run(&["test", "--json", &format!("mine/{name}.vfg")]).exits(0);
            assert_eq!((run.field("passed"), run.stderr.as_str()), (json!(vec![true; tests]), ""));
            seen += 1;
        }
    }
    assert!(seen >= 10);
}

#[test]
fn results_come_in_order_with_their_places() {
    let tests = "test \"dat jan slaapt\".\ntest \"dat jan slaapd\".\ntest *\"slaapt jan\".\ntest \"jan\" as [kat: n].\n";
    let folder = Folder::with_grammar(format!("import \"base.vfg\".\n{tests}"))
        .with("base.vfg", with_tests("wrapping", "test \"slaapt jan\"."));
    let run =
        folder.run(&["test", "g.vfg", "--json", "--jobs", "3"]).exits(1).tells("error[unknown-feature]");
    assert_eq!(run.field("passed"), json!([true, false, false, false, true]));
    assert_eq!(run.field("file"), json!(["g.vfg", "g.vfg", "g.vfg", "g.vfg", "base.vfg"]));
    assert_eq!(run.field("line").as_array().unwrap()[..4], [2, 3, 4, 5]);
    assert_eq!(run.field("message")[0], "1 reading: that(sleep(john))");
    folder.run(&["test", "g.vfg"]).exits(1).prints("\"slaapt\"").prints("2 passed, 2 failed, 1 not run");
}

#[test]
fn an_error_in_the_grammar_fails_although_the_tests_pass() {
    let folder = Folder::with_grammar(sample("wrapping") + "word \"x\": @nothing.");
    folder.run(&["test", "g.vfg"]).exits(1).prints("11 passed, 0 failed").tells("unknown-template");
}

#[test]
fn accept_rewrites_the_tests() {
    let folder =
        Folder::with_grammar(with_tests("wrapping", "test \"slaapt jan\" parses 2. % Why?\ntest \"jan\".\n"));
    folder.run(&["test", "g.vfg", "--accept"]).exits(0).tells("rewrote 2 tests");
    let accepted = "test \"slaapt jan\" parses 1 => that(sleep(john)). % Why?\ntest *\"jan\".\n";
    assert_eq!(folder.text("g.vfg"), with_tests("wrapping", accepted));
    folder.run(&["test", "g.vfg", "--accept"]).exits(0).tells("rewrote 0 tests");
}

#[test]
fn accept_takes_no_result_from_a_broken_grammar_or_a_stopped_run() {
    let broken = sample("wrapping").replace("@lexeme(n, <>, john)", "@lexeme(n, <>, john");
    let whole = with_tests("wrapping", "test \"dat jan slaapt\".");
    let folder = Folder::with_grammar(&broken).with("whole.vfg", &whole);
    folder.run(&["test", "g.vfg", "--accept"]).exits(1).tells("no result is accepted");
    folder.run(&["test", "whole.vfg", "--accept", "--max-edges", "2"]).exits(1).tells("is left as it is");
    assert_eq!((folder.text("g.vfg"), folder.text("whole.vfg")), (broken, whole));
}

#[test]
fn coverage_lists_what_no_reading_uses() {
    let tests = "test \"kim sees a dog\". test *\"kim sees a park in\". test generate see(kim, of(the, dogs)) => \"kim sees the dogs\".";
    let folder = Folder::with_grammar(with_tests("attachment", tests));
    let run = folder.run(&["test", "g.vfg", "--coverage", "--json"]).exits(0);
    let unused = ["rule preposition", "rule np-modifier", "rule vp-modifier", "word \"park\"", "word \"in\""];
    assert_eq!(run.field("unused").as_array().unwrap()[3..], unused);
    folder
        .run(&["test", "g.vfg", "--coverage"])
        .prints("9 of 14")
        .prints("unused: rule preposition  g.vfg:16:6");
}

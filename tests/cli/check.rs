use serde_json::json;

use crate::support::{Folder, sample};

const TYPO: &str = "type sign [cat: cat]. type cat = noun | verb.\nword \"größer\": [cat: nuon].\n";

#[test]
fn json_gives_the_code_and_the_place_in_characters() {
    let run = Folder::with_grammar(TYPO).run(&["check", "--json", "g.vfg"]).exits(1);
    let [found] = &run.json()[..] else { panic!("{run:?}") };
    let fields = ["code", "severity", "file", "line", "column"].map(|name| &found[name]);
    assert_eq!(json!(fields), json!(["unknown-type", "error", "g.vfg", 2, 22]));
    assert!(found["message"].as_str().unwrap().contains("nuon"));
}

#[test]
fn text_shows_the_line_on_standard_output() {
    let run = Folder::with_grammar(TYPO).run(&["check", "g.vfg"]).exits(1);
    assert_eq!(run.stderr, "");
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn a_warning_is_no_failure() {
    let folder = Folder::with_grammar("type sign [sem: any]. word \"a\": [sem: X].");
    folder
        .run(&["check", "g.vfg"])
        .exits(0)
        .prints("warning[singleton-variable]")
        .prints("0 errors, 1 warning");
}

#[test]
fn a_file_that_two_grammars_import_is_reported_once() {
    let folder =
        Folder::with_grammar(TYPO).with("a.vfg", "import \"g.vfg\".").with("b/b.vfg", "import \"../g.vfg\".");
    assert_eq!(folder.run(&["check", "--json", "a.vfg", "b/b.vfg"]).exits(1).field("file"), json!(["g.vfg"]));
}

#[test]
fn lines_are_counted_as_editors_count_them() {
    let folder = Folder::with_grammar(format!("% a\u{c}b\u{2028}c\u{85}d\u{b}e\n{TYPO}"));
    folder.run(&["check", "g.vfg"]).exits(1).prints("g.vfg:3:22").prints("3 │ word");
}

#[test]
fn a_place_at_the_end_or_on_a_long_line_is_shown() {
    for text in ["word", "word \"é\":\n", "word \"a\": [\r"] {
        Folder::with_grammar(text).run(&["check", "g.vfg"]).exits(1).prints("g.vfg:1:");
    }
    let run = Folder::with_grammar(format!("{}word.", " ".repeat(100_000))).run(&["check", "g.vfg"]);
    assert!(run.exits(1).prints("g.vfg:1:10000").stdout.len() < 1000);
}

#[test]
fn fix_mends_one_mistake_after_another_and_across_files() {
    let good = sample("wrapping");
    let bad = good.replace("word \"jan\": @lexeme(", "word “jan”: @lexme(");
    let folder = Folder::with_grammar(&bad).with("main.vfg", "import \"g.vfg\".\n");
    folder.run(&["check", "main.vfg"]).exits(1).prints("--fix can mend");
    assert_eq!(folder.text("g.vfg"), bad);
    folder.run(&["check", "--fix", "main.vfg"]).exits(0).tells("fixed g.vfg:");
    assert_eq!(folder.text("g.vfg"), good);
}

#[test]
fn codes_are_explained() {
    Folder::new().run(&["check", "--explain", "unknown-type"]).exits(0).prints("## unknown-type");
    Folder::new().run(&["check", "--explain", "unknown-typ"]).exits(2).tells("did you mean unknown-type?");
}

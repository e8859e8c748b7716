//! Imports, files on disk, and the ways in which editors name a file.

use std::fs;

use serde_json::json;

use crate::editor::{Editor, Setup, sample, strings};

const MAIN: &str = "import \"parts/words.vfg\".\ntype s [sem: any].\nstart s.\nword \"b\": @word.\n";
const WORDS: &str = "template word = s [sem: x].\nword \"a\": @word.\ntest \"b\".\n";

fn changed_on_disk(editor: &mut Editor, name: &str) {
    editor.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": editor.uri(name), "type": 2 }] }),
    );
}

#[test]
fn an_imported_file_that_is_opened_alone_gets_no_false_alarms() {
    for has_workspace in [true, false] {
        let mut editor = Editor::with(Setup { has_workspace, ..Setup::default() });
        editor.write("main.vfg", MAIN);
        editor.write("parts/words.vfg", WORDS);
        editor.open("parts/words.vfg", WORDS);
        assert_eq!(editor.diagnostics_when("parts/words.vfg", |_| true), json!([]));
        assert_eq!(editor.hints("parts/words.vfg"), ["✓ 1 reading: x"]);
    }
}

#[test]
fn an_importer_is_found_anywhere_in_the_workspace() {
    let mut editor = Editor::new();
    editor.write("far/away/main.vfg", MAIN.replace("parts/", "../../parts/"));
    editor.open("parts/words.vfg", WORDS);
    assert_eq!(editor.hints("parts/words.vfg"), ["✓ 1 reading: x"]);
}

#[test]
fn an_unsaved_edit_reaches_importers_open_or_not_until_it_is_dropped() {
    let mut editor = Editor::new();
    for name in ["core.vfg", "dutch.vfg", "german.vfg"] {
        editor.write(name, sample(&format!("domains/{name}")));
    }
    editor.open("core.vfg", &sample("domains/core.vfg"));
    editor.open("dutch.vfg", &sample("domains/dutch.vfg"));
    assert_eq!(editor.diagnostics_when("core.vfg", |_| true), json!([]));

    editor.replace("core.vfg", "template np(", "template noun(");
    for importer in ["dutch.vfg", "german.vfg"] {
        editor
            .diagnostics_when(importer, |found| strings(found, "code").contains(&"unknown-template".into()));
    }
    editor.close("core.vfg");
    editor.expect("dutch.vfg", &[]);
    editor.expect("german.vfg", &[]);
}

#[test]
fn a_grammar_is_not_blamed_for_a_closed_one_that_builds_on_it() {
    let mut editor = Editor::new();
    let more = "import \"base.vfg\". word \"a\": s.";
    editor.write("more.vfg", more);
    editor.open("base.vfg", "type s. start s. word \"a\": s. test \"a\" parses 1.");
    assert_eq!(editor.hints("base.vfg"), ["✓ 1 reading"]);

    editor.open("more.vfg", more);
    let failure = editor.expect("base.vfg", &["test-failed"])[0].take();
    assert!(failure["message"].as_str().unwrap().ends_with("(in the grammar more.vfg)"), "{failure}");
}

#[test]
fn an_import_that_is_deleted_or_comes_back_is_noticed() {
    let mut editor = Editor::new();
    let watchers =
        editor.hear("client/registerCapability")["registrations"][0]["registerOptions"]["watchers"].take();
    assert_eq!(watchers, json!([{ "globPattern": "**/*.vfg" }]));
    editor.write("parts/words.vfg", WORDS.replace("\"b\"", "*\"b\""));
    editor.open("main.vfg", MAIN);
    editor.expect("parts/words.vfg", &["test-failed"]);

    fs::remove_file(editor.folder.join("parts/words.vfg")).unwrap();
    changed_on_disk(&mut editor, "parts/words.vfg");
    editor.expect("main.vfg", &["import-not-found"]);
    editor.expect("parts/words.vfg", &[]);

    editor.write("parts/words.vfg", WORDS);
    changed_on_disk(&mut editor, "parts/words.vfg");
    editor.expect("main.vfg", &[]);
}

#[test]
fn a_change_on_disk_that_nobody_announces_shows_at_the_next_request() {
    let mut editor = Editor::new();
    editor.write("parts/words.vfg", WORDS);
    editor.open("main.vfg", MAIN);
    editor.expect("main.vfg", &[]);
    editor.write("parts/words.vfg", "");
    assert_eq!(editor.at("definition", "main.vfg", "word."), json!([]));
    editor.expect("main.vfg", &["unknown-template"]);
}

#[test]
fn places_are_right_in_a_file_that_is_saved_as_utf16() {
    let mut editor = Editor::new();
    let text = "\u{feff}% é\r\nword \"😀\": s. template word = s.\r\n";
    editor.write("parts/words.vfg", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    editor.open("main.vfg", MAIN);
    let found = editor.at("definition", "main.vfg", "word.")[0].take();
    assert_eq!(found["uri"], editor.uri("parts/words.vfg"));
    assert_eq!(found["range"]["start"], json!({ "line": 1, "character": 23 }));
}

#[test]
fn an_untitled_buffer_is_a_grammar_and_imports_from_the_workspace() {
    let mut editor = Editor::new();
    editor.write("parts/words.vfg", WORDS);
    editor.open("untitled:Untitled-1", &format!("{MAIN}test \"a\"."));
    editor.expect("untitled:Untitled-1", &[]);
    assert_eq!(editor.hints("untitled:Untitled-1"), ["✓ 1 reading: x"]);
    assert_eq!(editor.at("definition", "untitled:Untitled-1", "s.\nword")[0]["uri"], "untitled:Untitled-1");
}

#[test]
fn files_find_each_other_under_any_spelling_and_keep_the_editors_own() {
    for (main, words) in [
        ("file:///c%3A/Zo%C3%AB/main.vfg", "file:///C:/Zo%c3%ab/parts/words.vfg"),
        ("file:///no such/[é]/main.vfg", "file://localhost/no%20such/%5Bé]/parts/words.vfg"),
        ("file:///nowhere/Zo%C3%AB/main.vfg", "file:///nowhere/Zoe%CC%88/parts/words.vfg"),
    ] {
        let mut editor = Editor::with(Setup { has_workspace: false, ..Setup::default() });
        editor.open(words, WORDS);
        editor.open(main, MAIN);
        editor.expect(main, &[]);
        editor.expect(words, &[]);
        assert_eq!(editor.at("definition", main, "word.")[0]["uri"], words);
        let changes = editor.at("rename", main, "word.")["changes"].take();
        assert!(changes[main].is_array() && changes[words].is_array(), "{changes}");
    }
}

#[cfg(unix)]
#[test]
fn a_buffer_wins_over_the_disk_through_a_link() {
    let mut editor = Editor::new();
    editor.write("real/words.vfg", "");
    std::os::unix::fs::symlink("real", editor.folder.join("parts")).unwrap();
    editor.open("real/words.vfg", WORDS);
    editor.open("main.vfg", MAIN);
    assert_eq!(editor.at("definition", "main.vfg", "word.")[0]["uri"], editor.uri("real/words.vfg"));
}

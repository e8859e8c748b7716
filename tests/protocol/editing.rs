//! The main job: results beside the tests, and diagnostics that follow each edit.

use serde_json::json;

use crate::editor::{Editor, Setup, items, sample, strings};

/// Opens a grammar with a test that outlasts any of these, and a quick one after it.
pub fn with_endless_test(setup: Setup) -> Editor {
    let mut editor =
        Editor::with(Setup { options: json!({ "limits": { "seconds": 3600, "edges": 5e7 } }), ..setup });
    editor.open("slow.vfg", &format!("{ENDLESS}test \"stop\".\n"));
    editor
}

/// Any words can be taken together in any order, so its long sentence has too many phrases to build.
const ENDLESS: &str = r#"
type sign [sem: any] = s | w.
start s.
word "a": w [sem: a]. word "b": w [sem: b]. word "c": w [sem: c]. word "d": w [sem: d].
word "stop": s [sem: stop].
type sign = four.
rule four: four [sem: f(A.sem, B.sem, C.sem, D.sem), phon: A ~ B ~ C ~ D] -> ^A & w, B & w, C & w, D & w.
rule all: s [sem: g(A.sem, B.sem, C.sem, D.sem), phon: A ~ B ~ C ~ D] -> ^A & four, B & four, C & four, D & four.
test "a b c d a b c d a b c d a b c d a b c d a b c d a b c d a b c d".
"#;

#[test]
fn a_looping_entry_is_reported_at_its_place_after_non_ascii_words() {
    let mut editor = Editor::new();
    editor.open("g.vfg", &sample("wrapping.vfg"));
    editor.expect("g.vfg", &[]);
    let hints = editor.hints("g.vfg");
    assert_eq!((hints.len(), &*hints[0]), (11, "✓ 1 reading: that(sleep(john))"));
    assert!(hints.iter().all(|hint| hint.starts_with('✓')), "{hints:?}");

    let entries =
        r#"word "zoë😀": @lexeme(n, <>, zoe). word "écht": @lexeme(v, <@clause(right, A)>, A). word "dat""#;
    editor.replace("g.vfg", r#"word "dat""#, entries);
    let found = editor.diagnostics_when("g.vfg", |_| true);
    let looping = items(&found).find(|found| found["code"] == "termination-sem").unwrap();
    assert_eq!(looping["severity"], 1);
    assert_eq!(looping["range"]["start"], editor.position("g.vfg", "\"écht\""));
}

#[test]
fn a_failing_test_is_explained_with_links_until_it_is_mended() {
    let mut editor = Editor::new();
    editor.open("g.vfg", &(sample("attachment.vfg") + "test \"the dogs sees kim\".\n"));
    let failure = editor.expect("g.vfg", &["test-failed"])[0].take();
    assert!(failure["message"].as_str().unwrap().contains("number"), "{failure}");
    assert_eq!(failure["relatedInformation"][0]["location"]["uri"], editor.uri("g.vfg"));
    assert!(editor.hints("g.vfg").last().unwrap().starts_with('✗'));
    editor.hear("workspace/inlayHint/refresh");

    editor.replace("g.vfg", "test \"the dogs sees", "test \"the dog sees");
    editor.expect("g.vfg", &[]);
}

#[test]
fn saving_publishes_again_and_closing_clears() {
    let mut editor = Editor::new();
    editor.open("g.vfg", "start @t.");
    editor.expect("g.vfg", &["unknown-template"]);
    editor.forget_diagnostics();
    editor.notify("textDocument/didSave", json!({ "textDocument": editor.document("g.vfg") }));
    editor.expect("g.vfg", &["unknown-template"]);
    editor.close("g.vfg");
    editor.expect("g.vfg", &[]);
}

#[test]
fn a_change_may_bring_the_whole_text() {
    let mut editor = Editor::new();
    editor.open("g.vfg", "type a.");
    let document = json!({ "uri": editor.uri("g.vfg"), "version": 0 });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "text": "start @t." }] }),
    );
    editor.expect("g.vfg", &["unknown-template"]);
}

#[test]
fn settings_take_effect_at_once() {
    let mut editor = Editor::with(Setup { options: json!({ "limits": { "edges": 3 } }), ..Setup::default() });
    editor.open("g.vfg", &sample("attachment.vfg"));
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": {} }));
    assert!(editor.hints("g.vfg")[0].contains("limit of 3 edges"));

    let mut configure = |settings| {
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "vorfeld": settings } }));
        editor.hints("g.vfg")
    };
    assert!(configure(json!({ "limits": { "edges": "many" } }))[0].starts_with('✓'));
    assert_eq!(configure(json!({ "hints": { "tests": false } })), [""; 0]);
    assert!(editor.hear("window/showMessage")["message"].as_str().unwrap().contains("vorfeld.limits.edges"));
}

#[test]
fn an_endless_test_holds_up_nothing_and_an_edit_cancels_it() {
    let mut editor = with_endless_test(Setup::default());
    editor.replace("slow.vfg", "test \"stop\"", "test *\"stop\"");
    editor.expect("slow.vfg", &["test-failed"]);
    assert!(editor.at("hover", "slow.vfg", "sign")["contents"].is_object());
    assert!(
        strings(&editor.at("completion", "slow.vfg", "sem: a]")["items"], "label").contains(&"sem".into())
    );
    assert!(
        editor.at("hover", "slow.vfg", "test \"a")["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("still running")
    );

    let is_progress = |editor: &Editor, kind: &str| {
        let told =
            editor.heard.iter().filter(|message| message["params"]["value"]["title"] == "Running tests");
        let tokens: Vec<_> = told.map(|message| &message["params"]["token"]).collect();
        let mut progress = editor.heard.iter().map(|message| &message["params"]);
        progress
            .any(|params| params["value"]["kind"] == kind && tokens.contains(&&params["token"]))
            .then_some(())
    };
    editor.until("progress", |editor| is_progress(editor, "begin"));

    // The progress report ends only when the endless test has been cancelled.
    editor.replace("slow.vfg", "test \"a b c d a", "test \"a\". % ");
    editor.expect("slow.vfg", &["test-failed", "test-failed"]);
    editor.until("the end of progress", |editor| is_progress(editor, "end"));
}

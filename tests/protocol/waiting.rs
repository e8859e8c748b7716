//! What waits for a check, and what does not. In a debug build a check can be made to last until it is cancelled.

use serde_json::{Value, json};

use crate::editing::with_endless_test;
use crate::editor::{CANCELLED, CONTENT_MODIFIED, Editor, Setup, items, strings};

const SMALL: &str =
    "type s [sem: any].\nstart s.\ntemplate t(X) =\n  s [sem:X].\nword \"a\": @t(a).\ntest \"a\".\n";

fn stalled() -> Editor {
    let mut editor = Editor::with(Setup { stall: "check:stall", ..Setup::default() });
    editor.open("slow.vfg", &format!("{SMALL}% stall\n"));
    editor.until("the check", |editor| {
        editor
            .heard
            .iter()
            .find(|message| message["params"]["value"]["title"] == "Checking the grammar")
            .map(drop)
    });
    editor
}

fn ask_lenses(editor: &mut Editor, name: &str) -> u64 {
    editor.ask("textDocument/codeLens", json!({ "textDocument": editor.document(name) }))
}

#[test]
fn syntax_and_names_do_not_wait_for_a_check() {
    let mut editor = stalled();
    let lenses = ask_lenses(&mut editor, "slow.vfg");
    let mut count = |method, mark| items(&editor.at(method, "slow.vfg", mark)).count();
    assert_eq!(
        [count("foldingRange", "type"), count("formatting", "type"), count("documentSymbol", "type")],
        [1, 1, 5]
    );
    assert_eq!(
        [count("definition", "t(a)"), count("references", "t(a)"), count("documentHighlight", "sem")],
        [1, 2, 2]
    );
    assert_eq!(strings(&editor.at("completion", "slow.vfg", "sem:X")["items"], "label"), ["sem", "phon"]);
    assert_eq!(editor.at("signatureHelp", "slow.vfg", "a).")["signatures"][0]["label"], "t(X)");
    assert!(items(&editor.at("semanticTokens/full", "slow.vfg", "type")["data"]).count() > 50);
    assert_eq!(items(&editor.at("rename", "slow.vfg", "t(a)")["changes"][editor.uri("slow.vfg")]).count(), 2);
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "sem" }))[0]["name"], "sem");
    for (mark, shown) in
        [("s [", "type s [sem: any]"), ("t(a)", "SEM"), ("word", "SEM"), ("test", "will run when")]
    {
        let hover = editor.at("hover", "slow.vfg", mark)["contents"]["value"].take();
        assert!(hover.as_str().unwrap().contains(shown), "{hover}");
    }
    assert!(!editor.has_answered(lenses));
}

#[test]
fn an_edit_cancels_the_check_even_if_requests_wait_for_it() {
    let mut editor = stalled();
    let lenses = ask_lenses(&mut editor, "slow.vfg");
    let tests =
        editor.ask("vorfeld/tests", json!({ "textDocument": editor.document("slow.vfg"), "run": true }));
    editor.replace("slow.vfg", "% stall", "start @nothing.");
    editor.expect("slow.vfg", &["unknown-template"]);
    assert_eq!(editor.answer(lenses).unwrap_err()["code"], CONTENT_MODIFIED);
    assert_eq!(strings(&editor.answer(tests).unwrap(), "label"), ["\"a\""]);
}

#[test]
fn a_request_outlasts_an_edit_to_another_file_of_its_grammar() {
    let mut editor = stalled();
    editor.replace("slow.vfg", "% stall", "import \"part.vfg\". % stall");
    editor.open("part.vfg", "test *\"a a\".\n");
    let lenses = ask_lenses(&mut editor, "part.vfg");
    editor.replace("slow.vfg", "% stall", "");
    assert_eq!(items(&editor.answer(lenses).unwrap()).count(), 1);
}

#[test]
fn a_cancelled_request_ends_the_check_that_only_it_wanted() {
    let mut editor = Editor::with(Setup { stall: "check:stall", ..Setup::default() });
    editor.write("closed.vfg", format!("{SMALL}% stall\n"));
    let lenses = ask_lenses(&mut editor, "closed.vfg");
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "sem" }))[0]["name"], "sem");
    editor.notify("$/cancelRequest", json!({ "id": lenses }));
    assert_eq!(editor.answer(lenses).unwrap_err()["code"], CANCELLED);
    // Checks of one grammar take turns, so this one can finish only if the other has ended.
    editor.open("closed.vfg", SMALL);
    assert_eq!(editor.hints("closed.vfg"), ["✓ 1 reading: a"]);
}

#[test]
fn the_check_of_one_grammar_holds_up_no_other() {
    let mut editor = stalled();
    editor.open("other.vfg", SMALL);
    editor.expect("other.vfg", &[]);
    editor.replace("other.vfg", "test ", "test *");
    editor.expect("other.vfg", &["test-failed"]);
    let hover = editor.at("hover", "other.vfg", "test")["contents"]["value"].take();
    assert!(hover.as_str().unwrap().starts_with('✗'), "{hover}");
}

#[test]
fn the_previews_of_one_grammar_hold_up_none_of_another() {
    let mut editor = with_endless_test(Setup::default());
    editor.open("other.vfg", SMALL);
    let endless = editor.params("slow.vfg", editor.position("slow.vfg", "test \"a"));
    let waiting: Vec<u64> = (0..4).map(|_| editor.ask("vorfeld/preview", endless.clone())).collect();
    let preview =
        editor.request("vorfeld/preview", editor.params("other.vfg", editor.position("other.vfg", "test")));
    assert_eq!(preview["test"]["passed"], Value::Bool(true));
    assert!(waiting.iter().all(|&id| !editor.has_answered(id)));
}

//! The server uses only what the editor has said that it supports.

use serde_json::{Value, json};

use crate::editor::{Editor, items, strings};

const GRAMMAR: &str = "type s [sem: any].\nstart s.\ntemplate t(A, Bee) = s [sem: f(A, Bee)].\n\
                       word \"a\": @t(x, y).\ntest \"a\" parses 2.\nword \"b\": s [sme: x].\n";

fn opened(capabilities: Value) -> Editor {
    let mut editor = Editor::with_capabilities(capabilities);
    editor.open("g.vfg", GRAMMAR);
    editor
}

#[test]
fn options_are_announced_only_to_an_editor_that_knows_them() {
    let (plain, full) = (&opened(json!({})).server["capabilities"], &Editor::new().server["capabilities"]);
    assert_eq!((&plain["renameProvider"], &plain["codeActionProvider"]), (&json!(true), &json!(true)));
    assert_eq!(full["renameProvider"], json!({ "prepareProvider": true }));
    assert_eq!(full["codeActionProvider"], json!({ "codeActionKinds": ["quickfix"] }));
}

#[test]
fn without_literals_a_fix_is_a_command() {
    let mut editor = opened(json!({ "workspace": { "applyEdit": true } }));
    let command = editor.at("codeAction", "g.vfg", "sme")[0].take();
    assert_eq!((&command["command"], command.get("edit")), (&json!("vorfeld.fix"), None));
    editor.request("workspace/executeCommand", command.clone());
    let edits = editor.hear("workspace/applyEdit")["edit"]["changes"][editor.uri("g.vfg")].take();
    editor.apply("g.vfg", &edits);
    assert_eq!(editor.text("g.vfg"), GRAMMAR.replace("sme", "sem"));
    let error = editor.try_request("workspace/executeCommand", command).unwrap_err();
    assert!(error["message"].as_str().unwrap().starts_with("The file has changed"), "{error}");
}

#[test]
fn without_apply_edit_nothing_that_needs_it_is_offered() {
    let mut editor = opened(json!({}));
    editor.expect("g.vfg", &["test-failed", "unknown-feature"]);
    assert_eq!(editor.at("codeAction", "g.vfg", "sme"), json!([]));
    let commands: Value =
        items(&editor.at("codeLens", "g.vfg", "test")).map(|lens| lens["command"].clone()).collect();
    assert_eq!(strings(&commands, "title"), ["Show result"]);
    let accept = json!({ "command": "vorfeld.accept", "arguments": commands[0]["arguments"] });
    assert_eq!(editor.try_request("workspace/executeCommand", accept).unwrap_err()["code"], -32803);
    assert!(!editor.has_heard("workspace/applyEdit"));
}

#[test]
fn kinds_are_those_that_the_editor_knows() {
    let kind_of = |list: &Value, field: &str, name: &str| {
        items(list).find(|it| it[field] == name).unwrap()["kind"].clone()
    };
    let all = json!({ "valueSet": (1..=26).collect::<Vec<_>>() });
    let knows_all = json!({
        "textDocument": { "documentSymbol": { "symbolKind": all }, "completion": { "completionItemKind": all } },
        "workspace": { "symbol": { "symbolKind": all } },
    });
    for (capabilities, [setting, test, atom]) in [(json!({}), [7, 17, 12]), (knows_all, [20, 24, 21])] {
        let mut editor = opened(capabilities);
        let outline = editor.at("documentSymbol", "g.vfg", "type");
        assert_eq!(kind_of(&outline, "name", "start"), setting);
        let found = editor.request("workspace/symbol", json!({ "query": "a" }));
        assert_eq!(items(&found).last().unwrap()["kind"], test);
        assert_eq!(kind_of(&editor.at("completion", "g.vfg", "y).")["items"], "label", "x"), atom);
    }
}

#[test]
fn without_offsets_a_parameter_is_named_by_its_text() {
    let help = opened(json!({})).at("signatureHelp", "g.vfg", "y).");
    assert_eq!(strings(&help["signatures"][0]["parameters"], "label"), ["A", "Bee"]);
}

#[test]
fn a_hover_has_the_first_format_that_both_sides_know() {
    for (formats, kind) in [
        (Value::Null, "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown"]), "markdown"),
    ] {
        let mut editor = opened(json!({ "textDocument": { "hover": { "contentFormat": formats } } }));
        assert_eq!(editor.at("hover", "g.vfg", "sem")["contents"]["kind"], kind);
    }
}

#[test]
fn folds_keep_to_the_editors_limit() {
    let mut editor =
        Editor::with_capabilities(json!({ "textDocument": { "foldingRange": { "rangeLimit": 1 } } }));
    editor.open("g.vfg", "type a\n  = b.\ntype c\n  = d.\n");
    assert_eq!(editor.at("foldingRange", "g.vfg", "type"), json!([{ "startLine": 0, "endLine": 1 }]));
}

#[test]
fn a_capability_of_an_unknown_form_spoils_no_other() {
    let editor = opened(
        json!({ "window": [], "general": 3, "textDocument": { "rename": { "prepareSupport": true } } }),
    );
    assert_eq!(editor.server["capabilities"]["renameProvider"]["prepareProvider"], true);
}

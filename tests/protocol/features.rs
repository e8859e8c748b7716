//! Each standard feature once, for the form that its answer takes. What the answers say is tested in `lsp/`.

use serde_json::{Value, json};

use crate::editor::{Editor, Setup, items, offset, sample, strings};

const FILE: &str = "dutch.vfg";

fn domains(setup: Setup) -> Editor {
    let mut editor = Editor::with(setup);
    for name in ["core.vfg", "dutch.vfg", "german.vfg"] {
        editor.write(name, sample(&format!("domains/{name}")));
    }
    editor.open(FILE, &sample("domains/dutch.vfg"));
    editor
}

fn plain_editor() -> Editor {
    let capabilities = json!({
        "textDocument": { "hover": { "contentFormat": ["plaintext"] } },
        "workspace": { "applyEdit": true },
    });
    domains(Setup { capabilities, ..Setup::default() })
}

#[test]
fn a_rename_reaches_closed_files_and_leaves_the_tests_passing() {
    let mut editor = domains(Setup::default());
    let references = strings(&editor.at("references", FILE, "np(_, john"), "uri");
    let changes = editor.at("rename", FILE, "np(_, john")["changes"].take();
    editor.open("core.vfg", &sample("domains/core.vfg"));
    editor.open("german.vfg", &sample("domains/german.vfg"));
    for name in ["core.vfg", "german.vfg", FILE] {
        let uri = editor.uri(name);
        assert_eq!(items(&changes[&uri]).count(), references.iter().filter(|&found| *found == uri).count());
        editor.apply(name, &changes[&uri]);
    }
    assert!(editor.text("german.vfg").contains("@renamed("));
    assert!(editor.hints("german.vfg").iter().all(|hint| hint.starts_with('✓')));
    editor.expect("german.vfg", &[]);
}

#[test]
fn a_refused_rename_says_why() {
    let mut editor = domains(Setup::default());
    let params = editor.params(FILE, editor.position(FILE, "phon"));
    let error = editor.try_request("textDocument/prepareRename", params).unwrap_err();
    assert_eq!(error["message"], "`phon` is built in, and cannot be renamed.");
}

#[test]
fn completion_gives_snippets_only_to_an_editor_that_has_them() {
    for (mut editor, expected) in
        [(domains(Setup::default()), "np(${1:Case}, ${2:Sem})"), (plain_editor(), "np(")]
    {
        editor.replace(FILE, "@np(_, john).", "@ .");
        let offers = editor.at("completion", FILE, " .")["items"].take();
        assert_eq!(
            items(&offers).find(|offer| offer["label"] == "np").unwrap()["textEdit"]["newText"],
            expected
        );
    }
}

#[test]
fn signature_help_marks_the_parameter() {
    let help = domains(Setup::default()).at("signatureHelp", FILE, "john");
    assert_eq!(
        (&help["signatures"][0]["label"], &help["activeParameter"]),
        (&json!("np(Case, Sem)"), &json!(1))
    );
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], json!([9, 12]));
}

#[test]
fn a_hover_is_markdown_with_links_or_else_plain_text() {
    for (mut editor, is_markdown) in [(domains(Setup::default()), true), (plain_editor(), false)] {
        editor.replace(FILE, "test *", "test ");
        editor.hints(FILE);
        let hover =
            editor.at("hover", FILE, "\"dat jan marie piet heeft willen zien bellen op")["contents"].take();
        let link = format!("](<{}#L", editor.uri(FILE));
        assert_eq!(hover["value"].as_str().unwrap().contains(&link), is_markdown, "{hover}");
        assert_eq!(hover["kind"], if is_markdown { "markdown" } else { "plaintext" });
    }
}

#[test]
fn a_quick_fix_names_its_diagnostic_and_removes_it() {
    let mut editor = domains(Setup::default());
    editor.replace(FILE, "start [cat:", "start [catt:");
    let found = editor.diagnostics_when(FILE, |_| true);
    let typo = items(&found).find(|found| found["code"] == "unknown-feature").unwrap();
    let params = json!({ "textDocument": editor.document(FILE), "range": typo["range"], "context": { "diagnostics": [typo] } });
    let action = editor.request("textDocument/codeAction", params)[0].take();
    assert_eq!((&action["diagnostics"][0], &action["isPreferred"]), (typo, &json!(true)));
    editor.apply(FILE, &action["edit"]["changes"][editor.uri(FILE)]);
    editor.expect(FILE, &[]);
}

#[test]
fn lenses_work_in_an_editor_without_a_preview() {
    let mut editor = plain_editor();
    editor.replace(FILE, "parses 1", "parses 7");
    editor.hints(FILE);
    let commands: Value =
        items(&editor.at("codeLens", FILE, "test")).map(|lens| lens["command"].clone()).collect();
    assert_eq!(strings(&commands, "title")[..3], ["Show result", "Accept this result", "Show result"]);

    editor.request("workspace/executeCommand", commands[0].clone());
    assert!(editor.hear("window/showMessage")["message"].as_str().unwrap().starts_with("Not passed"));
    editor.request("workspace/executeCommand", commands[1].clone());
    let changes = editor.hear("workspace/applyEdit")["edit"]["changes"].take();
    editor.apply(FILE, &changes[editor.uri(FILE)]);
    assert_eq!(editor.text(FILE), sample("domains/dutch.vfg"));
}

#[test]
fn a_lens_opens_the_preview_of_an_editor_that_has_one() {
    let mut editor = domains(Setup::default());
    let command = editor.at("codeLens", FILE, "test")[0]["command"].take();
    assert_eq!(command["command"], "vorfeld.preview");
    assert_eq!(command["arguments"], json!([editor.uri(FILE), editor.position(FILE, "test")]));
}

#[test]
fn symbols_are_found_in_the_file_and_in_the_workspace() {
    let mut editor = domains(Setup::default());
    assert_eq!(
        editor.at("documentSymbol", FILE, "import")[0]["selectionRange"]["start"],
        editor.position(FILE, "\"core")
    );
    assert_eq!(plain_editor().at("documentSymbol", FILE, "import")[1]["name"], "start");
    let found = editor.request("workspace/symbol", json!({ "query": "appl" }))[0].take();
    assert_eq!(
        (&found["name"], &found["location"]["uri"]),
        (&json!("apply"), &json!(editor.uri("core.vfg")))
    );
}

#[test]
fn semantic_tokens_decode_to_their_text() {
    let mut editor = Editor::new();
    let text = "type é.\r\nword \"😀\": é. % x";
    editor.open("g.vfg", text);
    let data = editor.at("semanticTokens/full", "g.vfg", "type")["data"].take();
    let data: Vec<u64> = serde_json::from_value(data).unwrap();
    let legend = &editor.server["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] =
            [column, column + token[2]].map(|at| offset(text, &json!({ "line": line, "character": at })));
        found.push(format!("{}/{}", &text[start..end], legend[token[3] as usize].as_str().unwrap()));
    }
    assert_eq!(found.join(" "), "type/keyword é/type word/keyword \"😀\"/string é/type % x/comment");
}

#[test]
fn formatting_folding_and_highlights_have_their_places() {
    let mut editor = Editor::new();
    editor.open("g.vfg", "type é [f:é].\r\nstart é\r\n  [f: é].\r\n");
    assert_eq!(editor.at("foldingRange", "g.vfg", "type"), json!([{ "startLine": 1, "endLine": 2 }]));
    assert_eq!(items(&editor.at("documentHighlight", "g.vfg", "é")).count(), 4);
    let edits = editor.at("formatting", "g.vfg", "type");
    editor.apply("g.vfg", &edits);
    assert_eq!(editor.text("g.vfg"), "type é [f: é].\r\nstart é\r\n  [f: é].\r\n");
}

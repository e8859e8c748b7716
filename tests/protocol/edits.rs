//! Each edit comes from the text of its own document, and a rename is whole or says that it may not be.

use serde_json::{Value, json};

use crate::editor::{Editor, Setup, items, strings};

const CORE: &str = "type s.\ntemplate t = s.\n";

fn importer(core: &str) -> String {
    format!("import \"{core}\".\nstart @t.\n")
}

/// The names of the files that a rename of the template changes, sorted.
fn renamed(editor: &mut Editor, name: &str) -> Vec<String> {
    let changes = editor.at("rename", name, "t = s")["changes"].take();
    let folder = editor.uri("");
    changes.as_object().unwrap().keys().map(|uri| uri.replace(&folder, "")).collect()
}

fn warning(editor: &mut Editor) -> String {
    editor.hear("window/showMessage")["message"].as_str().unwrap().into()
}

/// Opens one file in two buffers, and edits each in turn.
fn assert_buffers_stay_apart(mut editor: Editor, names: [&str; 2]) {
    let text = "type s [sem:any].\nstart  s.\n";
    editor.write("a.vfg", text);
    names.iter().for_each(|name| editor.open(name, text));
    let [first, second] = names;
    editor.replace(first, "type", "% A comment.\ntemplate  u=@nothing.\ntype");
    for name in names {
        let edits = editor.at("formatting", name, "start");
        editor.apply(name, &edits);
    }
    assert_eq!(editor.text(first), "% A comment.\ntemplate u = @nothing.\ntype s [sem: any].\nstart s.\n");
    assert_eq!(editor.text(second), "type s [sem: any].\nstart s.\n");
    editor.expect(first, &["unknown-template"]);
    editor.expect(second, &[]);
    for (name, other) in [(first, second), (second, first)] {
        let changes = editor.at("rename", name, "s [sem")["changes"].take();
        assert_eq!(changes.as_object().unwrap().keys().collect::<Vec<_>>(), [&editor.uri(name)]);
        assert!(warning(&mut editor).contains("is a second buffer"), "{other}");
        editor.apply(name, &changes[editor.uri(name)]);
        assert!(editor.text(name).ends_with("type renamed [sem: any].\nstart renamed.\n"));
    }
    editor.close(second);
    editor.expect(first, &["unknown-template"]);
}

#[cfg(unix)]
#[test]
fn a_file_and_a_link_to_it_keep_their_own_texts() {
    for names in [["a.vfg", "link.vfg"], ["link.vfg", "a.vfg"]] {
        let editor = Editor::new();
        std::os::unix::fs::symlink("a.vfg", editor.folder.join("link.vfg")).unwrap();
        assert_buffers_stay_apart(editor, names);
    }
}

#[test]
fn two_spellings_of_one_uri_keep_their_own_texts() {
    let editor = Editor::new();
    let other = editor.uri("a.vfg").replace("a.vfg", "%61.vfg");
    assert_buffers_stay_apart(editor, ["a.vfg", &other]);
}

#[test]
fn edits_carry_the_version_of_each_open_document() {
    let mut capabilities = Setup::default().capabilities;
    capabilities["workspace"]["workspaceEdit"] = json!({ "documentChanges": true });
    let mut editor = Editor::with_capabilities(capabilities);
    let documents = |edit: &Value| -> Value {
        assert_eq!(edit.get("changes"), None);
        items(&edit["documentChanges"]).map(|change| change["textDocument"].clone()).collect()
    };
    editor.write("main.vfg", importer("core.vfg"));
    editor.open("core.vfg", CORE);
    editor.replace("core.vfg", "\n", "\nword \"a\": s. test \"a\" parses 2.\n");
    let core = json!({ "uri": editor.uri("core.vfg"), "version": 1 });
    let main = json!({ "uri": editor.uri("main.vfg"), "version": null });
    assert_eq!(documents(&editor.at("rename", "core.vfg", "t = s")), json!([core, main]));
    assert_eq!(documents(&editor.at("codeAction", "core.vfg", "test")[0]["edit"]), json!([core]));
    let accept = json!({ "command": "vorfeld.accept", "arguments": [core["uri"], editor.position("core.vfg", "test")] });
    editor.request("workspace/executeCommand", accept);
    assert_eq!(documents(&editor.hear("workspace/applyEdit")["edit"]), json!([core]));
}

#[test]
fn a_lens_from_an_older_version_accepts_no_other_test() {
    let mut editor = Editor::new();
    editor.open("g.vfg", "type s. start s. word \"a\": s.\ntest \"a\" parses 2.\n");
    editor.expect("g.vfg", &["test-failed"]);
    let accept = editor.at("codeLens", "g.vfg", "test")[1]["command"].take();
    editor.replace("g.vfg", "test", "test *\"a\".\ntest");
    assert_eq!(editor.try_request("workspace/executeCommand", accept).unwrap_err()["code"], -32803);
    assert!(!editor.has_heard("workspace/applyEdit"));
}

#[test]
fn a_rename_and_a_search_find_importers_that_are_new_or_in_hidden_and_build_folders() {
    for has_workspace in [true, false] {
        let mut editor = Editor::with(Setup { capabilities: json!({}), has_workspace, ..Setup::default() });
        editor.open("core.vfg", CORE);
        editor.expect("core.vfg", &[]);
        editor.write("new.vfg", importer("core.vfg"));
        editor.write(".drafts/old/a.vfg", importer("../../core.vfg"));
        editor.write("target/b.vfg", importer("../core.vfg"));
        assert_eq!(
            renamed(&mut editor, "core.vfg"),
            [".drafts/old/a.vfg", "core.vfg", "new.vfg", "target/b.vfg"]
        );
        editor.write("node_modules/c.vfg", importer("../core.vfg"));
        assert_eq!(strings(&editor.at("references", "core.vfg", "t = s"), "uri").len(), 5);
        assert!(!editor.has_heard("window/showMessage"));
    }
}

#[cfg(unix)]
#[test]
fn a_rename_follows_links_to_folders_and_changes_each_file_once() {
    let mut editor = Editor::new();
    editor.write("../outside/main.vfg", importer(editor.folder.join("core.vfg").to_str().unwrap()));
    editor.write("real/a.vfg", importer("../core.vfg"));
    for (target, link) in
        [("../outside", "linked"), (".", "circle"), ("real/a.vfg", "a.vfg"), ("gone", ".#a.vfg")]
    {
        std::os::unix::fs::symlink(target, editor.folder.join(link)).unwrap();
    }
    editor.write("core.vfg", CORE);
    editor.open("core.vfg", CORE);
    assert_eq!(renamed(&mut editor, "core.vfg"), ["core.vfg", "linked/main.vfg", "real/a.vfg"]);
    assert!(!editor.has_heard("window/showMessage"));
}

#[test]
fn a_rename_says_where_it_could_not_look() {
    let mut editor = Editor::new();
    editor.open("core.vfg", CORE);
    editor.write("broken.vfg", "import \"core.vfg\".\nstart ) ] @t.\n");
    assert_eq!(renamed(&mut editor, "core.vfg"), ["core.vfg"]);
    assert_eq!(
        warning(&mut editor),
        "The name may not have been changed everywhere: a syntax error hides what `t` stands for in line 2 of broken.vfg."
    );
    std::fs::File::create(editor.folder.join("broken.vfg")).unwrap().set_len(200 << 20).unwrap();
    editor.at("references", "core.vfg", "t = s");
    let message = warning(&mut editor);
    assert!(
        message.starts_with("There may be more references: ")
            && message.contains("broken.vfg cannot be read")
    );
}

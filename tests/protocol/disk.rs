//! Changes on disk that the editor does not report, and after which it asks nothing.

use std::fs;

use serde_json::json;

use crate::editor::Editor;

const PART: &str = "type s.\ntemplate t = s.\n";

fn importing(part: &str) -> Editor {
    let mut editor = Editor::new();
    editor.write(part, PART);
    editor
        .open("main.vfg", &format!("import \"{part}\".\nstart @t.\nword \"a\": s.\ntest \"a\" parses 1.\n"));
    editor.expect("main.vfg", &[]);
    editor
}

#[test]
fn a_folder_that_is_renamed_or_deleted_is_noticed() {
    let mut editor = importing("parts/deep/part.vfg");
    let (old, new) = (editor.folder.join("parts"), editor.folder.join("moved"));
    fs::rename(&old, &new).unwrap();
    editor.expect("main.vfg", &["import-not-found", "test-failed"]);
    assert_eq!(editor.hear("vorfeld/filesChanged"), json!({}));
    fs::rename(&new, &old).unwrap();
    editor.expect("main.vfg", &[]);
    fs::remove_dir_all(old).unwrap();
    editor.expect("main.vfg", &["import-not-found", "test-failed"]);
}

#[test]
fn an_import_is_watched_wherever_it_is_and_whatever_it_is_called() {
    for part in ["../outside/deep/part.vfg", ".hidden/part.txt"] {
        let mut editor = importing(part);
        editor.write(part, format!("{PART}word \"a\": s.\n"));
        editor.expect("main.vfg", &["test-failed"]);
        // The length stays the same, and on a coarse clock so does the time.
        editor.write(part, format!("{PART}word \"b\": s.\n"));
        editor.expect("main.vfg", &[]);
    }
}

#[test]
fn a_new_importer_is_noticed_without_a_watcher() {
    let mut editor = Editor::with_capabilities(json!({}));
    editor.open("part.vfg", "start @t.\n");
    editor.expect("part.vfg", &["unknown-template"]);
    editor.write("far/away/main.vfg", format!("import \"../../part.vfg\".\n{PART}"));
    editor.expect("part.vfg", &[]);
    assert!(!editor.has_heard("vorfeld/filesChanged"));
}

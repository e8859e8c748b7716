//! Imports, on a real disk.

use std::fs;

use tempfile::TempDir;
use vorfeld_checker::{Checker, Disk, ReadError, check};

use crate::support::codes;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The message for a grammar that imports this path.
fn refusal(folder: &TempDir, import: &str) -> String {
    fs::write(folder.path().join("main.vfg"), format!("import \"{import}\".")).unwrap();
    let analysis = check(folder.path().join("main.vfg"), &Disk).unwrap();
    assert_eq!(codes(&analysis), ["import-not-found"]);
    let found = &analysis.diagnostics()[0];
    found.fixes.iter().fold(found.message.clone(), |text, fix| format!("{text}; {}", fix.title))
}

#[test]
fn a_file_is_added_once_however_it_is_named() {
    let folder = folder(&[
        ("main.vfg", r#"import "a b/left.vfg". import "./a b/../core.vfg". import "main.vfg"."#),
        ("a b/left.vfg", r#"import "../core.vfg". import "../main.vfg"."#),
        ("core.vfg", r#"word "kim": []."#),
    ]);
    let analysis = check(folder.path().join("main.vfg"), &Disk).unwrap();
    assert_eq!((codes(&analysis).len(), analysis.files().len(), analysis.grammar().entries.len()), (0, 3, 1));
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_the_file_that_it_leads_to() {
    let folder = folder(&[
        ("main.vfg", r#"import "link/words.vfg". import "real/inner/words.vfg"."#),
        ("real/inner/words.vfg", r#"import "../types.vfg". word "kim": sign."#),
        ("real/types.vfg", "type sign."),
    ]);
    std::os::unix::fs::symlink(folder.path().join("real/inner"), folder.path().join("link")).unwrap();
    let analysis = check(folder.path().join("main.vfg"), &Disk).unwrap();
    assert_eq!((codes(&analysis).len(), analysis.grammar().entries.len()), (0, 1));
}

#[test]
fn accents_in_a_file_name_may_be_composed_or_not() {
    let folder = folder(&[("main.vfg", "import \"Wo\u{308}rter/süß.vfg\"."), ("Wörter/su\u{308}ß.vfg", "")]);
    assert_eq!(check(folder.path().join("main.vfg"), &Disk).unwrap().files().len(), 2);
}

#[test]
fn what_is_no_grammar_file_is_refused_with_the_reason() {
    let folder = folder(&[("lexicon/nouns.vfg", "")]);
    fs::File::create(folder.path().join("huge.vfg")).unwrap().set_len(65 << 20).unwrap();
    assert_eq!(refusal(&folder, "lexicon"), "cannot import \"lexicon\": it is a folder, not a file");
    assert_eq!(
        refusal(&folder, "huge.vfg"),
        "cannot import \"huge.vfg\": it is larger than the limit of 64 MiB"
    );
    for typo in ["lexicon/nuons.vfg", "lexicon/nouns"] {
        assert!(refusal(&folder, typo).ends_with("there is no such file; Change to \"lexicon/nouns.vfg\""));
    }
    if cfg!(unix) {
        assert!(refusal(&folder, "/dev/null").ends_with("it is a device or a pipe, not an ordinary file"));
    }
    assert_eq!(check(folder.path().join("none.vfg"), &Disk).err(), Some(ReadError::NotFound));
}

#[test]
fn an_import_may_go_and_come_back() {
    let folder =
        folder(&[("main.vfg", r#"import "types.vfg". word "kim": noun."#), ("types.vfg", "type noun.")]);
    let types = folder.path().join("types.vfg");
    let mut checker = Checker::new(folder.path().join("main.vfg"));
    assert!(checker.check(&Disk).unwrap().is_complete());
    fs::remove_file(&types).unwrap();
    let without = checker.check(&Disk).unwrap();
    assert_eq!(
        (codes(&without), without.missing_imports()),
        (vec!["import-not-found"], &[types.clone()][..])
    );
    fs::write(&types, "type noun.").unwrap();
    assert_eq!(checker.check(&Disk).unwrap().grammar().entries.len(), 1);
}

//! `new` and `fmt`, and the care that all commands take with files.

use std::fs;

use crate::support::Folder;

const UNTIDY: &str = "type   sign=a|b .\n";
const TIDY: &str = "type sign = a | b.\n";

#[test]
fn a_new_grammar_is_clean_formatted_and_fully_tested() {
    let folder = Folder::new();
    folder.run(&["new", "a/b"]).exits(0).prints("vorfeld test");
    assert_eq!(folder.run(&["check", "--json", "a/b/grammar.vfg"]).exits(0).stdout, "");
    folder.run(&["fmt", "--check", "a/b/grammar.vfg"]).exits(0);
    assert!(!folder.run(&["test", "--coverage", "a/b/grammar.vfg"]).exits(0).stdout.contains("unused"));
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::new().with("mine/core.vfg", "% Mine.");
    folder.run(&["new", "mine", "--from", "dutch"]).exits(2).tells("exists already");
    assert!(folder.text("mine/core.vfg") == "% Mine." && !folder.path("mine/dutch.vfg").exists());
    folder.run(&["new", "other", "--from", "klingon"]).exits(2).tells("wrapping");
}

#[test]
fn fmt_check_only_reports() {
    let folder = Folder::with_grammar(UNTIDY);
    folder.run(&["fmt", "--check", "g.vfg"]).exits(1).prints("g.vfg");
    assert_eq!(folder.text("g.vfg"), UNTIDY);
    folder.run(&["fmt", "g.vfg"]).exits(0);
    assert_eq!(folder.text("g.vfg"), TIDY);
    folder.run(&["fmt", "--check", "g.vfg"]).exits(0);
}

#[test]
fn fmt_leaves_a_broken_declaration_alone_and_says_so() {
    let folder = Folder::with_grammar(format!("{UNTIDY}word  \"a\" : [ .\n"));
    folder.run(&["fmt", "g.vfg"]).exits(1).tells("g.vfg:2:");
    assert_eq!(folder.text("g.vfg"), format!("{TIDY}word  \"a\" : [ .\n"));
}

#[test]
fn a_read_only_file_stays() {
    let folder = Folder::with_grammar(UNTIDY);
    let mut permissions = fs::metadata(folder.path("g.vfg")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("g.vfg"), permissions).unwrap();
    folder.run(&["fmt", "g.vfg"]).exits(2).tells("read-only");
    assert_eq!(folder.text("g.vfg"), UNTIDY);
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_whole_and_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("real/g.vfg", UNTIDY);
    fs::set_permissions(folder.path("real/g.vfg"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real/g.vfg", folder.path("link.vfg")).unwrap();
    let reader = fs::File::open(folder.path("real/g.vfg")).unwrap();
    folder.run(&["fmt", "link.vfg"]).exits(0);
    assert_eq!(std::io::read_to_string(reader).unwrap(), UNTIDY);
    assert_eq!(folder.text("real/g.vfg"), TIDY);
    assert!(folder.path("link.vfg").is_symlink());
    assert_eq!(fs::metadata(folder.path("real/g.vfg")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path("real")).unwrap().count(), 1);
}

#[test]
fn all_hard_links_get_the_new_text() {
    let folder = Folder::with_grammar(UNTIDY);
    fs::hard_link(folder.path("g.vfg"), folder.path("same.vfg")).unwrap();
    folder.run(&["fmt", "g.vfg"]).exits(0);
    assert_eq!((folder.text("g.vfg"), folder.text("same.vfg")), (TIDY.into(), TIDY.into()));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_dangling_link_stays_a_link() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new().with("a/g.cfg", "S -> 'a'\n");
    for (target, link) in [("a/second", "first"), ("g.vfg", "a/second"), ("circle", "circle")] {
        symlink(target, folder.path(link)).unwrap();
    }
    folder.run(&["import", "a/g.cfg", "-o", "first"]).exits(0);
    assert!(folder.text("a/g.vfg").contains("start s."));
    folder.run(&["import", "a/g.cfg", "-o", "circle"]).exits(2).tells("in a circle");
    assert!(["first", "a/second", "circle"].iter().all(|link| folder.path(link).is_symlink()));
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = Folder::with_grammar(UNTIDY);
    if chown(folder.path("g.vfg"), Some(4321), Some(8765)).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    folder.run(&["fmt", "g.vfg"]).exits(0);
    let metadata = fs::metadata(folder.path("g.vfg")).unwrap();
    assert_eq!((metadata.uid(), metadata.gid(), folder.text("g.vfg")), (4321, 8765, TIDY.into()));
}

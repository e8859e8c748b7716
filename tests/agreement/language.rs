//! The grammars in `tests/language` each pin a corner of the language; their own tests are the right answers.

use std::process::Command;

#[test]
fn the_corners_of_the_language_work() {
    let files = crate::grammar_files("tests/language");
    assert!(files.len() > 10);
    let mut report = String::new();
    for (command, file) in files.iter().flat_map(|file| [("check", file), ("test", file)]) {
        let output = Command::new(env!("CARGO_BIN_EXE_vorfeld")).arg(command).arg(file).output().unwrap();
        if !output.status.success() {
            report +=
                &format!("vorfeld {command} {}\n{}", file.display(), String::from_utf8_lossy(&output.stdout));
        }
    }
    assert!(report.is_empty(), "{report}");
}

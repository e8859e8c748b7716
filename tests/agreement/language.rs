//! The grammars in `tests/language` each pin a corner of the language; their own tests are the right answers.

use std::process::Command;

/// Each grammar in the folder has no errors, and passes its tests within these limits.
pub fn check_and_test(folder: &str, limits: &[&str]) {
    let files = crate::grammar_files(folder);
    assert!(files.len() > 10);
    let mut report = String::new();
    for (command, flags, file) in
        files.iter().flat_map(|file| [("check", &[][..], file), ("test", limits, file)])
    {
        let output =
            Command::new(env!("CARGO_BIN_EXE_vorfeld")).arg(command).arg(file).args(flags).output().unwrap();
        if !output.status.success() {
            report +=
                &format!("vorfeld {command} {}\n{}", file.display(), String::from_utf8_lossy(&output.stdout));
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_corners_of_the_language_work() {
    check_and_test("tests/language", &[]);
}

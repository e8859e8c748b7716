//! Every fix removes its diagnostic and adds no syntax error.

use std::fs;
use std::path::Path;

use vorfeld_checker::{Analysis, CHECKS, Diagnostic, Memory, apply_fixes, check, check_text};

use crate::mistakes::grammars;
use crate::support::{damage, grammars_in, in_memory, render, rounds, samples};

/// Tries each fix alone, and returns how many there were.
fn try_fixes(root: &Path, files: &Memory, is_tried: fn(&Diagnostic) -> bool) -> usize {
    let before = check(root, files).unwrap();
    let mut tried = 0;
    for found in before.diagnostics().iter().filter(|found| is_tried(found)) {
        for fix in &found.fixes {
            let mut files = files.clone();
            for (file, text) in apply_fixes(&before, [fix]).texts {
                files.insert(&before.file(file).path, &text);
            }
            let after = check(root, &files).unwrap();
            let count = |analysis: &Analysis, is_counted: &dyn Fn(&Diagnostic) -> bool| {
                analysis.diagnostics().iter().filter(|other| is_counted(other)).count()
            };
            let is_same = |other: &Diagnostic| (other.code, &other.message) == (found.code, &found.message);
            let is_syntax = |other: &Diagnostic| other.code == "syntax";
            assert!(
                count(&after, &is_same) < count(&before, &is_same)
                    && count(&after, &is_syntax) <= count(&before, &is_syntax),
                "{}\nbefore:\n{}after:\n{}",
                fix.title,
                render(&before),
                render(&after),
            );
            tried += 1;
        }
    }
    tried
}

fn try_in_text(text: &str) -> usize {
    try_fixes(Path::new("g.vfg"), &Memory::default().with("g.vfg", text), |_| true)
}

#[test]
fn in_the_examples_and_mistakes() {
    let mut tried: usize = CHECKS.iter().map(|check| try_in_text(check.bad)).sum();
    for path in grammars_in("checker/tests/mistakes") {
        tried += grammars(&fs::read_to_string(path).unwrap())
            .iter()
            .map(|(_, text, _)| try_in_text(text))
            .sum::<usize>();
    }
    assert!(tried > 50, "{tried}");
}

#[test]
fn in_the_cases() {
    let paths = grammars_in("checker/tests/cases");
    let files = in_memory(paths[0].parent().unwrap());
    let tried: usize =
        paths.iter().map(|path| try_fixes(path.file_name().unwrap().as_ref(), &files, |_| true)).sum();
    assert!(tried > 5, "{tried}");
}

#[test]
fn in_damaged_samples() {
    let (samples, mut tried) = (samples(), 0);
    for seed in 0..rounds(150) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let path = &samples[rng.usize(..samples.len())];
        let root = Path::new(path.file_name().unwrap());
        let files = in_memory(path.parent().unwrap())
            .with(root, &damage(&fs::read_to_string(path).unwrap(), &mut rng));
        // Mending a slip of syntax may lay bare the next one in the same declaration.
        tried += try_fixes(root, &files, |found| found.code != "syntax");
    }
    assert!(tried > 50, "{tried}");
}

#[test]
fn fixes_that_touch_are_not_applied_together() {
    let analysis =
        check_text("type sign [case: bool].\nword \"a\": [kase: +].\nword \"b\": [tense: +, mood: +].\n");
    let fixed = apply_fixes(&analysis, analysis.diagnostics().iter().map(|found| &found.fixes[0]));
    assert_eq!(fixed.applied.len(), 2);
    assert_eq!(
        fixed.texts[0].1,
        "type sign [tense: any, case: bool].\nword \"a\": [case: +].\nword \"b\": [tense: +, mood: +].\n"
    );
}

#[test]
fn a_new_line_ends_like_the_others() {
    let analysis = check_text("type sign.\r\nword \"a\": @noun.\r\n");
    let fixed = apply_fixes(&analysis, &analysis.diagnostics()[0].fixes);
    assert_eq!(fixed.texts[0].1, "type sign.\r\ntemplate noun = _.\r\nword \"a\": @noun.\r\n");
}

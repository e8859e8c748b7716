//! The files in `tests/cases` give exactly what they state, and the samples give nothing.

use vorfeld_checker::{Analysis, Diagnostic, Disk, FileId, Severity, check};

use crate::support::{grammars_in, is_proof, render, samples};

/// What is wrong with the diagnostics of a case; see the README beside the cases.
fn mismatches(analysis: &Analysis) -> Vec<String> {
    let text = &*analysis.file(FileId(0)).text;
    let mut unexplained: Vec<&Diagnostic> = analysis.diagnostics().iter().collect();
    let (mut problems, mut allowed) = (Vec::new(), Vec::new());
    for (offset, _) in text.match_indices("%! ") {
        let line = text[offset + 3..].lines().next().unwrap();
        let (severity, code) = line.split_once(' ').unwrap();
        if severity == "also" {
            allowed.push(code);
            continue;
        }
        let mut declarations = analysis.declarations_in(FileId(0)).map(|decl| decl.whole());
        let below = declarations.find(|place| place.span.start as usize > offset).unwrap();
        let found = unexplained.iter().position(|found| {
            (found.severity.as_str(), found.code, found.place.file) == (severity, code, below.file)
                && below.span.touches(found.place.span.start)
        });
        match found {
            Some(index) => drop(unexplained.remove(index)),
            None => problems.push(format!("missing: {line}")),
        }
    }
    unexplained.retain(|found| {
        (found.severity == Severity::Error || is_proof(found.code) && found.code != "never-applies")
            && !allowed.contains(&found.code)
    });
    problems.extend(unexplained.iter().map(|found| format!("surplus: {}", found.code)));
    problems
}

#[test]
fn each_case_gives_what_it_states() {
    let mut failures = Vec::new();
    for path in grammars_in("checker/tests/cases") {
        let analysis = check(&path, &Disk).unwrap();
        let problems = mismatches(&analysis);
        if !problems.is_empty() {
            failures.push(format!("{}: {}\n{}", path.display(), problems.join(", "), render(&analysis)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_samples_have_no_error_or_warning() {
    for path in samples() {
        let analysis = check(&path, &Disk).unwrap();
        let is_clean = analysis.diagnostics().iter().all(|found| found.severity > Severity::Warning);
        assert!(is_clean && analysis.is_complete(), "{}\n{}", path.display(), render(&analysis));
    }
}

//! The explanations of the checks are true, and `docs/diagnostics.md` is made from them.

use std::fmt::Write;
use std::fs;

use vorfeld_checker::{Analysis, CHECKS, Diagnostic, Memory, Severity, explain};
use vorfeld_engine::Budget;

use crate::support::{render, repository};
use crate::testing::outcomes;

const INTRODUCTION: &str = "\
# Diagnostics

<!-- Made from checker/src/checks by `VORFELD_BLESS=1 cargo test -p vorfeld-checker reference`. -->

`vorfeld check` and the editors report the codes below. `vorfeld check --explain CODE` prints one section of
this page, and `vorfeld check --fix` applies the fixes that leave no doubt.

A grammar with errors still runs. A declaration that cannot be compiled is left out, and so are those that need
it; only the first is reported. Declarations with a `termination-`, `head-`, `marker-` or `phon-` diagnostic stay.

The comment `% allow CODE` directly above a declaration silences that code there. Allowing an error waives the
[promise of termination](termination.md). In [TDL](tdl.md#mistakes) the comment is `; allow CODE`, and silences only warnings.

A mistake in a template is reported once, at the template, with the number of entries that it concerns. If a mistake
shows only in the entries, a template is held responsible when several entries use it and all of them get the same code.
`% allow CODE` above the template silences what it causes in them. The same holds of constraints and principles.

| Code | Severity | Summary |
|---|---|---|
";

#[test]
fn the_page_is_current() {
    let mut page = INTRODUCTION.to_owned();
    for check in CHECKS {
        let (code, summary) = (check.code, check.what.split_inclusive(". ").next().unwrap().trim());
        writeln!(
            page,
            "| [`{code}`](#{code}) | {} | {} |",
            check.severity.as_str(),
            summary.replace('|', "\\|")
        )
        .unwrap();
    }
    for check in CHECKS {
        write!(page, "\n{}", explain(check.code).unwrap()).unwrap();
    }
    let path = repository().join("docs/diagnostics.md");
    if std::env::var_os("VORFELD_BLESS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap().replace("\r\n", "\n") == page;
    assert!(is_current, "run `VORFELD_BLESS=1 cargo test -p vorfeld-checker reference`");
}

/// What an editor shows: the checker's diagnostics and the failed tests.
fn reported(analysis: &Analysis) -> Vec<Diagnostic> {
    let tests = analysis.tests().zip(outcomes(analysis, &Budget::default()));
    let failures = tests.filter_map(|((test, _), outcome)| outcome.diagnostic(test));
    analysis.all_diagnostics().into_iter().cloned().chain(failures).collect()
}

#[test]
fn a_bad_example_gets_its_code_and_a_good_one_is_clean() {
    for check in CHECKS {
        let name = if explain(check.code).unwrap().contains("```tdl") { "config.tdl" } else { "grammar.vfg" };
        let [bad, good] = [check.bad, check.good]
            .map(|text| vorfeld_checker::check(name, &Memory::default().with(name, text)).unwrap());
        let is_reported =
            reported(&bad).iter().any(|found| (found.code, found.severity) == (check.code, check.severity));
        assert!(is_reported, "{}\n{}", check.code, render(&bad));
        let is_clean = reported(&good)
            .iter()
            .all(|found| found.severity > Severity::Warning && found.code != check.code);
        assert!(is_clean, "{}\n{}", check.code, render(&good));
    }
}

#[test]
fn an_unknown_code_has_no_explanation() {
    assert_eq!(explain("unknown-code"), None);
}

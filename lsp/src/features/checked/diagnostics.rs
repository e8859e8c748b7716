//! The checker's diagnostics and the failed tests of one file. If only some of the file's grammars report one, it
//! is shown with the grammar's name or left out; see [`Document::shows`].

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_checker::{Diagnostic, Language, Severity};
use vorfeld_syntax::Span;

use crate::answers::LabelledLocation;
use crate::workspace::{Document, View};

/// The most for one file. Editors show no more than this, and sending more would slow down each edit.
const MAX_PROBLEMS: usize = 1000;

#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) code: Option<&'static str>,
    pub(crate) severity: Severity,
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) related: Vec<LabelledLocation>,
}

/// Tests that have not finished are left out.
pub(crate) fn problems(document: &Document) -> Vec<Problem> {
    let mut findings = findings(document);
    let left_out = findings.len().saturating_sub(MAX_PROBLEMS);
    if left_out > 0 {
        findings.sort_by_key(|finding| finding.diagnostic.severity);
        findings.truncate(MAX_PROBLEMS);
    }
    let mut problems: Vec<Problem> = findings.iter().map(Finding::problem).collect();
    for test in document.tests() {
        let Some((view, outcome)) = document.outcome(&test) else { continue };
        if let Some(diagnostic) = &outcome.diagnostic(view.analysis().declaration(view.same(&test))) {
            problems.push(Finding { view, diagnostic, is_unanimous: document.views().len() == 1 }.problem());
        }
    }
    problems.sort_by_key(|problem| problem.span);
    problems.extend((left_out > 0).then(|| Problem {
        code: Some("limit"),
        severity: Severity::Info,
        span: Span::empty(0),
        message: format!("{left_out} more diagnostics of this file are not shown; `vorfeld check` lists all"),
        related: Vec::new(),
    }));
    problems.extend(stray_note(document));
    problems
}

fn stray_note(document: &Document) -> Option<Problem> {
    let file = document.file();
    let message = match file.language {
        Language::Suite => "These sentences are not run, since no grammar was found for them",
        _ => "Only the syntax of this file is checked, since no grammar includes it",
    };
    let first_line = file.text.find(['\n', '\r']).unwrap_or(file.text.len());
    document.is_stray().then(|| Problem {
        code: None,
        severity: Severity::Info,
        span: Span::new(0, first_line as u32),
        message: format!(
            "{message}\nhelp: a grammar is found by ACE's settings file, such as `ace/config.tdl`"
        ),
        related: Vec::new(),
    })
}

pub(super) struct Finding<'a> {
    pub(super) view: &'a View,
    pub(super) diagnostic: &'a Diagnostic,
    is_unanimous: bool,
}

/// The checker's diagnostics that are to be shown, each from the first grammar that has it.
pub(super) fn findings(document: &Document) -> Vec<Finding<'_>> {
    let identity = |diagnostic: &Diagnostic| (diagnostic.code, diagnostic.place.span);
    let mut votes: FxHashMap<_, usize> = FxHashMap::default();
    for view in document.views() {
        let found: FxHashSet<_> = view.diagnostics().map(identity).collect();
        found.into_iter().for_each(|found| *votes.entry(found).or_default() += 1);
    }
    let (mut findings, mut shown) = (Vec::new(), FxHashSet::default());
    for view in document.views() {
        let before = findings.len();
        for diagnostic in view.diagnostics().filter(|diagnostic| !shown.contains(&identity(diagnostic))) {
            let is_unanimous = votes[&identity(diagnostic)] == document.views().len();
            if is_unanimous || document.shows(view, diagnostic.severity) {
                findings.push(Finding { view, diagnostic, is_unanimous });
            }
        }
        shown.extend(findings[before..].iter().map(|finding| identity(finding.diagnostic)));
    }
    findings
}

impl Finding<'_> {
    fn problem(&self) -> Problem {
        let Diagnostic { code, severity, place, labels, help, .. } = self.diagnostic;
        let mut message = self.diagnostic.sentences();
        message.extend(help.as_ref().map(|help| format!("\nhelp: {help}")));
        if !self.is_unanimous {
            message += &format!("\n(in the grammar {})", self.view.grammar_name());
        }
        let related = LabelledLocation::all(self.view.analysis(), labels);
        Problem { code: Some(code), severity: *severity, span: place.span, message, related }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[track_caller]
    fn reported(fixture: Fixture) -> Vec<Problem> {
        let fixture = fixture.tested();
        let problems = problems(&fixture.document);
        fixture.assert_marked(problems.iter().map(|problem| fixture.here(problem.span)));
        problems
    }

    #[test]
    fn a_message_has_its_help() {
        let problems = reported(Fixture::on_base(r#"word "it": np [«numbr»: sg]."#));
        assert_eq!(problems[0].code, Some("unknown-feature"));
        assert!(problems[0].message.ends_with("help: did you mean `number`?"), "{}", problems[0].message);
    }

    #[test]
    fn a_failed_test_is_reported_once_it_has_run() {
        let fixture = Fixture::on_base(r#"test "kim sleeps". test *"kim sleeps"."#);
        assert!(problems(&fixture.document).is_empty());
        let problems = problems(&fixture.tested().document);
        assert_eq!(problems.iter().map(|problem| problem.code).collect::<Vec<_>>(), [Some("test-failed")]);
    }

    #[test]
    fn an_imported_file_is_judged_within_its_importer() {
        reported(Fixture::new(
            "import \"words.vfg\". type s. start s.\n%% words.vfg\n$0word \"a\": s. test \"a\".",
        ));
    }

    #[test]
    fn a_grammar_that_disagrees_is_named() {
        let problems = reported(Fixture::new(
            "import \"c.vfg\". type s [f: any].\n%% other.vfg\nimport \"c.vfg\". type s.\n%% c.vfg\n$0start [«f»: x].",
        ));
        assert!(problems[0].message.ends_with("(in the grammar other.vfg)"), "{}", problems[0].message);
    }

    #[test]
    fn files_that_import_each_other_are_one_grammar() {
        let fixture =
            Fixture::new("import \"b.vfg\". type s.\n%% b.vfg\nimport \"main.vfg\". start s [«f$0»: x].");
        assert_eq!(fixture.document.views().len(), 1);
        reported(fixture);
    }

    #[test]
    fn a_flood_is_cut_short_and_errors_come_first() {
        let source = format!("type s [f: any].\n{}start @t.", "start [f: X].\n".repeat(MAX_PROBLEMS + 4));
        let problems = problems(&Fixture::new(&source).document);
        assert_eq!(problems[MAX_PROBLEMS - 1].code, Some("unknown-template"));
        assert!(problems[MAX_PROBLEMS].message.starts_with("5 more diagnostics"));
    }
}

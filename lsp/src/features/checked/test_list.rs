//! The tests written in a file, for an editor's test explorer.

use vorfeld_checker::Declaration;
use vorfeld_checker::suite::Verdict;
use vorfeld_syntax::Span;

use crate::workspace::Document;

#[derive(Debug)]
pub(crate) struct TestItem {
    pub(crate) span: Span,
    pub(crate) label: String,
    /// None if it has not run, or cannot.
    pub(crate) passed: Option<bool>,
    pub(crate) message: Option<String>,
}

pub(crate) fn tests(document: &Document) -> Vec<TestItem> {
    let item = |test: Declaration| {
        let outcome = document.outcome(&test).map(|(_, outcome)| outcome);
        TestItem {
            span: test.whole().span,
            label: test.test_label(),
            passed: outcome
                .filter(|outcome| outcome.verdict != Verdict::NotRun)
                .map(|outcome| outcome.passed()),
            message: outcome.map(|outcome| outcome.message()),
        }
    };
    document.tests().map(item).collect()
}

#[cfg(test)]
mod tests {
    use crate::fixture::Fixture;

    #[test]
    fn tests_are_listed_before_they_have_run() {
        let fixture =
            Fixture::on_base(r#"«test "kim sleeps".» «test *"kim sleeps".» «test "kim" as @nothing.»"#);
        let listed = super::tests(&fixture.document);
        fixture.assert_marked(listed.iter().map(|test| fixture.here(test.span)));
        assert_eq!((&*listed[1].label, listed[1].passed), ("*\"kim sleeps\"", None));
        let verdicts: Vec<_> =
            super::tests(&fixture.tested().document).iter().map(|test| test.passed).collect();
        assert_eq!(verdicts, [Some(true), Some(false), None]);
    }
}

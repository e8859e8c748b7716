//! Code lenses above each test: one to look at its result, and on a failed test one to accept that result.

use vorfeld_checker::suite::Verdict;
use vorfeld_syntax::Span;

use crate::workspace::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lens {
    Show,
    Accept,
}

/// Each lens is on the keyword of its test.
pub(crate) fn lenses(document: &Document) -> Vec<(Span, Lens)> {
    let mut lenses = Vec::new();
    for test in document.tests() {
        let keyword = test.keyword().span;
        lenses.push((keyword, Lens::Show));
        let has_failed =
            document.outcome(&test).is_some_and(|(_, outcome)| outcome.verdict == Verdict::Failed);
        // A line of a TDL grammar cannot state a result.
        if has_failed && !document.sources().is_tdl() {
            lenses.push((keyword, Lens::Accept));
        }
    }
    lenses
}

/// What [`Lens::Show`] says in an editor that has no preview.
pub(crate) fn result(document: &Document, offset: u32) -> Option<String> {
    let (_, outcome) = document.outcome(&document.declaration_at(offset)?)?;
    Some(format!("{}: {}", if outcome.passed() { "Passed" } else { "Not passed" }, outcome.message()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn only_a_failed_test_can_be_accepted() {
        let fixture = Fixture::on_base("test$0 \"kim sleeps\".\ntest \"kim sleeps\" parses 2.").tested();
        let found: Vec<_> =
            lenses(&fixture.document).into_iter().map(|(span, lens)| (fixture.text(span), lens)).collect();
        assert_eq!(found, [("test", Lens::Show), ("test", Lens::Show), ("test", Lens::Accept)]);
        assert!(result(&fixture.document, fixture.cursor).unwrap().starts_with("Passed: 1 reading"));
    }
}

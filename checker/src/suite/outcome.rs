//! The result of one test.

use vorfeld_engine::Stop;

use super::{Cause, Generated, shortened};
use crate::checks::test_failed;
use crate::diagnostic::Diagnostic;
use crate::source::Declaration;

const HINT_CHARACTERS: usize = 120;
const NOTE_CHARACTERS: usize = 1000;
/// At most so many missing items are listed, and as many surplus ones.
const LISTED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
    /// It reached a limit, so it is not known whether it would have passed.
    Stopped(Stop),
    /// The test has an error of its own, which the checker reports.
    NotRun,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// One line, such as `1 reading: that(sleep(john))`.
    pub summary: String,
    /// Further lines on a failure.
    pub notes: Vec<String>,
    /// Why a sentence has no reading, a starred one has one, or a meaning has no sentence. The likeliest comes first.
    pub causes: Vec<Cause>,
    /// The sentences of a `test generate`.
    pub generated: Option<Generated>,
}

impl Outcome {
    pub(super) fn new(verdict: Verdict, summary: &str) -> Outcome {
        let summary = shortened(summary, NOTE_CHARACTERS);
        Outcome { verdict, summary, notes: Vec::new(), causes: Vec::new(), generated: None }
    }

    pub(super) fn note(&mut self, note: &str) {
        self.notes.push(shortened(note, NOTE_CHARACTERS));
    }

    /// Adds lines such as `missing: "dat jan slaapt"`.
    pub(super) fn list(&mut self, kind: &str, items: impl ExactSizeIterator<Item = impl std::fmt::Display>) {
        let further = items.len().saturating_sub(LISTED);
        for item in items.take(LISTED) {
            self.note(&format!("{kind}: {item}"));
        }
        if further > 0 {
            self.note(&format!("{kind}: {further} more"));
        }
    }

    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Passed
    }

    /// The result in few words, to be shown beside the test.
    pub fn hint(&self) -> String {
        format!("{} {}", if self.passed() { '✓' } else { '✗' }, shortened(&self.summary, HINT_CHARACTERS))
    }

    /// The summary and the notes, each on a line.
    pub fn message(&self) -> String {
        [&self.summary].into_iter().chain(&self.notes).map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    /// None if there is nothing to report, or if the checker has reported it.
    pub fn diagnostic(&self, test: Declaration) -> Option<Diagnostic> {
        let is_allowed = test.allows(test_failed::CHECK.code);
        if is_allowed
            || matches!(self.verdict, Verdict::Passed | Verdict::NotRun | Verdict::Stopped(Stop::Cancelled))
        {
            return None;
        }
        let mut diagnostic = Diagnostic::new(&test_failed::CHECK, test.whole(), &self.summary);
        diagnostic.notes = self.notes.clone();
        diagnostic.labels = self.causes.first().map(|cause| cause.sites.clone()).unwrap_or_default();
        diagnostic.fixes = self.causes.iter().filter_map(|cause| cause.fix.clone()).collect();
        Some(diagnostic)
    }
}

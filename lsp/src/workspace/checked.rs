//! One state of one grammar: its analysis, and the outcomes of its tests as they arrive.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use vorfeld_checker::suite::{Outcome, Runner, Verdict};
use vorfeld_checker::{Analysis, DeclId, Diagnostic, Severity};

use super::Loaded;
use crate::discard::Large;
use crate::panics;
use crate::settings::{Cancel, Limits};

/// The time that each test gets in a first pass, so that a slow one does not hold back the results of the others.
const FIRST_TRY: Duration = Duration::from_millis(100);
/// The same in a second pass. Many TDL sentences, and the search for a repair, need more than the first.
const SECOND_TRY: Duration = Duration::from_secs(3);

pub(crate) struct Checked {
    /// The serial number of the state that was checked.
    pub(crate) serial: u64,
    pub(crate) made: Instant,
    pub(crate) loaded: Arc<Loaded>,
    pub(crate) analysis: Large<Arc<Analysis>>,
    pub(crate) limits: Limits,
    /// The number of errors in each file, in the order of the files.
    pub(super) error_counts: Vec<usize>,
    has_slow_diagnostics: AtomicBool,
    /// Sorted.
    tests: Vec<(DeclId, OnceLock<Outcome>)>,
}

impl Checked {
    pub(super) fn new(serial: u64, loaded: Arc<Loaded>, analysis: Arc<Analysis>, limits: Limits) -> Checked {
        let mut error_counts = vec![0; analysis.files().len()];
        for error in analysis.diagnostics().iter().filter(|found| found.severity == Severity::Error) {
            error_counts[error.place.file.0 as usize] += 1;
        }
        let tests = analysis
            .tests()
            .filter(|_| !loaded.is_stray)
            .map(|(decl, _)| (decl.id, OnceLock::new()))
            .collect();
        Checked {
            serial,
            made: Instant::now(),
            has_slow_diagnostics: (!analysis.is_tdl() || loaded.is_stray).into(),
            loaded,
            analysis: Large::new(analysis),
            limits,
            error_counts,
            tests,
        }
    }

    /// Looks for the warnings that need a search through the whole grammar.
    pub(crate) fn find_slow_diagnostics(&self, cancel: &Cancel) {
        self.has_slow_diagnostics
            .fetch_or(self.analysis.slow_diagnostics(cancel).is_some(), Ordering::Release);
    }

    pub(crate) fn has_slow_diagnostics(&self) -> bool {
        self.has_slow_diagnostics.load(Ordering::Acquire)
    }

    /// Those that are known so far. Of a stray file, only the syntax can be judged.
    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let is_stray = self.loaded.is_stray;
        let slow = (self.has_slow_diagnostics() && !is_stray)
            .then(|| self.analysis.slow_diagnostics(&AtomicBool::new(false)));
        let all = self.analysis.diagnostics().iter().chain(slow.flatten().unwrap_or_default());
        all.filter(move |diagnostic| !is_stray || diagnostic.code == "syntax")
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = DeclId> {
        self.tests.iter().map(|&(test, _)| test)
    }

    /// None until the test has run.
    pub(crate) fn outcome(&self, test: DeclId) -> Option<&Outcome> {
        self.slot(test)?.get()
    }

    fn slot(&self, test: DeclId) -> Option<&OnceLock<Outcome>> {
        Some(&self.tests[self.tests.binary_search_by_key(&test, |&(id, _)| id).ok()?].1)
    }

    /// Runs the tests that are given and have no outcome yet, and calls `finished` after each. What is done
    /// when it is cancelled stays done.
    fn run(&self, tests: &[DeclId], trial: Option<Duration>, cancel: &Cancel, finished: &dyn Fn()) {
        let budget = self.limits.within(trial.unwrap_or(Duration::MAX)).budget(cancel);
        let mut runner = None;
        for &test in tests {
            let Some(slot) = self.slot(test).filter(|slot| slot.get().is_none()) else { continue };
            if cancel.load(Ordering::Relaxed) {
                return;
            }
            let started = Instant::now();
            let outcome = panics::catch(|| {
                panics::provoke("test", self.analysis.text(self.analysis.declaration(test).whole()), cancel);
                runner.get_or_insert_with(|| Runner::new(&self.analysis)).run(test, &budget)
            });
            let outcome = outcome.unwrap_or_else(|summary| {
                runner = None;
                Outcome { verdict: Verdict::Failed, summary, notes: vec![], causes: vec![], generated: None }
            });
            // The time is looked at, not the verdict, because the explanation of a failure may be cut short too.
            let is_cut_short = budget.time < self.limits.time && started.elapsed() >= budget.time;
            if !is_cut_short && !cancel.load(Ordering::Relaxed) && slot.set(outcome).is_ok() {
                finished();
            }
        }
    }
}

/// Tests to be run, grammar by grammar.
#[derive(Clone, Default)]
pub(crate) struct TestQueue(Vec<(Arc<Checked>, Vec<DeclId>)>);

impl TestQueue {
    pub(crate) fn add(&mut self, grammar: &Arc<Checked>, tests: impl IntoIterator<Item = DeclId>) {
        self.0.push((grammar.clone(), tests.into_iter().collect()));
    }

    pub(crate) fn pending(&self) -> usize {
        let pending = |(grammar, tests): &(Arc<Checked>, Vec<DeclId>)| {
            tests.iter().filter(|&&test| grammar.outcome(test).is_none()).count()
        };
        self.0.iter().map(pending).sum()
    }

    /// Runs the quick tests, and then the others. `finished` is called after each.
    pub(crate) fn run(&self, cancel: &Cancel, finished: &dyn Fn()) {
        if self.pending() > 1 {
            self.run_quick(cancel, finished);
        }
        self.run_slow(cancel, finished);
    }

    /// Gives each test a short time. One that needs more stays pending.
    pub(crate) fn run_quick(&self, cancel: &Cancel, finished: &dyn Fn()) {
        self.0.iter().for_each(|(grammar, tests)| grammar.run(tests, Some(FIRST_TRY), cancel, finished));
    }

    /// Gives each pending test its whole budget. Those that need a few seconds go before those that need more.
    pub(crate) fn run_slow(&self, cancel: &Cancel, finished: &dyn Fn()) {
        if self.pending() > 1 {
            self.0.iter().for_each(|(grammar, tests)| grammar.run(tests, Some(SECOND_TRY), cancel, finished));
        }
        self.0.iter().for_each(|(grammar, tests)| grammar.run(tests, None, cancel, finished));
    }
}

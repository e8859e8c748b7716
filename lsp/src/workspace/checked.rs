//! One state of one grammar: its analysis, and the outcomes of its tests as they arrive.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use vorfeld_checker::suite::{Outcome, Runner, Verdict};
use vorfeld_checker::{Analysis, DeclId, FileId};

use super::FileKey;
use crate::fault;
use crate::settings::{Cancel, Limits};

/// What each test gets at first, so that a slow one does not hold back the results of the others.
const FIRST_TRY: Duration = Duration::from_millis(100);

pub(crate) struct Checked {
    /// Tells it from every other state of every grammar.
    pub(crate) serial: u64,
    pub(crate) made: Instant,
    pub(crate) analysis: Arc<Analysis>,
    pub(crate) limits: Limits,
    /// Of the analysis's files, in their order.
    keys: Vec<FileKey>,
    /// Sorted.
    tests: Vec<(DeclId, OnceLock<Outcome>)>,
}

impl Checked {
    pub(super) fn new(analysis: Arc<Analysis>, limits: Limits) -> Checked {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Checked {
            serial: NEXT.fetch_add(1, Ordering::Relaxed),
            made: Instant::now(),
            keys: analysis.files().iter().map(|file| FileKey::of(&file.path)).collect(),
            tests: analysis.tests().map(|(decl, _)| (decl.id, OnceLock::new())).collect(),
            analysis,
            limits,
        }
    }

    pub(crate) fn key(&self, file: FileId) -> &FileKey {
        &self.keys[file.0 as usize]
    }

    pub(crate) fn file_id(&self, key: &FileKey) -> Option<FileId> {
        self.analysis.file_ids().find(|&file| self.key(file) == key)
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
            let outcome = fault::contain(|| {
                fault::provoke("test", self.analysis.text(self.analysis.declaration(test).whole()));
                runner.get_or_insert_with(|| Runner::new(&self.analysis)).run(test, &budget)
            });
            let outcome = outcome.unwrap_or_else(|summary| {
                runner = None;
                Outcome { verdict: Verdict::Failed, summary, notes: vec![], causes: vec![], generated: None }
            });
            // Not the verdict alone: the explanation of a failure may have been cut short too.
            let is_cut_short = budget.time < self.limits.time && started.elapsed() >= budget.time;
            if !is_cut_short && !cancel.load(Ordering::Relaxed) && slot.set(outcome).is_ok() {
                finished();
            }
        }
    }
}

/// Tests to be run, grammar by grammar.
#[derive(Clone, Default)]
pub(crate) struct Agenda(Vec<(Arc<Checked>, Vec<DeclId>)>);

impl Agenda {
    pub(crate) fn add(&mut self, grammar: &Arc<Checked>, tests: impl IntoIterator<Item = DeclId>) {
        self.0.push((grammar.clone(), tests.into_iter().collect()));
    }

    pub(crate) fn append(&mut self, other: Agenda) {
        self.0.extend(other.0);
    }

    pub(crate) fn pending(&self) -> usize {
        let pending = |(grammar, tests): &(Arc<Checked>, Vec<DeclId>)| {
            tests.iter().filter(|&&test| grammar.outcome(test).is_none()).count()
        };
        self.0.iter().map(pending).sum()
    }

    pub(crate) fn run(&self, cancel: &Cancel, finished: &dyn Fn()) {
        let first_try = (self.pending() > 1).then_some(Some(FIRST_TRY));
        for trial in first_try.into_iter().chain([None]) {
            for (grammar, tests) in &self.0 {
                grammar.run(tests, trial, cancel, finished);
            }
        }
    }
}

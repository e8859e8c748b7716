//! Keeps one grammar up to date: after each change it loads it, and if it differs, checks it and runs its tests.
//! A change to the grammar cancels the check and the tests. A change to another grammar leaves them running.

use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{maybe_done, pending};
use tokio::sync::{Notify, watch};
use tokio::time::{sleep, timeout};

use super::pool::{Task, in_pool};
use super::progress::Progress;
use super::session::Session;
use crate::files::{FileKey, Overlay};
use crate::panics::lock;
use crate::settings::Cancel;
use crate::workspace::{Checked, Failure, Grammar, GrammarId, GrammarState, Loaded, TestQueue};

/// The diagnostics of a small grammar wait this long for its slow warnings and for its tests, so that their marks do
/// not flicker.
const GRACE: Duration = Duration::from_millis(50);
/// The tests and the slow warnings of a large grammar wait for a pause in typing.
const PAUSE: Duration = Duration::from_millis(150);
/// The time between two announcements of test results.
const ANNOUNCE_EVERY: Duration = Duration::from_millis(150);
/// A DELPH-IN grammar with more tests runs only those of its open files unasked. All might take many minutes.
const FEW_TDL_TESTS: usize = 200;

pub(super) struct Follower {
    files: watch::Sender<Arc<Overlay>>,
    latest: Arc<Mutex<Option<Latest>>>,
    _task: Task,
}

struct Latest {
    /// The revision of the inputs for which the grammar was loaded.
    revision: u64,
    job: Result<Job, Failure>,
}

/// The check and the tests of one state.
struct Job {
    state: Arc<GrammarState>,
    /// Set when the check's result should be shown.
    is_ready: Arc<AtomicBool>,
    _task: Task,
}

impl Follower {
    /// `news` is notified whenever there is something new to publish.
    pub(super) fn start(
        session: &Arc<Session>,
        id: &GrammarId,
        files: Arc<Overlay>,
        news: &Arc<Notify>,
    ) -> Follower {
        let ((files, changes), latest) = (watch::channel(files), Arc::default());
        let work = follow(
            session.clone(),
            session.workspace.grammar(id),
            changes,
            Arc::clone(&latest),
            news.clone(),
        );
        Follower { files, latest, _task: Task::start(work) }
    }

    pub(super) fn update(&self, files: &Arc<Overlay>) {
        if self.files.borrow().inputs.revision != files.inputs.revision {
            self.files.send_replace(files.clone());
        }
    }

    /// The grammar as it was last loaded, which may be before the last update.
    pub(super) fn loaded(&self) -> Option<Arc<Loaded>> {
        Some(lock(&self.latest).as_ref()?.job.as_ref().ok()?.state.loaded.clone())
    }

    /// None while the last update is still being worked on.
    pub(super) fn result(&self) -> Option<Result<Arc<Checked>, Failure>> {
        let (latest, revision) = (lock(&self.latest), self.files.borrow().inputs.revision);
        match &latest.as_ref().filter(|latest| latest.revision == revision)?.job {
            Ok(job) => job.state.checked().filter(|_| job.is_ready.load(Ordering::Relaxed)),
            Err(failure) => Some(Err(failure.clone())),
        }
    }
}

async fn follow(
    session: Arc<Session>,
    grammar: Arc<Grammar>,
    mut changes: watch::Receiver<Arc<Overlay>>,
    latest: Arc<Mutex<Option<Latest>>>,
    news: Arc<Notify>,
) {
    loop {
        let (files, grammar) = (changes.borrow_and_update().clone(), grammar.clone());
        let revision = files.inputs.revision;
        let state = in_pool(move |_| grammar.load(&files)).await.and_then(|state| state);
        let old = lock(&latest).take().and_then(|old| old.job.ok());
        let job = state.map(|state| {
            old.filter(|old| old.state.serial == state.serial).unwrap_or_else(|| {
                let is_ready = Arc::<AtomicBool>::default();
                let work = check_and_test(session.clone(), state.clone(), is_ready.clone(), news.clone());
                Job { state, is_ready, _task: Task::start(work) }
            })
        });
        *lock(&latest) = Some(Latest { revision, job });
        news.notify_one();
        if changes.changed().await.is_err() {
            return;
        }
    }
}

async fn check_and_test(
    session: Arc<Session>,
    state: Arc<GrammarState>,
    is_ready: Arc<AtomicBool>,
    news: Arc<Notify>,
) {
    let announce = || {
        is_ready.store(true, Ordering::Relaxed);
        news.notify_one();
    };
    let checking = progress(&session, "Checking the grammar");
    let Ok(checked) = session.checks.of(&state).await else { return announce() };
    drop(checking);

    let is_small = state.loaded.is_small();
    let mut warning = pin!(maybe_done(async {
        if checked.has_slow_diagnostics() {
            return;
        }
        if !is_small {
            sleep(PAUSE).await;
        }
        let checked = checked.clone();
        if let Err(Failure::Internal(message)) =
            in_pool(move |cancel| checked.find_slow_diagnostics(cancel)).await
        {
            session.warn(message);
        }
        news.notify_one();
    }));
    if is_small {
        drop(timeout(GRACE, &mut warning).await);
    }
    tokio::join!(warning, keep_testing(&session, &checked, &announce));
}

async fn keep_testing(session: &Arc<Session>, checked: &Arc<Checked>, announce: &(impl Fn() + Sync)) {
    let mut inputs = session.inputs.subscribe();
    loop {
        let seen = inputs.borrow_and_update().disk_revision;
        let (queue, is_whole) = wanted_tests(session, checked);
        let testing = test(session, &queue, checked.loaded.is_small(), announce);
        if is_whole {
            return testing.await;
        }
        // Another file may be opened, and the results so far are kept.
        tokio::select! {
            () = testing.then(|()| pending()) => {}
            () = inputs.wait_for(|inputs| inputs.disk_revision != seen).map(drop) => {}
        }
    }
}

/// Runs the tests, and calls `announce` whenever there is something new to show.
async fn test(session: &Arc<Session>, queue: &TestQueue, is_small: bool, announce: &(impl Fn() + Sync)) {
    let (total, testing) = (queue.pending(), progress(session, "Running tests"));
    let announcing = async {
        if is_small {
            drop(timeout(GRACE, fewer_pending(session, queue, 1)).await);
        }
        loop {
            let pending = queue.pending();
            testing.report(total - pending, total);
            announce();
            if pending == 0 {
                break;
            }
            fewer_pending(session, queue, pending).await;
            drop(timeout(ANNOUNCE_EVERY, fewer_pending(session, queue, 1)).await);
        }
    };
    let running = async {
        if !is_small {
            sleep(PAUSE).await;
        }
        run_tests(session, queue, TestQueue::run_quick).await;
        if queue.pending() > 0 {
            let _turn = session.slow_tests.acquire().await;
            run_tests(session, queue, TestQueue::run_slow).await;
        }
    };
    tokio::join!(announcing, running);
}

fn progress(session: &Session, title: &'static str) -> Progress {
    Progress::start(session.support().progress.then_some(&session.client), title)
}

/// The tests to run unasked, those of open files first, and whether these are all.
fn wanted_tests(session: &Session, checked: &Arc<Checked>) -> (TestQueue, bool) {
    let (inputs, mut tests, mut queue) =
        (session.inputs(), checked.tests().collect::<Vec<_>>(), TestQueue::default());
    let keys: Vec<FileKey> = inputs.buffers.values().map(|buffer| FileKey::of(&buffer.path)).collect();
    let open: Vec<bool> = checked.loaded.keys().iter().map(|key| keys.contains(key)).collect();
    let is_whole = !checked.analysis.is_tdl() || tests.len() <= FEW_TDL_TESTS;
    tests.retain(|test| is_whole || open[test.file.0 as usize]);
    tests.sort_by_key(|test| !open[test.file.0 as usize]);
    queue.add(checked, tests);
    (queue, is_whole)
}

async fn run_tests(session: &Arc<Session>, queue: &TestQueue, pass: fn(&TestQueue, &Cancel, &dyn Fn())) {
    let (session, queue) = (session.clone(), queue.clone());
    // A test that panics has failed, and says so itself.
    drop(in_pool(move |cancel| pass(&queue, cancel, &|| session.outcomes.send_replace(()))).await);
}

/// Waits until fewer tests are pending than `bound`.
async fn fewer_pending(session: &Session, queue: &TestQueue, bound: usize) {
    drop(session.outcomes.subscribe().wait_for(|()| queue.pending() < bound).await);
}

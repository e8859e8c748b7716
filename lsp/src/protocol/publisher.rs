//! After each change: checks, pushes diagnostics, runs the tests, and pushes their results as they come.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{Mutex, watch};
use tokio::time::{sleep, timeout};
use tower_lsp_server::ls_types::{Diagnostic, DiagnosticSeverity, MessageType, Range, Uri};

use super::convert::{Converter, SOURCE};
use super::progress::Progress;
use super::session::{CancelOnDrop, Session, in_pool};
use crate::features::diagnostics::problems;
use crate::settings::Cancel;
use crate::workspace::{Agenda, Document, Inputs, Overlay, Overview, Trouble};

/// Changes that follow each other so closely are taken as one.
const QUIET: Duration = Duration::from_millis(10);
/// A grammar that is checked this fast is small: its diagnostics wait up to [`GRACE`] for its tests, so that a
/// failed test's mark does not flicker. The tests of a larger one wait for a [`PAUSE`] in typing.
const INSTANT: Duration = Duration::from_millis(15);
const GRACE: Duration = Duration::from_millis(50);
const PAUSE: Duration = Duration::from_millis(150);
/// Between two pushes of test results.
const PUSH_EVERY: Duration = Duration::from_millis(150);

pub(super) struct Publisher {
    session: Arc<Session>,
    changes: watch::Receiver<Arc<Inputs>>,
    /// What the editor has.
    published: HashMap<Uri, Report>,
    /// Held while tests run, so that cancelled runs cannot pile up.
    tester: Arc<Mutex<()>>,
}

#[derive(Clone, Default, PartialEq)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    /// None for a file that is not open.
    open: Option<Open>,
}

/// An open file is reported on anew whenever any of this changes, even if its diagnostics stay the same.
#[derive(Clone, PartialEq)]
struct Open {
    version: i32,
    revision: u64,
    grammars: Vec<u64>,
}

impl Publisher {
    pub(super) fn new(session: Arc<Session>) -> Publisher {
        Publisher {
            changes: session.inputs.subscribe(),
            session,
            published: HashMap::new(),
            tester: Arc::default(),
        }
    }

    pub(super) async fn run(mut self) {
        while self.changes.changed().await.is_ok() {
            while let Ok(Ok(())) = timeout(QUIET, self.changes.changed()).await {}
            if let Err(message) = self.round().await {
                self.session.client.show_message(MessageType::ERROR, message).await;
            }
        }
    }

    /// Ends early at the next change, which cancels the tests.
    async fn round(&mut self) -> Result<(), String> {
        let inputs = self.changes.borrow_and_update().clone();
        let (started, asked) = (Instant::now(), inputs.clone());
        let checking = self.progress("Checking the grammar");
        let overview = Arc::new(self.session.analyst.ask(move |workspace| workspace.overview(&asked)).await?);
        drop(checking);
        let is_small = started.elapsed() < INSTANT;

        let mut agenda = Agenda::default();
        overview.documents.iter().for_each(|document| agenda.append(document.agenda()));
        let total = agenda.pending();
        let mut outcomes = self.session.outcomes.subscribe();
        let _cancel = self.start_tests(agenda.clone(), if is_small { Duration::ZERO } else { PAUSE });
        let testing = self.progress("Running tests");
        let mut wait = if is_small { GRACE } else { Duration::ZERO };
        let mut pending = usize::MAX;
        while pending > 0 {
            let next_push = async {
                drop(outcomes.wait_for(|()| agenda.pending() < pending).await);
                if !wait.is_zero() {
                    drop(timeout(wait, outcomes.wait_for(|()| agenda.pending() == 0)).await);
                }
            };
            if self.unless_changed(next_push).await.is_none() {
                break;
            }
            let is_first = pending == usize::MAX;
            (pending, wait) = (agenda.pending(), PUSH_EVERY);
            testing.report(total - pending, total);
            self.push(&inputs, &overview).await?;
            self.ask_for_refresh(is_first);
        }
        Ok(())
    }

    async fn unless_changed(&self, wait: impl Future<Output = ()>) -> Option<()> {
        let mut changes = self.changes.clone();
        tokio::select! {
            biased;
            _ = changes.changed() => None,
            () = wait => Some(()),
        }
    }

    fn progress(&self, title: &'static str) -> Progress {
        Progress::start(self.session.abilities().progress.then_some(&self.session.client), title)
    }

    fn start_tests(&self, agenda: Agenda, delay: Duration) -> CancelOnDrop {
        let (session, tester, cancel) = (self.session.clone(), self.tester.clone(), Cancel::default());
        let guard = CancelOnDrop(cancel.clone());
        tokio::spawn(async move {
            if !delay.is_zero() {
                sleep(delay).await;
            }
            let _turn = tester.lock().await;
            in_pool(move || agenda.run(&cancel, &|| session.outcomes.send_replace(()))).await
        });
        guard
    }

    async fn push(&mut self, inputs: &Arc<Inputs>, overview: &Arc<Overview>) -> Result<(), String> {
        let (inputs, overview, abilities) = (inputs.clone(), overview.clone(), self.session.abilities());
        let reports =
            in_pool(move || reports(&inputs, &overview, &Converter::new(inputs.clone(), abilities)));
        let mut reports = reports.await.map_err(|error| error.message.into_owned())?;
        if self.changes.has_changed().unwrap_or(true) {
            return Ok(());
        }
        let gone = self.published.keys().filter(|uri| reports.iter().all(|(other, _)| other != *uri));
        let gone: Vec<_> = gone.map(|uri| (uri.clone(), Report::default())).collect();
        reports.splice(0..0, gone);
        for (uri, report) in reports {
            if self.published.remove(&uri).unwrap_or_default() != report {
                let version = report.open.as_ref().map(|open| open.version);
                self.session
                    .client
                    .publish_diagnostics(uri.clone(), report.diagnostics.clone(), version)
                    .await;
            }
            if report != Report::default() {
                self.published.insert(uri, report);
            }
        }
        Ok(())
    }

    /// The editor's answers are not waited for.
    fn ask_for_refresh(&self, names_changed: bool) {
        let abilities = self.session.abilities();
        let client = || self.session.client.clone();
        if abilities.refreshes_hints {
            let client = client();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if abilities.refreshes_lenses {
            let client = client();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
        // A name's colour can depend on another file. In the edited file, the editor asks by itself.
        if abilities.refreshes_tokens
            && names_changed
            && self.published.values().filter(|report| report.open.is_some()).count() > 1
        {
            let client = client();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }
    }
}

fn reports(inputs: &Inputs, overview: &Overview, convert: &Converter) -> Vec<(Uri, Report)> {
    let files = Overlay::new(inputs);
    let checked = |document: &Document| {
        let file = document.file();
        let diagnostics =
            problems(document).into_iter().map(|problem| convert.diagnostic(file, problem)).collect();
        let grammars = document.views().iter().map(|view| view.grammar.serial).collect();
        let open = files.buffer(document.key());
        let open = open.map(|buffer| Open { version: buffer.version, revision: buffer.revision, grammars });
        (convert.uri(&file.path), Report { diagnostics, open })
    };
    let troubled =
        overview.troubles.iter().map(|(path, Trouble::Unreadable(message) | Trouble::Internal(message))| {
            let (severity, source) = (Some(DiagnosticSeverity::ERROR), Some(SOURCE.into()));
            let diagnostic =
                Diagnostic { severity, source, ..Diagnostic::new_simple(Range::default(), message.clone()) };
            let open = inputs.buffers.get(path);
            let open = open.map(|buffer| Open {
                version: buffer.version,
                revision: buffer.revision,
                grammars: Vec::new(),
            });
            (convert.uri(path), Report { diagnostics: vec![diagnostic], open })
        });
    overview.documents.iter().map(checked).chain(troubled).collect()
}

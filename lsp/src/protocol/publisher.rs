//! After each change: checks, pushes diagnostics, runs the tests, and pushes their results as they come.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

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
const QUIET: Duration = Duration::from_millis(5);
/// The diagnostics of a small grammar wait up to [`GRACE`] for its tests, so that a failed test's mark does not
/// flicker. Those of a large one do not, and its tests wait for a [`PAUSE`] in typing.
const SMALL_BYTES: usize = 256 << 10;
const GRACE: Duration = Duration::from_millis(50);
const PAUSE: Duration = Duration::from_millis(150);
/// Between two pushes of test results.
const PUSH_EVERY: Duration = Duration::from_millis(150);

pub(super) struct Publisher {
    session: Arc<Session>,
    changes: watch::Receiver<Arc<Inputs>>,
    /// What the editor has.
    published: HashMap<Uri, Report>,
    /// That of the last round. Freeing a large grammar takes time, so it is held until the next has pushed.
    overview: Option<Arc<Overview>>,
    /// A hash of the type names that the open files know.
    types: u64,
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
            overview: None,
            types: 0,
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
        let (asked, checking) = (inputs.clone(), self.progress("Checking the grammar"));
        let overview = Arc::new(self.session.analyst.ask(move |workspace| workspace.overview(&asked)).await?);
        drop(checking);
        let mut outdated = self.overview.replace(overview.clone());
        self.refresh_colours(&overview);

        let mut agenda = Agenda::default();
        overview.documents.iter().for_each(|document| agenda.append(document.agenda()));
        let total = agenda.pending();
        let is_small =
            overview.documents.iter().map(|document| document.file().text.len()).sum::<usize>() < SMALL_BYTES;
        let _cancel = self.start_tests(agenda.clone(), if is_small { Duration::ZERO } else { PAUSE });
        let testing = self.progress("Running tests");
        if is_small {
            drop(timeout(GRACE, self.fewer_pending(&agenda, 1)).await);
        }
        while !self.is_overtaken() {
            let pending = agenda.pending();
            testing.report(total - pending, total);
            self.push(&inputs, &overview).await?;
            self.refresh_results();
            discard(outdated.take());
            if pending == 0 {
                break;
            }
            self.fewer_pending(&agenda, pending).await;
            drop(timeout(PUSH_EVERY, self.fewer_pending(&agenda, 1)).await);
        }
        discard(outdated);
        Ok(())
    }

    fn is_overtaken(&self) -> bool {
        self.changes.has_changed().unwrap_or(true)
    }

    /// Waits until fewer tests are pending than `bound`, or the inputs change.
    async fn fewer_pending(&self, agenda: &Agenda, bound: usize) {
        let (mut changes, mut outcomes) = (self.changes.clone(), self.session.outcomes.subscribe());
        tokio::select! {
            _ = changes.changed() => {}
            _ = outcomes.wait_for(|()| agenda.pending() < bound) => {}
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
        if self.is_overtaken() {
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
    fn refresh_results(&self) {
        if self.session.abilities().refreshes_hints {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if self.session.abilities().refreshes_lenses {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    /// Whether a name is a type is all that a file's colours take from other files.
    fn refresh_colours(&mut self, overview: &Overview) {
        let mut hasher = DefaultHasher::new();
        let types = overview.documents.iter().flat_map(|document| document.analysis().types().iter());
        types.for_each(|ty| ty.name.hash(&mut hasher));
        let is_new = std::mem::replace(&mut self.types, hasher.finish()) != self.types;
        if is_new && self.session.abilities().refreshes_tokens {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }
    }
}

/// Frees it on a thread that nothing waits for.
fn discard(overview: Option<Arc<Overview>>) {
    if let Some(overview) = overview {
        tokio::task::spawn_blocking(move || drop(overview));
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

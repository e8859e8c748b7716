//! The state that handlers share, and the way that a request takes to its answer.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tokio::sync::{Semaphore, watch};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::{Position, Range, Uri};
use vorfeld_engine::Budget;
use vorfeld_syntax::Span;

use super::analyst::Analyst;
use super::capabilities::Abilities;
use super::convert::Converter;
use super::{positions, uri};
use crate::fault;
use crate::settings::Cancel;
use crate::workspace::{Checked, Document, Inputs, Trouble};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// Requests that parse or generate at one time. The other pooled threads stay free for hover and completion.
const MAX_ENGINE_REQUESTS: usize = 3;

pub(super) struct Session {
    pub(super) client: Client,
    pub(super) analyst: Analyst,
    pub(super) abilities: OnceLock<Abilities>,
    pub(super) inputs: watch::Sender<Arc<Inputs>>,
    /// Signals each change to a buffer's text.
    pub(super) edits: watch::Sender<()>,
    /// Signals each test that has finished.
    pub(super) outcomes: watch::Sender<()>,
    engine: Semaphore,
}

/// A file as it was when a request came.
pub(super) struct Context {
    pub(super) document: Document,
    pub(super) convert: Converter,
    pub(super) inputs: Arc<Inputs>,
    pub(super) cancel: Cancel,
}

/// Ends the work on another thread when the future that waits for it is dropped.
pub(super) struct CancelOnDrop(pub(super) Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Session {
    pub(super) fn new(client: Client, analyst: Analyst) -> Session {
        Session {
            client,
            analyst,
            abilities: OnceLock::new(),
            inputs: watch::Sender::default(),
            edits: watch::Sender::default(),
            outcomes: watch::Sender::default(),
            engine: Semaphore::new(MAX_ENGINE_REQUESTS),
        }
    }

    pub(super) fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub(super) fn inputs(&self) -> Arc<Inputs> {
        self.inputs.borrow().clone()
    }

    /// Makes a new revision of the inputs, which wakes the publisher.
    pub(super) fn change(&self, change: impl FnOnce(&mut Inputs)) {
        self.inputs.send_modify(|inputs| {
            let inputs = Arc::make_mut(inputs);
            inputs.revision += 1;
            change(inputs);
        });
    }

    pub(super) fn path(&self, uri: &Uri) -> PathBuf {
        let inputs = self.inputs.borrow();
        let open = inputs.buffers.iter().find(|(_, buffer)| buffer.name == uri.as_str());
        open.map_or_else(
            || uri::to_path(uri, inputs.folders.first().map(|folder| &**folder)),
            |(path, _)| path.clone(),
        )
    }

    /// The inner error says why the file cannot be read.
    async fn try_context(&self, uri: &Uri) -> Result<std::result::Result<Context, String>> {
        let (inputs, path) = (self.inputs(), self.path(uri));
        let asked = inputs.clone();
        let answer = self
            .analyst
            .ask(move |workspace| (workspace.document(&asked, &path), workspace.overview_is_stale(&asked)));
        let (document, is_stale) = answer.await.map_err(internal)?;
        if is_stale {
            self.change(|inputs| inputs.disk_revision += 1);
        }
        match document {
            Ok(document) => {
                let convert = Converter::new(inputs.clone(), self.abilities());
                Ok(Ok(Context { document, convert, inputs, cancel: Cancel::default() }))
            }
            Err(Trouble::Unreadable(message)) => Ok(Err(message)),
            Err(Trouble::Internal(message)) => Err(internal(message)),
        }
    }

    pub(super) async fn context(&self, uri: &Uri) -> Result<Context> {
        self.try_context(uri).await?.map_err(refusal)
    }

    /// For what editors ask unbidden: about a file that cannot be read there is simply nothing to say.
    pub(super) async fn answer<T: Send + 'static>(
        &self,
        uri: &Uri,
        work: impl FnOnce(&Context) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.answer_after(uri, |_| None, work).await
    }

    /// Like [`Session::answer`], but first gives the file's tests the time that `patience` allows to finish.
    pub(super) async fn answer_after<T: Send + 'static>(
        &self,
        uri: &Uri,
        patience: impl FnOnce(&Context) -> Option<Duration>,
        work: impl FnOnce(&Context) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (mut outcomes, mut edits) = (self.outcomes.subscribe(), self.edits.subscribe());
        let Ok(context) = self.try_context(uri).await? else { return Ok(None) };
        if let Some(patience) = patience(&context) {
            let agenda = context.document.agenda();
            tokio::select! {
                _ = outcomes.wait_for(|()| agenda.pending() == 0) => {}
                _ = edits.changed() => {}
                () = tokio::time::sleep(patience) => {}
            }
        }
        context.run(work).await
    }

    /// For work that may use a whole budget.
    pub(super) async fn compute<T: Send + 'static>(
        &self,
        uri: &Uri,
        work: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<T> {
        let context = self.context(uri).await?;
        let _turn = self.engine.acquire().await;
        context.run(work).await
    }

    /// Gives up on work whose answer an edit has made useless.
    pub(super) async fn unless_edited<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let mut edits = self.edits.subscribe();
        tokio::select! {
            answer = work => answer,
            _ = edits.changed() => Err(Error::content_modified()),
        }
    }

    /// The file, and all grammars that a name in it could reach.
    pub(super) async fn context_among_grammars(&self, uri: &Uri) -> Result<(Context, Vec<Arc<Checked>>)> {
        let (inputs, path) = (self.inputs(), self.path(uri));
        let grammars = self.analyst.ask(move |workspace| workspace.grammars(&inputs, Some(&path)));
        Ok((self.context(uri).await?, grammars.await.map_err(internal)?))
    }
}

impl Context {
    pub(super) async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<T> {
        let _cancel = CancelOnDrop(self.cancel.clone());
        in_pool(move || {
            fault::provoke("request", &self.document.file().text);
            work(&self)
        })
        .await
    }

    pub(super) fn offset(&self, position: Position) -> u32 {
        positions::offset(self.document.file(), position)
    }

    pub(super) fn span(&self, range: Range) -> Span {
        Span::empty(self.offset(range.start)).to(Span::empty(self.offset(range.end)))
    }

    pub(super) fn range(&self, span: Span) -> Range {
        positions::range(self.document.file(), span)
    }

    pub(super) fn budget(&self) -> Budget {
        self.inputs.settings.limits.budget(&self.cancel)
    }
}

pub(super) async fn in_pool<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let done = tokio::task::spawn_blocking(|| fault::contain(work)).await;
    done.map_err(|_| Error::request_cancelled())?.map_err(internal)
}

/// For a request that is well formed, but cannot be met. Editors show the message.
pub(super) fn refusal(message: String) -> Error {
    Error { code: REQUEST_FAILED, message: message.into(), data: None }
}

pub(super) fn internal(message: String) -> Error {
    Error { code: ErrorCode::InternalError, message: message.into(), data: None }
}

//! The state that handlers and background tasks share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use rustc_hash::FxHashMap;
use tokio::sync::{Semaphore, watch};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::MessageType;

use super::checks::Checks;
use crate::files::Inputs;
use crate::panics::lock;
use crate::protocol::capabilities::ClientSupport;
use crate::protocol::extensions::{FilesChanged, NoParams};
use crate::workspace::{Failure, Workspace};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// How many requests may parse or generate with one grammar at a time. Each may take a whole budget of memory.
const ENGINE_REQUESTS: usize = 3;
/// For the same reason, only so many grammars run their slow tests at a time. Quick tests never wait.
const GRAMMARS_WITH_SLOW_TESTS: usize = 4;

pub(super) struct Session {
    pub(super) client: Client,
    pub(super) support: OnceLock<Arc<ClientSupport>>,
    pub(super) workspace: Workspace,
    pub(super) checks: Checks,
    pub(super) inputs: watch::Sender<Arc<Inputs>>,
    /// Signals each change to a buffer's text.
    pub(super) edits: watch::Sender<()>,
    /// Signals each test that has finished.
    pub(super) outcomes: watch::Sender<()>,
    pub(super) slow_tests: Semaphore,
    /// By the root of each grammar.
    engine_turns: Mutex<FxHashMap<PathBuf, Weak<Semaphore>>>,
}

impl Session {
    pub(super) fn new(client: Client) -> Session {
        Session {
            client,
            support: OnceLock::new(),
            workspace: Workspace::default(),
            checks: Checks::default(),
            inputs: watch::Sender::default(),
            edits: watch::Sender::default(),
            outcomes: watch::Sender::default(),
            slow_tests: Semaphore::new(GRAMMARS_WITH_SLOW_TESTS),
            engine_turns: Mutex::default(),
        }
    }

    pub(super) fn support(&self) -> Arc<ClientSupport> {
        self.support.get().cloned().unwrap_or_default()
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

    pub(super) fn files_changed(&self) {
        self.change(|inputs| inputs.disk_revision += 1);
        if self.support().preview {
            let client = self.client.clone();
            tokio::spawn(async move { client.send_notification::<FilesChanged>(NoParams {}).await });
        }
    }

    pub(super) fn warn(&self, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
    }

    pub(super) fn engine_turns(&self, root: &Path) -> Arc<Semaphore> {
        let mut all = lock(&self.engine_turns);
        all.retain(|_, turns| turns.strong_count() > 0);
        let turns = all
            .get(root)
            .and_then(Weak::upgrade)
            .unwrap_or_else(|| Arc::new(Semaphore::new(ENGINE_REQUESTS)));
        all.insert(root.into(), Arc::downgrade(&turns));
        turns
    }

    /// Stops the work at the next edit to any buffer, since that makes its answer useless.
    pub(super) async fn unless_edited<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let mut edits = self.edits.subscribe();
        tokio::select! {
            biased;
            _ = edits.changed() => Err(Error::content_modified()),
            answer = work => answer,
        }
    }

    /// For work that gives edits. They may lie in any file, so opening or closing one spoils them too.
    pub(super) async fn for_unchanged_texts<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let texts = || self.inputs().buffers.values().map(|buffer| buffer.id()).collect::<Vec<_>>();
        let before = texts();
        let answer = self.unless_edited(work).await?;
        if texts() == before { Ok(answer) } else { Err(Error::content_modified()) }
    }
}

/// For a request that is well formed, but cannot be met. Editors show the message.
pub(super) fn refusal(message: String) -> Error {
    Error { code: REQUEST_FAILED, message: message.into(), data: None }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        match failure {
            Failure::Unreadable(message) => refusal(message),
            Failure::Internal(message) => {
                Error { code: ErrorCode::InternalError, message: message.into(), data: None }
            }
        }
    }
}

//! Gets for a request as much as it needs, and no more: the parsed file, its loaded grammars or their checks.
//!
//! Each function here notes the inputs before its first `await`, so the answer is for the text that the editor had
//! when it asked. The error for a file that cannot be read is a refusal.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::sleep;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Position, Range, Uri};
use vorfeld_checker::{File, FileId};
use vorfeld_syntax::Span;

use super::pool::in_pool;
use super::session::{Session, refusal};
use crate::files::{FileKey, Inputs, Overlay};
use crate::panics;
use crate::protocol::convert::Converter;
use crate::protocol::{positions, uri};
use crate::settings::Cancel;
use crate::workspace::{Checked, Document, Failure, GrammarState, Loaded, Neighbourhood, Stage};

/// How long a request keeps the check of a small grammar running although an edit has outdated it.
const OUTDATED_CHECK: Duration = Duration::from_millis(300);

/// A file as it was when a request came. `D` is a [`Document`], or nothing if the file is only parsed.
pub(super) struct Context<D> {
    pub(super) document: D,
    pub(super) file: Arc<File>,
    pub(super) files: Arc<Overlay>,
    pub(super) convert: Converter,
}

/// The file that a request is about, and the inputs at that time.
#[derive(Clone)]
struct Subject {
    uri: Uri,
    /// The URI of its buffer, which the request may have spelled differently.
    buffer: Option<String>,
    path: PathBuf,
    inputs: Arc<Inputs>,
}

/// A file with its grammars, which may not be checked yet.
pub(super) struct Grammars {
    subject: Subject,
    key: FileKey,
    files: Arc<Overlay>,
    states: Vec<Arc<GrammarState>>,
}

/// For automatic requests: an unreadable file gives null.
pub(super) fn or_null<T>(answer: Result<Option<T>>) -> Result<Option<T>> {
    answer.or_else(|error| if error.code == refusal(String::new()).code { Ok(None) } else { Err(error) })
}

impl Session {
    pub(super) fn path(&self, uri: &Uri) -> PathBuf {
        uri::to_path(uri, self.inputs().folders.first().map(|folder| &**folder))
    }

    /// The URI under which a file was opened. If no buffer has this very URI, another spelling of its path will do.
    pub(super) fn buffer_uri(&self, uri: &Uri) -> Option<String> {
        let inputs = self.inputs();
        let buffer = inputs.buffers.get(uri.as_str()).or_else(|| {
            let path = self.path(uri);
            inputs.buffers.values().filter(|buffer| buffer.path == path).max_by_key(|buffer| buffer.revision)
        });
        buffer.map(|buffer| buffer.uri.clone())
    }

    fn subject(&self, uri: &Uri) -> Subject {
        let (inputs, buffer) = (self.inputs(), self.buffer_uri(uri));
        let path =
            buffer.as_ref().map_or_else(|| self.path(uri), |buffer| inputs.buffers[buffer].path.clone());
        Subject { uri: uri.clone(), buffer, path, inputs }
    }

    fn context<D>(&self, document: D, file: Arc<File>, files: Arc<Overlay>) -> Context<D> {
        Context { document, file, convert: Converter::new(files.clone(), self.support()), files }
    }

    fn document<S: Stage>(
        &self,
        key: &FileKey,
        grammars: &[Arc<S>],
        files: &Arc<Overlay>,
    ) -> Result<Context<Document<S>>> {
        let document = Document::new(key, grammars, files)
            .ok_or_else(|| refusal("The file was moved while it was read.".into()))?;
        let file = document.file().clone();
        Ok(self.context(document, file, files.clone()))
    }

    /// Waits for nothing but the parse of this one file.
    pub(super) async fn parsed(self: &Arc<Self>, uri: &Uri) -> Result<Context<()>> {
        let (session, subject) = (self.clone(), self.subject(uri));
        in_pool(move |_| {
            let files = subject.sees(&session.workspace.overlay(subject.inputs.clone()));
            let file =
                files.file(&subject.path).map_err(|error| Failure::unreadable(&subject.path, &error))?;
            Ok(session.context((), file, files))
        })
        .await?
    }

    pub(super) async fn grammars(self: &Arc<Self>, uri: &Uri) -> Result<Grammars> {
        let (session, subject) = (self.clone(), self.subject(uri));
        in_pool(move |_| {
            let files = session.workspace.overlay(subject.inputs.clone());
            let (graph, files) = (session.workspace.graph(&files), subject.sees(&files));
            let states = session.workspace.grammars_of(&subject.path, &graph, &files)?;
            Ok(Grammars { key: FileKey::of(&subject.path), subject, files, states })
        })
        .await?
    }

    /// Waits for the parse of the file's grammars, but for no check.
    pub(super) async fn loaded(self: &Arc<Self>, uri: &Uri) -> Result<Context<Document<Loaded>>> {
        self.grammars(uri).await?.loaded(self)
    }

    /// Like [`Session::loaded`], after a thorough search of the disk for grammars that share names with the file.
    pub(super) async fn with_neighbours(
        self: &Arc<Self>,
        uri: &Uri,
    ) -> Result<(Context<Document<Loaded>>, Neighbourhood)> {
        let (session, subject) = (self.clone(), self.subject(uri));
        in_pool(move |_| {
            let files = subject.sees(&session.workspace.overlay(subject.inputs.clone()));
            let around = session.workspace.neighbourhood(&subject.path, &files)?;
            Ok((session.document(&FileKey::of(&subject.path), &around.grammars, &files)?, around))
        })
        .await?
    }

    /// Waits for the checks of the file's grammars. If a change outdates them meanwhile, it waits for the new ones,
    /// unless the file's own text has changed: then the request's positions mean nothing any more.
    pub(super) async fn checked(self: &Arc<Self>, uri: &Uri) -> Result<Context<Document>> {
        let mut grammars = self.grammars(uri).await?;
        loop {
            let newer = tokio::select! {
                biased;
                checked = grammars.checked(self) => return checked,
                newer = self.newer_than(&grammars) => newer?,
            };
            let text = |Subject { buffer, inputs, .. }: &Subject| {
                buffer.as_ref().map(|uri| inputs.buffers[uri].id())
            };
            if text(&newer.subject) != text(&grammars.subject) {
                return Err(Error::content_modified());
            }
            grammars = newer;
        }
    }

    async fn newer_than(self: &Arc<Self>, old: &Grammars) -> Result<Grammars> {
        if old.are_small() {
            sleep(OUTDATED_CHECK).await;
        }
        let (mut inputs, mut seen) = (self.inputs.subscribe(), old.subject.inputs.revision);
        loop {
            drop(inputs.wait_for(|inputs| inputs.revision > seen).await);
            let new = self.grammars(&old.subject.uri).await?;
            if new.states.iter().map(|state| state.serial).ne(old.states.iter().map(|state| state.serial)) {
                return Ok(new);
            }
            seen = new.subject.inputs.revision;
        }
    }

    /// Gives the file's tests some time to finish, but not past the next edit.
    pub(super) async fn wait_for_tests(&self, document: &Document, time: Duration) {
        let (mut outcomes, mut edits, tests) =
            (self.outcomes.subscribe(), self.edits.subscribe(), document.test_queue());
        tokio::select! {
            _ = outcomes.wait_for(|()| tests.pending() == 0) => {}
            _ = edits.changed() => {}
            () = sleep(time) => {}
        }
    }

    /// For work that may use a whole budget.
    pub(super) async fn compute<T: Send + 'static>(
        self: &Arc<Self>,
        uri: &Uri,
        work: impl FnOnce(&Context<Document>, &Cancel) -> T + Send + 'static,
    ) -> Result<T> {
        let context = self.checked(uri).await?;
        if context.document.is_stray() {
            return Err(refusal(format!("No grammar includes {}.", context.file.path.display())));
        }
        let turns = self.engine_turns(&context.document.sources().file(FileId(0)).path);
        let _turn = turns.acquire().await;
        context.run_cancellable(work).await
    }
}

impl Subject {
    fn sees(&self, files: &Arc<Overlay>) -> Arc<Overlay> {
        self.buffer.as_ref().map_or_else(|| files.clone(), |buffer| files.seen_from(buffer))
    }
}

impl Grammars {
    pub(super) fn are_small(&self) -> bool {
        self.states.iter().all(|state| state.loaded.is_small())
    }

    pub(super) fn loaded(&self, session: &Session) -> Result<Context<Document<Loaded>>> {
        let loaded: Vec<_> = self.states.iter().map(|state| state.loaded.clone()).collect();
        session.document(&self.key, &loaded, &self.files)
    }

    /// A grammar whose check fails is left out, unless all fail.
    pub(super) async fn checked(&self, session: &Session) -> Result<Context<Document>> {
        let results = join_all(self.states.iter().map(|state| session.checks.of(state))).await;
        let checked: Vec<Arc<Checked>> = results.iter().flatten().cloned().collect();
        match results.into_iter().find_map(std::result::Result::err) {
            Some(failure) if checked.is_empty() => Err(failure.into()),
            _ => session.document(&self.key, &checked, &self.files),
        }
    }
}

impl<D: Send + 'static> Context<D> {
    pub(super) async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> Result<T> {
        self.run_cancellable(|context, _| work(context)).await
    }

    pub(super) async fn run_cancellable<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self, &Cancel) -> T + Send + 'static,
    ) -> Result<T> {
        let done = in_pool(move |cancel| {
            panics::provoke("request", &self.file.text, cancel);
            work(&self, cancel)
        });
        Ok(done.await?)
    }

    pub(super) fn offset(&self, position: Position) -> u32 {
        positions::offset(&self.file, position)
    }

    pub(super) fn span(&self, range: Range) -> Span {
        Span::empty(self.offset(range.start)).to(Span::empty(self.offset(range.end)))
    }

    pub(super) fn range(&self, span: Span) -> Range {
        positions::range(&self.file, span)
    }

    /// The editor's number for the file's text. None if the file is not open.
    pub(super) fn version(&self) -> Option<i32> {
        self.files.buffer(&FileKey::of(&self.file.path)).map(|buffer| buffer.version)
    }
}

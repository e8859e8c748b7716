//! Follows each grammar that has an open file, and pushes a file's diagnostics as soon as its own grammars are checked.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tokio::time::{Instant, sleep_until};
use tower_lsp_server::ls_types::{Diagnostic, DiagnosticSeverity, MessageType, Range, Uri};

use super::follower::Follower;
use super::pool::in_pool;
use super::session::Session;
use crate::features::checked::diagnostics::problems;
use crate::files::{Buffer, FileKey, Inputs, Overlay};
use crate::protocol::convert::{Converter, SOURCE};
use crate::settings::Settings;
use crate::workspace::{Checked, Document, Failure, GrammarId, roots_of};

/// Changes that follow each other so closely are published as one. The work on them starts at once.
const QUIET: Duration = Duration::from_millis(2);

pub(super) struct Publisher {
    session: Arc<Session>,
    changes: watch::Receiver<Arc<Inputs>>,
    /// Nothing is published before this time.
    quiet_at: Instant,
    /// Notified by the followers.
    news: Arc<Notify>,
    files: Arc<Overlay>,
    open: Vec<OpenFile>,
    followers: BTreeMap<GrammarId, Follower>,
    published: HashMap<Name, Published>,
    /// A hash of the type names of all followed grammars.
    types: u64,
}

struct OpenFile {
    buffer: Arc<Buffer>,
    key: FileKey,
    /// The overlay in which this buffer is the text of its file.
    files: Arc<Overlay>,
    grammars: Vec<GrammarId>,
    /// The grammar whose root it would be.
    own: GrammarId,
}

/// What diagnostics are published for: a buffer by its URI, or a file that is not open.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Open(String),
    Closed(FileKey),
}

/// A file whose grammars are all checked.
struct Ready {
    name: Name,
    files: Arc<Overlay>,
    document: Result<Document, Failure>,
    basis: Basis,
}

/// All that a file's diagnostics and hints depend on. While it stays the same, they are not worked out again.
#[derive(Clone, PartialEq)]
struct Basis {
    /// The buffer's version and revision.
    buffer: Option<(i32, u64)>,
    grammars: Vec<u64>,
    pending_tests: usize,
    has_slow_diagnostics: Vec<bool>,
    disk_revision: u64,
    settings: Settings,
}

struct Published {
    uri: Uri,
    diagnostics: Vec<Diagnostic>,
    basis: Basis,
}

impl Publisher {
    pub(super) fn new(session: Arc<Session>) -> Publisher {
        Publisher {
            changes: session.inputs.subscribe(),
            quiet_at: Instant::now(),
            news: Arc::default(),
            files: session.workspace.overlay(Arc::default()),
            session,
            open: Vec::new(),
            followers: BTreeMap::new(),
            published: HashMap::new(),
            types: 0,
        }
    }

    pub(super) async fn run(mut self) {
        loop {
            let has_changed = tokio::select! {
                biased;
                _ = self.changes.changed() => true,
                () = self.news.notified() => false,
            };
            if let Err(Failure::Internal(message) | Failure::Unreadable(message)) =
                self.step(has_changed).await
            {
                self.session.client.show_message(MessageType::ERROR, message).await;
            }
        }
    }

    async fn step(&mut self, has_changed: bool) -> Result<(), Failure> {
        if has_changed {
            self.quiet_at = Instant::now() + QUIET;
            self.find_grammars().await?;
        }
        self.follow();
        self.refresh_colours();
        self.push().await
    }

    async fn find_grammars(&mut self) -> Result<(), Failure> {
        let (session, inputs) = (self.session.clone(), self.changes.borrow_and_update().clone());
        let found = in_pool(move |_| {
            let all = session.workspace.overlay(inputs.clone());
            let graph = session.workspace.graph(&all);
            let open = inputs.buffers.values().map(|buffer| {
                let files = all.seen_from(&buffer.uri);
                let grammars = roots_of(&buffer.path, &graph, &files);
                let own = GrammarId::new(&buffer.path, &graph, &files);
                OpenFile { buffer: buffer.clone(), key: FileKey::of(&buffer.path), files, grammars, own }
            });
            let open: Vec<OpenFile> = open.collect();
            (open, all)
        });
        (self.open, self.files) = found.await?;
        Ok(())
    }

    /// Starts, updates and drops followers, so that there is one for each grammar of an open file.
    fn follow(&mut self) {
        for file in &mut self.open {
            for id in &file.grammars {
                let start = || Follower::start(&self.session, id, file.files.clone(), &self.news);
                self.followers.entry(id.clone()).or_insert_with(start).update(&file.files);
            }
            // If no importer turns out to hold the file, for instance past the limit on imports, it stands alone.
            let lacks_file = |id: &GrammarId| {
                let result = self.followers[id].result();
                result.is_some_and(|result| {
                    !result.is_ok_and(|checked| checked.loaded.file_id(&file.key).is_some())
                })
            };
            let own = file.own.clone();
            if !file.grammars.contains(&own) && file.grammars.iter().all(lacks_file) {
                file.grammars.push(own.clone());
                let start = || Follower::start(&self.session, &own, file.files.clone(), &self.news);
                self.followers.entry(own.clone()).or_insert_with(start).update(&file.files);
            }
        }
        self.followers.retain(|id, _| self.open.iter().any(|file| file.grammars.contains(id)));
    }

    /// The files that can be reported on, and the names of those that must wait for a check.
    fn sort_out(&self) -> (Vec<Ready>, Vec<Name>) {
        let (mut ready, mut waiting) = (Vec::new(), Vec::new());
        for OpenFile { buffer, key, files, grammars, .. } in &self.open {
            let results: Option<Vec<_>> = grammars.iter().map(|id| self.followers[id].result()).collect();
            let document = results.and_then(|results| {
                let checked: Vec<_> = results.iter().flatten().cloned().collect();
                Document::new(key, &checked, files)
                    .map(Ok)
                    .or_else(|| results.into_iter().rev().find_map(Result::err).map(Err))
            });
            let name = Name::Open(buffer.uri.clone());
            match document {
                Some(document) => ready.push(Ready::new(name, files, Some(buffer), document)),
                None => waiting.push(name),
            }
        }
        let (mut checked, mut unchecked) = (Vec::<Arc<Checked>>::new(), BTreeSet::new());
        for (_, follower) in self.followers.iter().filter(|(id, _)| id.hidden_buffer.is_none()) {
            match follower.result() {
                Some(result) => checked.extend(result),
                None => unchecked.extend(follower.loaded().iter().flat_map(|loaded| loaded.keys()).cloned()),
            }
        }
        let keys: BTreeSet<&FileKey> =
            checked.iter().flat_map(|grammar| grammar.loaded.keys()).chain(&unchecked).collect();
        for key in keys.into_iter().filter(|key| self.files.buffer(key).is_none()) {
            let name = Name::Closed(key.clone());
            match Document::new(key, &checked, &self.files).filter(|_| !unchecked.contains(key)) {
                Some(document) => ready.push(Ready::new(name, &self.files, None, Ok(document))),
                None => waiting.push(name),
            }
        }
        (ready, waiting)
    }

    async fn push(&mut self) -> Result<(), Failure> {
        let (mut ready, mut current) = self.sort_out();
        current.extend(ready.iter().map(|file| file.name.clone()));
        ready.retain(|file| self.published.get(&file.name).is_none_or(|old| old.basis != file.basis));
        let session = self.session.clone();
        let reports: Vec<_> =
            in_pool(move |_| ready.into_iter().filter_map(|file| file.report(&session)).collect()).await?;
        if Instant::now() < self.quiet_at && !reports.is_empty() {
            sleep_until(self.quiet_at).await;
        }
        if self.changes.has_changed().unwrap_or(true) {
            return Ok(());
        }
        // A file that has just been opened keeps its diagnostics until the new ones come.
        let is_open = |uri: &Uri| self.files.inputs.buffers.contains_key(uri.as_str());
        let gone: Vec<_> = self.published.extract_if(|name, _| !current.contains(name)).collect();
        for (name, old) in gone {
            if matches!(name, Name::Open(_)) || !(old.diagnostics.is_empty() || is_open(&old.uri)) {
                self.session.client.publish_diagnostics(old.uri, Vec::new(), None).await;
            }
        }
        if !reports.is_empty() {
            self.refresh_results();
        }
        for (name, new) in reports {
            let (client, old) = (&self.session.client, self.published.remove(&name));
            let old = match old {
                // A closed file can be reached by a new path.
                Some(old) if old.uri != new.uri => {
                    client.publish_diagnostics(old.uri, Vec::new(), None).await;
                    None
                }
                old => old,
            };
            if new.is_news_after(old.as_ref()) {
                let version = new.basis.buffer.map(|(version, _)| version);
                client.publish_diagnostics(new.uri.clone(), new.diagnostics.clone(), version).await;
            }
            self.published.insert(name, new);
        }
        Ok(())
    }

    /// The editor's answers are not waited for.
    fn refresh_results(&self) {
        if self.session.support().refreshes_hints {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if self.session.support().refreshes_lenses {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    /// A file's colours depend on other files only through which names are types.
    fn refresh_colours(&mut self) {
        if !self.session.support().refreshes_tokens {
            return;
        }
        let mut hasher = DefaultHasher::new();
        for loaded in self.followers.values().filter_map(Follower::loaded) {
            loaded.sources.types().iter().for_each(|ty| ty.name.hash(&mut hasher));
        }
        if std::mem::replace(&mut self.types, hasher.finish()) != self.types {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }
    }
}

impl Ready {
    fn new(
        name: Name,
        files: &Arc<Overlay>,
        buffer: Option<&Buffer>,
        document: Result<Document, Failure>,
    ) -> Ready {
        let basis = Basis {
            buffer: buffer.map(|buffer| (buffer.version, buffer.revision)),
            grammars: document.iter().flat_map(Document::views).map(|view| view.grammar.serial).collect(),
            pending_tests: document.iter().map(|document| document.test_queue().pending()).sum(),
            has_slow_diagnostics: document
                .iter()
                .flat_map(Document::views)
                .map(|view| view.grammar.has_slow_diagnostics())
                .collect(),
            disk_revision: files.inputs.disk_revision,
            settings: files.inputs.settings.clone(),
        };
        Ready { name, files: files.clone(), document, basis }
    }

    fn report(self, session: &Session) -> Option<(Name, Published)> {
        let convert = Converter::new(self.files, session.support());
        let uri = match &self.name {
            Name::Open(uri) => uri.parse().ok()?,
            Name::Closed(_) => convert.uri(&self.document.as_ref().ok()?.file().path),
        };
        let diagnostics = match self.document {
            Ok(document) => problems(&document)
                .into_iter()
                .map(|problem| convert.diagnostic(document.file(), problem))
                .collect(),
            Err(Failure::Unreadable(message) | Failure::Internal(message)) => {
                let (severity, source) = (Some(DiagnosticSeverity::ERROR), Some(SOURCE.into()));
                vec![Diagnostic { severity, source, ..Diagnostic::new_simple(Range::default(), message) }]
            }
        };
        Some((self.name, Published { uri, diagnostics, basis: self.basis }))
    }
}

impl Published {
    /// An open file is also published anew when it or one of its grammars has changed and its diagnostics have not.
    fn is_news_after(&self, old: Option<&Published>) -> bool {
        let is_open = self.basis.buffer.is_some();
        let Some(old) = old else { return is_open || !self.diagnostics.is_empty() };
        let is_changed = (old.basis.buffer, &old.basis.grammars) != (self.basis.buffer, &self.basis.grammars);
        old.diagnostics != self.diagnostics || (is_open && is_changed)
    }
}

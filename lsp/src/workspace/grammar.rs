//! One grammar as it changes: its latest state, and the checker that is kept from one state to the next.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use vorfeld_checker::{Analysis, Checker, FileId, Language, ReadError, Sources};

use super::Checked;
use crate::discard::Large;
use crate::files::{FileKey, ImportGraph, Overlay};
use crate::panics::{self, lock};
use crate::settings::{Cancel, Limits};

/// Below this many bytes of text, a check and the tests are usually done before the user could notice.
const SMALL_BYTES: usize = 256 << 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GrammarId {
    pub(crate) root: PathBuf,
    /// A hidden buffer has grammars of its own, in which its text counts; see [`Overlay`].
    pub(crate) hidden_buffer: Option<String>,
    /// Its files of test sentences. None unless the root is the settings file of a DELPH-IN grammar.
    suites: Option<Vec<PathBuf>>,
}

/// Why a file could not be loaded or checked, as a message for the user.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Unreadable(String),
    Internal(String),
}

pub(crate) struct Grammar {
    pub(super) id: GrammarId,
    /// The latest state, and the revision of the inputs for which it was loaded.
    latest: Mutex<Option<(Arc<GrammarState>, u64)>>,
    checker: SharedChecker,
    error_counts: ErrorCounts,
}

/// The checker's last result is held beside it, so that the next check does not wait while that is freed.
type SharedChecker = Arc<Large<Mutex<(Checker, Option<Large<Arc<Analysis>>>)>>>;

/// The number of errors in each file of a grammar, at the last check that finished.
type ErrorCounts = Arc<Mutex<FxHashMap<FileKey, usize>>>;

/// One state of a grammar, which is checked when that is first asked for.
pub(crate) struct GrammarState {
    /// Unique among all states of all grammars.
    pub(crate) serial: u64,
    pub(crate) loaded: Arc<Loaded>,
    limits: Limits,
    checker: SharedChecker,
    checked: OnceLock<Result<Arc<Checked>, Failure>>,
}

/// A grammar's parsed files, with their names and types.
pub(crate) struct Loaded {
    pub(crate) sources: Large<Arc<Sources>>,
    /// The key of each file, in the order of the files.
    keys: Vec<FileKey>,
    /// Whether these are files of a DELPH-IN grammar that no settings file includes. Only their syntax can be judged.
    pub(crate) is_stray: bool,
    error_counts: ErrorCounts,
}

impl GrammarId {
    pub(crate) fn new(root: &Path, graph: &ImportGraph, files: &Overlay) -> GrammarId {
        let suites = graph.suites_of(root).map(<[_]>::to_vec);
        GrammarId { root: root.into(), hidden_buffer: files.uncovered().map(str::to_owned), suites }
    }
}

impl Failure {
    pub(crate) fn unreadable(path: &Path, error: &ReadError) -> Failure {
        Failure::Unreadable(format!("Cannot read {}: {error}.", path.display()))
    }
}

impl Grammar {
    pub(super) fn new(id: GrammarId) -> Grammar {
        let checker = Arc::new(Large::new(Mutex::new((Checker::new(&id.root), None))));
        Grammar { id, latest: Mutex::default(), checker, error_counts: ErrorCounts::default() }
    }

    /// Gives the same state again if neither the files nor the limits have changed.
    pub(crate) fn load(&self, files: &Overlay) -> Result<Arc<GrammarState>, Failure> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (root, limits, mut latest) = (&self.id.root, files.inputs.settings.limits, lock(&self.latest));
        let last = latest.as_ref().map(|(state, _)| state);
        let (language, suites) = match &self.id.suites {
            Some(suites) => (Language::Settings, &suites[..]),
            None => (files.inputs.language(root), &[][..]),
        };
        let is_stray = language != Language::Vfg && self.id.suites.is_none();
        let sources = panics::catch(|| {
            Sources::load_as(root, language, suites, files, last.map(|last| &*last.loaded.sources))
        });
        let sources =
            sources.map_err(Failure::Internal)?.map_err(|error| Failure::unreadable(root, &error))?;
        let keys: Vec<FileKey> = sources.files().iter().map(|file| files.key(&file.path)).collect();
        let is_same = |last: &&Arc<GrammarState>| {
            Arc::ptr_eq(&last.loaded.sources, &sources) && last.loaded.keys == keys && last.limits == limits
        };
        let state = last.filter(is_same).cloned().unwrap_or_else(|| {
            let loaded = Loaded {
                sources: Large::new(sources),
                keys,
                is_stray,
                error_counts: self.error_counts.clone(),
            };
            Arc::new(GrammarState {
                serial: SERIAL.fetch_add(1, Ordering::Relaxed),
                loaded: Arc::new(loaded),
                limits,
                checker: self.checker.clone(),
                checked: OnceLock::new(),
            })
        });
        // A request that is late must not put an older state back.
        if latest.as_ref().is_none_or(|&(_, revision)| revision <= files.inputs.revision) {
            *latest = Some((state.clone(), files.inputs.revision));
        }
        Ok(state)
    }
}

impl GrammarState {
    pub(crate) fn root(&self) -> &Path {
        &self.loaded.sources.files()[0].path
    }

    /// None until a check has finished.
    pub(crate) fn checked(&self) -> Option<Result<Arc<Checked>, Failure>> {
        self.checked.get().cloned()
    }

    /// Waits for the checks of this grammar's other states, and then checks this one. None if it is cancelled.
    pub(crate) fn check(&self, cancel: &Cancel) -> Option<Result<Arc<Checked>, Failure>> {
        let (checker, last) = &mut *lock(&self.checker);
        if self.checked.get().is_some() || cancel.load(Ordering::Relaxed) {
            return self.checked();
        }
        let analysis = panics::catch(|| {
            panics::provoke("check", &self.loaded.sources.files()[0].text, cancel);
            checker.check_sources(&self.loaded.sources, cancel)
        });
        let checked = analysis.transpose()?.map_err(Failure::Internal).map(|analysis| {
            *last = Some(Large::new(analysis.clone()));
            let checked = Checked::new(self.serial, self.loaded.clone(), analysis, self.limits);
            let counts = self.loaded.keys.iter().cloned().zip(checked.error_counts.iter().copied());
            *lock(&self.loaded.error_counts) = counts.collect();
            Arc::new(checked)
        });
        Some(self.checked.get_or_init(|| checked).clone())
    }
}

impl Loaded {
    pub(crate) fn key(&self, file: FileId) -> &FileKey {
        &self.keys[file.0 as usize]
    }

    pub(crate) fn keys(&self) -> &[FileKey] {
        &self.keys
    }

    pub(crate) fn file_id(&self, key: &FileKey) -> Option<FileId> {
        self.sources.file_ids().find(|&file| self.key(file) == key)
    }

    pub(crate) fn is_small(&self) -> bool {
        self.sources.files().iter().map(|file| file.text.len()).sum::<usize>() < SMALL_BYTES
    }

    pub(super) fn last_error_count(&self, file: FileId) -> usize {
        lock(&self.error_counts).get(self.key(file)).copied().unwrap_or(0)
    }
}

//! The files as they look with the editor's buffers laid over the disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use vorfeld_checker::{Disk, File, FileText, Files, Language, ReadError};
use vorfeld_syntax::nfc;

use super::{Buffer, FileCache, Inputs, version};
use crate::panics::lock;

/// The same for all paths that name one file, whether it has been saved yet or not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileKey(PathBuf);

impl FileKey {
    pub(crate) fn of(path: &Path) -> FileKey {
        FileKey::of_identity(identity(path))
    }

    fn of_identity(path: PathBuf) -> FileKey {
        FileKey(path.to_str().map(|text| nfc(text).into_owned().into()).unwrap_or(path))
    }
}

fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(unsaved).unwrap_or_else(|| Disk.identity(path))
}

/// A file can be open in several buffers, for instance through a symbolic link. The one that was last opened, edited
/// or saved *hides* the others. A hidden buffer is seen only in the overlay that [`Overlay::seen_from`] makes for it.
#[derive(Clone)]
pub(crate) struct Overlay {
    pub(crate) inputs: Arc<Inputs>,
    cache: Arc<FileCache>,
    /// The buffers of each open file. The first hides the others.
    open: FxHashMap<FileKey, Vec<Arc<Buffer>>>,
    /// The URI of the hidden buffer that this overlay was made for.
    uncovered: Option<String>,
    /// Loading a grammar asks for the identity of each file several times.
    identities: Arc<Mutex<FxHashMap<PathBuf, PathBuf>>>,
}

impl Overlay {
    pub(crate) fn new(inputs: Arc<Inputs>, cache: Arc<FileCache>) -> Overlay {
        let mut buffers: Vec<&Arc<Buffer>> = inputs.buffers.values().collect();
        buffers.sort_by_key(|buffer| std::cmp::Reverse(buffer.revision));
        let mut open: FxHashMap<FileKey, Vec<Arc<Buffer>>> = FxHashMap::default();
        for buffer in buffers {
            open.entry(FileKey::of(&buffer.path)).or_default().push(buffer.clone());
        }
        Overlay { inputs, cache, open, uncovered: None, identities: Arc::default() }
    }

    /// The overlay in which the buffer with this URI, if there is one, is the text of its file.
    pub(crate) fn seen_from(self: &Arc<Self>, uri: &str) -> Arc<Overlay> {
        let hides = |buffers: &[Arc<Buffer>]| buffers[1..].iter().any(|buffer| buffer.uri == uri);
        let Some((key, _)) = self.open.iter().find(|(_, buffers)| hides(buffers)) else {
            return self.clone();
        };
        let mut overlay = Overlay { uncovered: Some(uri.into()), ..Overlay::clone(self) };
        overlay.open.entry(key.clone()).or_default().sort_by_key(|buffer| buffer.uri != uri);
        Arc::new(overlay)
    }

    pub(crate) fn uncovered(&self) -> Option<&str> {
        self.uncovered.as_deref()
    }

    /// As [`FileKey::of`], with the links as they were when the path was first asked about.
    pub(crate) fn key(&self, path: &Path) -> FileKey {
        FileKey::of_identity(self.identity(path))
    }

    /// The buffer whose text the file has here.
    pub(crate) fn buffer(&self, key: &FileKey) -> Option<&Buffer> {
        self.open.get(key).map(|buffers| &*buffers[0])
    }

    /// The file's other buffers.
    pub(crate) fn hidden(&self, key: &FileKey) -> &[Arc<Buffer>] {
        self.open.get(key).map_or(&[], |buffers| &buffers[1..])
    }

    pub(super) fn open_files(&self) -> impl Iterator<Item = (FileKey, PathBuf)> {
        self.open.iter().map(|(key, buffers)| (key.clone(), buffers[0].path.clone()))
    }

    pub(crate) fn file(&self, path: &Path) -> Result<Arc<File>, ReadError> {
        self.parse(path, self.inputs.language(path), None)
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        version::read(path, Language::Vfg, self.buffer(&self.key(path)))
    }

    fn read_declared(&self, path: &Path) -> Result<FileText, ReadError> {
        version::read(path, Language::Tdl, self.buffer(&self.key(path)))
    }

    fn exists(&self, path: &Path) -> bool {
        Disk.exists(path) || self.buffer(&self.key(path)).is_some()
    }

    fn parse(&self, path: &Path, language: Language, _: Option<&Arc<File>>) -> Result<Arc<File>, ReadError> {
        let buffer = self.buffer(&self.key(path));
        let hidden = self.uncovered.clone().filter(|uri| buffer.is_some_and(|buffer| buffer.uri == *uri));
        self.cache.parse((path.into(), language, hidden), buffer, self.inputs.revision)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        if let Some(known) = lock(&self.identities).get(path) {
            return known.clone();
        }
        let identity = identity(path);
        lock(&self.identities).insert(path.into(), identity.clone());
        identity
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        Disk.list(folder)
    }
}

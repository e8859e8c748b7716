//! All that the editor has told the server, and the files as they look with its buffers laid over the disk.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_checker::{Disk, FileText, Files, ReadError};
use vorfeld_syntax::nfc;

use super::Buffer;
use crate::settings::Settings;

/// Cheap to clone, so that each request keeps the state in which it was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// Grows with every change.
    pub(crate) revision: u64,
    /// Grows whenever files may have come, gone or changed on disk.
    pub(crate) disk_revision: u64,
    pub(crate) buffers: BTreeMap<PathBuf, Arc<Buffer>>,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) settings: Settings,
}

/// The same for all paths that name one file, whether it has been saved yet or not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileKey(String);

impl FileKey {
    pub(crate) fn of(path: &Path) -> FileKey {
        FileKey(nfc(&identity(path).to_string_lossy()).into_owned())
    }
}

fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(unsaved).unwrap_or_else(|| Disk.identity(path))
}

pub(crate) struct Overlay<'a> {
    open: FxHashMap<FileKey, (&'a Path, &'a Buffer)>,
}

impl<'a> Overlay<'a> {
    pub(crate) fn new(inputs: &'a Inputs) -> Self {
        let open = inputs.buffers.iter().map(|(path, buffer)| (FileKey::of(path), (&**path, &**buffer)));
        Overlay { open: open.collect() }
    }

    pub(crate) fn buffer(&self, key: &FileKey) -> Option<&'a Buffer> {
        self.open.get(key).map(|&(_, buffer)| buffer)
    }

    pub(crate) fn open_files(&self) -> impl Iterator<Item = (&FileKey, &'a Path)> {
        self.open.iter().map(|(key, &(path, _))| (key, path))
    }
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        match self.buffer(&FileKey::of(path)) {
            Some(buffer) => Ok(FileText { text: buffer.text(), ..FileText::from("") }),
            None => Disk.read(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        Disk.list(folder)
    }
}

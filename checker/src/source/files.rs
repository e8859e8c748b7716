//! How the checker reads files. It does so only through [`Files`], so an editor can put its unsaved buffers in
//! place of the disk.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use rustc_hash::FxHashMap;
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::{Change, DecodeError, Decoded, Encoding, decode, decode_declared};

use super::{File, Language};

pub trait Files {
    fn read(&self, path: &Path) -> Result<FileText, ReadError>;

    /// Reads a file that may name its encoding in a `coding:` line.
    fn read_declared(&self, path: &Path) -> Result<FileText, ReadError> {
        self.read(path)
    }

    /// Whether there is such a file.
    fn exists(&self, path: &Path) -> bool {
        self.read_declared(path).is_ok()
    }

    /// Reads and parses a file. `previous` is its last state, which is given back if nothing has changed.
    ///
    /// An editor knows what was edited, and overrides this to spare the comparison of the two texts.
    fn parse(
        &self,
        path: &Path,
        language: Language,
        previous: Option<&Arc<File>>,
    ) -> Result<Arc<File>, ReadError> {
        let new = if language == Language::Vfg { self.read(path) } else { self.read_declared(path) }?;
        let previous = previous.filter(|old| old.language == language);
        if new.text.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        if let Some(old) = previous
            && (&old.text, old.encoding, old.guessed) == (&new.text, new.encoding, new.guessed)
        {
            return Ok(old.clone());
        }
        let previous = previous.map(|old| (&**old, Change::between(&old.text, &new.text)));
        let file = File::unless_cancelled(path.into(), language, new, previous, &|| self.is_cancelled());
        file.map(Arc::new).ok_or(ReadError::Cancelled)
    }

    /// Asked often while files are parsed. Once it is true, loading ends with [`ReadError::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }

    /// A path that is the same for all paths that name one file.
    fn identity(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    /// The names of the files in a folder, for correcting a misspelt import.
    fn list(&self, _folder: &Path) -> Vec<String> {
        Vec::new()
    }
}

/// The text of a file, and how to write it back.
#[derive(Clone, Debug)]
pub struct FileText {
    pub text: Arc<str>,
    pub encoding: Encoding,
    /// Whether the encoding is a guess, of which the user should be told.
    pub guessed: bool,
}

impl From<&str> for FileText {
    fn from(text: &str) -> Self {
        FileText { text: text.into(), encoding: Encoding::Utf8 { bom: false }, guessed: false }
    }
}

/// Displays as a clause that can follow "cannot read FILE: ".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    NotFound,
    Folder,
    NotAFile,
    TooLarge,
    Unreadable(String),
    Cancelled,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::NotFound => write!(f, "there is no such file"),
            ReadError::Folder => write!(f, "it is a folder, not a file"),
            ReadError::NotAFile => write!(f, "it is a device or a pipe, not an ordinary file"),
            ReadError::TooLarge => write!(f, "it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
            ReadError::Unreadable(cause) => write!(f, "{cause}"),
            ReadError::Cancelled => write!(f, "reading it was cancelled"),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => ReadError::NotFound,
            io::ErrorKind::PermissionDenied => {
                ReadError::Unreadable("you have no permission to read it".into())
            }
            _ => ReadError::Unreadable(error.to_string()),
        }
    }
}

/// The file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Disk {
    fn read_with(
        path: &Path,
        decode: fn(&[u8]) -> Result<Decoded, DecodeError>,
    ) -> Result<FileText, ReadError> {
        // Opening a pipe would block, so the kind of file is checked first.
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(ReadError::Folder);
        }
        if !metadata.is_file() {
            return Err(ReadError::NotAFile);
        }
        let limit = MAX_FILE_BYTES as u64;
        if metadata.len() > limit {
            return Err(ReadError::TooLarge);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        fs::File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limit {
            return Err(ReadError::TooLarge);
        }
        let decoded = decode(&bytes).map_err(|error| ReadError::Unreadable(error.to_string()))?;
        Ok(FileText { text: decoded.text.into(), encoding: decoded.encoding, guessed: decoded.guessed })
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        Disk::read_with(path, decode)
    }

    fn read_declared(&self, path: &Path) -> Result<FileText, ReadError> {
        Disk::read_with(path, decode_declared)
    }

    fn exists(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path)
            .unwrap_or_else(|_| normalize(&std::path::absolute(path).unwrap_or(path.into())))
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }
}

/// Files that exist only in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory(FxHashMap<PathBuf, FileText>);

impl Memory {
    pub fn insert(&mut self, path: impl AsRef<Path>, text: &str) {
        self.0.insert(normalize(path.as_ref()), text.into());
    }

    pub fn with(mut self, path: impl AsRef<Path>, text: &str) -> Self {
        self.insert(path, text);
        self
    }
}

impl Files for Memory {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        self.0.get(&normalize(path)).cloned().ok_or(ReadError::NotFound)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let folder = normalize(folder);
        let inside = self.0.keys().filter(|path| path.parent() == Some(&folder));
        inside.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())).collect()
    }
}

/// Removes `.` and `folder/..` without asking the file system.
pub(super) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normal.pop();
            }
            _ => normal.push(component),
        }
    }
    normal
}

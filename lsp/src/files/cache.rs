//! Parses each state of a file once, for all grammars and requests that need it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use vorfeld_checker::{File, Language, ReadError};
use vorfeld_syntax::limits::MAX_FILE_BYTES;

use super::Buffer;
use super::version::{Version, read};
use crate::discard::discard;
use crate::panics::lock;

/// A path, the language in which it is read, and the URI of its buffer if another buffer of the same file hides that.
type Name = (PathBuf, Language, Option<String>);

/// Each file has a lock of its own, so that parsing a large one holds up no other.
#[derive(Default)]
pub(crate) struct FileCache(Mutex<FxHashMap<Name, Arc<Mutex<Option<Parsed>>>>>);

struct Parsed {
    file: Arc<File>,
    version: Version,
    /// The revision of the inputs for which it was parsed.
    revision: u64,
}

impl FileCache {
    /// The text is the buffer's if there is one. For as long as the text stays the same, so does the `Arc`.
    pub(super) fn parse(
        &self,
        name: Name,
        buffer: Option<&Buffer>,
        revision: u64,
    ) -> Result<Arc<File>, ReadError> {
        let (path, language) = (name.0.clone(), name.1);
        let slot = lock(&self.0).entry(name).or_default().clone();
        let mut slot = lock(&slot);
        let version = Version::of(&path, buffer)?;
        if let Some(old) = slot.as_ref().filter(|old| old.version.still_holds(version)) {
            return Ok(old.file.clone());
        }
        let new = read(&path, language, buffer)?;
        if new.text.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        let file = match slot.as_ref() {
            Some(Parsed { file, .. })
                if (file.encoding, file.guessed) == (new.encoding, new.guessed) && file.text == new.text =>
            {
                file.clone()
            }
            Some(old) => {
                let change = old.version.change(&old.file.text, &new.text, buffer);
                Arc::new(File::new(path, language, new, Some((&old.file, change))))
            }
            None => Arc::new(File::new(path, language, new, None)),
        };
        // A request that is late must not put an older text back.
        if slot.as_ref().is_none_or(|old| old.revision <= revision) {
            *slot = Some(Parsed { file: file.clone(), version, revision });
        }
        Ok(file)
    }

    /// Forgets the files that are not open, and that no grammar or request holds.
    pub(crate) fn forget_unused(&self, is_open: impl Fn(&Path) -> bool) {
        let is_unused = |(path, ..): &Name, slot: &mut Arc<Mutex<Option<Parsed>>>| {
            Arc::strong_count(slot) == 1
                && !is_open(path)
                && lock(slot).as_ref().is_none_or(|parsed| Arc::strong_count(&parsed.file) == 1)
        };
        let unused: Vec<_> = lock(&self.0).extract_if(is_unused).collect();
        discard(unused);
    }
}

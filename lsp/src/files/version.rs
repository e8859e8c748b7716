//! Tells whether a file has changed, without reading it.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use vorfeld_checker::{Disk, FileText, Files, Language, ReadError};
use vorfeld_syntax::Change;

use super::buffer::{Buffer, TextId};

/// The coarsest step in which file systems count time. A second write within it may leave no trace.
const CLOCK_STEP: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug)]
pub(super) enum Version {
    Open(TextId),
    /// `is_recent` if the file had only just been written when this was noted.
    Saved {
        stamp: Stamp,
        is_recent: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    /// On Unix, the inode and the time of its last change, which no program can set back.
    inode: (u64, i64, i64),
}

impl Version {
    /// The version of the buffer if there is one, or else of the file on disk. It must be taken before reading.
    pub(super) fn of(path: &Path, buffer: Option<&Buffer>) -> Result<Version, ReadError> {
        if let Some(buffer) = buffer {
            return Ok(Version::Open(buffer.id()));
        }
        let file = fs::metadata(path)?;
        #[cfg(unix)]
        let inode = {
            use std::os::unix::fs::MetadataExt;
            (file.ino(), file.ctime(), file.ctime_nsec())
        };
        #[cfg(not(unix))]
        let inode = (0, 0, 0);
        let modified = file.modified().ok();
        let is_near = |time: SystemTime| time.elapsed().unwrap_or_else(|ahead| ahead.duration()) < CLOCK_STEP;
        Ok(Version::Saved {
            stamp: Stamp { modified, length: file.len(), inode },
            is_recent: modified.is_none_or(is_near),
        })
    }

    /// Whether the text that was read at this version is certainly still that of a `later` one.
    pub(super) fn still_holds(self, later: Version) -> bool {
        match (self, later) {
            (Version::Open(old), Version::Open(new)) => old == new,
            (Version::Saved { stamp: old, is_recent }, Version::Saved { stamp: new, .. }) => {
                old == new && !is_recent
            }
            _ => false,
        }
    }

    pub(super) fn stamp(self) -> Option<Stamp> {
        if let Version::Saved { stamp, .. } = self { Some(stamp) } else { None }
    }

    /// What has changed from the `old` text of this version to the `new` one, which is the buffer's if there is one.
    pub(super) fn change(self, old: &str, new: &str, buffer: Option<&Buffer>) -> Change {
        let known = if let Version::Open(id) = self {
            buffer.and_then(|buffer| buffer.change_since(id))
        } else {
            None
        };
        known.unwrap_or_else(|| Change::between(old, new))
    }
}

pub(super) fn read(path: &Path, language: Language, buffer: Option<&Buffer>) -> Result<FileText, ReadError> {
    match buffer {
        Some(buffer) => Ok(FileText { text: buffer.text(), ..FileText::from("") }),
        None if language == Language::Vfg => Disk.read(path),
        None => Disk.read_declared(path),
    }
}

//! Writes files so that they are never left half written.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use vorfeld_checker::{Disk, Files};
use vorfeld_syntax::{Encoding, encode};

use super::unreadable;
use crate::output::{Failure, Result};

pub fn unwritable(path: &Path, why: impl Display) -> Failure {
    Failure::new(format!("cannot write {}: {why}", path.display()))
}

/// Replaces the text that was read from a file, in the encoding that it had.
pub fn rewrite(path: &Path, old: &str, new: &str) -> Result<()> {
    let source = Disk.read(path).map_err(|why| unreadable(path, why))?;
    if *source.text != *old {
        return Err(unwritable(path, "it was changed meanwhile, so it is left as it is"));
    }
    write(path, new, source.encoding)
}

pub fn write(path: &Path, text: &str, encoding: Encoding) -> Result<()> {
    let bytes = encode(text, encoding).map_err(|why| unwritable(path, why))?;
    replace(path, &bytes).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => unwritable(path, "its folder does not exist"),
        io::ErrorKind::PermissionDenied => {
            unwritable(path, "you have no permission to change it or its folder")
        }
        _ => unwritable(path, cause),
    })
}

/// Writes a new file beside the old one and renames it. A symbolic link stays, and its target is replaced.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = target.parent().unwrap_or(&target);
    // Made like any other file, so that a new one gets the usual permissions.
    let mut file =
        tempfile::Builder::new().prefix(".vorfeld").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&target).map(drop).map_err(|failed| failed.error)
}

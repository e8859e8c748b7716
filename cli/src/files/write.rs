//! Writes files and folders so that they are never left half written.

use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use vorfeld_checker::{Disk, Files};
use vorfeld_syntax::{Encoding, encode};

use super::unreadable;
use crate::output::{Failure, Result};

/// The longest chain of symbolic links that Linux follows.
const MAX_LINKS: usize = 40;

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
    replace(path, &bytes).map_err(|cause| failure(path, cause))
}

pub(super) fn failure(path: &Path, cause: io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::NotFound => unwritable(path, "its folder does not exist"),
        io::ErrorKind::PermissionDenied => {
            unwritable(path, "you have no permission to change it or its folder")
        }
        _ => unwritable(path, cause),
    }
}

/// The folder in which `path` lies or will lie, once its links are followed.
pub(super) fn parent_folder(path: &Path) -> io::Result<PathBuf> {
    let target = folder_target(path)?;
    Ok(target.parent().unwrap_or(&target).into())
}

fn folder_target(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| follow_links(path.components().as_path()))
}

/// Has `fill` write a new folder beside the old one, and puts it in the old one's place.
pub(super) fn replace_folder(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    let target = folder_target(path)?;
    let work = tempfile::Builder::new().prefix(".vorfeld").tempdir_in(parent_folder(path)?)?;
    let (new, aside) = (work.path().join("new"), work.path().join("old"));
    fs::create_dir(&new)?;
    fill(&new)?;
    let Ok(old) = fs::metadata(&target) else { return fs::rename(&new, &target) };
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    fs::set_permissions(&new, old.permissions())?;
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, &new, CWD, &target, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    // Where two folders cannot be exchanged in one step, the old one is kept until the new one is in place.
    fs::rename(&target, &aside)?;
    fs::rename(&new, &target).map_err(|cause| match fs::rename(&aside, &target) {
        Ok(()) => cause,
        Err(_) => io::Error::other(format!("{cause}; the old one is in {}", work.keep().display())),
    })
}

/// Writes a new file beside the old one and renames it. A symbolic link stays, and its target is replaced.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = follow_links(path)?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = target.parent().unwrap_or(&target);
    // Made like any other file, so that a new one gets the usual permissions.
    let mut file =
        tempfile::Builder::new().prefix(".vorfeld").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = &old {
        // The owner comes first, since changing it clears some permissions.
        copy_owner(old, file.as_file());
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    if old.is_some() && hard_links(&target).is_ok_and(|links| links > 1) {
        return overwrite(&target, bytes, file);
    }
    file.persist(&target).map(drop).map_err(|failed| failed.error)
}

/// A rename would leave a file's other names with the old text, so a file with hard links is overwritten. Until
/// that has succeeded, `copy` holds the whole new text.
fn overwrite(target: &Path, bytes: &[u8], copy: NamedTempFile) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let written =
        file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64)).and_then(|()| file.sync_all());
    written.or_else(|cause| {
        let (_, kept) = copy.keep()?;
        Err(io::Error::other(format!("{cause}; its whole text is in {}", kept.display())))
    })
}

/// Where a chain of symbolic links ends. Unlike [`fs::canonicalize`], it needs no file to be there.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = path.parent().unwrap_or(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("it is a symbolic link that leads in a circle"))
}

/// Only root may give a file away, but anyone may choose among their own groups.
#[cfg(unix)]
fn copy_owner(old: &Metadata, new: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn copy_owner(_old: &Metadata, _new: &File) {}

#[cfg(unix)]
fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&fs::metadata(path)?))
}

#[cfg(windows)]
fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(winapi_util::file::information(File::open(path)?)?.number_of_links())
}

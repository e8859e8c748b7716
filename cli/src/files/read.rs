//! Reads and checks grammars.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use vorfeld_checker::{Analysis, Disk, FileText, Files};

use super::refuse_foreign;
use crate::output::{Failure, Result, diagnostics, terminal};

pub fn unreadable(path: &Path, why: impl Display) -> Failure {
    Failure::new(format!("cannot read {}: {why}", path.display()))
}

pub fn note_guess(path: &Path) {
    terminal::note(&format!(
        "{} is not Unicode; its encoding was guessed to be Windows-1252",
        path.display()
    ));
}

pub fn read(path: &Path) -> Result<FileText> {
    refuse_foreign(path)?;
    let source = Disk.read(path).map_err(|why| unreadable(path, why))?;
    if source.guessed {
        note_guess(path);
    }
    Ok(source)
}

/// A folder stands for the settings file of the DELPH-IN grammar in it.
pub fn root_file(path: &Path) -> PathBuf {
    ["ace/config.tdl", "config.tdl"]
        .map(|name| path.join(name))
        .into_iter()
        .find(|it| it.is_file())
        .unwrap_or(path.into())
}

pub fn check(path: &Path) -> Result<Arc<Analysis>> {
    // It keeps the latest grammar until the process ends, since freeing a large one takes long.
    static LATEST: Mutex<Option<Arc<Analysis>>> = Mutex::new(None);
    let keep = |analysis| *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = analysis;
    let path = &root_file(path);
    refuse_foreign(path)?;
    keep(None);
    let analysis = vorfeld_checker::check(path, &Disk).map_err(|why| unreadable(path, why))?;
    keep(Some(analysis.clone()));
    analysis.files().iter().filter(|file| file.guessed).for_each(|file| note_guess(&file.path));
    Ok(analysis)
}

/// `what` is the command or flag that needs one.
pub fn require_vfg(analysis: &Analysis, what: &str) -> Result<()> {
    match analysis.is_tdl() {
        true => Err(Failure::new(format!("{what} works only with .vfg grammars, and this one is in TDL"))),
        false => Ok(()),
    }
}

/// Checks a grammar in order to run it, and reports its errors and warnings on standard error.
pub fn load(path: &Path) -> Result<Arc<Analysis>> {
    check(path).inspect(|analysis| diagnostics::show_briefly(analysis, path))
}

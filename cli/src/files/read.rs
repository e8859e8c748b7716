//! Reads and checks grammars.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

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

pub fn check(path: &Path) -> Result<Arc<Analysis>> {
    refuse_foreign(path)?;
    let analysis = vorfeld_checker::check(path, &Disk).map_err(|why| unreadable(path, why))?;
    analysis.files().iter().filter(|file| file.guessed).for_each(|file| note_guess(&file.path));
    Ok(analysis)
}

/// Checks a grammar in order to run it, and reports its errors and warnings on standard error.
pub fn load(path: &Path) -> Result<Arc<Analysis>> {
    check(path).inspect(|analysis| diagnostics::show_briefly(analysis, path))
}

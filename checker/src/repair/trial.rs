//! Compiles a grammar with one change, without touching a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::Change;
use crate::analysis::{Analysis, Checker};
use crate::compile::Compilation;
use crate::diagnostic::{Fix, Severity, apply_fixes};
use crate::source::{DeclarationKind, File, FileText, Files, Language, ReadError, Sources};

/// The grammar's files as they were read, but for the changed one.
struct Changed<'a> {
    files: &'a FxHashMap<PathBuf, Arc<File>>,
    text: (&'a Path, Arc<str>),
}

impl Files for Changed<'_> {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        let file = self.files.get(&self.identity(path)).ok_or(ReadError::NotFound)?;
        let text = if file.path == self.text.0 { &self.text.1 } else { &file.text };
        Ok(FileText { text: text.clone(), encoding: file.encoding, guessed: file.guessed })
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let folder = self.identity(folder);
        let inside = self.files.keys().filter(|path| path.parent() == Some(&folder));
        inside.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())).collect()
    }
}

pub(super) struct Bench<'a> {
    analysis: &'a Analysis,
    files: FxHashMap<PathBuf, Arc<File>>,
}

impl<'a> Bench<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let files = analysis
            .files()
            .iter()
            .map(|file| (crate::source::Memory::default().identity(&file.path), file.clone()));
        Bench { analysis, files: files.collect() }
    }

    /// Roughly what compiling a change takes, in microseconds. Much depends on a type or a template, and little
    /// on an entry or a rule.
    pub fn cost(&self, kind: DeclarationKind) -> usize {
        let each = match kind {
            _ if self.analysis.is_tdl() => 6,
            DeclarationKind::Rule | DeclarationKind::Start | DeclarationKind::Order => 2,
            _ if kind.is_entry() => 2,
            _ => 12,
        };
        200 + each * self.analysis.declaration_count()
    }

    fn sources(&self, change: &Change) -> Option<Arc<Sources>> {
        let fix = Fix::of("", change.edits.iter().cloned());
        let (file, text) = apply_fixes(self.analysis, [&fix]).texts.pop()?;
        let files = Changed { files: &self.files, text: (&self.analysis.file(file).path, text.into()) };
        let suites = self.analysis.files().iter().filter(|file| file.language == Language::Suite);
        let suites: Vec<PathBuf> = suites.map(|file| file.path.clone()).collect();
        let sources = Sources::load_with_suites(
            &self.analysis.files()[0].path,
            &suites,
            &files,
            Some(self.analysis.sources()),
        )
        .ok()?;
        // The tests are known by their places among the declarations.
        let has_same_files =
            sources.files().iter().map(|it| &it.path).eq(self.analysis.files().iter().map(|it| &it.path));
        let is_alike = has_same_files && sources.declaration_count() == self.analysis.declaration_count();
        (is_alike && !sources.declaration(change.decl).is_broken()).then_some(sources)
    }

    /// `None` if the changed text cannot be read.
    pub fn compile(&self, change: &Change, cancel: &AtomicBool) -> Option<Compilation> {
        Compilation::new(&self.sources(change)?, Some(self.analysis), cancel).filter(|it| !it.is_unfinished())
    }

    /// `None` also if the changed grammar has more errors, such as a loop that may not end.
    pub fn check(&self, change: &Change, cancel: &AtomicBool) -> Option<Arc<Analysis>> {
        let checked =
            Checker::new(&self.analysis.files()[0].path).check_sources(&self.sources(change)?, cancel)?;
        let errors = |analysis: &Analysis| {
            analysis.diagnostics().iter().filter(|it| it.severity == Severity::Error).count()
        };
        (errors(&checked) <= errors(self.analysis)).then_some(checked)
    }
}

//! A file, seen through each grammar that it is part of.
//!
//! An imported file means nothing alone: its types may be declared by its importer, and its tests may need
//! the importer's words. So it is only ever judged within whole grammars, and where they disagree,
//! [`Document::shows`] decides.

use std::sync::Arc;

use vorfeld_checker::suite::{Outcome, Verdict};
use vorfeld_checker::{Analysis, DeclId, Declaration, Diagnostic, File, FileId, Severity, Sources};

use super::{Checked, Loaded, TestQueue};
use crate::files::{FileKey, Overlay};

/// How far a grammar has been read: [`Loaded`] or [`Checked`].
pub(crate) trait Stage {
    fn loaded(&self) -> &Loaded;

    /// The number of errors in a file, as far as it is known at this stage.
    fn error_count(&self, file: FileId) -> usize;
}

impl Stage for Loaded {
    fn loaded(&self) -> &Loaded {
        self
    }

    fn error_count(&self, file: FileId) -> usize {
        self.last_error_count(file)
    }
}

impl Stage for Checked {
    fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    fn error_count(&self, file: FileId) -> usize {
        self.error_counts[file.0 as usize]
    }
}

pub(crate) struct Document<S = Checked> {
    /// Never empty. Names are looked up in the first, in which the file has the fewest errors.
    views: Vec<View<S>>,
}

/// The file within one grammar.
pub(crate) struct View<S = Checked> {
    pub(crate) grammar: Arc<S>,
    pub(crate) file: FileId,
    root: Root,
}

/// What the grammar's root is to the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Root {
    Itself,
    OpenImporter,
    ClosedImporter,
}

const ROOT: FileId = FileId(0);

impl<S: Stage> Document<S> {
    /// None if the file is in none of the grammars.
    pub(crate) fn new(key: &FileKey, grammars: &[Arc<S>], files: &Overlay) -> Option<Self> {
        let view = |grammar: &Arc<S>| {
            let file = grammar.loaded().file_id(key)?;
            let root = match files.buffer(grammar.loaded().key(ROOT)) {
                _ if file == ROOT => Root::Itself,
                Some(_) => Root::OpenImporter,
                None => Root::ClosedImporter,
            };
            Some(View { grammar: grammar.clone(), file, root })
        };
        let mut views: Vec<View<S>> = grammars.iter().filter_map(view).collect();
        views.sort_by_cached_key(|View { grammar, file, root }| {
            (grammar.error_count(*file), *root, grammar.loaded().key(ROOT).clone())
        });
        (!views.is_empty()).then_some(Document { views })
    }

    pub(crate) fn views(&self) -> &[View<S>] {
        &self.views
    }

    pub(crate) fn view(&self) -> &View<S> {
        &self.views[0]
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        &self.view().grammar.loaded().sources
    }

    /// See [`Loaded::is_stray`]. What its types and entries say cannot be known then.
    pub(crate) fn is_stray(&self) -> bool {
        self.view().grammar.loaded().is_stray
    }

    pub(crate) fn file(&self) -> &Arc<File> {
        &self.sources().files()[self.view().file.0 as usize]
    }

    pub(crate) fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.sources().declarations_in(self.view().file)
    }

    pub(crate) fn declaration_at(&self, offset: u32) -> Option<Declaration<'_>> {
        self.sources().declaration_at(self.view().file, offset)
    }
}

impl Document<Checked> {
    /// The same document for the features that need no check.
    pub(crate) fn loaded(&self) -> Document<Loaded> {
        let view =
            |view: &View| View { grammar: view.grammar.loaded.clone(), file: view.file, root: view.root };
        Document { views: self.views.iter().map(view).collect() }
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        self.view().analysis()
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.view().tests().map(|test| self.analysis().declaration(test))
    }

    /// The file's tests, in each of its grammars.
    pub(crate) fn test_queue(&self) -> TestQueue {
        let mut test_queue = TestQueue::default();
        self.views.iter().for_each(|view| test_queue.add(&view.grammar, view.tests()));
        test_queue
    }

    /// Whether to show what one grammar finds wrong with the file, although another does not.
    pub(crate) fn shows(&self, view: &View, severity: Severity) -> bool {
        match view.root {
            Root::Itself => false,
            Root::OpenImporter => true,
            Root::ClosedImporter => {
                severity == Severity::Error && self.views.iter().all(|view| view.root != Root::Itself)
            }
        }
    }

    /// The outcome to show for a test, with the grammar that gave it. None while that is not yet known.
    pub(crate) fn outcome(&self, test: &Declaration) -> Option<(&View, &Outcome)> {
        let known =
            || self.views.iter().filter_map(|view| Some((view, view.grammar.outcome(view.same(test))?)));
        let fails = |outcome: &Outcome| matches!(outcome.verdict, Verdict::Failed | Verdict::Stopped(_));
        (known().find(|(view, outcome)| fails(outcome) && self.shows(view, Severity::Error)))
            .or_else(|| known().find(|(_, outcome)| outcome.passed()))
            .or_else(|| known().next().filter(|_| known().count() == self.views.len()))
    }

    /// The grammar whose outcome is shown for a test, or the first while there is none.
    pub(crate) fn view_of(&self, test: &Declaration) -> &View {
        self.outcome(test).map_or(self.view(), |(view, _)| view)
    }
}

impl View {
    pub(crate) fn analysis(&self) -> &Analysis {
        &self.grammar.analysis
    }

    /// The id in this grammar of a declaration from another view of the same file.
    pub(crate) fn same(&self, decl: &Declaration) -> DeclId {
        DeclId { file: self.file, index: decl.id.index }
    }

    /// The diagnostics in the file.
    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.grammar.diagnostics().filter(|diagnostic| diagnostic.place.file == self.file)
    }

    /// The file name of the grammar's root.
    pub(crate) fn grammar_name(&self) -> String {
        self.analysis().file(ROOT).path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn tests(&self) -> impl Iterator<Item = DeclId> {
        self.grammar.tests().filter(|test| test.file == self.file)
    }
}

//! A file, seen through each grammar that it is part of.
//!
//! An imported file means nothing alone: its types may be declared by its importer, and its tests may need
//! the importer's words. So it is only ever judged within whole grammars, and where they disagree,
//! [`Document::heeds`] decides.

use std::sync::Arc;

use vorfeld_checker::suite::{Outcome, Verdict};
use vorfeld_checker::{Analysis, DeclId, Declaration, Diagnostic, File, FileId, Severity};

use super::{Agenda, Checked, FileKey, Overlay};

#[derive(Clone)]
pub(crate) struct Document {
    /// Never empty. The first is the one in which names are looked up.
    views: Vec<View>,
}

#[derive(Clone)]
pub(crate) struct View {
    pub(crate) grammar: Arc<Checked>,
    pub(crate) file: FileId,
    standing: Standing,
}

/// What the grammar's root is to the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Itself,
    OpenImporter,
    ClosedImporter,
}

const ROOT: FileId = FileId(0);

impl Document {
    /// None if the file is in none of the grammars.
    pub(super) fn new(key: &FileKey, grammars: &[Arc<Checked>], files: &Overlay) -> Option<Document> {
        let view = |grammar: &Arc<Checked>| {
            let file = grammar.file_id(key)?;
            let standing = match files.buffer(grammar.key(ROOT)) {
                _ if file == ROOT => Standing::Itself,
                Some(_) => Standing::OpenImporter,
                None => Standing::ClosedImporter,
            };
            Some(View { grammar: grammar.clone(), file, standing })
        };
        let mut views: Vec<View> = grammars.iter().filter_map(view).collect();
        views.sort_by_cached_key(|view| (view.error_count(), view.standing, view.grammar.key(ROOT).clone()));
        (!views.is_empty()).then_some(Document { views })
    }

    pub(crate) fn views(&self) -> &[View] {
        &self.views
    }

    pub(crate) fn view(&self) -> &View {
        &self.views[0]
    }

    pub(crate) fn key(&self) -> &FileKey {
        self.view().grammar.key(self.view().file)
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        self.view().analysis()
    }

    pub(crate) fn file(&self) -> &Arc<File> {
        &self.analysis().files()[self.view().file.0 as usize]
    }

    pub(crate) fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.analysis().declarations_in(self.view().file)
    }

    pub(crate) fn declaration_at(&self, offset: u32) -> Option<Declaration<'_>> {
        self.analysis().declaration_at(self.view().file, offset)
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.view().tests().map(|test| self.analysis().declaration(test))
    }

    /// The file's tests, in each of its grammars.
    pub(crate) fn agenda(&self) -> Agenda {
        let mut agenda = Agenda::default();
        self.views.iter().for_each(|view| agenda.add(&view.grammar, view.tests()));
        agenda
    }

    /// Whether to show what one grammar finds wrong with the file, although another does not.
    pub(crate) fn heeds(&self, view: &View, severity: Severity) -> bool {
        match view.standing {
            Standing::Itself => false,
            Standing::OpenImporter => true,
            Standing::ClosedImporter => {
                severity == Severity::Error && self.views.iter().all(|view| view.standing != Standing::Itself)
            }
        }
    }

    /// The outcome to show for a test, with the grammar that gave it. None while that is still open.
    pub(crate) fn outcome(&self, test: &Declaration) -> Option<(&View, &Outcome)> {
        let known =
            || self.views.iter().filter_map(|view| Some((view, view.grammar.outcome(view.same(test))?)));
        let fails = |outcome: &Outcome| matches!(outcome.verdict, Verdict::Failed | Verdict::Stopped(_));
        (known().find(|(view, outcome)| fails(outcome) && self.heeds(view, Severity::Error)))
            .or_else(|| known().find(|(_, outcome)| outcome.passed()))
            .or_else(|| known().next().filter(|_| known().count() == self.views.len()))
    }

    /// The grammar in which a test is best looked at.
    pub(crate) fn view_of(&self, test: &Declaration) -> &View {
        self.outcome(test).map_or(self.view(), |(view, _)| view)
    }
}

impl View {
    pub(crate) fn analysis(&self) -> &Analysis {
        &self.grammar.analysis
    }

    /// The id here of a declaration from another view of the file.
    pub(crate) fn same(&self, decl: &Declaration) -> DeclId {
        DeclId { file: self.file, index: decl.id.index }
    }

    /// Those in the file.
    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis().diagnostics().iter().filter(|diagnostic| diagnostic.place.file == self.file)
    }

    /// The file name of the grammar's root.
    pub(crate) fn grammar_name(&self) -> String {
        self.analysis().file(ROOT).path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn tests(&self) -> impl Iterator<Item = DeclId> {
        self.grammar.tests().filter(|test| test.file == self.file)
    }

    fn error_count(&self) -> usize {
        self.diagnostics().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
    }
}

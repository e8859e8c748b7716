//! The files of a DELPH-IN grammar, from its settings file on.

mod declaration;
mod hierarchy;
mod loader;
mod occurrences;
mod outline;
mod reading;
mod settings;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::Origin;
use vorfeld_syntax::SyntaxError;
use vorfeld_syntax::tdl::{Environment, IrregularForm, LetterSet, ReppItem, VpmSection};

pub(crate) use hierarchy::{HierarchyFault, TdlHierarchy};
pub use loader::included_files;
pub(super) use loader::load;
pub(super) use reading::{keep_unchanged, read, scopes};
pub(crate) use settings::{SettingUse, Settings};

use super::{Anchor, DeclId, Declaration, File, FileId, Files, Origins, Place, Sources};

/// The statuses of the instances in the files that `generation-trigger-rules` and `idiom-rules` name.
pub(crate) const TRIGGER_RULE: &str = "trigger-rule";
pub(crate) const IDIOM_RULE: &str = "idiom-rule";

#[derive(Default)]
pub(crate) struct TdlSources {
    pub(crate) settings: Settings,
    /// In the order in which the includes bring them.
    pub(crate) runs: Vec<Run>,
    pub(crate) hierarchy: Arc<TdlHierarchy>,
    pub(super) included_in: FxHashMap<FileId, Environment>,
    /// The file that each include or value of a setting names.
    named_files: FxHashMap<Place, FileId>,
    pub(crate) letter_sets: Vec<LetterSet>,
    pub(crate) irregular_forms: Vec<(FileId, IrregularForm)>,
    /// The first section maps the types of variables.
    pub(crate) vpm: Option<Vec<VpmSection>>,
    /// The main file comes first.
    pub(crate) repp: Vec<ReppModule>,
    /// The names of entries and rules, in lower case.
    pub(crate) ignored_in_generation: Vec<String>,
    pub(crate) syntax_errors: Vec<(FileId, SyntaxError)>,
    /// The settings whose file is not there, and is not needed.
    pub(crate) missing_hints: Vec<Place>,
}

pub(crate) struct ReppModule {
    pub(crate) file: FileId,
    /// The file's name without its ending, or as an include writes it.
    pub(crate) name: String,
    pub(crate) items: Vec<ReppItem>,
}

/// Declarations that follow each other in one file, with no `:begin`, `:end` or `:include` among them.
pub(crate) struct Run {
    pub(crate) file: FileId,
    pub(crate) indices: Range<u32>,
    pub(crate) environment: Environment,
}

impl Run {
    fn definitions<'a>(&'a self, files: &'a [Arc<File>]) -> impl Iterator<Item = Declaration<'a>> {
        let (file, environment) = (self.file, Some(&self.environment));
        let all =
            self.indices.clone().map(move |index| files[file.0 as usize].declaration(DeclId { file, index }));
        all.filter(|decl| decl.definition().is_some()).map(move |decl| Declaration { environment, ..decl })
    }
}

impl TdlSources {
    /// Those in the wanted environments.
    fn definitions<'a>(
        &'a self,
        files: &'a [Arc<File>],
        is_wanted: impl Fn(&Environment) -> bool,
    ) -> impl Iterator<Item = Declaration<'a>> {
        let runs = self.runs.iter().filter(move |run| is_wanted(&run.environment));
        runs.flat_map(|run| run.definitions(files))
    }
}

impl Sources {
    /// The types, instances and addenda of a DELPH-IN grammar, in the order in which the includes bring them.
    pub fn definitions_in_order(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.tdl.iter().flat_map(|tdl| tdl.definitions(self.files(), |_| true))
    }

    /// The same for the instances alone. Without the entries, a large lexicon costs nothing.
    pub(crate) fn instances_in_order(&self, with_entries: bool) -> impl Iterator<Item = Declaration<'_>> {
        let is_wanted = move |environment: &Environment| match environment {
            Environment::Types => false,
            Environment::Instances { status } => with_entries || status.as_deref() != Some("lex-entry"),
        };
        self.tdl.iter().flat_map(move |tdl| tdl.definitions(self.files(), is_wanted))
    }

    /// Where the term or feature with this origin stands in a TDL definition.
    pub(crate) fn tdl_anchor(&self, origin: Origin) -> Option<Anchor> {
        let decl = self.declaration_by_key(Origins::owner(origin))?;
        Some(decl.key.at(decl.span_at(Origins::offset(origin))?))
    }

    /// The file that an include or a setting of a DELPH-IN grammar names at this place.
    pub fn file_named_at(&self, place: Place) -> Option<FileId> {
        self.tdl.as_ref()?.named_files.get(&place).copied()
    }
}

/// A `.vfg` grammar may have any name, so its text has the last word.
pub(super) fn is_settings_file(path: &Path, files: &dyn Files) -> bool {
    let is_vfg = |text: &str| {
        let tree = vorfeld_syntax::parse(text);
        tree.errors.is_empty() && !tree.decls.is_empty()
    };
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tdl"))
        && !files.read(path).is_ok_and(|file| is_vfg(&file.text))
}

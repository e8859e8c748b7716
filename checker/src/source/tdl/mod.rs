//! The files of a DELPH-IN grammar, from its settings file on.

mod loader;
mod settings;

use std::path::Path;

use vorfeld_syntax::SyntaxError;
use vorfeld_syntax::tdl::{Definition, Environment, IrregularForm, LetterSet, ReppItem, VpmSection};

pub(super) use loader::load;
pub(crate) use settings::{SettingUse, Settings};

use super::{FileId, Files, Place};

#[derive(Default)]
pub(crate) struct TdlSources {
    pub(crate) settings: Settings,
    /// In the order in which the includes bring them.
    pub(crate) definitions: Vec<TdlDefinition>,
    pub(crate) letter_sets: Vec<LetterSet>,
    pub(crate) irregular_forms: Vec<(FileId, IrregularForm)>,
    /// The first section maps the types of variables.
    pub(crate) vpm: Option<Vec<VpmSection>>,
    /// The main file comes first.
    pub(crate) repp: Vec<ReppModule>,
    pub(crate) syntax_errors: Vec<(FileId, SyntaxError)>,
    /// The settings whose file is not there, and is not needed.
    pub(crate) missing_hints: Vec<Place>,
}

pub(crate) struct TdlDefinition {
    pub(crate) file: FileId,
    pub(crate) environment: Environment,
    pub(crate) ast: Definition,
}

pub(crate) struct ReppModule {
    pub(crate) file: FileId,
    /// The file's name without its ending, or as an include writes it.
    pub(crate) name: String,
    pub(crate) items: Vec<ReppItem>,
}

impl TdlDefinition {
    pub(crate) fn place(&self) -> Place {
        Place { file: self.file, span: self.ast.name.span }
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

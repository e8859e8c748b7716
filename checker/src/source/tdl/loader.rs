//! Reads the settings file, and all the files that it leads to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use vorfeld_syntax::SyntaxError;
use vorfeld_syntax::tdl::{self, Environment, Item, Name, ReppItem};

use super::settings::Setting;
use super::{ReppModule, TdlDefinition, TdlSources};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::source::imports::{Imports, resolve};
use crate::source::{File, FileId, Files, ImportFault, Place, ReadError};

/// Settings that name a file which Vorfeld does without.
const HINTS: [&str; 4] = ["maxent-model", "post-model-path", "quickcheck-code", "parse-node-labels"];

struct Loader<'a> {
    files: &'a dyn Files,
    imports: Imports,
    tdl: TdlSources,
    /// The identities of all files that have been read, and of those whose includes are being followed.
    read: FxHashSet<PathBuf>,
    open: Vec<PathBuf>,
}

/// The error is that of the settings file.
pub(in crate::source) fn load(root: &Path, files: &dyn Files) -> Result<(Imports, TdlSources), ReadError> {
    let (imports, tdl, read, open) = Default::default();
    let mut loader = Loader { files, imports, tdl, read, open };
    let root = loader.open(root.into(), files.identity(root))?;
    loader.settings(root);
    loader.follow_setting("grammar-top", ".tdl", |loader, file, _| {
        loader.definitions(file, &Environment::Types)
    });
    for (written, place) in HINTS.map(|key| loader.tdl.settings.values(key)).concat() {
        let path = loader.path(&written, place, "").0;
        let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let is_there = files.list(path.parent().unwrap_or(Path::new(""))).iter().any(|listed| listed == name);
        loader.tdl.missing_hints.extend((!is_there).then_some(place));
    }
    loader.follow_setting("parse-node-labels", ".tdl", |loader, file, _| {
        loader.definitions(file, &Environment::Instances { status: None });
    });
    loader.follow_setting("variable-property-mapping", "", |loader, file, _| {
        loader.tdl.vpm = Some(loader.parse(file, tdl::parse_vpm))
    });
    loader.follow_setting("preprocessor", "", Loader::repp);
    loader.follow_setting("preprocessor-modules", "", Loader::repp);
    loader.follow_setting("irregular-forms", "", |loader, file, _| loader.irregular_forms(file));
    // ACE reads this file even if no setting names it.
    let (path, identity) = resolve(&loader.imports.files[0].path, "../irregs.tab", files);
    if loader.tdl.settings.get("irregular-forms").is_none()
        && let Ok(file) = loader.open(path, identity)
    {
        loader.irregular_forms(file);
    }
    Ok((loader.imports, loader.tdl))
}

impl Loader<'_> {
    fn open(&mut self, path: PathBuf, identity: PathBuf) -> Result<FileId, ReadError> {
        let text = self.files.read_declared(&path)?;
        self.imports.files.push(Arc::new(File::without_declarations(path, text)));
        self.read.insert(identity.clone());
        self.open.push(identity);
        Ok(FileId(self.imports.files.len() as u32 - 1))
    }

    /// `ending` is added to a name that lacks it, unless there is a file of just that name.
    fn path(&self, written: &str, place: Place, ending: &str) -> (PathBuf, PathBuf) {
        let from = &self.imports.files[place.file.0 as usize].path;
        let [plain, longer] =
            [written.to_owned(), format!("{written}{ending}")].map(|name| resolve(from, &name, self.files));
        let is_file = |path: &Path| self.files.read_declared(path).is_ok();
        if written.ends_with(ending) || (is_file(&plain.0) && !is_file(&longer.0)) { plain } else { longer }
    }

    /// Reads a file that is named at a place, unless it has been read before.
    fn follow(&mut self, written: &str, place: Place, ending: &str, read: impl FnOnce(&mut Self, FileId)) {
        let (path, identity) = self.path(written, place, ending);
        if self.open.contains(&identity) {
            return self.imports.faults.push(ImportFault::Cycle(place));
        }
        if self.read.contains(&identity) || self.tdl.missing_hints.contains(&place) {
            return;
        }
        if self.open.len() >= MAX_IMPORT_DEPTH {
            self.imports.missing.push(path);
            return self.imports.faults.push(ImportFault::TooDeep(place));
        }
        match self.open(path.clone(), identity) {
            Ok(file) => {
                read(self, file);
                self.open.pop();
            }
            Err(error) => {
                self.imports.missing.push(path.clone());
                self.imports.faults.push(ImportFault::NotIncluded { place, path, error });
            }
        }
    }

    fn follow_setting(&mut self, key: &str, ending: &str, read: impl Fn(&mut Self, FileId, &str)) {
        for (written, place) in self.tdl.settings.values(key) {
            let name = Path::new(&written).file_stem().and_then(|name| name.to_str()).unwrap_or_default();
            self.follow(&written, place, ending, |loader, file| read(loader, file, name));
        }
    }

    fn parse<T>(&mut self, file: FileId, parse: impl FnOnce(&str) -> (T, Vec<SyntaxError>)) -> T {
        let (parsed, errors) = parse(&self.imports.files[file.0 as usize].text);
        self.tdl.syntax_errors.extend(errors.into_iter().map(|error| (file, error)));
        parsed
    }

    fn settings(&mut self, file: FileId) {
        let (settings, items) = self.parse(file, |text| {
            let tdl::Settings { items, tdl, errors } = tdl::parse_settings(text);
            ((items, tdl), errors)
        });
        for setting in settings {
            match setting {
                tdl::Setting::Include(Name { text, span }) => {
                    self.follow(&text, Place { file, span }, ".tdl", Self::settings)
                }
                tdl::Setting::Value { key, values, .. } => {
                    self.tdl.settings.0.push(Setting { file, key, values })
                }
            }
        }
        self.items(file, items, &Environment::Types);
    }

    fn definitions(&mut self, file: FileId, around: &Environment) {
        let items = self.parse(file, |text| {
            let tdl::Tree { items, errors } = tdl::parse(text);
            (items, errors)
        });
        self.items(file, items, around);
    }

    fn items(&mut self, file: FileId, items: Vec<Item>, around: &Environment) {
        let mut environments = Vec::new();
        for item in items {
            let environment = environments.last().unwrap_or(around).clone();
            match item {
                Item::Definition(ast) => self.tdl.definitions.push(TdlDefinition { file, environment, ast }),
                Item::Include(Name { text, span }) => {
                    self.follow(&text, Place { file, span }, ".tdl", |loader, included| {
                        loader.definitions(included, &environment)
                    });
                }
                Item::Begin(inner, _) => environments.push(inner),
                Item::End(_) => _ = environments.pop(),
                Item::LetterSet(set) => self.tdl.letter_sets.push(set),
            }
        }
    }

    fn irregular_forms(&mut self, file: FileId) {
        let forms = self.parse(file, tdl::parse_irregular_forms);
        self.tdl.irregular_forms.extend(forms.into_iter().map(|form| (file, form)));
    }

    fn repp(&mut self, file: FileId, name: &str) {
        let items = self.parse(file, tdl::parse_repp);
        let (mut open, mut included) = (Vec::from_iter(&items), Vec::new());
        while let Some(item) = open.pop() {
            match item {
                ReppItem::Include(name) => included.push(name.clone()),
                ReppItem::Group { items, .. } => open.extend(items),
                _ => {}
            }
        }
        self.tdl.repp.push(ReppModule { file, name: name.into(), items });
        for Name { text, span } in included {
            self.follow(&text, Place { file, span }, "", |loader, file| loader.repp(file, &text));
        }
    }
}

//! Reads the settings file, and all the files that it leads to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::tdl::{self, Environment, Item, Name, ReppItem};

use super::settings::Setting;
use super::{IDIOM_RULE, ReppModule, Run, TRIGGER_RULE, TdlSources};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::source::imports::{Imports, resolve};
use crate::source::{Contents, File, FileId, FileText, Files, ImportFault, Language, Place, ReadError};

/// Settings that name a file which Vorfeld does without.
const HINTS: [&str; 8] = [
    "generation-ignore-lexemes",
    "generation-ignore-rules",
    "generation-ignore-signs",
    "generation-trigger-rules",
    "maxent-model",
    "post-model-path",
    "quickcheck-code",
    "parse-node-labels",
];

struct Loader<'a> {
    files: &'a dyn Files,
    previous: FxHashMap<&'a Path, &'a Arc<File>>,
    imports: Imports,
    tdl: TdlSources,
    /// The identities of all files that have been read, and of those whose includes are being followed.
    read: FxHashMap<PathBuf, FileId>,
    open: Vec<PathBuf>,
    /// The language of each file that could not be read.
    missing: Vec<Language>,
    is_cancelled: bool,
}

/// The hierarchy is left to the caller. The error is that of the settings file.
pub(in crate::source) fn load(
    root: (&Path, Language),
    suites: &[PathBuf],
    files: &dyn Files,
    previous: &[Arc<File>],
) -> Result<(Imports, TdlSources), ReadError> {
    Loader::run(root, suites, files, previous).map(|loader| (loader.imports, loader.tdl))
}

/// The files of the grammar with this settings file, which comes first. Those that it names in vain are among them.
/// It parses no TDL file but those that include others.
pub fn included_files(settings: &Path, files: &dyn Files) -> Vec<(PathBuf, Language)> {
    let files = OnlyIncludes(files);
    let Ok(loader) = Loader::run((settings, Language::Settings), &[], &files, &[]) else { return Vec::new() };
    let read = loader.imports.files.iter().map(|file| (file.path.clone(), file.language));
    read.chain(loader.imports.missing.iter().cloned().zip(loader.missing)).collect()
}

/// Files that seem empty unless they may name other files.
struct OnlyIncludes<'a>(&'a dyn Files);

impl Files for OnlyIncludes<'_> {
    fn read(&self, path: &Path) -> Result<FileText, ReadError> {
        self.0.read_declared(path)
    }

    fn parse(&self, path: &Path, language: Language, _: Option<&Arc<File>>) -> Result<Arc<File>, ReadError> {
        let text = self.read(path)?;
        let is_include = |rest: &str| rest.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("include"));
        let matters = match language {
            Language::Settings | Language::Repp => true,
            Language::Tdl => text.text.split(':').any(is_include),
            _ => false,
        };
        Ok(Arc::new(File::new(path.into(), language, if matters { text } else { "".into() }, None)))
    }

    fn exists(&self, path: &Path) -> bool {
        self.0.exists(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.identity(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        self.0.list(folder)
    }
}

impl<'a> Loader<'a> {
    fn run(
        (root, language): (&Path, Language),
        suites: &[PathBuf],
        files: &'a dyn Files,
        previous: &'a [Arc<File>],
    ) -> Result<Loader<'a>, ReadError> {
        let (imports, tdl, read, open, missing, is_cancelled) = Default::default();
        let previous = previous.iter().map(|file| (&*file.path, file)).collect();
        let mut loader = Loader { files, previous, imports, tdl, read, open, missing, is_cancelled };
        let file = loader.open(root, files.identity(root), language)?;
        loader.open.push(files.identity(root));
        loader.settings(file);
        loader.named_files();
        // ACE reads this file even if no setting names it.
        if loader.tdl.settings.get("irregular-forms").is_none()
            && let Some(file) =
                loader.unnamed(resolve(root, "../irregs.tab", files), Language::IrregularForms)
        {
            loader.irregular_forms(file);
        }
        // Suites come last, so that they change the id of no other file.
        let mut usual =
            ["", "../"].into_iter().map(|up| resolve(root, &format!("{up}{}", Language::USUAL_SUITE), files));
        usual.find_map(|path| loader.unnamed(path, Language::Suite));
        for path in suites {
            loader.unnamed((path.clone(), files.identity(path)), Language::Suite);
        }
        if loader.is_cancelled { Err(ReadError::Cancelled) } else { Ok(loader) }
    }

    fn named_files(&mut self) {
        self.follow_setting("grammar-top", Language::Tdl, |loader, file, _| {
            loader.definitions(file, &Environment::Types)
        });
        for (written, place) in HINTS.map(|key| self.tdl.settings.values(key)).concat() {
            let path = resolve(&self.file(place.file).path, &written, self.files).0;
            let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
            let is_there =
                self.files.list(path.parent().unwrap_or(Path::new(""))).iter().any(|listed| listed == name);
            self.tdl.missing_hints.extend((!is_there).then_some(place));
        }
        self.follow_setting("parse-node-labels", Language::Tdl, |loader, file, _| {
            loader.definitions(file, &Environment::Instances { status: None });
        });
        for (key, status) in [("generation-trigger-rules", TRIGGER_RULE), ("idiom-rules", IDIOM_RULE)] {
            self.follow_setting(key, Language::Tdl, |loader, file, _| {
                loader.definitions(file, &Environment::Instances { status: Some(status.into()) });
            });
        }
        for key in ["generation-ignore-lexemes", "generation-ignore-rules", "generation-ignore-signs"] {
            self.follow_setting(key, Language::Names, |loader, file, _| {
                let file = loader.file(file).clone();
                let lines = file.text.lines().map(|line| line.split(';').next().unwrap_or(line));
                loader
                    .tdl
                    .ignored_in_generation
                    .extend(lines.flat_map(str::split_whitespace).map(str::to_lowercase));
            });
        }
        self.follow_setting("variable-property-mapping", Language::Vpm, |loader, file, _| {
            let section =
                |item: &Item| if let Item::Mapping(section) = item { Some(section.clone()) } else { None };
            loader.tdl.vpm = Some(loader.items(file).filter_map(section).collect());
        });
        self.follow_setting("preprocessor", Language::Repp, Loader::repp);
        self.follow_setting("preprocessor-modules", Language::Repp, Loader::repp);
        self.follow_setting("irregular-forms", Language::IrregularForms, |loader, file, _| {
            loader.irregular_forms(file)
        });
    }

    fn file(&self, id: FileId) -> &Arc<File> {
        &self.imports.files[id.0 as usize]
    }

    /// Those of a file that is one chunk, so that their spans count from its start.
    fn items(&self, file: FileId) -> impl Iterator<Item = &Item> {
        self.file(file).declarations(file).filter_map(|decl| decl.tdl())
    }

    fn open(&mut self, path: &Path, identity: PathBuf, language: Language) -> Result<FileId, ReadError> {
        self.is_cancelled |= self.files.is_cancelled();
        let parsed = match self.is_cancelled {
            true => Err(ReadError::Cancelled),
            false => self.files.parse(path, language, self.previous.get(path).copied()),
        };
        let file = parsed.inspect_err(|error| self.is_cancelled |= *error == ReadError::Cancelled)?;
        let id = FileId(self.imports.files.len() as u32);
        self.tdl.syntax_errors.extend(file.syntax_errors().into_iter().map(|error| (id, error)));
        self.imports.files.push(file);
        self.read.insert(identity, id);
        Ok(id)
    }

    /// Reads a file that the grammar does not name and can do without, unless it has been read before.
    fn unnamed(&mut self, (path, identity): (PathBuf, PathBuf), language: Language) -> Option<FileId> {
        if self.read.contains_key(&identity) { None } else { self.open(&path, identity, language).ok() }
    }

    /// `.tdl` is added to the name of such a file if it lacks it, unless there is a file of just that name.
    fn path(&self, written: &str, place: Place, language: Language) -> (PathBuf, PathBuf) {
        let named = |name: &str| resolve(&self.file(place.file).path, name, self.files);
        if !matches!(language, Language::Tdl | Language::Settings) || written.ends_with(".tdl") {
            return named(written);
        }
        let (plain, longer) = (named(written), named(&format!("{written}.tdl")));
        if self.files.exists(&plain.0) && !self.files.exists(&longer.0) { plain } else { longer }
    }

    /// Reads a file that is named at a place, unless it has been read before.
    fn follow(
        &mut self,
        written: &str,
        place: Place,
        language: Language,
        read: impl FnOnce(&mut Self, FileId),
    ) {
        let (path, identity) = self.path(written, place, language);
        if let Some(&file) = self.read.get(&identity) {
            self.imports.faults.extend(self.open.contains(&identity).then_some(ImportFault::Cycle(place)));
            return self.note_named(place, file);
        }
        if self.tdl.missing_hints.contains(&place) {
            return;
        }
        let fault = match self.open.len() < MAX_IMPORT_DEPTH {
            false => ImportFault::TooDeep(place),
            true => match self.open(&path, identity.clone(), language) {
                Ok(file) => {
                    self.note_named(place, file);
                    self.open.push(identity);
                    read(self, file);
                    self.open.pop();
                    return;
                }
                Err(error) => ImportFault::NotIncluded { place, path: path.clone(), error },
            },
        };
        self.imports.faults.push(fault);
        self.imports.missing.push(path);
        self.missing.push(language);
    }

    fn note_named(&mut self, place: Place, file: FileId) {
        self.tdl.named_files.insert(place, file);
        if let Some(id) =
            self.file(place.file).declaration_at(place.file, place.span.start).map(|decl| decl.id)
        {
            self.imports.targets.entry(id).or_insert(file);
        }
    }

    fn follow_setting(&mut self, key: &str, language: Language, read: impl Fn(&mut Self, FileId, &str)) {
        for (written, place) in self.tdl.settings.values(key) {
            let name = Path::new(&written).file_stem().and_then(|name| name.to_str()).unwrap_or_default();
            self.follow(&written, place, language, |loader, file| read(loader, file, name));
        }
    }

    fn settings(&mut self, file: FileId) {
        for decl in self.file(file).clone().declarations(file) {
            match decl.tdl() {
                Some(Item::Setting(tdl::Setting::Include(Name { text, span }))) => {
                    self.follow(text, decl.place(*span), Language::Settings, Self::settings)
                }
                Some(Item::Setting(tdl::Setting::Value { key, values, .. })) => {
                    self.tdl.settings.0.push(Setting { file, key: key.clone(), values: values.clone() })
                }
                _ => {}
            }
        }
        self.definitions(file, &Environment::Types);
    }

    fn definitions(&mut self, id: FileId, around: &Environment) {
        self.tdl.included_in.insert(id, around.clone());
        let file = self.file(id).clone();
        let (mut start, mut environment) = (0, around);
        let run = |indices: std::ops::Range<u32>, environment: &Environment| {
            (!indices.is_empty()).then(|| Run { file: id, indices, environment: environment.clone() })
        };
        for decl in file.declarations_of(id, Contents::IMPORT.with(Contents::LIBRARY)) {
            match decl.tdl() {
                Some(Item::LetterSet(set)) => self.tdl.letter_sets.push(set.clone()),
                Some(item @ (Item::Begin(..) | Item::End(_) | Item::Include(_))) => {
                    self.tdl.runs.extend(run(start..decl.id.index, environment));
                    (start, environment) = (decl.id.index + 1, decl.environment.unwrap_or(around));
                    if let Item::Include(Name { text, span }) = item {
                        self.follow(text, decl.place(*span), Language::Tdl, |loader, included| {
                            loader.definitions(included, environment)
                        });
                    }
                }
                _ => {}
            }
        }
        self.tdl.runs.extend(run(start..file.declaration_count(), environment));
    }

    fn irregular_forms(&mut self, file: FileId) {
        let form = |item: &Item| {
            if let Item::IrregularForm(form) = item { Some((file, form.clone())) } else { None }
        };
        let forms: Vec<_> = self.items(file).filter_map(form).collect();
        self.tdl.irregular_forms.extend(forms);
    }

    fn repp(&mut self, file: FileId, name: &str) {
        let items = tdl::parse_repp(&self.file(file).text).0;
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
            self.follow(&text, Place { file, span }, Language::Repp, |loader, file| loader.repp(file, &text));
        }
    }
}

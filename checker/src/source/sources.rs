//! One state of a grammar's files. Loading it again after an edit costs nothing for each entry, so an editor can
//! complete and navigate with it while a check is still running.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::files::normalize;
use super::imports::Imports;
use super::keys::KeyIndex;
use super::{
    Anchor, Contents, DeclHandle, DeclId, DeclKey, Declaration, File, FileId, Files, ImportFault, Language,
    Namespace, Place, ReadError, TdlHierarchy, TdlSources, TypeFault, Types, declared, tdl,
};

/// The parsed files of a grammar, with the names and types that they declare. It never changes.
pub struct Sources {
    imports: Imports,
    /// Only of a DELPH-IN grammar.
    pub(crate) tdl: Option<TdlSources>,
    keys: KeyIndex,
    hierarchy: Arc<Hierarchy>,
    /// For each namespace, where its names are declared. A table is made when it is first needed.
    definitions: [OnceLock<FxHashMap<String, Vec<Place>>>; Namespace::COUNT],
}

/// The types, and the declarations from which they were built.
struct Hierarchy {
    declarations: Vec<DeclHandle>,
    types: Arc<Types>,
    faults: Vec<TypeFault>,
}

impl Sources {
    /// Reads the root file and all that it imports. What has not changed since `previous` is reused, and if
    /// nothing has, `previous` itself is given back.
    ///
    /// The error is that of the root file. An import that cannot be read becomes a diagnostic instead.
    pub fn load(
        root: &Path,
        files: &dyn Files,
        previous: Option<&Arc<Sources>>,
    ) -> Result<Arc<Sources>, ReadError> {
        Sources::load_with_suites(root, &[], files, previous)
    }

    /// The same with further files of test sentences. Only a DELPH-IN grammar takes them.
    pub fn load_with_suites(
        root: &Path,
        suites: &[PathBuf],
        files: &dyn Files,
        previous: Option<&Arc<Sources>>,
    ) -> Result<Arc<Sources>, ReadError> {
        let language = if tdl::is_settings_file(root, files) { Language::Settings } else { Language::Vfg };
        Sources::load_as(root, language, suites, files, previous)
    }

    /// The same for a root in a given language, such as a TDL file that no settings file leads to.
    pub fn load_as(
        root: &Path,
        language: Language,
        suites: &[PathBuf],
        files: &dyn Files,
        previous: Option<&Arc<Sources>>,
    ) -> Result<Arc<Sources>, ReadError> {
        let known = previous.map_or(&[][..], |previous| previous.files());
        let (imports, mut tdl) = match language {
            Language::Vfg => (Imports::follow(root, files, known)?, None),
            _ => tdl::load((root, language), suites, files, known)
                .map(|(imports, tdl)| (imports, Some(tdl)))?,
        };
        let hints = |tdl: &Option<TdlSources>| tdl.as_ref().map(|tdl| tdl.missing_hints.clone());
        if let Some(previous) =
            previous.filter(|old| old.imports == imports && hints(&old.tdl) == hints(&tdl))
        {
            return Ok(previous.clone());
        }
        if let Some(tdl) = &mut tdl {
            let old = previous.and_then(|previous| Some(&previous.tdl.as_ref()?.hierarchy));
            tdl.hierarchy = TdlHierarchy::new(tdl, &imports.files, old);
        }
        let declarations = handles(&imports.files, Contents::SCHEMA);
        let hierarchy = match previous.map(|previous| &previous.hierarchy) {
            Some(old) if old.declarations == declarations => old.clone(),
            _ => {
                let mut faults = Vec::new();
                let types = Arc::new(Types::new(&declarations, &mut faults));
                Arc::new(Hierarchy { declarations, types, faults })
            }
        };
        let keys = KeyIndex::new(&imports.files);
        Ok(Arc::new(Sources { imports, tdl, keys, hierarchy, definitions: Default::default() }))
    }

    pub fn is_tdl(&self) -> bool {
        self.tdl.is_some()
    }

    /// The root comes first.
    pub fn files(&self) -> &[Arc<File>] {
        &self.imports.files
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files().len() as u32).map(FileId)
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files()[id.0 as usize]
    }

    pub fn file_id(&self, path: &Path) -> Option<FileId> {
        let path = normalize(path);
        self.file_ids().find(|&id| normalize(&self.file(id).path) == path)
    }

    /// The imported files that could not be read.
    pub fn missing_imports(&self) -> &[PathBuf] {
        &self.imports.missing
    }

    pub fn import_target(&self, import: DeclId) -> Option<FileId> {
        self.imports.targets.get(&import).copied()
    }

    pub fn text(&self, place: Place) -> &str {
        &self.file(place.file).text[place.span.range()]
    }

    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.file_ids().flat_map(|file| self.declarations_in(file))
    }

    pub fn declarations_in(&self, file: FileId) -> impl Iterator<Item = Declaration<'_>> {
        self.file(file).declarations(file).map(|decl| self.in_environment(decl))
    }

    pub fn declaration(&self, id: DeclId) -> Declaration<'_> {
        self.in_environment(self.file(id.file).declaration(id))
    }

    /// The declaration that a cursor is in or touches.
    pub fn declaration_at(&self, file: FileId, offset: u32) -> Option<Declaration<'_>> {
        self.file(file).declaration_at(file, offset).map(|decl| self.in_environment(decl))
    }

    /// A file does not know in which environment it is included.
    fn in_environment<'a>(&'a self, decl: Declaration<'a>) -> Declaration<'a> {
        let around = || self.tdl.as_ref()?.included_in.get(&decl.id.file);
        Declaration { environment: decl.environment.or_else(around), ..decl }
    }

    pub fn types(&self) -> &Arc<Types> {
        self.tdl.as_ref().map_or(&self.hierarchy.types, |tdl| &tdl.hierarchy.types)
    }

    /// Empty in a DELPH-IN grammar.
    pub(crate) fn vfg_types(&self) -> &Arc<Types> {
        &self.hierarchy.types
    }

    /// The places that declare a name, in text order. A `.vfg` type is also declared by naming it as a subtype.
    /// In TDL, the addenda come last.
    pub fn definitions(&self, namespace: Namespace, name: &str) -> Vec<Place> {
        self.table(namespace).get(name).cloned().unwrap_or_default()
    }

    /// The declarations that hold those places.
    pub fn definers(&self, namespace: Namespace, name: &str) -> Vec<Declaration<'_>> {
        let places = self.table(namespace).get(name).into_iter().flatten();
        let mut found: Vec<_> = places.filter_map(|&place| self.declaration_around(place)).collect();
        found.dedup_by_key(|decl| decl.id);
        found
    }

    /// All declared names, sorted. Those of broken declarations are among them.
    pub fn names(&self, namespace: Namespace) -> Vec<&str> {
        let mut names: Vec<&str> = self.table(namespace).keys().map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    pub(crate) fn table(&self, namespace: Namespace) -> &FxHashMap<String, Vec<Place>> {
        self.definitions[namespace as usize].get_or_init(|| {
            if let Some(tdl) = &self.tdl {
                return tdl.table(self, namespace);
            }
            let declarations: Vec<_> = match namespace {
                Namespace::Type | Namespace::Feature => self.declarations_of(Contents::SCHEMA).collect(),
                Namespace::Template
                | Namespace::Relation
                | Namespace::LexicalRule
                | Namespace::Principle
                | Namespace::Letters
                | Namespace::Spelling => self.declarations_of(Contents::LIBRARY).collect(),
                Namespace::Rule | Namespace::Marker => {
                    self.declarations_of(Contents::RULE_OR_MARKER).collect()
                }
                Namespace::Word => self.declarations().collect(),
                Namespace::Instance | Namespace::Variable | Namespace::Atom | Namespace::Import => Vec::new(),
            };
            let mut table: FxHashMap<String, Vec<Place>> = FxHashMap::default();
            for decl in declarations {
                let names = decl.vfg().into_iter().flat_map(|ast| declared(ast, namespace));
                for name in names.filter(|name| !name.text.is_empty()) {
                    table.entry(name.text.clone()).or_default().push(decl.place(name.span));
                }
            }
            table
        })
    }

    /// The declaration in which a place starts.
    pub(crate) fn declaration_around(&self, place: Place) -> Option<Declaration<'_>> {
        self.declaration_at(place.file, place.span.start)
    }

    pub(crate) fn declarations_of(&self, wanted: Contents) -> impl Iterator<Item = Declaration<'_>> {
        let all = self.file_ids().flat_map(move |file| self.file(file).declarations_of(file, wanted));
        all.map(|decl| self.in_environment(decl))
    }

    pub(crate) fn handles(&self, wanted: Contents) -> Vec<DeclHandle> {
        handles(self.files(), wanted)
    }

    /// None if the declaration has been edited or deleted since it got the key.
    pub(crate) fn find(&self, key: DeclKey) -> Option<DeclId> {
        self.keys.get(key)
    }

    pub(crate) fn declaration_by_key(&self, key: DeclKey) -> Option<Declaration<'_>> {
        Some(self.declaration(self.find(key)?))
    }

    pub(crate) fn place(&self, anchor: Anchor) -> Option<Place> {
        Some(self.declaration_by_key(anchor.key)?.place(anchor.span))
    }

    pub(crate) fn declaration_count(&self) -> usize {
        self.keys.count()
    }

    /// How many of its declarations are edited or deleted in `later`.
    pub(crate) fn count_gone_in(&self, later: &Sources) -> usize {
        self.keys.count() - self.keys.shared_with(&later.keys)
    }

    pub(crate) fn import_faults(&self) -> &[ImportFault] {
        &self.imports.faults
    }

    pub(crate) fn type_faults(&self) -> &[TypeFault] {
        &self.hierarchy.faults
    }
}

fn handles(files: &[Arc<File>], wanted: Contents) -> Vec<DeclHandle> {
    let files = files.iter().zip((0..).map(FileId)).filter(|(file, _)| file.language == Language::Vfg);
    files
        .flat_map(|(file, id)| file.declarations_of(id, wanted).filter_map(|decl| file.handle(decl.id)))
        .collect()
}

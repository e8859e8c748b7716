//! The result of compiling a grammar.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use vorfeld_engine::{Grammar, Origin, PreparedGrammar, Structure};
use vorfeld_syntax::ast::DeclKind;

use crate::compile::vfg::{Compiler, Library, Schema};
use crate::compile::{CachedDecl, Compiled, CompiledBlock, CompiledBlocks, Names, Test, Types};
use crate::source::{
    Anchor, DeclId, Declaration, File, FileId, Key, KeyIndex, Loaded, Origins, Place, Sorts, normalize,
};

/// The files of a grammar and what was compiled from them. It never changes.
pub struct Compilation {
    pub(crate) loaded: Loaded,
    pub(crate) keys: KeyIndex,
    pub(crate) schema: Arc<Schema>,
    pub(crate) library: Arc<Library>,
    pub(crate) batches: CompiledBlocks,
    /// The declaration that made the grammar too large. Those after it are not compiled.
    pub(crate) last_straw: Option<Key>,
    pub(crate) without_entries: OnceLock<Grammar>,
    pub(crate) grammar: OnceLock<Arc<PreparedGrammar>>,
    pub(crate) names: Names,
    pub(crate) is_complete: OnceLock<bool>,
}

/// Where a value or a constraint was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub place: Place,
    /// The template uses that led there, innermost first.
    pub uses: Vec<Place>,
    /// The entry, rule or other declaration that it is compiled into.
    pub decl: DeclId,
}

impl Site {
    /// The part of it that is in the text of `decl`.
    pub fn outermost(&self) -> Place {
        self.uses.last().copied().unwrap_or(self.place)
    }
}

impl Compilation {
    /// The root comes first.
    pub fn files(&self) -> &[Arc<File>] {
        &self.loaded.files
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
        &self.loaded.missing
    }

    pub fn import_target(&self, import: DeclId) -> Option<FileId> {
        self.loaded.targets.get(&import).copied()
    }

    pub fn text(&self, place: Place) -> &str {
        &self.file(place.file).text[place.span.range()]
    }

    /// Whether the compiled grammar has all that the text says: no file, entry, rule or alternative is missing.
    pub fn is_complete(&self) -> bool {
        *self.is_complete.get_or_init(|| {
            self.missing_imports().is_empty()
                && self.last_straw.is_none()
                && self.schema.faults.is_empty()
                && self.blocks().all(|(_, batch)| !batch.is_partial)
                && self.files().iter().all(|file| file.damaged_chunks().next().is_none())
        })
    }

    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.file_ids().flat_map(|file| self.declarations_in(file))
    }

    pub fn declarations_in(&self, file: FileId) -> impl Iterator<Item = Declaration<'_>> {
        self.file(file).declarations(file)
    }

    pub fn declaration(&self, id: DeclId) -> Declaration<'_> {
        self.file(id.file).declaration(id)
    }

    /// The declaration that a cursor is in or touches.
    pub fn declaration_at(&self, file: FileId, offset: u32) -> Option<Declaration<'_>> {
        self.file(file).declaration_at(file, offset)
    }

    pub fn types(&self) -> &Types {
        &self.schema.vocabulary.types
    }

    /// Put together on first use, so that diagnostics do not wait for a pass over all entries.
    pub fn grammar(&self) -> &Arc<PreparedGrammar> {
        self.grammar.get_or_init(|| {
            let mut grammar = self.assemble_without_entries();
            let units = self.blocks().flat_map(|(_, batch)| batch.decls.iter().flatten());
            for compiled in units.filter_map(|unit| unit.compiled.as_ref()) {
                grammar.entries.extend_from_slice(&compiled.entries);
            }
            Arc::new(PreparedGrammar::new(grammar))
        })
    }

    /// The grammar without its entries, which is all that the checks need.
    pub(crate) fn without_entries(&self) -> &Grammar {
        self.without_entries.get_or_init(|| self.assemble_without_entries())
    }

    fn assemble_without_entries(&self) -> Grammar {
        let mut grammar = Grammar::new(self.schema.vocabulary.signature.clone());
        for (_, compiled) in self.phrasal() {
            grammar.rules.extend_from_slice(&compiled.rules);
            grammar.starts.extend_from_slice(&compiled.starts);
            grammar.orders.extend_from_slice(&compiled.orders);
        }
        grammar.relations = self.library.compiled.as_slice().into();
        grammar.head_paths = self.schema.paths.head.clone();
        grammar.valence_paths = self.schema.paths.valence.clone();
        grammar.semantics_path = self.schema.paths.semantics.clone();
        grammar
    }

    /// None if the declaration is left out, or is an import, a type or a path.
    pub fn compiled(&self, id: DeclId) -> Option<&Compiled> {
        self.unit(id)?.compiled.as_ref()
    }

    pub fn compiled_declarations(&self) -> impl Iterator<Item = (Declaration<'_>, &Compiled)> {
        self.declarations().filter_map(|decl| Some((decl, self.compiled(decl.id)?)))
    }

    /// The tests of all files. One that has an error of its own is not compiled.
    pub fn tests(&self) -> impl Iterator<Item = (Declaration<'_>, Option<&Test>)> {
        let tests = self.declarations_of(Sorts::TEST);
        tests.map(|decl| (decl, self.compiled(decl.id).and_then(|compiled| compiled.test.as_deref())))
    }

    /// None for a value that is not written in any file.
    pub fn site(&self, origin: Origin) -> Option<Site> {
        let decl = self.keys.get(Origins::owner(origin))?;
        let trail = Some(&self.unit(decl)?.origins).filter(|origins| origins.knows(origin))?.trail(origin);
        let uses = trail.uses.iter().filter_map(|&anchor| self.place(anchor)).collect();
        Some(Site { place: self.place(trail.at)?, uses, decl })
    }

    /// The alternatives of a template. Their roots are the value described, and then the parameters.
    pub fn expand_template(&self, id: DeclId) -> Vec<Structure> {
        let decl = self.declaration(id);
        let (DeclKind::Template(template), Some(_)) = (&decl.ast.kind, self.compiled(id)) else {
            return Vec::new();
        };
        Compiler::of(decl.ast, decl.key, &self.schema, &self.library).template(template).unwrap_or_default()
    }

    pub(crate) fn declarations_of(&self, sort: Sorts) -> impl Iterator<Item = Declaration<'_>> {
        self.file_ids().flat_map(move |file| self.file(file).declarations_of(file, sort))
    }

    /// Each with the id of its first declaration.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (DeclId, &Arc<CompiledBlock>)> {
        self.file_ids().zip(&self.batches).flat_map(|(file, batches)| {
            let starts = self.file(file).blocks().iter().map(move |it| DeclId { file, index: it.first_decl });
            starts.zip(batches)
        })
    }

    /// The rules, starts, order rules and clauses that are compiled.
    pub(crate) fn phrasal(&self) -> impl Iterator<Item = (DeclId, &Compiled)> {
        self.listed(|batch| &batch.phrasal).filter_map(|(id, unit)| Some((id, unit.compiled.as_ref()?)))
    }

    pub(crate) fn faulty_units(&self) -> impl Iterator<Item = (DeclId, &CachedDecl)> {
        self.listed(|batch| &batch.faulty)
    }

    fn listed(&self, list: fn(&CompiledBlock) -> &[u32]) -> impl Iterator<Item = (DeclId, &CachedDecl)> {
        self.blocks().flat_map(move |(start, batch)| {
            let unit = move |&index: &u32| Some((start.plus(index), batch.decls[index as usize].as_deref()?));
            list(batch).iter().filter_map(unit)
        })
    }

    pub(crate) fn unit(&self, id: DeclId) -> Option<&Arc<CachedDecl>> {
        let (block, index) = self.file(id.file).locate(id.index);
        self.batches[id.file.0 as usize][block].decls[index as usize].as_ref()
    }

    pub(crate) fn place(&self, anchor: Anchor) -> Option<Place> {
        Some(self.declaration(self.keys.get(anchor.key)?).place(anchor.span))
    }
}

//! The result of compiling a grammar.

use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use vorfeld_engine::{Grammar, Origin, PreparedGrammar, Start, Structure};
use vorfeld_syntax::ast::Desc;

use super::blocks::BlockCompiler;
use super::vfg::{Compiler, Library, Schema};
use super::{CachedDecl, Compiled, CompiledBlock, CompiledTdl, CompiledTest, Dependencies, Fault, TdlFault};
use crate::source::{Contents, DeclId, DeclKey, Declaration, Origins, Site, Sources};

/// The engine's signature keeps the atoms of deleted text. To free them, all is compiled afresh once the
/// declarations that have gone outnumber those of the grammar by this many.
const MAX_GONE_DECLARATIONS: usize = 5000;

/// A grammar's sources and what was compiled from them. It never changes.
pub struct Compilation {
    sources: Arc<Sources>,
    pub(crate) schema: Arc<Schema>,
    pub(super) library: Arc<Library>,
    /// For each file, its compiled blocks.
    blocks: Vec<Vec<Arc<CompiledBlock>>>,
    /// The declaration that made the grammar too large. Those after it are not compiled.
    pub(crate) over_limit: Option<DeclKey>,
    /// How many declarations have been edited or deleted since the signature was made.
    gone: usize,
    /// Only of a DELPH-IN grammar. The blocks above then hold nothing.
    pub(crate) compiled_tdl: Option<Arc<CompiledTdl>>,
    without_entries: OnceLock<Grammar>,
    grammar: OnceLock<Arc<PreparedGrammar>>,
    is_complete: OnceLock<bool>,
}

impl Deref for Compilation {
    type Target = Sources;

    fn deref(&self) -> &Sources {
        &self.sources
    }
}

impl Compilation {
    /// Compiles what has changed since `last`. If it is cancelled, it gives either None or an unfinished
    /// compilation, which is good only as the `last` of the next one.
    pub(crate) fn new(
        sources: &Arc<Sources>,
        last: Option<&Compilation>,
        cancel: &AtomicBool,
    ) -> Option<Self> {
        Compilation::of_some(sources, last, cancel, &|_| !cancel.load(Ordering::Relaxed))
    }

    /// Compiles only one declaration, and the types, templates and relations that it may need. An editor can
    /// show that declaration without waiting for a large lexicon.
    pub fn of_one(sources: &Arc<Sources>, id: DeclId) -> Compilation {
        Compilation::of_few(sources, &[id])
    }

    /// The same for a few declarations, or for none.
    pub fn of_few(sources: &Arc<Sources>, ids: &[DeclId]) -> Compilation {
        let wanted: rustc_hash::FxHashSet<DeclKey> =
            ids.iter().map(|&id| sources.declaration(id).key).collect();
        Compilation::of_some(sources, None, &AtomicBool::new(false), &|key| wanted.contains(&key))
            .expect("it is never cancelled")
    }

    fn of_some(
        sources: &Arc<Sources>,
        last: Option<&Compilation>,
        cancel: &AtomicBool,
        is_wanted: &dyn Fn(DeclKey) -> bool,
    ) -> Option<Compilation> {
        let last = last.filter(|last| last.gone <= MAX_GONE_DECLARATIONS + last.declaration_count());
        let last_tdl = last.and_then(|last| Some((&*last.sources, last.compiled_tdl.as_ref()?)));
        let compiled_tdl =
            sources.tdl.as_ref().map(|tdl| CompiledTdl::new(sources, tdl, last_tdl, is_wanted));
        let (schema, type_edit) = Schema::of(sources, last.map(|last| &last.schema));
        let type_edit = type_edit.as_ref();
        let gone = last
            .filter(|last| last.schema.vocabulary.shares_ids_with(&schema.vocabulary))
            .map_or(0, |last| last.gone + last.count_gone_in(sources));

        let last = last.filter(|last| last.schema.agrees_with(&schema));
        let mut declarations = sources.handles(Contents::LIBRARY);
        declarations.extend(schema.narrowing_declarations().cloned());
        let (library, changed) = match last.map(|last| &last.library) {
            Some(old) if old.declarations == declarations && type_edit.is_none() => {
                (old.clone(), Dependencies::default())
            }
            old => {
                let library = Library::new(declarations, &schema, cancel)?;
                let changed = old.map(|old| library.changes_since(old, type_edit)).unwrap_or_default();
                (Arc::new(library), changed)
            }
        };

        let (size, over_limit) = (library.size, library.over_limit);
        let mut compiler = BlockCompiler {
            schema: &schema,
            library: &library,
            last,
            changed,
            type_edit,
            is_wanted,
            size,
            over_limit,
        };
        Some(Compilation {
            blocks: compiler.compile_all(sources),
            over_limit: compiler.over_limit,
            sources: sources.clone(),
            schema,
            library,
            gone,
            compiled_tdl,
            without_entries: OnceLock::new(),
            grammar: OnceLock::new(),
            is_complete: OnceLock::new(),
        })
    }

    pub fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }

    /// Whether the compiled grammar has all that the text says: no file, entry, rule or alternative is missing.
    pub fn is_complete(&self) -> bool {
        *self.is_complete.get_or_init(|| {
            self.missing_imports().is_empty()
                && self.over_limit.is_none()
                && self.type_faults().is_empty()
                && self.schema.faults.is_empty()
                && self.blocks().all(|(_, block)| !block.is_partial && !block.is_unfinished)
                && self.files().iter().all(|file| file.syntax_errors().is_empty())
                && self
                    .compiled_tdl
                    .as_ref()
                    .is_none_or(|tdl| !tdl.is_unfinished && !tdl.faults.iter().any(TdlFault::leaves_out))
        })
    }

    /// Whether the grammar is not meant for generation: it declares so, or has a lambda term.
    pub fn is_parse_only(&self) -> bool {
        self.schema.is_parse_only || self.blocks().any(|(_, block)| block.has_lambda)
    }

    /// Whether a constraint or a principle is left out, so that entries and rules may lack much of what they say.
    pub(crate) fn lacks_generalisation(&self) -> bool {
        self.library.lacks_generalisation()
    }

    pub(crate) fn has_stems(&self) -> bool {
        self.blocks().any(|(_, block)| block.has_stem)
    }

    pub(crate) fn is_unfinished(&self) -> bool {
        self.blocks().any(|(_, block)| block.is_unfinished)
            || self.compiled_tdl.as_ref().is_some_and(|tdl| tdl.is_unfinished)
    }

    /// The grammar for the engine. It is put together on first use, because that takes a pass over all entries,
    /// for which diagnostics should not wait.
    pub fn grammar(&self) -> &Arc<PreparedGrammar> {
        self.grammar.get_or_init(|| {
            if let Some(tdl) = &self.compiled_tdl {
                return tdl.grammar().clone();
            }
            let mut grammar = self.assemble_without_entries();
            let decls = self.blocks().flat_map(|(_, block)| block.decls.iter().flatten());
            for compiled in decls.filter_map(|cached| cached.compiled.as_ref()) {
                grammar.entries.extend_from_slice(&compiled.entries);
            }
            Arc::new(PreparedGrammar::new(grammar))
        })
    }

    /// The grammar without its entries, which is all that the checks need.
    pub(crate) fn without_entries(&self) -> &Grammar {
        match &self.compiled_tdl {
            Some(tdl) => &tdl.without_entries,
            None => self.without_entries.get_or_init(|| self.assemble_without_entries()),
        }
    }

    fn assemble_without_entries(&self) -> Grammar {
        let mut grammar = Grammar::new(self.schema.vocabulary.signature.clone());
        for (_, compiled) in self.phrasal() {
            grammar.rules.extend_from_slice(&compiled.rules);
            grammar.starts.extend_from_slice(&compiled.starts);
            grammar.orders.extend_from_slice(&compiled.orders);
        }
        grammar.relations = self.library.compiled.as_slice().into();
        grammar.constraints = self.library.constraints.as_slice().into();
        grammar.lexical_rules = self.library.lexical_rules.clone();
        grammar.bag_paths = self.schema.paths.bags.clone();
        grammar.head_paths = self.schema.paths.head.clone();
        grammar.valence_paths = self.schema.paths.valence.clone();
        grammar.parse_only = self.is_parse_only();
        grammar.exact_capitals = self.schema.has_exact_capitals;
        grammar.semantics_path = self.schema.paths.semantics.clone();
        grammar
    }

    /// None if the declaration is left out, or is an import, a type or a setting.
    pub fn compiled(&self, id: DeclId) -> Option<&Compiled> {
        match &self.compiled_tdl {
            Some(tdl) => tdl.compiled(self.declaration(id)),
            None => self.cached(id)?.compiled.as_ref(),
        }
    }

    pub fn compiled_declarations(&self) -> impl Iterator<Item = (Declaration<'_>, &Compiled)> {
        self.declarations().filter_map(|decl| Some((decl, self.compiled(decl.id)?)))
    }

    /// The tests of all files. One that has an error of its own is not compiled.
    pub fn tests(&self) -> impl Iterator<Item = (Declaration<'_>, Option<&CompiledTest>)> {
        let tests = self.declarations_of(Contents::TEST);
        tests.map(|decl| (decl, self.compiled(decl.id).and_then(|compiled| compiled.test.as_deref())))
    }

    /// Where the value or constraint with this origin was written. None if that is in no file.
    pub fn site(&self, origin: Origin) -> Option<Site> {
        let decl = self.find(Origins::owner(origin))?;
        if self.is_tdl() {
            return Some(Site { place: self.place(self.tdl_anchor(origin)?)?, uses: Vec::new(), decl });
        }
        let site = Some(&self.cached(decl)?.origins).filter(|origins| origins.knows(origin))?.site(origin);
        let uses = site.uses.iter().filter_map(|&anchor| self.place(anchor)).collect();
        Some(Site { place: self.place(site.at)?, uses, decl })
    }

    /// Compiles a meaning that is in no file. The error has no faults if it only uses something faulty.
    pub(crate) fn detached_meaning(&self, desc: &Desc) -> Result<Structure, Vec<Fault>> {
        let mut compiler = Compiler::detached(&self.schema, &self.library);
        compiler.one_meaning(desc).ok_or(compiler.lowerer.faults)
    }

    /// The same for a description that takes the place of `start`.
    pub(crate) fn detached_start(&self, desc: &Desc) -> Result<Vec<Start>, Vec<Fault>> {
        let mut compiler = Compiler::detached(&self.schema, &self.library);
        compiler.start(desc, &[]).ok_or(compiler.lowerer.faults)
    }

    /// All compiled blocks, each with the id of its first declaration.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (DeclId, &Arc<CompiledBlock>)> {
        self.file_ids().zip(&self.blocks).flat_map(|(file, blocks)| {
            let starts = self.file(file).blocks().iter().map(move |it| DeclId { file, index: it.first_decl });
            starts.zip(blocks)
        })
    }

    /// The rules, starts, order rules and clauses that are compiled.
    pub(crate) fn phrasal(&self) -> impl Iterator<Item = (DeclId, &Compiled)> {
        self.listed(|block| &block.phrasal).filter_map(|(id, cached)| Some((id, cached.compiled.as_ref()?)))
    }

    /// The faults that were found in the schema or the library as a whole.
    pub(crate) fn shared_faults(&self) -> impl Iterator<Item = &Fault> {
        self.schema.faults.iter().chain(&self.library.faults)
    }

    /// The faults that were found in compiling each declaration. They may lie in a template that it uses.
    pub(crate) fn faults_by_declaration(&self) -> impl Iterator<Item = (DeclId, &[Fault])> {
        self.listed(|block| &block.faulty).map(|(id, cached)| (id, &cached.faults[..]))
    }

    /// The declarations in one of the lists that each block keeps.
    fn listed(&self, list: fn(&CompiledBlock) -> &[u32]) -> impl Iterator<Item = (DeclId, &CachedDecl)> {
        self.blocks().flat_map(move |(start, block)| {
            let cached =
                move |&index: &u32| Some((start.plus(index), block.decls[index as usize].as_deref()?));
            list(block).iter().filter_map(cached)
        })
    }

    pub(super) fn cached(&self, id: DeclId) -> Option<&Arc<CachedDecl>> {
        let (block, index) = self.file(id.file).locate(id.index);
        self.blocks[id.file.0 as usize][block].decls[index as usize].as_ref()
    }
}

//! Compiles the declarations block by block. Each compiled block has a summary, so that a pass over the whole
//! grammar need not look at each declaration.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use vorfeld_engine::Type;

use super::vfg::{Library, Schema, TypeEdit, compile};
use super::{CachedDecl, Compilation, Dependencies};
use crate::limits::MAX_GRAMMAR_SIZE;
use crate::source::{Block, Contents, DeclKey, DeclarationKind, Sources, kind_of};

pub(crate) struct CompiledBlock {
    /// Changes whenever one of its declarations is compiled again.
    pub(crate) id: u64,
    block: Arc<Block>,
    /// One for each declaration. None for imports, types and settings, and for what was not compiled.
    pub(crate) decls: Vec<Option<Arc<CachedDecl>>>,
    /// The indices of the declarations with faults.
    pub(super) faulty: Vec<u32>,
    /// The indices of the rules, starts, order rules and clauses that are compiled.
    pub(super) phrasal: Vec<u32>,
    /// Whether a declaration other than a test is left out or lacks alternatives.
    pub(super) is_partial: bool,
    pub(super) has_lambda: bool,
    pub(super) has_stem: bool,
    pub(super) dependencies: Dependencies,
    sets: Vec<Type>,
    /// The entries that name templates which are left out: for each list of such templates, how many entries.
    pub(super) entries_lacking: FxHashMap<Vec<DeclKey>, usize>,
    /// It leaves out templates and relations, which the library counts.
    size: usize,
    /// Whether the grammar had become too large by the end of this block.
    is_over_limit: bool,
    /// Whether a declaration was skipped, because the check was cancelled or is only about another one.
    pub(super) is_unfinished: bool,
}

pub(super) struct BlockCompiler<'a> {
    pub(super) schema: &'a Schema,
    pub(super) library: &'a Library,
    /// An earlier compilation whose schema agrees with this one. Its library differs in `changed`, and its types in `type_edit`.
    pub(super) last: Option<&'a Compilation>,
    pub(super) changed: Dependencies,
    pub(super) type_edit: Option<&'a TypeEdit>,
    /// Asked before a declaration is compiled. If it says no, the declaration is skipped.
    pub(super) is_wanted: &'a dyn Fn(DeclKey) -> bool,
    /// The size of the grammar so far, and the declaration that made it too large.
    pub(super) size: usize,
    pub(super) over_limit: Option<DeclKey>,
}

impl BlockCompiler<'_> {
    /// For each file, its compiled blocks.
    pub(super) fn compile_all(&mut self, sources: &Sources) -> Vec<Vec<Arc<CompiledBlock>>> {
        let old = self.last.into_iter().flat_map(|last| last.blocks()).map(|(_, old)| old);
        let old: FxHashMap<*const Block, _> = old.map(|old| (Arc::as_ptr(&old.block), old)).collect();
        let mut compile = |block: &Arc<Block>| match old.get(&Arc::as_ptr(block)) {
            Some(&old) if self.can_keep(old) => {
                self.size += old.size;
                old.clone()
            }
            _ => Arc::new(self.block(block)),
        };
        let files = sources.files().iter();
        files.map(|file| file.blocks().iter().map(|placed| compile(&placed.block)).collect()).collect()
    }

    fn can_keep(&self, old: &CompiledBlock) -> bool {
        let has_same_library = self.last.is_some_and(|last| std::ptr::eq(&*last.library, self.library));
        let needs_library = old.block.contents.has(Contents::LIBRARY.with(Contents::SCHEMA))
            || old.dependencies.overlap(self.changed);
        let is_retyped =
            |edit: &TypeEdit| !old.faulty.is_empty() || edit.concerns_block(&old.block, &old.sets);
        (has_same_library || !needs_library)
            && !self.type_edit.is_some_and(is_retyped)
            && !old.is_over_limit
            && !old.is_unfinished
            && self.size + old.size <= MAX_GRAMMAR_SIZE
    }

    fn block(&mut self, block: &Arc<Block>) -> CompiledBlock {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut result = CompiledBlock {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            block: block.clone(),
            decls: Vec::with_capacity(block.declarations() as usize),
            faulty: Vec::new(),
            phrasal: Vec::new(),
            is_partial: false,
            has_lambda: false,
            has_stem: false,
            dependencies: Dependencies::default(),
            sets: Vec::new(),
            entries_lacking: FxHashMap::default(),
            size: 0,
            is_over_limit: false,
            is_unfinished: false,
        };
        let earlier_stages = Contents::IMPORT.with(Contents::SCHEMA).with(Contents::LIBRARY);
        for index in 0..block.declarations() {
            let member = block.member(index);
            let Some(ast) = member.vfg() else {
                result.push(None);
                continue;
            };
            let is_done = block.contents.has(earlier_stages) && Contents::of(ast).has(earlier_stages);
            if is_done || self.over_limit.is_some() {
                result.push(self.library.decls.get(&member.key).cloned());
                continue;
            }
            let cached = self.reusable(member.key).or_else(|| {
                let compile = || Arc::new(compile(ast, member.key, self.schema, self.library));
                (self.is_wanted)(member.key).then(compile)
            });
            let size = cached.as_ref().map_or(0, |cached| cached.size);
            self.size += size;
            self.over_limit = (self.size > MAX_GRAMMAR_SIZE).then_some(member.key);
            result.size += size;
            result.is_unfinished |= cached.is_none();
            result.push(cached);
        }
        result.sets.sort_unstable();
        result.sets.dedup();
        result.is_over_limit = self.over_limit.is_some();
        result
    }

    fn reusable(&self, key: DeclKey) -> Option<Arc<CachedDecl>> {
        let last = self.last?;
        let cached = last.cached(last.find(key)?)?;
        let is_retyped =
            self.type_edit.is_some_and(|edit| !cached.faults.is_empty() || edit.concerns(key, cached));
        (!is_retyped && !cached.dependencies.overlap(self.changed)).then(|| cached.clone())
    }
}

impl CompiledBlock {
    /// Adds the next declaration, and brings the summary up to date.
    fn push(&mut self, cached: Option<Arc<CachedDecl>>) {
        let index = self.decls.len() as u32;
        if let Some(cached) = &cached
            && let Some(ast) = self.block.member(index).vfg()
        {
            self.dependencies |= cached.dependencies;
            self.has_stem |= kind_of(ast) == DeclarationKind::Stem;
            self.sets.extend(&cached.sets);
            self.has_lambda |= cached.has_lambda;
            self.is_partial |= cached.is_partial && Contents::of(ast) != Contents::TEST;
            if !cached.missing_templates.is_empty() && kind_of(ast).is_entry() {
                *self.entries_lacking.entry(cached.missing_templates.clone()).or_default() += 1;
            }
            self.faulty.extend((!cached.faults.is_empty()).then_some(index));
            let is_phrasal = cached
                .compiled
                .as_ref()
                .is_some_and(|it| it.rules.len() + it.starts.len() + it.orders.len() + it.clauses.len() > 0);
            self.phrasal.extend(is_phrasal.then_some(index));
        }
        self.decls.push(cached);
    }
}

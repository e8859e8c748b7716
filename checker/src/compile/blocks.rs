//! Compiles the declarations block by block, and sums up each block for the passes over the whole grammar.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use crate::compile::vfg::{Library, Schema, Uses, compile};
use crate::compile::{CachedDecl, Compilation};
use crate::limits::MAX_GRAMMAR_SIZE;
use crate::source::{Block, File, Key, Sorts};

/// What a block has become.
pub(crate) struct CompiledBlock {
    /// Changes whenever one of its units does.
    pub(crate) id: u64,
    block: Arc<Block>,
    /// For each declaration.
    pub(crate) decls: Vec<Option<Arc<CachedDecl>>>,
    /// The indices of the units with faults.
    pub(crate) faulty: Vec<u32>,
    /// The indices of the rules, starts, order rules and clauses that are compiled.
    pub(crate) phrasal: Vec<u32>,
    /// Whether a unit other than a test's is partial.
    pub(crate) is_partial: bool,
    uses: Uses,
    /// Without that of the library's units.
    weight: usize,
    /// Whether the grammar had become too large by its end.
    is_cut_short: bool,
}

/// For each block of each file.
pub(crate) type CompiledBlocks = Vec<Vec<Arc<CompiledBlock>>>;

/// Also gives the declaration that made the grammar too large. `last` has the same schema, and its library
/// differs in `changed`.
pub(crate) fn compile_all(
    files: &[Arc<File>],
    schema: &Schema,
    library: &Library,
    last: Option<&Compilation>,
    changed: Uses,
) -> (CompiledBlocks, Option<Key>) {
    let old = last.iter().flat_map(|last| last.batches.iter().flatten());
    let old: FxHashMap<*const Block, &Arc<CompiledBlock>> =
        old.map(|it| (Arc::as_ptr(&it.block), it)).collect();
    let mut builder =
        Builder { schema, library, last, changed, weight: library.weight, last_straw: library.last_straw };
    let mut batch = |block: &Arc<Block>| match old.get(&Arc::as_ptr(block)) {
        Some(&old) if builder.can_keep(old) => {
            builder.weight += old.weight;
            old.clone()
        }
        _ => Arc::new(builder.batch(block)),
    };
    let batches = files.iter().map(|file| file.blocks().iter().map(|it| batch(&it.block)).collect());
    (batches.collect(), builder.last_straw)
}

struct Builder<'a> {
    schema: &'a Schema,
    library: &'a Library,
    last: Option<&'a Compilation>,
    changed: Uses,
    weight: usize,
    last_straw: Option<Key>,
}

impl Builder<'_> {
    fn can_keep(&self, old: &CompiledBlock) -> bool {
        let has_same_library = self.last.is_some_and(|last| std::ptr::eq(&*last.library, self.library));
        (has_same_library || !(old.block.sorts.has(Sorts::LIBRARY) || old.uses.meets(self.changed)))
            && !old.is_cut_short
            && self.weight + old.weight <= MAX_GRAMMAR_SIZE
    }

    fn batch(&mut self, block: &Arc<Block>) -> CompiledBlock {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let weight_before = self.weight;
        let (mut units, mut faulty, mut phrasal) = (Vec::new(), Vec::new(), Vec::new());
        let (mut uses, mut is_partial) = (Uses::default(), false);
        for index in 0..block.declarations() {
            let unit = self.unit(block, index);
            if let Some(unit) = &unit {
                uses |= unit.uses;
                is_partial |= unit.is_partial && Sorts::of(block.member(index).ast()) != Sorts::TEST;
                faulty.extend((!unit.faults.is_empty()).then_some(index));
                let is_phrasal = unit.compiled.as_ref().is_some_and(|it| {
                    it.rules.len() + it.starts.len() + it.orders.len() + it.clauses.len() > 0
                });
                phrasal.extend(is_phrasal.then_some(index));
            }
            units.push(unit);
        }
        CompiledBlock {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            block: block.clone(),
            decls: units,
            faulty,
            phrasal,
            is_partial,
            uses,
            weight: self.weight - weight_before,
            is_cut_short: self.last_straw.is_some(),
        }
    }

    fn unit(&mut self, block: &Block, index: u32) -> Option<Arc<CachedDecl>> {
        let member = block.member(index);
        let (decl, key) = (member.ast(), member.key);
        if self.last_straw.is_some()
            || [Sorts::IMPORT, Sorts::SCHEMA, Sorts::LIBRARY].contains(&Sorts::of(decl))
        {
            return self.library.units.get(&key).cloned();
        }
        let unit = match self.last.and_then(|last| last.unit(last.keys.get(key)?)) {
            Some(unit) if !unit.uses.meets(self.changed) => unit.clone(),
            _ => Arc::new(compile(decl, key, self.schema, self.library)),
        };
        self.weight += unit.weight;
        self.last_straw = (self.weight > MAX_GRAMMAR_SIZE).then_some(key);
        Some(unit)
    }
}

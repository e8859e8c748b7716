//! Remembers something of each block of a TDL grammar, so that an edit need not visit every entry.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::{Block, DeclId, Declaration, Sources};

/// Each block is kept with its address, so that no other can get that.
pub(in crate::checks) struct PerBlock<T>(FxHashMap<usize, (Arc<Block>, T)>);

impl<T> Default for PerBlock<T> {
    fn default() -> Self {
        PerBlock(FxHashMap::default())
    }
}

impl<T> PerBlock<T> {
    /// Hands on the summary of each block with the id of its first declaration. Only a new block is summarised.
    pub fn visit(
        &mut self,
        sources: &Sources,
        summarise: impl Fn(&[Declaration]) -> T,
        mut each: impl FnMut(&T, DeclId),
    ) {
        let mut old = std::mem::take(&mut self.0);
        for (file, placed) in
            sources.file_ids().flat_map(|id| sources.file(id).blocks().iter().map(move |it| (id, it)))
        {
            let (first, address) =
                (DeclId { file, index: placed.first_decl }, Arc::as_ptr(&placed.block).addr());
            let known = old.remove(&address).unwrap_or_else(|| {
                let all = (0..placed.block.declarations()).map(|at| sources.declaration(first.plus(at)));
                (placed.block.clone(), summarise(&Vec::from_iter(all)))
            });
            each(&known.1, first);
            self.0.insert(address, known);
        }
    }
}

//! Finds the declarations with a keyword, without parsing the others.

use std::sync::Arc;

use memchr::memmem;
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Change, ChunkIndex, parse};

pub(super) struct Scan {
    text: Arc<str>,
    chunks: ChunkIndex,
}

impl Scan {
    /// `previous` is that of an earlier state of the file: this runs after each edit, also in a large lexicon.
    pub(super) fn new(text: Arc<str>, previous: Option<&Scan>) -> Scan {
        let chunks = match previous {
            Some(old) => old.chunks.edited(&text, Change::between(&old.text, &text)).0,
            None => ChunkIndex::new(&text),
        };
        Scan { text, chunks }
    }

    /// Those of all chunks that have the keyword anywhere in their text.
    pub(super) fn declarations_holding(&self, keyword: &str) -> impl Iterator<Item = DeclKind> {
        let found = memmem::find_iter(self.text.as_bytes(), keyword);
        let mut holding: Vec<usize> = found.map(|at| self.chunks.chunk_at(at as u32)).collect();
        holding.dedup();
        let trees = holding.into_iter().map(|chunk| parse(&self.text[self.chunks.span(chunk).range()]));
        trees.flat_map(|tree| tree.decls).map(|decl| decl.kind)
    }
}

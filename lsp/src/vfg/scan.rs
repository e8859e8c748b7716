//! Finds a file's imports quickly, by parsing only the declarations that hold the keyword.

use std::sync::Arc;

use memchr::memmem;
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Change, ChunkIndex, parse};

pub(crate) struct Scan {
    text: Arc<str>,
    chunks: ChunkIndex,
}

impl Scan {
    pub(crate) fn new(text: Arc<str>) -> Scan {
        Scan { chunks: ChunkIndex::new(&text), text }
    }

    /// The scan of `text`, which `change` has made of this one's text.
    pub(crate) fn edited(&self, text: Arc<str>, change: Change) -> Scan {
        Scan { chunks: self.chunks.edited(&text, change).0, text }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The paths of the imported files, as they are written.
    pub(crate) fn imports(&self) -> Vec<String> {
        let path = |kind| if let DeclKind::Import(name) = kind { Some(name.text) } else { None };
        self.declarations_holding("import").filter_map(path).collect()
    }

    /// A file with a `start` and tests of its own is a grammar, even if another one imports it.
    pub(crate) fn stands_alone(&self) -> bool {
        let is_test = |kind| matches!(kind, DeclKind::Test(_) | DeclKind::GenerateTest(_));
        self.declarations_holding("start").any(|kind| matches!(kind, DeclKind::Start(_)))
            && self.declarations_holding("test").any(is_test)
    }

    /// The declarations of all chunks that have the keyword anywhere in their text.
    fn declarations_holding(&self, keyword: &str) -> impl Iterator<Item = DeclKind> {
        let found = memmem::find_iter(self.text.as_bytes(), keyword);
        let mut holding: Vec<usize> = found.map(|at| self.chunks.chunk_at(at as u32)).collect();
        holding.dedup();
        let trees = holding.into_iter().map(|chunk| parse(&self.text[self.chunks.span(chunk).range()]));
        trees.flat_map(|tree| tree.decls).map(|decl| decl.kind)
    }
}

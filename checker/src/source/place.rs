//! Ways to point at a file, a declaration or a stretch of text.

use std::sync::atomic::{AtomicU64, Ordering};

use vorfeld_syntax::Span;

/// An index into the files of one state of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A declaration, by its position in one state of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclId {
    pub file: FileId,
    pub index: u32,
}

impl DeclId {
    pub(crate) fn plus(self, count: u32) -> DeclId {
        DeclId { index: self.index + count, ..self }
    }
}

/// A stretch of text in one state of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

/// Names a declaration for as long as its text is unchanged, wherever it moves in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DeclKey(pub(crate) u64);

impl DeclKey {
    /// Stands for text that is in no file, such as a term from the command line.
    pub(crate) const NOWHERE: DeclKey = DeclKey(0);

    /// The first of `count` unused keys.
    pub(crate) fn reserve(count: usize) -> DeclKey {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        DeclKey(NEXT.fetch_add(count as u64, Ordering::Relaxed))
    }

    pub(crate) fn plus(self, count: u32) -> DeclKey {
        DeclKey(self.0 + u64::from(count))
    }

    pub(crate) fn at(self, span: Span) -> Anchor {
        Anchor { key: self, span }
    }
}

/// A place that stays valid when other declarations are edited, because its span counts from the start of its
/// own declaration's chunk. Whatever is cached holds anchors instead of places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Anchor {
    pub(crate) key: DeclKey,
    pub(crate) span: Span,
}

//! Files as sequences of separately parsed chunks, and places in them.
//!
//! An edit leaves most chunks as they were. They keep their syntax trees and their [`Key`]s, under which
//! everything that was compiled from them is cached.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use vorfeld_syntax::{Encoding, LineIndex, Span, ast, chunks, parse};

use crate::Source;

/// An index into the files of one analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A declaration in one analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclId {
    pub file: FileId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

/// Names a declaration for as long as its text is unchanged, wherever it moves in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(pub(crate) u64);

impl Key {
    /// Stands for text that is in no file, such as a term from the command line.
    pub(crate) const NOWHERE: Key = Key(0);

    /// The first of `count` unused keys.
    fn reserve(count: usize) -> Key {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Key(NEXT.fetch_add(count as u64, Ordering::Relaxed))
    }

    pub(crate) fn at(self, span: Span) -> Anchor {
        Anchor { key: self, span }
    }
}

/// A place that survives edits elsewhere: a span in the chunk of a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Anchor {
    pub(crate) key: Key,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub lines: LineIndex,
    pub encoding: Encoding,
    /// Whether the encoding is a guess, of which the user should be told.
    pub guessed: bool,
    chunks: Vec<Chunk>,
    /// For each declaration, its chunk and its position in that.
    decls: Vec<(u32, u32)>,
}

#[derive(Clone, Debug)]
struct Chunk {
    span: Span,
    tree: Arc<ast::Tree>,
    first_key: Key,
    // A pass over 50,000 declarations is bound by memory, so these spare it a look at each tree.
    declarations: u32,
    sorts: Sorts,
}

impl Chunk {
    fn parse(text: &str, span: Span) -> Chunk {
        let tree = Arc::new(parse(&text[span.range()]));
        let errors = if tree.errors.is_empty() { 0 } else { Sorts::SYNTAX_ERROR.0 };
        let sorts = Sorts(tree.decls.iter().fold(errors, |all, decl| all | Sorts::of(decl).0));
        Chunk {
            span,
            first_key: Key::reserve(tree.decls.len()),
            declarations: tree.decls.len() as u32,
            sorts,
            tree,
        }
    }
}

/// Sets of the kinds of text that are rare in a large grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sorts(u8);

impl Sorts {
    pub(crate) const IMPORT: Sorts = Sorts(1);
    pub(crate) const SCHEMA: Sorts = Sorts(2);
    pub(crate) const LIBRARY: Sorts = Sorts(4);
    pub(crate) const RULE_OR_MARKER: Sorts = Sorts(8);
    pub(crate) const TEST: Sorts = Sorts(16);
    const SYNTAX_ERROR: Sorts = Sorts(32);

    pub(crate) fn of(decl: &ast::Decl) -> Sorts {
        use ast::DeclKind::*;
        match &decl.kind {
            Import(_) => Sorts::IMPORT,
            Type(_) | Head(_) | Valence(_) | Semantics(_) => Sorts::SCHEMA,
            Template(_) | Relation(_) => Sorts::LIBRARY,
            Rule(_) | Entry(ast::Entry { marker: Some(_), .. }) => Sorts::RULE_OR_MARKER,
            Test(_) | GenerateTest(_) => Sorts::TEST,
            Entry(_) | Order(_) | Start(_) => Sorts(0),
        }
    }

    fn has(self, sort: Sorts) -> bool {
        self.0 & sort.0 != 0
    }
}

impl File {
    /// Parses only those chunks that are not in `previous`, an earlier state of the file.
    pub(crate) fn new(path: PathBuf, source: Source, previous: Option<&File>) -> File {
        let Source { text, encoding, guessed } = source;
        let spans: Vec<Span> =
            chunks(&text).map(|chunk| Span::new(0, chunk.text.len() as u32).shifted(chunk.offset)).collect();
        let kept = previous.map(|previous| previous.matching_chunks(&text, &spans)).unwrap_or_default();
        let chunk = |(index, &span): (usize, &Span)| match kept.get(index) {
            Some(Some(old)) => Chunk { span, ..(*old).clone() },
            _ => Chunk::parse(&text, span),
        };
        let chunks: Vec<Chunk> = spans.iter().enumerate().map(chunk).collect();
        let decls = (0..).zip(&chunks).flat_map(|(i, c)| (0..c.declarations).map(move |j| (i, j)));
        File { path, lines: LineIndex::new(&text), encoding, guessed, decls: decls.collect(), chunks, text }
    }

    /// For each of the `spans` of `text`, a chunk of this file with the same text. None is given twice.
    fn matching_chunks(&self, text: &str, spans: &[Span]) -> Vec<Option<&Chunk>> {
        let same = |(old, new): &(&Chunk, &Span)| self.text[old.span.range()] == text[new.range()];
        let front = self.chunks.iter().zip(spans).take_while(same).count();
        let (old, new) = (&self.chunks[front..], &spans[front..]);
        let back = old.iter().rev().zip(new.iter().rev()).take_while(same).count();
        let (old, tail) = old.split_at(old.len() - back);
        let mut between: FxHashMap<&str, &Chunk> =
            old.iter().map(|chunk| (&self.text[chunk.span.range()], chunk)).collect();
        let middle = new[..new.len() - back].iter().map(|span| between.remove(&text[span.range()]));
        self.chunks[..front].iter().map(Some).chain(middle).chain(tail.iter().map(Some)).collect()
    }

    /// The syntax trees that tile the file, each with the offset that its spans are relative to.
    pub fn chunks(&self) -> impl Iterator<Item = (u32, &ast::Tree)> {
        self.chunks.iter().map(|chunk| (chunk.span.start, &*chunk.tree))
    }

    /// The chunks with syntax errors.
    pub(crate) fn damaged_chunks(&self) -> impl Iterator<Item = (Span, &ast::Tree)> {
        let damaged = self.chunks.iter().filter(|chunk| chunk.sorts.has(Sorts::SYNTAX_ERROR));
        damaged.map(|chunk| (chunk.span, &*chunk.tree))
    }

    /// Both count from 1; columns are characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        self.lines.line_column(&self.text, offset)
    }

    pub(crate) fn declaration(&self, id: DeclId) -> Declaration<'_> {
        let (chunk, position) = self.decls[id.index as usize];
        let chunk = &self.chunks[chunk as usize];
        Declaration {
            id,
            ast: &chunk.tree.decls[position as usize],
            offset: chunk.span.start,
            key: Key(chunk.first_key.0 + u64::from(position)),
        }
    }

    pub(crate) fn declarations(&self, file: FileId) -> impl Iterator<Item = Declaration<'_>> {
        (0..self.decls.len() as u32).map(move |index| self.declaration(DeclId { file, index }))
    }

    pub(crate) fn declarations_of(&self, file: FileId, sort: Sorts) -> impl Iterator<Item = Declaration<'_>> {
        let likely = (0..).zip(&self.decls).filter(move |(_, at)| self.chunks[at.0 as usize].sorts.has(sort));
        let likely = likely.map(move |(index, _)| self.declaration(DeclId { file, index }));
        likely.filter(move |decl| Sorts::of(decl.ast) == sort)
    }

    pub(crate) fn keys(&self, file: FileId) -> impl ExactSizeIterator<Item = (Key, DeclId)> {
        self.decls.iter().enumerate().map(move |(index, &(chunk, position))| {
            (
                Key(self.chunks[chunk as usize].first_key.0 + u64::from(position)),
                DeclId { file, index: index as u32 },
            )
        })
    }

    /// The declaration that the offset lies in or touches; of two that touch it, the later.
    pub(crate) fn declaration_at(&self, file: FileId, offset: u32) -> Option<Declaration<'_>> {
        let started = self.decls.partition_point(|&(chunk, position)| {
            let chunk = &self.chunks[chunk as usize];
            chunk.span.start + chunk.tree.decls[position as usize].span.start <= offset
        });
        let found = self.declaration(DeclId { file, index: started.checked_sub(1)? as u32 });
        found.whole().span.touches(offset).then_some(found)
    }

    /// A handle on a declaration that outlives this state of the file.
    pub(crate) fn hold(&self, id: DeclId) -> Held {
        let (chunk, position) = self.decls[id.index as usize];
        Held { tree: self.chunks[chunk as usize].tree.clone(), position, key: self.declaration(id).key }
    }
}

/// A declaration's syntax tree, and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub id: DeclId,
    pub ast: &'a ast::Decl,
    /// What the spans in `ast` are relative to.
    pub offset: u32,
    pub(crate) key: Key,
}

impl Declaration<'_> {
    /// The place of a span from `ast`.
    pub fn place(&self, span: Span) -> Place {
        Place { file: self.id.file, span: span.shifted(self.offset) }
    }

    /// From the keyword to the final `.`.
    pub fn whole(&self) -> Place {
        self.place(self.ast.span)
    }
}

/// A declaration without its position, for tables that are kept from one check to the next.
#[derive(Clone, Debug)]
pub(crate) struct Held {
    tree: Arc<ast::Tree>,
    position: u32,
    pub(crate) key: Key,
}

impl Held {
    pub(crate) fn ast(&self) -> &ast::Decl {
        &self.tree.decls[self.position as usize]
    }
}

impl PartialEq for Held {
    fn eq(&self, other: &Held) -> bool {
        self.key == other.key
    }
}

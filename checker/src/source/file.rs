//! Files as sequences of separately parsed chunks, and places in them.
//!
//! An edit leaves most chunks as they were. They keep their syntax trees and their [`Key`]s, under which
//! everything that was compiled from them is cached.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use vorfeld_syntax::{Change, ChunkIndex, Encoding, LineIndex, Span, ast};

use crate::source::{Block, Chunk, Member, Source};

/// An index into the files of one analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A declaration in one analysis.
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
    pub(crate) fn reserve(count: usize) -> Key {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Key(NEXT.fetch_add(count as u64, Ordering::Relaxed))
    }

    pub(crate) fn plus(self, count: u32) -> Key {
        Key(self.0 + u64::from(count))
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
    chunks: ChunkIndex,
    blocks: Vec<PlacedBlock>,
}

/// A block, and how many chunks and declarations of the file come before it.
#[derive(Debug)]
pub(crate) struct PlacedBlock {
    pub(crate) block: Arc<Block>,
    first_chunk: usize,
    pub(crate) first_decl: u32,
}

/// Sets of the kinds of text that are rare in a large grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sorts(u8);

impl Sorts {
    pub(crate) const NONE: Sorts = Sorts(0);
    pub(crate) const IMPORT: Sorts = Sorts(1);
    pub(crate) const SCHEMA: Sorts = Sorts(2);
    pub(crate) const LIBRARY: Sorts = Sorts(4);
    pub(crate) const RULE_OR_MARKER: Sorts = Sorts(8);
    pub(crate) const TEST: Sorts = Sorts(16);
    pub(crate) const SYNTAX_ERROR: Sorts = Sorts(32);

    pub(crate) fn of(decl: &ast::Decl) -> Sorts {
        use ast::DeclKind::*;
        match &decl.kind {
            Import(_) => Sorts::IMPORT,
            Type(_) | Head(_) | Valence(_) | Semantics(_) | ParseOnly => Sorts::SCHEMA,
            Template(_) | Relation(_) => Sorts::LIBRARY,
            Rule(_) | Entry(ast::Entry { marker: Some(_), .. }) => Sorts::RULE_OR_MARKER,
            Test(_) | GenerateTest(_) => Sorts::TEST,
            Entry(_) | Order(_) | Start(_) => Sorts::NONE,
        }
    }

    pub(crate) fn with(self, more: Sorts) -> Sorts {
        Sorts(self.0 | more.0)
    }

    pub(crate) fn has(self, sort: Sorts) -> bool {
        self.0 & sort.0 != 0
    }
}

impl File {
    /// Parses only those chunks that are not in `previous`, an earlier state of the file.
    pub(crate) fn new(path: PathBuf, source: Source, previous: Option<&File>) -> File {
        let Source { text, encoding, guessed } = source;
        let (lines, chunks, blocks) = match previous {
            Some(old) => {
                let change = Change::between(&old.text, &text);
                let (chunks, replaced) = old.chunks.edited(&text, change);
                let blocks = old.edited_blocks(&text, &chunks, replaced);
                (old.lines.edited(&text, change), chunks, blocks)
            }
            None => {
                let chunks = ChunkIndex::new(&text);
                let parsed: Vec<Chunk> = (0..chunks.count())
                    .map(|chunk| Chunk::parse(&text[chunks.span(chunk).range()]))
                    .collect();
                (LineIndex::new(&text), chunks, Block::all(&parsed).collect())
            }
        };
        let (mut first_chunk, mut first_decl) = (0, 0);
        let place = |block: Arc<Block>| {
            let placed = PlacedBlock { block, first_chunk, first_decl };
            first_chunk += placed.block.chunks.len();
            first_decl += placed.block.declarations();
            placed
        };
        File { path, text, lines, encoding, guessed, chunks, blocks: blocks.into_iter().map(place).collect() }
    }

    /// The blocks of `text`, whose `chunks` are this file's but for those that were `replaced`.
    fn edited_blocks(&self, text: &str, chunks: &ChunkIndex, replaced: Range<usize>) -> Vec<Arc<Block>> {
        // Chunks that are only added join a block too, so that adding them one by one makes no tiny blocks.
        let from = self.blocks.partition_point(|it| it.first_chunk <= replaced.start).saturating_sub(1);
        let to = self.blocks.partition_point(|it| it.first_chunk < replaced.end.max(replaced.start + 1));
        let old: Vec<(&str, &Chunk)> = (self.blocks[from..to].iter())
            .flat_map(|placed| (placed.first_chunk..).zip(&placed.block.chunks))
            .map(|(number, chunk)| (&self.text[self.chunks.span(number).range()], chunk))
            .collect();
        let first = self.blocks.get(from).map_or(0, |placed| placed.first_chunk);
        let end = first + old.len() + chunks.count() - self.chunks.count();
        let new: Vec<&str> = (first..end).map(|number| &text[chunks.span(number).range()]).collect();
        let parsed = reparse(&old, &new);
        let kept = |placed: &PlacedBlock| placed.block.clone();
        let (before, after) = (self.blocks[..from].iter().map(kept), self.blocks[to..].iter().map(kept));
        before.chain(Block::all(&parsed)).chain(after).collect()
    }

    pub(crate) fn blocks(&self) -> &[PlacedBlock] {
        &self.blocks
    }

    /// The number of the block that holds a declaration, and its index in that.
    pub(crate) fn locate(&self, index: u32) -> (usize, u32) {
        let block = self.blocks.partition_point(|placed| placed.first_decl <= index) - 1;
        (block, index - self.blocks[block].first_decl)
    }

    /// The syntax trees that tile the file, each with the offset that its spans are relative to.
    pub fn chunks(&self) -> impl Iterator<Item = (u32, &ast::Tree)> {
        let chunks = self.blocks.iter().flat_map(|placed| &placed.block.chunks);
        chunks.enumerate().map(|(number, chunk)| (self.chunks.span(number).start, &*chunk.tree))
    }

    /// The chunks with syntax errors.
    pub(crate) fn damaged_chunks(&self) -> impl Iterator<Item = (Span, &ast::Tree)> {
        let blocks = self.blocks.iter().filter(|placed| placed.block.sorts.has(Sorts::SYNTAX_ERROR));
        let chunks = blocks.flat_map(|placed| (placed.first_chunk..).zip(&placed.block.chunks));
        let damaged = chunks.filter(|(_, chunk)| chunk.sorts.has(Sorts::SYNTAX_ERROR));
        damaged.map(|(number, chunk)| (self.chunks.span(number), &*chunk.tree))
    }

    /// Both count from 1; columns are characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        self.lines.line_column(&self.text, offset)
    }

    pub(crate) fn declaration(&self, id: DeclId) -> Declaration<'_> {
        let (block, index) = self.locate(id.index);
        self.in_block(id.file, &self.blocks[block], index)
    }

    fn in_block<'a>(&self, file: FileId, placed: &'a PlacedBlock, index: u32) -> Declaration<'a> {
        let member = placed.block.member(index);
        Declaration {
            id: DeclId { file, index: placed.first_decl + index },
            ast: member.ast(),
            offset: self.chunks.span(placed.first_chunk + member.chunk).start,
            key: member.key,
        }
    }

    pub(crate) fn declarations(&self, file: FileId) -> impl Iterator<Item = Declaration<'_>> {
        self.blocks.iter().flat_map(move |placed| {
            (0..placed.block.declarations()).map(move |index| self.in_block(file, placed, index))
        })
    }

    pub(crate) fn declarations_of(&self, file: FileId, sort: Sorts) -> impl Iterator<Item = Declaration<'_>> {
        self.blocks.iter().flat_map(move |placed| {
            placed.block.of_sort(sort).map(move |index| self.in_block(file, placed, index))
        })
    }

    /// The declaration that the offset lies in or touches; of two that touch it, the later.
    pub(crate) fn declaration_at(&self, file: FileId, offset: u32) -> Option<Declaration<'_>> {
        // At the start of a chunk it also touches the end of the one before.
        let chunk = self.chunks.chunk_at(offset);
        let blocks = &self.blocks[..self.blocks.partition_point(|placed| placed.first_chunk <= chunk)];
        let found = blocks.iter().rev().take(2).find_map(|placed| {
            // Asked for each diagnostic, so it looks into no tree but that of the chunk itself.
            let started = placed.block.partition_point(|it| match placed.first_chunk + it.chunk {
                own if own == chunk => self.chunks.span(chunk).start + it.ast().span.start <= offset,
                other => other < chunk,
            });
            Some(self.in_block(file, placed, started.checked_sub(1)?))
        })?;
        found.whole().span.touches(offset).then_some(found)
    }

    /// A handle on a declaration that outlives this state of the file.
    pub(crate) fn hold(&self, id: DeclId) -> Held {
        let (block, index) = self.locate(id.index);
        let Member { tree, position, key, .. } = self.blocks[block].block.member(index);
        Held { tree: tree.clone(), position, key }
    }
}

/// A chunk for each of the `new` texts: an `old` one with the same text, if there is one. None is given twice.
fn reparse(old: &[(&str, &Chunk)], new: &[&str]) -> Vec<Chunk> {
    let same = |((old, _), new): &(&(&str, &Chunk), &&str)| old == *new;
    let front = old.iter().zip(new).take_while(same).count();
    let ((head, old), new) = (old.split_at(front), &new[front..]);
    let back = old.iter().rev().zip(new.iter().rev()).take_while(same).count();
    let (old, tail) = old.split_at(old.len() - back);
    let mut between: FxHashMap<&str, &Chunk> = old.iter().copied().collect();
    let middle = new[..new.len() - back].iter();
    let middle = middle.map(|text| between.remove(text).cloned().unwrap_or_else(|| Chunk::parse(text)));
    let kept = |&(_, chunk): &(&str, &Chunk)| chunk.clone();
    head.iter().map(kept).chain(middle).chain(tail.iter().map(kept)).collect()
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

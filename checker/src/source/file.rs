//! A parsed file. Its text is split into chunks, usually one for each declaration, which are parsed separately.
//!
//! An edit leaves most chunks as they were. They keep their syntax trees and their keys, under which
//! everything that was compiled from them is cached.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::{Change, ChunkIndex, Encoding, LineIndex, Span, ast};

use super::block::{Block, BlockDecl, Contents, ParsedChunk};
use super::{DeclHandle, DeclId, Declaration, FileId, FileText};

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

impl File {
    /// `previous` is an earlier state of the file, and the change that leads from it to this text. Only the
    /// chunks that the change touches are then parsed.
    pub fn new(path: PathBuf, text: FileText, previous: Option<(&File, Change)>) -> File {
        File::unless_cancelled(path, text, previous, &|| false).expect("it is never cancelled")
    }

    /// A file that is not written in `.vfg`.
    pub(super) fn without_declarations(
        path: PathBuf,
        FileText { text, encoding, guessed }: FileText,
    ) -> File {
        File {
            path,
            lines: LineIndex::new(&text),
            text,
            encoding,
            guessed,
            chunks: ChunkIndex::new(""),
            blocks: Vec::new(),
        }
    }

    pub(super) fn unless_cancelled(
        path: PathBuf,
        FileText { text, encoding, guessed }: FileText,
        previous: Option<(&File, Change)>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<File> {
        let parse = |text: &str| (!is_cancelled()).then(|| ParsedChunk::parse(text));
        let (lines, chunks, blocks) = match previous {
            Some((old, change)) => {
                let (chunks, replaced) = old.chunks.edited(&text, change);
                let blocks = old.edited_blocks(&text, &chunks, replaced, &parse)?;
                (old.lines.edited(&text, change), chunks, blocks)
            }
            None => {
                let chunks = ChunkIndex::new(&text);
                let parsed = (0..chunks.count()).map(|chunk| parse(&text[chunks.span(chunk).range()]));
                let parsed: Vec<ParsedChunk> = parsed.collect::<Option<_>>()?;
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
        let blocks = blocks.into_iter().map(place).collect();
        Some(File { path, text, lines, encoding, guessed, chunks, blocks })
    }

    /// The blocks of the edited `text`. Its `chunks` are the same as this file's, except in the range `replaced`.
    fn edited_blocks(
        &self,
        text: &str,
        chunks: &ChunkIndex,
        replaced: Range<usize>,
        parse: &dyn Fn(&str) -> Option<ParsedChunk>,
    ) -> Option<Vec<Arc<Block>>> {
        // New chunks join an existing block, so that adding them one by one does not make many tiny blocks.
        let from = self.blocks.partition_point(|it| it.first_chunk <= replaced.start).saturating_sub(1);
        let to = self.blocks.partition_point(|it| it.first_chunk < replaced.end.max(replaced.start + 1));
        let old: Vec<(&str, &ParsedChunk)> = (self.blocks[from..to].iter())
            .flat_map(|placed| (placed.first_chunk..).zip(&placed.block.chunks))
            .map(|(number, chunk)| (&self.text[self.chunks.span(number).range()], chunk))
            .collect();
        let first = self.blocks.get(from).map_or(0, |placed| placed.first_chunk);
        let end = first + old.len() + chunks.count() - self.chunks.count();
        let new: Vec<&str> = (first..end).map(|number| &text[chunks.span(number).range()]).collect();
        let parsed = reparse(&old, &new, parse)?;
        let kept = |placed: &PlacedBlock| placed.block.clone();
        let (before, after) = (self.blocks[..from].iter().map(kept), self.blocks[to..].iter().map(kept));
        Some(before.chain(Block::all(&parsed)).chain(after).collect())
    }

    pub(crate) fn blocks(&self) -> &[PlacedBlock] {
        &self.blocks
    }

    /// The number of the block that holds a declaration, and the declaration's index in that block.
    pub(crate) fn locate(&self, index: u32) -> (usize, u32) {
        let block = self.blocks.partition_point(|placed| placed.first_decl <= index) - 1;
        (block, index - self.blocks[block].first_decl)
    }

    /// The syntax trees of all chunks, each with the offset that its spans are relative to.
    pub fn chunks(&self) -> impl Iterator<Item = (u32, &ast::Tree)> {
        let chunks = self.blocks.iter().flat_map(|placed| &placed.block.chunks);
        chunks.enumerate().map(|(number, chunk)| (self.chunks.span(number).start, &*chunk.tree))
    }

    /// Every comment, from its first character to the end of its line.
    pub fn comments(&self) -> impl Iterator<Item = Span> {
        self.chunks().flat_map(|(offset, tree)| tree.comments.iter().map(move |span| span.shifted(offset)))
    }

    /// The paths of the imports, as they are written.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let imports = self.declarations_of(FileId(0), Contents::IMPORT);
        imports.filter_map(|decl| Some(decl.name()?.0))
    }

    /// The chunks with syntax errors.
    pub(crate) fn damaged_chunks(&self) -> impl Iterator<Item = (Span, &ast::Tree)> {
        let blocks = self.blocks.iter().filter(|placed| placed.block.contents.has(Contents::SYNTAX_ERROR));
        let chunks = blocks.flat_map(|placed| (placed.first_chunk..).zip(&placed.block.chunks));
        let damaged = chunks.filter(|(_, chunk)| chunk.contents.has(Contents::SYNTAX_ERROR));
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

    fn in_block<'a>(&'a self, file: FileId, placed: &'a PlacedBlock, index: u32) -> Declaration<'a> {
        let member = placed.block.member(index);
        Declaration {
            id: DeclId { file, index: placed.first_decl + index },
            ast: member.ast(),
            offset: self.chunks.span(placed.first_chunk + member.chunk).start,
            key: member.key,
            file_text: &self.text,
        }
    }

    /// `file` is the id that their places get.
    pub fn declarations(&self, file: FileId) -> impl Iterator<Item = Declaration<'_>> {
        self.blocks.iter().flat_map(move |placed| {
            (0..placed.block.declarations()).map(move |index| self.in_block(file, placed, index))
        })
    }

    pub(crate) fn declarations_of(
        &self,
        file: FileId,
        wanted: Contents,
    ) -> impl Iterator<Item = Declaration<'_>> {
        self.blocks.iter().flat_map(move |placed| {
            placed.block.indices_of(wanted).map(move |index| self.in_block(file, placed, index))
        })
    }

    /// The declaration that the offset lies in or touches. If it touches two, this is the later one.
    pub fn declaration_at(&self, file: FileId, offset: u32) -> Option<Declaration<'_>> {
        // An offset at the start of a chunk may touch the last declaration of the block before.
        let chunk = self.chunks.chunk_at(offset);
        let blocks = &self.blocks[..self.blocks.partition_point(|placed| placed.first_chunk <= chunk)];
        let found = blocks.iter().rev().take(2).find_map(|placed| {
            // This runs for each diagnostic, so it reads only the syntax tree of the offset's own chunk.
            let started = placed.block.partition_point(|it| match placed.first_chunk + it.chunk {
                own if own == chunk => self.chunks.span(chunk).start + it.ast().span.start <= offset,
                other => other < chunk,
            });
            Some(self.in_block(file, placed, started.checked_sub(1)?))
        })?;
        found.whole().span.touches(offset).then_some(found)
    }

    /// A handle that stays valid after the file is edited.
    pub(crate) fn handle(&self, id: DeclId) -> DeclHandle {
        let (block, index) = self.locate(id.index);
        let BlockDecl { tree, position, key, .. } = self.blocks[block].block.member(index);
        DeclHandle { tree: tree.clone(), position, key }
    }
}

/// Parses the `new` texts, but reuses an `old` chunk that has the same text. No old chunk is used twice, since
/// its keys must stay unique.
fn reparse(
    old: &[(&str, &ParsedChunk)],
    new: &[&str],
    parse: &dyn Fn(&str) -> Option<ParsedChunk>,
) -> Option<Vec<ParsedChunk>> {
    let same = |((old, _), new): &(&(&str, &ParsedChunk), &&str)| old == *new;
    let front = old.iter().zip(new).take_while(same).count();
    let ((head, old), new) = (old.split_at(front), &new[front..]);
    let back = old.iter().rev().zip(new.iter().rev()).take_while(same).count();
    let (old, tail) = old.split_at(old.len() - back);
    let mut between: FxHashMap<&str, &ParsedChunk> = old.iter().copied().collect();
    let middle = new[..new.len() - back].iter();
    let middle = middle.map(|text| between.remove(text).cloned().or_else(|| parse(text)));
    let kept = |&(_, chunk): &(&str, &ParsedChunk)| Some(chunk.clone());
    head.iter().map(kept).chain(middle).chain(tail.iter().map(kept)).collect()
}

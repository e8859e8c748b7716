//! A parsed file. Its text is split into chunks, usually one for each declaration, which are parsed separately.
//!
//! An edit leaves most chunks as they were. They keep their syntax trees and their keys, under which
//! everything that was compiled from them is cached.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::tdl::{Environment, Item, edited_chunks, unmatched_environments};
use vorfeld_syntax::{Change, ChunkIndex, Encoding, LineIndex, Span, SyntaxError, ast};

use super::block::{Block, BlockDecl, Contents, ParsedChunk, Tree};
use super::{DeclHandle, DeclId, Declaration, FileId, FileText, Language, tdl};

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub language: Language,
    pub text: Arc<str>,
    pub lines: LineIndex,
    pub encoding: Encoding,
    /// Whether the encoding is a guess, of which the user should be told.
    pub guessed: bool,
    chunks: ChunkIndex,
    blocks: Vec<PlacedBlock>,
    /// Each `:begin` and `:end`, with the environment that holds after it. None stands for that around the file.
    scopes: Vec<(u32, Option<Environment>)>,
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
    pub fn new(path: PathBuf, language: Language, text: FileText, previous: Option<(&File, Change)>) -> File {
        File::unless_cancelled(path, language, text, previous, &|| false).expect("it is never cancelled")
    }

    pub(super) fn unless_cancelled(
        path: PathBuf,
        language: Language,
        FileText { text, encoding, guessed }: FileText,
        previous: Option<(&File, Change)>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<File> {
        let previous = previous.filter(|(old, _)| old.language == language);
        let parse = |text: &str| (!is_cancelled()).then(|| ParsedChunk::of_vfg(text));
        let (chunks, blocks) = match (language, previous) {
            (Language::Vfg, Some((old, change))) => {
                let (chunks, replaced) = old.chunks.edited(&text, change);
                let new = |count| (replaced.start..).take(count).map(|at| &text[chunks.span(at).range()]);
                let count = replaced.len() + chunks.count() - old.chunks.count();
                let parsed = reparse(&old.texts(replaced.clone()), &Vec::from_iter(new(count)), &parse)?;
                let blocks = old.edited_blocks(replaced, parsed);
                (chunks, blocks)
            }
            (Language::Vfg, None) => {
                let chunks = ChunkIndex::new(&text);
                let parsed = (0..chunks.count()).map(|chunk| parse(&text[chunks.span(chunk).range()]));
                let parsed: Vec<ParsedChunk> = parsed.collect::<Option<_>>()?;
                (chunks, Block::all(&parsed).collect())
            }
            (Language::Tdl, Some((old, change))) => {
                let is_overrun = |number| old.chunk(number).tree.tdl().is_some_and(|chunk| chunk.is_overrun);
                let (chunks, replaced, new) = edited_chunks(&old.chunks, &text, change, is_overrun);
                let parsed = tdl::keep_unchanged(replaced.clone().map(|number| old.chunk(number)), new);
                (chunks, old.edited_blocks(replaced, parsed))
            }
            _ => {
                let (chunks, parsed) = tdl::read(language, &text, is_cancelled)?;
                (chunks, Block::all(&parsed).collect())
            }
        };
        let (mut first_chunk, mut first_decl) = (0, 0);
        let place = |block: Arc<Block>| {
            let placed = PlacedBlock { block, first_chunk, first_decl };
            first_chunk += placed.block.chunks.len();
            first_decl += placed.block.declarations();
            placed
        };
        let blocks = Vec::into_iter(blocks).map(place).collect();
        let lines =
            previous.map_or_else(|| LineIndex::new(&text), |(old, change)| old.lines.edited(&text, change));
        let mut file =
            File { path, language, text, lines, encoding, guessed, chunks, blocks, scopes: Vec::new() };
        file.scopes = tdl::scopes(&file);
        Some(file)
    }

    fn chunk(&self, number: usize) -> &ParsedChunk {
        let placed = &self.blocks[self.blocks.partition_point(|it| it.first_chunk <= number) - 1];
        &placed.block.chunks[number - placed.first_chunk]
    }

    fn texts(&self, chunks: Range<usize>) -> Vec<(&str, &ParsedChunk)> {
        chunks.map(|number| (&self.text[self.chunks.span(number).range()], self.chunk(number))).collect()
    }

    /// The blocks once `new` chunks have taken the place of the `replaced` ones.
    fn edited_blocks(&self, replaced: Range<usize>, new: Vec<ParsedChunk>) -> Vec<Arc<Block>> {
        // New chunks join an existing block, so that adding them one by one does not make many tiny blocks.
        let from = self.blocks.partition_point(|it| it.first_chunk <= replaced.start).saturating_sub(1);
        let to = self.blocks.partition_point(|it| it.first_chunk < replaced.end.max(replaced.start + 1));
        let first = self.blocks.get(from).map_or(0, |placed| placed.first_chunk);
        let mut chunks: Vec<_> =
            self.blocks[from..to].iter().flat_map(|it| &it.block.chunks).cloned().collect();
        chunks.splice(replaced.start - first..replaced.end - first, new);
        let kept = |placed: &PlacedBlock| placed.block.clone();
        let (before, after) = (self.blocks[..from].iter().map(kept), self.blocks[to..].iter().map(kept));
        before.chain(Block::all(&chunks)).chain(after).collect()
    }

    pub(crate) fn declaration_count(&self) -> u32 {
        self.blocks.last().map_or(0, |last| last.first_decl + last.block.declarations())
    }

    pub(crate) fn blocks(&self) -> &[PlacedBlock] {
        &self.blocks
    }

    /// The number of the block that holds a declaration, and the declaration's index in that block.
    pub(crate) fn locate(&self, index: u32) -> (usize, u32) {
        let block = self.blocks.partition_point(|placed| placed.first_decl <= index) - 1;
        (block, index - self.blocks[block].first_decl)
    }

    /// The `.vfg` syntax trees of all chunks, each with the offset that its spans are relative to.
    pub fn chunks(&self) -> impl Iterator<Item = (u32, &ast::Tree)> {
        let chunks = self.blocks.iter().flat_map(|placed| &placed.block.chunks);
        chunks
            .enumerate()
            .filter_map(|(number, chunk)| Some((self.chunks.span(number).start, &**chunk.tree.vfg()?)))
    }

    /// Every `.vfg` comment, from its first character to the end of its line.
    pub fn comments(&self) -> impl Iterator<Item = Span> {
        self.chunks().flat_map(|(offset, tree)| tree.comments.iter().map(move |span| span.shifted(offset)))
    }

    /// The paths of the imports, as they are written.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let imports = self.declarations_of(FileId(0), Contents::IMPORT);
        imports.filter_map(|decl| Some(decl.name()?.0))
    }

    /// In text order. Their spans count from the start of the file.
    pub fn syntax_errors(&self) -> Vec<SyntaxError> {
        let shifted = self
            .damaged()
            .flat_map(|(span, tree)| tree.errors().iter().map(move |it| it.shifted(span.start)));
        let mut errors: Vec<SyntaxError> = shifted.collect();
        if self.language == Language::Tdl {
            let items = self.declarations_of(FileId(0), Contents::IMPORT);
            errors.extend(unmatched_environments(
                &self.text,
                items.filter_map(|it| Some((it.offset, it.tdl()?))),
            ));
        }
        errors.sort_by_key(|error| error.span.start);
        errors
    }

    /// The `.vfg` chunks with syntax errors.
    pub(crate) fn damaged_chunks(&self) -> impl Iterator<Item = (Span, &ast::Tree)> {
        self.damaged().filter_map(|(span, tree)| Some((span, &**tree.vfg()?)))
    }

    fn damaged(&self) -> impl Iterator<Item = (Span, &Tree)> {
        let blocks = self.blocks.iter().filter(|placed| placed.block.contents.has(Contents::SYNTAX_ERROR));
        let chunks = blocks.flat_map(|placed| (placed.first_chunk..).zip(&placed.block.chunks));
        let damaged = chunks.filter(|(_, chunk)| chunk.contents.has(Contents::SYNTAX_ERROR));
        damaged.map(|(number, chunk)| (self.chunks.span(number), &chunk.tree))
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
        let index = placed.first_decl + index;
        let scope = self.scopes[..self.scopes.partition_point(|(start, _)| *start <= index)].last();
        Declaration {
            id: DeclId { file, index },
            syntax: member.syntax(),
            environment: scope.and_then(|(_, environment)| environment.as_ref()),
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
                own if own == chunk => self.chunks.span(chunk).start + it.syntax().span().start <= offset,
                other => other < chunk,
            });
            Some(self.in_block(file, placed, started.checked_sub(1)?))
        })?;
        // The examples in a docstring follow their definition, but lie inside it.
        let is_example = |decl: &Declaration| matches!(decl.tdl(), Some(Item::Example(_)));
        let mut around = std::iter::successors(Some(found), |decl| {
            let index =
                decl.id.index.checked_sub(1).filter(|_| is_example(decl) && self.language != Language::Suite);
            Some(self.declaration(DeclId { file, index: index? }))
        });
        around.find(|decl| decl.whole().span.touches(offset))
    }

    /// A handle that stays valid after the file is edited.
    pub(crate) fn handle(&self, id: DeclId) -> Option<DeclHandle> {
        let (block, index) = self.locate(id.index);
        let BlockDecl { tree, position, key, .. } = self.blocks[block].block.member(index);
        Some(DeclHandle { tree: tree.vfg()?.clone(), position, key })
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

//! Runs of parsed chunks. An edit replaces one or two, so a check need not look inside the others.

use std::sync::Arc;

use vorfeld_syntax::{ast, parse};

use crate::source::{Key, Sorts};

/// An edit costs a look at each block of the grammar, and at each chunk of its own block.
const MAX_CHUNKS: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub(crate) tree: Arc<ast::Tree>,
    first_key: Key,
    pub(crate) sorts: Sorts,
}

impl Chunk {
    pub(crate) fn parse(text: &str) -> Chunk {
        let tree = Arc::new(parse(text));
        let errors = if tree.errors.is_empty() { Sorts::NONE } else { Sorts::SYNTAX_ERROR };
        let sorts = tree.decls.iter().map(Sorts::of).fold(errors, Sorts::with);
        Chunk { first_key: Key::reserve(tree.decls.len()), sorts, tree }
    }
}

/// It does not know where it stands, so it is shared by all states of a file that have its text.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) chunks: Vec<Chunk>,
    /// For each declaration, its chunk and its position in that.
    decls: Vec<(u32, u32)>,
    /// The keys of the declarations, as runs of consecutive ones: the first and their number.
    pub(crate) keys: Vec<(Key, u32)>,
    pub(crate) sorts: Sorts,
}

/// A declaration in a block.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    /// The number of its chunk in the block.
    pub(crate) chunk: usize,
    pub(crate) tree: &'a Arc<ast::Tree>,
    pub(crate) position: u32,
    pub(crate) key: Key,
}

impl<'a> Member<'a> {
    pub(crate) fn ast(&self) -> &'a ast::Decl {
        &self.tree.decls[self.position as usize]
    }
}

impl Block {
    /// Blocks of about equal size.
    pub(crate) fn all(chunks: &[Chunk]) -> impl Iterator<Item = Arc<Block>> {
        let size = chunks.len().div_ceil(chunks.len().div_ceil(MAX_CHUNKS).max(1));
        chunks.chunks(size.max(1)).map(|chunks| Arc::new(Block::new(chunks.to_vec())))
    }

    fn new(chunks: Vec<Chunk>) -> Block {
        let (mut decls, mut keys) = (Vec::with_capacity(chunks.len()), Vec::<(Key, u32)>::new());
        for (number, chunk) in (0..).zip(&chunks) {
            let count = chunk.tree.decls.len() as u32;
            decls.extend((0..count).map(|position| (number, position)));
            match keys.last_mut() {
                Some((first, length)) if first.plus(*length) == chunk.first_key => *length += count,
                _ if count > 0 => keys.push((chunk.first_key, count)),
                _ => {}
            }
        }
        let sorts = chunks.iter().map(|chunk| chunk.sorts).fold(Sorts::NONE, Sorts::with);
        Block { chunks, decls, keys, sorts }
    }

    pub(crate) fn declarations(&self) -> u32 {
        self.decls.len() as u32
    }

    pub(crate) fn member(&self, index: u32) -> Member<'_> {
        self.member_at(self.decls[index as usize])
    }

    /// The index of the first declaration that is not before something.
    pub(crate) fn partition_point(&self, is_before: impl Fn(Member) -> bool) -> u32 {
        self.decls.partition_point(|&at| is_before(self.member_at(at))) as u32
    }

    fn member_at(&self, (chunk, position): (u32, u32)) -> Member<'_> {
        let Chunk { tree, first_key, .. } = &self.chunks[chunk as usize];
        Member { chunk: chunk as usize, tree, position, key: first_key.plus(position) }
    }

    /// The indices of the declarations of a sort.
    pub(crate) fn of_sort(&self, sort: Sorts) -> impl Iterator<Item = u32> {
        let decls = if self.sorts.has(sort) { &self.decls[..] } else { &[] };
        let likely = (0..).zip(decls).filter(move |(_, at)| self.chunks[at.0 as usize].sorts.has(sort));
        likely.map(|(index, _)| index).filter(move |&index| Sorts::of(self.member(index).ast()) == sort)
    }
}

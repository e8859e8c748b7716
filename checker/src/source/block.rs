//! Groups the parsed chunks of a file into blocks. An edit replaces one or two blocks, and a check need not look
//! inside the others.

use std::sync::Arc;

use vorfeld_syntax::{SyntaxError, ast, parse_chunk, tdl};

use super::{DeclKey, Syntax};

/// After an edit, a check looks at every block and at every chunk of the edited block. This size keeps both few.
const MAX_CHUNKS: usize = 128;

/// A set of flags for what a chunk or block contains besides ordinary entries. With them, a search for rules
/// or tests can skip the blocks of a large lexicon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Contents(u8);

impl Contents {
    pub(crate) const NONE: Contents = Contents(0);
    pub(crate) const IMPORT: Contents = Contents(1);
    pub(crate) const SCHEMA: Contents = Contents(2);
    pub(crate) const LIBRARY: Contents = Contents(4);
    pub(crate) const RULE_OR_MARKER: Contents = Contents(8);
    pub(crate) const TEST: Contents = Contents(16);
    pub(crate) const SYNTAX_ERROR: Contents = Contents(32);
    pub(crate) const ADDENDUM: Contents = Contents(64);

    fn of_any(syntax: Syntax) -> Contents {
        use tdl::Item::*;
        match syntax {
            Syntax::Vfg(decl) => Contents::of(decl),
            Syntax::Tdl(Include(_) | Begin(..) | End(_)) => Contents::IMPORT,
            Syntax::Tdl(LetterSet(_) | Setting(_) | IrregularForm(_) | Mapping(_)) => Contents::LIBRARY,
            Syntax::Tdl(Example(_)) => Contents::TEST,
            Syntax::Tdl(Definition(definition)) if definition.is_addendum => Contents::ADDENDUM,
            Syntax::Tdl(Definition(_)) => Contents::NONE,
        }
    }

    pub(crate) fn of(decl: &ast::Decl) -> Contents {
        use ast::DeclKind::*;
        match &decl.kind {
            Import(_) => Contents::IMPORT,
            Type(_) | Head(_) | Valence(_) | Semantics(_) | Bag(_) | ParseOnly | ExactCapitals => {
                Contents::SCHEMA
            }
            Template(_) | Relation(_) | Constraint(_) | Principle(_) | LexicalRule(_) | Letters(_)
            | Spelling(_) => Contents::LIBRARY,
            Rule(_) | Entry(ast::Entry { marker: Some(_), .. }) => Contents::RULE_OR_MARKER,
            Test(_) | GenerateTest(_) => Contents::TEST,
            Entry(_) | Order(_) | Start(_) => Contents::NONE,
        }
    }

    pub(crate) fn with(self, more: Contents) -> Contents {
        Contents(self.0 | more.0)
    }

    pub(crate) fn has(self, wanted: Contents) -> bool {
        self.0 & wanted.0 != 0
    }
}

/// The syntax tree of a chunk.
#[derive(Clone, Debug)]
pub(crate) enum Tree {
    Vfg(Arc<ast::Tree>),
    Tdl(Arc<tdl::Chunk>),
}

impl Tree {
    fn count(&self) -> u32 {
        match self {
            Tree::Vfg(tree) => tree.decls.len() as u32,
            Tree::Tdl(chunk) => chunk.items.len() as u32,
        }
    }

    fn get(&self, position: u32) -> Syntax<'_> {
        match self {
            Tree::Vfg(tree) => Syntax::Vfg(&tree.decls[position as usize]),
            Tree::Tdl(chunk) => Syntax::Tdl(&chunk.items[position as usize]),
        }
    }

    pub(super) fn errors(&self) -> &[SyntaxError] {
        match self {
            Tree::Vfg(tree) => &tree.errors,
            Tree::Tdl(chunk) => &chunk.errors,
        }
    }

    pub(super) fn vfg(&self) -> Option<&Arc<ast::Tree>> {
        if let Tree::Vfg(tree) = self { Some(tree) } else { None }
    }

    pub(super) fn tdl(&self) -> Option<&tdl::Chunk> {
        if let Tree::Tdl(chunk) = self { Some(chunk) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ParsedChunk {
    pub(crate) tree: Tree,
    first_key: DeclKey,
    pub(crate) contents: Contents,
}

impl ParsedChunk {
    pub(super) fn of_vfg(text: &str) -> ParsedChunk {
        ParsedChunk::new(Tree::Vfg(Arc::new(parse_chunk(text))))
    }

    pub(super) fn of_tdl(chunk: tdl::Chunk) -> ParsedChunk {
        ParsedChunk::new(Tree::Tdl(Arc::new(chunk)))
    }

    fn new(tree: Tree) -> ParsedChunk {
        let errors = if tree.errors().is_empty() { Contents::NONE } else { Contents::SYNTAX_ERROR };
        let contents =
            (0..tree.count()).map(|at| Contents::of_any(tree.get(at))).fold(errors, Contents::with);
        ParsedChunk { first_key: DeclKey::reserve(tree.count() as usize), contents, tree }
    }
}

/// Consecutive chunks. A block does not hold its position, so the old and the new state of a file can share it.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) chunks: Vec<ParsedChunk>,
    /// For each declaration, the number of its chunk and its position in that chunk.
    decls: Vec<(u32, u32)>,
    /// The keys of the declarations, as runs of consecutive keys. Each run is its first key and its length.
    pub(crate) keys: Vec<(DeclKey, u32)>,
    pub(crate) contents: Contents,
}

/// A declaration in a block.
#[derive(Clone, Copy)]
pub(crate) struct BlockDecl<'a> {
    /// The number of its chunk in the block.
    pub(crate) chunk: usize,
    pub(crate) tree: &'a Tree,
    pub(crate) position: u32,
    pub(crate) key: DeclKey,
}

impl<'a> BlockDecl<'a> {
    pub(crate) fn vfg(&self) -> Option<&'a ast::Decl> {
        self.tree.vfg()?.decls.get(self.position as usize)
    }

    pub(super) fn syntax(&self) -> Syntax<'a> {
        self.tree.get(self.position)
    }
}

impl Block {
    /// Blocks of about equal size.
    pub(crate) fn all(chunks: &[ParsedChunk]) -> impl Iterator<Item = Arc<Block>> {
        let size = chunks.len().div_ceil(chunks.len().div_ceil(MAX_CHUNKS).max(1));
        chunks.chunks(size.max(1)).map(|chunks| Arc::new(Block::new(chunks.to_vec())))
    }

    fn new(chunks: Vec<ParsedChunk>) -> Block {
        let (mut decls, mut keys) = (Vec::with_capacity(chunks.len()), Vec::<(DeclKey, u32)>::new());
        for (number, chunk) in (0..).zip(&chunks) {
            let count = chunk.tree.count();
            decls.extend((0..count).map(|position| (number, position)));
            match keys.last_mut() {
                Some((first, length)) if first.plus(*length) == chunk.first_key => *length += count,
                _ if count > 0 => keys.push((chunk.first_key, count)),
                _ => {}
            }
        }
        let contents = chunks.iter().map(|chunk| chunk.contents).fold(Contents::NONE, Contents::with);
        Block { chunks, decls, keys, contents }
    }

    pub(crate) fn declarations(&self) -> u32 {
        self.decls.len() as u32
    }

    pub(crate) fn member(&self, index: u32) -> BlockDecl<'_> {
        self.member_at(self.decls[index as usize])
    }

    /// A binary search: the index of the first declaration for which `is_before` is false.
    pub(crate) fn partition_point(&self, is_before: impl Fn(BlockDecl) -> bool) -> u32 {
        self.decls.partition_point(|&at| is_before(self.member_at(at))) as u32
    }

    fn member_at(&self, (chunk, position): (u32, u32)) -> BlockDecl<'_> {
        let ParsedChunk { tree, first_key, .. } = &self.chunks[chunk as usize];
        BlockDecl { chunk: chunk as usize, tree, position, key: first_key.plus(position) }
    }

    /// The indices of the declarations that have one of these flags.
    pub(crate) fn indices_of(&self, wanted: Contents) -> impl Iterator<Item = u32> {
        let decls = if self.contents.has(wanted) { &self.decls[..] } else { &[] };
        let likely = (0..).zip(decls).filter(move |(_, at)| self.chunks[at.0 as usize].contents.has(wanted));
        likely
            .map(|(index, _)| index)
            .filter(move |&index| Contents::of_any(self.member(index).syntax()).has(wanted))
    }
}

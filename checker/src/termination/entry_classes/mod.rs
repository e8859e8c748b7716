//! Groups entries into classes that differ only in their words, and in functors that nothing asks for. The
//! proof looks at one entry of each class.

mod class_key;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Symbol};

use self::class_key::{KeyedEntry, Skeletons};
use super::context::{Context, Erasable};

/// If entries select more functors than this, as in a dictionary of idioms, those are not told apart.
const MAX_SELECTED_SYMBOLS: usize = 200;

/// The number of a skeleton, and the symbols that fill it; None for those that nothing asks for.
pub(crate) type ClassKey = (usize, Vec<Option<Symbol>>);

/// The entries of one declaration.
pub(crate) struct DeclaredEntries<'a> {
    /// The declaration's index in its block.
    pub(crate) index: u32,
    /// Changes whenever the entries do.
    pub(crate) id: u64,
    pub(crate) entries: &'a [Arc<Entry>],
}

/// An alternative of a declaration, with its class.
#[derive(Clone, Copy)]
pub(crate) struct Membership<'a> {
    /// The index of the block, and that of the declaration in it.
    pub(crate) block: usize,
    pub(crate) index: u32,
    pub(crate) entry: &'a Entry,
    pub(crate) class: usize,
}

/// Remembers the blocks of the last call, so that an edit costs one block.
#[derive(Default)]
pub(crate) struct Classifier {
    skeletons: Skeletons,
    blocks: Vec<BlockClasses>,
    /// The symbols that the blocks' keys tell apart.
    tested: FxHashSet<Symbol>,
    /// The skeletons depend on it.
    erasable: Erasable,
}

/// The entries of one block, in classes that are numbered within the block.
struct BlockClasses {
    id: u64,
    declarations: Vec<KeyedDeclaration>,
    /// All symbols of the entries, and those on their valence lists. Both are sorted.
    symbols: Vec<Symbol>,
    selected: Vec<Symbol>,
    /// In the order of their first members, each with the index of that member.
    classes: Vec<(ClassKey, usize)>,
    members: Vec<Member>,
}

struct KeyedDeclaration {
    index: u32,
    id: u64,
    alternatives: Box<[KeyedEntry]>,
}

/// Indices into the block's `declarations`, that declaration's `alternatives`, and the block's `classes`.
struct Member {
    declaration: u32,
    alternative: u32,
    class: u32,
}

/// The classes of the whole grammar, in the order of their first entries.
#[derive(Default)]
pub(crate) struct Classes<'a> {
    pub(crate) keys: Vec<ClassKey>,
    pub(crate) first: Vec<Membership<'a>>,
    blocks: Vec<NumberedBlock<'a>>,
}

/// A block, with the number that each of its classes has in the whole grammar.
struct NumberedBlock<'a> {
    index: usize,
    block: &'a BlockClasses,
    classes: Vec<usize>,
}

impl Classifier {
    /// Also adds the symbols that entries select to `context.wanted.symbols`.
    pub(crate) fn classify<'a, 'e>(
        &'a mut self,
        context: &mut Context,
        blocks: impl Iterator<Item = (u64, impl Iterator<Item = DeclaredEntries<'e>>)>,
    ) -> Classes<'a> {
        if self.erasable != context.wanted.erasable {
            self.erasable = context.wanted.erasable.clone();
            self.blocks.clear();
        }
        self.read(context, blocks);
        let mut selected = FxHashSet::default();
        let are_few = self.blocks.iter().all(|block| {
            selected.extend(&block.selected);
            selected.len() <= MAX_SELECTED_SYMBOLS
        });
        if are_few {
            context.wanted.symbols.extend::<FxHashSet<Symbol>>(selected);
        }
        let changed: Vec<Symbol> =
            self.tested.symmetric_difference(&context.wanted.symbols).copied().collect();
        self.tested.clone_from(&context.wanted.symbols);
        for block in &mut self.blocks {
            let is_new = block.members.is_empty();
            if is_new || changed.iter().any(|symbol| block.symbols.binary_search(symbol).is_ok()) {
                block.classify(&self.tested);
            }
        }

        let (mut classes, mut ids) = (Classes::default(), FxHashMap::default());
        for (index, block) in self.blocks.iter().enumerate() {
            let mut numbered =
                NumberedBlock { index, block, classes: Vec::with_capacity(block.classes.len()) };
            for (key, first) in &block.classes {
                let class = *ids.entry(key).or_insert(classes.keys.len());
                numbered.classes.push(class);
                if class == classes.keys.len() {
                    classes.keys.push(key.clone());
                    classes.first.push(numbered.membership(&block.members[*first]));
                }
            }
            classes.blocks.push(numbered);
        }
        classes
    }

    /// Reads only the declarations that are new since the last call. Once cancelled, it leaves out the new blocks.
    fn read<'e>(
        &mut self,
        context: &Context,
        blocks: impl Iterator<Item = (u64, impl Iterator<Item = DeclaredEntries<'e>>)>,
    ) {
        let mut old: FxHashMap<u64, BlockClasses> = self.blocks.drain(..).map(|it| (it.id, it)).collect();
        let blocks: Vec<_> = blocks.map(|(id, declarations)| (id, declarations, old.remove(&id))).collect();
        let left_over = old.into_values().flat_map(|block| block.declarations);
        let mut known: FxHashMap<u64, _> = left_over.map(|it| (it.id, it.alternatives)).collect();
        let mut unifier = context.unifier();
        let mut keyed = |DeclaredEntries { index, id, entries }| {
            let read = || self.skeletons.read(context, &mut unifier, entries);
            KeyedDeclaration { index, id, alternatives: known.remove(&id).unwrap_or_else(read) }
        };
        for (id, declarations, kept) in
            blocks.into_iter().filter(|it| it.2.is_some() || !context.is_cancelled())
        {
            self.blocks
                .push(kept.unwrap_or_else(|| BlockClasses::new(id, declarations.map(&mut keyed).collect())));
        }
    }
}

impl BlockClasses {
    fn new(id: u64, declarations: Vec<KeyedDeclaration>) -> BlockClasses {
        let sorted = |of: fn(&KeyedEntry) -> &[Symbol]| {
            let alternatives = declarations.iter().flat_map(|it| &it.alternatives);
            let mut symbols: Vec<Symbol> = alternatives.flat_map(of).copied().collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols
        };
        let (symbols, selected) = (sorted(|it| &it.symbols), sorted(|it| &it.symbols[..it.selected_symbols]));
        BlockClasses { id, declarations, symbols, selected, classes: Vec::new(), members: Vec::new() }
    }

    fn classify(&mut self, tested: &FxHashSet<Symbol>) {
        self.classes.clear();
        self.members.clear();
        let (mut ids, mut key) = (FxHashMap::default(), ClassKey::default());
        for (keyed, declaration) in self.declarations.iter().zip(0..) {
            for (entry, alternative) in keyed.alternatives.iter().zip(0..) {
                key.0 = entry.skeleton;
                key.1.clear();
                key.1.extend(entry.symbols.iter().map(|symbol| tested.get(symbol).copied()));
                let class = ids.get(&key).copied().unwrap_or(self.classes.len());
                if class == self.classes.len() {
                    ids.insert(key.clone(), class);
                    self.classes.push((key.clone(), self.members.len()));
                }
                self.members.push(Member { declaration, alternative, class: class as u32 });
            }
        }
    }
}

impl<'a> Classes<'a> {
    /// In text order, all alternatives of each declaration that has one in a wanted class.
    pub(crate) fn members(&self, is_wanted: &[bool]) -> impl Iterator<Item = Vec<Membership<'a>>> {
        let blocks = self.blocks.iter().filter(|it| it.classes.iter().any(|&class| is_wanted[class]));
        blocks.flat_map(move |numbered| {
            let declarations = numbered.block.members.chunk_by(|a, b| a.declaration == b.declaration);
            declarations
                .filter(move |members| {
                    members.iter().any(|it| is_wanted[numbered.classes[it.class as usize]])
                })
                .map(|members| members.iter().map(|member| numbered.membership(member)).collect())
        })
    }
}

impl<'a> NumberedBlock<'a> {
    fn membership(&self, member: &Member) -> Membership<'a> {
        let declaration = &self.block.declarations[member.declaration as usize];
        Membership {
            block: self.index,
            index: declaration.index,
            entry: &declaration.alternatives[member.alternative as usize].entry,
            class: self.classes[member.class as usize],
        }
    }
}

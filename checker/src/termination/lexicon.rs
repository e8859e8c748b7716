//! Groups entries into classes that differ only in their words, and in functors that nothing looks for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Symbol};

use super::context::Context;
use super::skeleton::{Alternative, Skeletons};
use crate::compile::{Compilation, CompiledBlock};
use crate::source::DeclId;

/// If entries select more functors than this, as in a dictionary of idioms, those are not told apart.
const MAX_SELECTED_SYMBOLS: usize = 200;

/// A skeleton, and its symbols as far as they are tested.
pub(super) type ClassKey = (usize, Vec<Option<Symbol>>);

/// An alternative of a declaration, with its class.
#[derive(Clone, Copy)]
pub(crate) struct Membership<'a> {
    pub(crate) decl: DeclId,
    pub(crate) entry: &'a Arc<Entry>,
    pub(crate) class: usize,
}

/// Remembers the batches of the last check.
#[derive(Default)]
pub(super) struct Lexicon {
    skeletons: Skeletons,
    /// One for each batch, in their order.
    sections: Vec<Section>,
    /// The symbols by which the sections are classified.
    tested: FxHashSet<Symbol>,
}

/// The entries of one batch.
struct Section {
    batch: u64,
    declarations: Vec<Read>,
    /// All their symbols, and those on their valence lists. Both are sorted.
    symbols: Vec<Symbol>,
    selected: Vec<Symbol>,
    /// Its own classes, in the order of their first members, each with the index of that.
    classes: Vec<(ClassKey, usize)>,
    members: Vec<Member>,
}

struct Read {
    /// Its index in the batch, and its [`crate::compile::Compiled::id`].
    index: u32,
    id: u64,
    alternatives: Box<[Alternative]>,
}

/// A [`Membership`] that counts declarations and classes within its section.
struct Member {
    decl: u32,
    entry: u32,
    class: u32,
}

#[derive(Default)]
pub(super) struct Classes<'a> {
    /// In the order of their first entries.
    pub(super) keys: Vec<ClassKey>,
    pub(super) first: Vec<Membership<'a>>,
    parts: Vec<Part<'a>>,
}

/// A section in its place.
struct Part<'a> {
    start: DeclId,
    batch: &'a CompiledBlock,
    section: &'a Section,
    /// What the whole grammar calls each of the section's classes.
    classes: Vec<usize>,
}

impl Lexicon {
    /// Also adds the symbols that entries select to those that `context` has as tested.
    pub(super) fn classify<'a>(
        &'a mut self,
        context: &mut Context,
        compilation: &'a Compilation,
    ) -> Classes<'a> {
        self.read(context, compilation);
        let mut selected = FxHashSet::default();
        let are_few = self.sections.iter().all(|section| {
            selected.extend(&section.selected);
            selected.len() <= MAX_SELECTED_SYMBOLS
        });
        if are_few {
            context.tested.extend::<FxHashSet<Symbol>>(selected);
        }
        let changed: Vec<Symbol> = self.tested.symmetric_difference(&context.tested).copied().collect();
        self.tested.clone_from(&context.tested);
        for section in &mut self.sections {
            let is_new = section.members.is_empty();
            if is_new || changed.iter().any(|symbol| section.symbols.binary_search(symbol).is_ok()) {
                section.classify(&self.tested);
            }
        }

        let (mut classes, mut ids) = (Classes::default(), FxHashMap::default());
        for ((start, batch), section) in compilation.blocks().zip(&self.sections) {
            let mut part = Part { start, batch, section, classes: Vec::with_capacity(section.classes.len()) };
            for (key, first) in &section.classes {
                let class = *ids.entry(key).or_insert(classes.keys.len());
                part.classes.push(class);
                if class == classes.keys.len() {
                    classes.keys.push(key.clone());
                    classes.first.extend(part.membership(&section.members[*first]));
                }
            }
            classes.parts.push(part);
        }
        classes
    }

    /// Reads only the declarations that have been compiled since the last time.
    fn read(&mut self, context: &Context, compilation: &Compilation) {
        let mut old: FxHashMap<u64, Section> = self.sections.drain(..).map(|it| (it.batch, it)).collect();
        let kept: Vec<_> = compilation.blocks().map(|(_, batch)| (batch, old.remove(&batch.id))).collect();
        let left_over = old.into_values().flat_map(|section| section.declarations);
        let mut known: FxHashMap<u64, _> = left_over.map(|read| (read.id, read.alternatives)).collect();
        let mut machine = context.machine();
        let mut section = |batch: &CompiledBlock| {
            let read = (0..).zip(&batch.decls).filter_map(|(index, unit)| {
                let compiled = unit.as_ref()?.compiled.as_ref().filter(|it| !it.entries.is_empty())?;
                let read = || self.skeletons.read(context, &mut machine, &compiled.entries);
                Some(Read {
                    index,
                    id: compiled.id,
                    alternatives: known.remove(&compiled.id).unwrap_or_else(read),
                })
            });
            Section::new(batch.id, read.collect())
        };
        self.sections =
            kept.into_iter().map(|(batch, kept)| kept.unwrap_or_else(|| section(batch))).collect();
    }
}

impl Section {
    fn new(batch: u64, declarations: Vec<Read>) -> Section {
        let sorted = |of: fn(&Alternative) -> &[Symbol]| {
            let alternatives = declarations.iter().flat_map(|read| &read.alternatives);
            let mut symbols: Vec<Symbol> = alternatives.flat_map(of).copied().collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols
        };
        let (symbols, selected) = (sorted(|it| &it.symbols), sorted(|it| &it.symbols[..it.selected_symbols]));
        Section { batch, declarations, symbols, selected, classes: Vec::new(), members: Vec::new() }
    }

    fn classify(&mut self, tested: &FxHashSet<Symbol>) {
        self.classes.clear();
        self.members.clear();
        let (mut ids, mut key) = (FxHashMap::default(), ClassKey::default());
        for read in &self.declarations {
            for alternative in &read.alternatives {
                key.0 = alternative.skeleton;
                key.1.clear();
                key.1.extend(alternative.symbols.iter().map(|symbol| tested.get(symbol).copied()));
                let class = ids.get(&key).copied().unwrap_or(self.classes.len());
                if class == self.classes.len() {
                    ids.insert(key.clone(), class);
                    self.classes.push((key.clone(), self.members.len()));
                }
                self.members.push(Member {
                    decl: read.index,
                    entry: alternative.entry as u32,
                    class: class as u32,
                });
            }
        }
    }
}

impl<'a> Classes<'a> {
    /// In text order, all alternatives of each declaration that has one in a wanted class.
    pub(super) fn members(&self, is_wanted: &[bool]) -> impl Iterator<Item = Vec<Membership<'a>>> {
        let parts = self.parts.iter().filter(|part| part.classes.iter().any(|&class| is_wanted[class]));
        parts.flat_map(move |part| {
            let declarations = part.section.members.chunk_by(|a, b| a.decl == b.decl);
            declarations
                .filter(move |members| members.iter().any(|it| is_wanted[part.classes[it.class as usize]]))
                .map(|members| members.iter().filter_map(|member| part.membership(member)).collect())
        })
    }
}

impl<'a> Part<'a> {
    fn membership(&self, member: &Member) -> Option<Membership<'a>> {
        let compiled = self.batch.decls[member.decl as usize].as_ref()?.compiled.as_ref()?;
        Some(Membership {
            decl: self.start.plus(member.decl),
            entry: &compiled.entries[member.entry as usize],
            class: self.classes[member.class as usize],
        })
    }
}

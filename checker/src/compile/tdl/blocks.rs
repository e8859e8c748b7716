//! Compiles the instances block by block, and keeps all that an edit has left alone. Each compiled block has a
//! summary, so that a pass over the lexicon need not look at each entry.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use vorfeld_syntax::tdl::Environment;

use super::instances::{Instance, InstanceCompiler};
use super::types::{TypeChanges, Uses};
use super::{TdlFault, Wanted};
use crate::source::{Block, Contents, DeclId, DeclKey, Declaration, Sources, TdlSources};

/// The declarations of a block that have one status.
pub(super) struct InstanceBlock {
    block: Arc<Block>,
    indices: Range<u32>,
    pub status: String,
    /// One for each declaration. None for all but definitions, and for what was not compiled.
    pub instances: Vec<Option<Arc<Instance>>>,
    /// The hash of each definition's status and name. Here and below, the other number is its place in `instances`.
    names: Vec<(u64, u32)>,
    faulty: Vec<u32>,
    /// The first entry of each shape.
    pub shapes: Vec<(u64, u32)>,
    /// Whether each instance is without fault and has one of those shapes.
    has_only_shapes: bool,
    uses: Uses,
    pub is_unfinished: bool,
}

/// The addenda for each status and name.
type Addenda = FxHashMap<(String, String), Vec<DeclKey>>;

#[derive(Default)]
pub(super) struct Instances {
    /// In the order of the includes, each with the id of its first declaration.
    pub blocks: Vec<(DeclId, Arc<InstanceBlock>)>,
    /// The indices of the blocks, in the order of those ids.
    sorted: Vec<usize>,
    addenda: Addenda,
    /// For a name that is defined twice, the last definition takes the place of the first, and the others have none.
    replaced: FxHashMap<DeclId, Option<DeclId>>,
    last_definitions: FxHashSet<DeclId>,
    /// The definition that each addendum adds to.
    extended: FxHashMap<DeclId, DeclId>,
}

/// What may be kept of the last compilation.
pub(super) struct Earlier<'a> {
    pub sources: &'a Sources,
    pub instances: &'a Instances,
    pub types: &'a TypeChanges,
    pub keeps_entries: bool,
    /// Whether the entries that had one shape still have.
    pub keeps_shapes: bool,
    pub keeps_others: bool,
}

fn hash(status: &str, name: &str) -> u64 {
    FxBuildHasher.hash_one((status, name))
}

fn full_name(decl: &Declaration) -> Option<(String, String)> {
    Some((decl.status()?.into(), decl.name()?.0.into()))
}

struct BlockCompiler<'a> {
    compiler: InstanceCompiler<'a>,
    addenda: &'a Addenda,
    earlier: Option<&'a Earlier<'a>>,
    /// The hashes of the names whose addenda have changed.
    extended_anew: FxHashSet<u64>,
    is_wanted: &'a dyn Fn(DeclKey) -> bool,
}

impl Instances {
    /// `is_wanted` is asked before an instance is compiled. If it says no, the instance is skipped.
    pub fn new(
        compiler: InstanceCompiler,
        tdl: &TdlSources,
        earlier: Option<&Earlier>,
        is_wanted: &dyn Fn(DeclKey) -> bool,
    ) -> Instances {
        let sources = compiler.sources;
        let mut addenda = Addenda::default();
        for decl in sources.declarations_of(Contents::ADDENDUM) {
            full_name(&decl).into_iter().for_each(|name| addenda.entry(name).or_default().push(decl.key));
        }
        let old_addenda = earlier.map_or(&addenda, |earlier| &earlier.instances.addenda);
        let differing = addenda
            .keys()
            .chain(old_addenda.keys())
            .filter(|&name| addenda.get(name) != old_addenda.get(name));
        let extended_anew = differing.map(|(status, name)| hash(status, name)).collect();
        let old = earlier.iter().flat_map(|earlier| &earlier.instances.blocks);
        let old: FxHashMap<_, _> =
            old.map(|(_, old)| ((Arc::as_ptr(&old.block), old.indices.clone()), old)).collect();

        let mut compiler = BlockCompiler { compiler, addenda: &addenda, earlier, extended_anew, is_wanted };
        let mut blocks = Vec::new();
        for run in &tdl.runs {
            let Environment::Instances { status } = &run.environment else { continue };
            let (file, status) = (sources.file(run.file), status.as_deref().unwrap_or_default());
            let mut start = run.indices.start;
            while start < run.indices.end {
                let (number, first) = file.locate(start);
                let (id, block) = (DeclId { file: run.file, index: start }, &file.blocks()[number].block);
                let indices = first..block.declarations().min(first + run.indices.end - start);
                start += indices.len() as u32;
                let same = old.get(&(Arc::as_ptr(block), indices.clone())).filter(|old| old.status == status);
                blocks.push(match same.copied() {
                    Some(same) if compiler.keep(same) => (id, same.clone()),
                    same => (id, Arc::new(compiler.block(id, block, indices, status, same.map(|it| &**it)))),
                });
            }
        }
        drop(compiler);
        let mut sorted: Vec<usize> = (0..blocks.len()).collect();
        sorted.sort_unstable_by_key(|&index| blocks[index].0);
        Instances { blocks, sorted, addenda, ..Instances::default() }
    }

    /// Finds the names that are defined twice, and the definition of each addendum.
    pub fn resolve_names(&mut self, sources: &Sources, faults: &mut Vec<TdlFault>) {
        let names = || {
            self.blocks
                .iter()
                .flat_map(|(start, block)| block.names.iter().map(|&(name, at)| (name, start.plus(at))))
        };
        let mut seen = FxHashSet::default();
        seen.reserve(self.blocks.iter().map(|(_, block)| block.names.len()).sum());
        let mut notable: FxHashSet<u64> =
            names().map(|(name, _)| name).filter(|&name| !seen.insert(name)).collect();
        notable.extend(self.addenda.keys().map(|(status, name)| hash(status, name)));
        // For each name, its first and its last definition so far.
        let mut defined: FxHashMap<(String, String), [Declaration; 2]> = FxHashMap::default();
        for (_, id) in names().filter(|(name, _)| notable.contains(name)) {
            let later = sources.declaration(id);
            let Some(name) = full_name(&later) else { continue };
            let [first, last] = defined.entry(name).or_insert([later; 2]);
            if last.id != id {
                faults.push(TdlFault::DefinedTwice { later: later.keyword(), first: last.keyword() });
                self.replaced.extend([(first.id, Some(id)), (id, None)]);
                *last = later;
            }
        }
        self.last_definitions = self.replaced.values().flatten().copied().collect();
        for (name, keys) in &self.addenda {
            for addendum in keys.iter().filter_map(|&key| sources.declaration_by_key(key)) {
                match defined.get(name) {
                    Some([_, last]) => _ = self.extended.insert(addendum.id, last.id),
                    None => {
                        faults.push(TdlFault::Unknown(Wanted::Instance, name.1.clone(), addendum.keyword()))
                    }
                }
            }
        }
    }

    /// Whether it is the last definition of its name.
    pub fn counts(&self, id: DeclId) -> bool {
        !self.replaced.contains_key(&id) || self.last_definitions.contains(&id)
    }

    /// The definition that an addendum adds to, or the definition itself unless it is replaced.
    pub fn definition_of(&self, id: DeclId) -> Option<DeclId> {
        Some(self.extended.get(&id).copied().unwrap_or(id)).filter(|&id| self.counts(id))
    }

    pub fn addenda_of(&self, decl: &Declaration) -> &[DeclKey] {
        full_name(decl).and_then(|name| self.addenda.get(&name)).map_or(&[], Vec::as_slice)
    }

    /// What was compiled of a definition, and its status.
    pub fn get(&self, id: DeclId) -> Option<(&Arc<Instance>, &str)> {
        let before = &self.sorted[..self.sorted.partition_point(|&index| self.blocks[index].0 <= id)];
        let (start, block) =
            Some(&self.blocks[*before.last()?]).filter(|(start, _)| start.file == id.file)?;
        Some((block.instances.get((id.index - start.index) as usize)?.as_ref()?, &block.status))
    }

    /// The instances of the grammar that have one of some statuses, in order.
    pub fn with_status(
        &self,
        is_wanted: impl Fn(&str) -> bool,
    ) -> impl Iterator<Item = (DeclId, &str, &Instance)> {
        self.blocks.iter().filter(move |(_, block)| is_wanted(&block.status)).flat_map(
            move |(start, block)| {
                (0..).zip(&block.instances).filter_map(move |(at, own)| {
                    match self.replaced.get(&start.plus(at)) {
                        None => Some((start.plus(at), &*block.status, &**own.as_ref()?)),
                        Some(last) => Some(((*last)?, &*block.status, &**self.get((*last)?)?.0)),
                    }
                })
            },
        )
    }

    pub fn faults(&self, sources: &Sources) -> impl Iterator<Item = TdlFault> {
        let faulty = self.blocks.iter().flat_map(move |(start, block)| {
            let counting = block.faulty.iter().filter(move |&&at| self.counts(start.plus(at)));
            counting.filter_map(|&at| block.instances[at as usize].as_ref())
        });
        faulty.flat_map(|instance| &instance.faults).filter_map(|fault| fault.placed(sources))
    }
}

impl<'a> BlockCompiler<'a> {
    fn still_holds(&self, status: &str, uses: &Uses, is_faulty: bool) -> bool {
        self.earlier.is_some_and(|earlier| {
            let keeps =
                if status.ends_with("lex-entry") { earlier.keeps_entries } else { earlier.keeps_others };
            keeps
                && match earlier.types {
                    TypeChanges::None => true,
                    TypeChanges::Some(changed) => !is_faulty && !uses.meets(changed),
                    TypeChanges::All => false,
                }
        })
    }

    fn can_keep_instance(&self, status: &str, old: &Instance) -> bool {
        let is_faulty = !old.faults.is_empty();
        self.still_holds(status, &old.uses, is_faulty) || !is_faulty && self.compiler.is_unaffected(old)
    }

    /// Whether a block can stay as it is. Its `uses` are then brought up to date.
    fn keep(&self, old: &InstanceBlock) -> bool {
        let is_extended = |(name, _): &(u64, u32)| self.extended_anew.contains(name);
        if old.is_unfinished || !self.extended_anew.is_empty() && old.names.iter().any(is_extended) {
            return false;
        }
        if self.still_holds(&old.status, &old.uses, !old.faulty.is_empty()) {
            return true;
        }
        let firsts = || old.shapes.iter().filter_map(|&(_, at)| old.instances[at as usize].as_ref());
        if !old.has_only_shapes || !firsts().all(|first| self.can_keep_instance(&old.status, first)) {
            return false;
        }
        firsts()
            .filter(|first| self.compiler.is_unaffected(first))
            .for_each(|first| old.uses.include(&first.uses));
        true
    }

    /// `same` is what was compiled of this very text before. With it, only what is compiled anew is read.
    fn block(
        &mut self,
        start: DeclId,
        block: &Arc<Block>,
        indices: Range<u32>,
        status: &str,
        same: Option<&InstanceBlock>,
    ) -> InstanceBlock {
        let sources = self.compiler.sources;
        let declaration = |at: u32| sources.declaration(start.plus(at));
        let named = |at: u32| {
            let definition = declaration(at).definition().filter(|definition| !definition.is_addendum)?;
            Some((hash(status, &definition.name.text), at))
        };
        let names = || (0..indices.len() as u32).filter_map(named).collect();
        let mut result = InstanceBlock {
            block: block.clone(),
            status: status.into(),
            instances: vec![None; indices.len()],
            names: same.map_or_else(names, |same| same.names.clone()),
            indices,
            faulty: Vec::new(),
            shapes: Vec::new(),
            has_only_shapes: true,
            uses: Uses::default(),
            is_unfinished: false,
        };
        let mut shapes = FxHashSet::default();
        for &(name, at) in &result.names {
            let old = match same {
                _ if self.extended_anew.contains(&name) => None,
                Some(same) => same.instances[at as usize].as_ref(),
                None => self.old(&declaration(at), status),
            };
            let kept = old.filter(|old| self.can_keep_instance(status, old)).cloned();
            let instance = kept.or_else(|| self.compile(declaration(at), old));
            result.is_unfinished |= instance.is_none();
            if let Some(instance) = &instance {
                result.faulty.extend((!instance.faults.is_empty()).then_some(at));
                let shape = instance.shape.as_ref().filter(|_| instance.compiled.is_some());
                result.has_only_shapes &= shape.is_some() && instance.faults.is_empty();
                if shape.is_none_or(|shape| shapes.insert(Arc::as_ptr(shape))) {
                    result.shapes.extend(shape.map(|shape| (shape.id, at)));
                    result.uses.include(&instance.uses);
                }
            }
            result.instances[at as usize] = instance;
        }
        result
    }

    /// What was compiled of the same definition before.
    fn old(&self, decl: &Declaration, status: &str) -> Option<&'a Arc<Instance>> {
        let earlier = self.earlier?;
        let (old, old_status) = earlier.instances.get(earlier.sources.find(decl.key)?)?;
        (old_status == status).then_some(old)
    }

    fn compile(&mut self, decl: Declaration, old: Option<&Arc<Instance>>) -> Option<Arc<Instance>> {
        let addenda =
            Some(self.addenda).filter(|all| !all.is_empty()).and_then(|all| all.get(&full_name(&decl)?));
        let addenda =
            addenda.into_iter().flatten().filter_map(|&key| self.compiler.sources.declaration_by_key(key));
        let definitions: Vec<Declaration> = [decl].into_iter().chain(addenda).collect();
        if !definitions.iter().any(|it| (self.is_wanted)(it.key)) {
            return None;
        }
        let keeps_shapes = self.earlier.is_some_and(|it| it.keeps_shapes && it.keeps_entries);
        let retyped =
            old.filter(|_| keeps_shapes).and_then(|old| self.compiler.retyped_entry(&definitions, old));
        Some(Arc::new(retyped.unwrap_or_else(|| self.compiler.compile(&definitions))))
    }
}

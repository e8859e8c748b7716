//! Compiles the constraints of the types. An edit redoes those of the edited type, and of all that are below it or
//! use it.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;
use vorfeld_engine::{Expansions, KnownExpansions, Structure, Symbol, Type, TypeSet, Unifier};

use super::lower::Lowered;
use super::vocabulary::{Vocabulary, list_types};
use super::{TdlFault, Wanted};
use crate::source::{Anchor, DeclKey, Sources, TdlHierarchy, TdlSources, TypeInfo};

/// A change that spreads for more rounds than this is taken to reach all types.
const MAX_ROUNDS: usize = 64;

pub(super) struct TypeSystem {
    pub hierarchy: Arc<TdlHierarchy>,
    pub vocabulary: Arc<Vocabulary>,
    /// In the order of the hierarchy.
    types: Vec<Arc<WrittenType>>,
    pub expansions: Arc<Expansions>,
    /// The strings that types mention. What is said with any other holds of all others alike.
    pub strings: FxHashSet<Symbol>,
}

/// What the definition and the addenda of a type say, with no constraints applied.
struct WrittenType {
    structures: Arc<[Structure]>,
    /// Its parents, and the types that it names, that its features bring, or that those meet in.
    uses: Vec<Type>,
    strings: Vec<Symbol>,
    faults: Vec<TdlFault<Anchor>>,
}

/// What an edit has done to the types.
pub(super) enum TypeChanges {
    None,
    /// What was compiled without these types, and without a fault, still holds.
    Some(TypeSet),
    All,
}

/// The types whose constraints or places in the hierarchy something depends on. To list too many does no harm, so all
/// states of a grammar share one set, which only grows.
#[derive(Default)]
pub(super) struct Uses(RwLock<TypeSet>);

impl Uses {
    pub fn new(types: TypeSet) -> Uses {
        Uses(RwLock::new(types))
    }

    pub fn meets(&self, changed: &TypeSet) -> bool {
        self.0.read().unwrap_or_else(PoisonError::into_inner).meets(changed)
    }

    pub fn include(&self, other: &Uses) {
        let other = other.0.read().unwrap_or_else(PoisonError::into_inner).clone();
        self.0.write().unwrap_or_else(PoisonError::into_inner).include(&other);
    }
}

impl TypeSystem {
    pub fn new(
        sources: &Sources,
        tdl: &TdlSources,
        old: Option<&Arc<TypeSystem>>,
    ) -> (Arc<TypeSystem>, TypeChanges) {
        let (hierarchy, list_types) = (&tdl.hierarchy, list_types(tdl));
        let old = old.filter(|old| old.vocabulary.list_types == list_types);
        if let Some(old) = old.filter(|old| Arc::ptr_eq(&old.hierarchy, hierarchy)) {
            return (old.clone(), TypeChanges::None);
        }
        if let Some((edited, changed)) = old.and_then(|old| old.edited(sources, hierarchy)) {
            return (Arc::new(edited), TypeChanges::Some(changed));
        }
        let vocabulary = Arc::new(Vocabulary::new(hierarchy, list_types));
        let all = (0..hierarchy.parents.len())
            .map(|index| WrittenType::new(sources, hierarchy, &vocabulary, index));
        let types = all.collect();
        (Arc::new(TypeSystem::of(hierarchy, vocabulary, types, KnownExpansions::default())), TypeChanges::All)
    }

    fn of(
        hierarchy: &Arc<TdlHierarchy>,
        vocabulary: Arc<Vocabulary>,
        types: Vec<Arc<WrittenType>>,
        known: KnownExpansions,
    ) -> TypeSystem {
        let written = types
            .iter()
            .enumerate()
            .map(|(at, it)| (vocabulary.signature.declared(at), it.structures.clone()));
        TypeSystem {
            hierarchy: hierarchy.clone(),
            expansions: Arc::new(Expansions::new(written.collect(), known)),
            strings: types.iter().flat_map(|written| &written.strings).copied().collect(),
            vocabulary,
            types,
        }
    }

    fn edited(&self, sources: &Sources, hierarchy: &Arc<TdlHierarchy>) -> Option<(TypeSystem, TypeSet)> {
        // A parser may still be adding expansions and types. Taken first, these hold no type that the new signature lacks.
        let mut known = self.expansions.known();
        let is_same = Arc::ptr_eq(&self.vocabulary.types, &hierarchy.types)
            && self.vocabulary.string == hierarchy.string;
        let old_index = |(index, info): (usize, &TypeInfo)| {
            if is_same { Some(index) } else { self.hierarchy.types.type_index(&info.name) }
        };
        let old_indices: Vec<_> = hierarchy.types.iter().enumerate().map(old_index).collect();
        let (vocabulary, mut changed) = match is_same {
            true => (self.vocabulary.clone(), TypeSet::default()),
            false => {
                self.vocabulary.edited(hierarchy, &old_indices).map(|(new, moved)| (Arc::new(new), moved))?
            }
        };
        let written = |index| WrittenType::new(sources, hierarchy, &vocabulary, index);
        let old_id = |index| self.vocabulary.signature.declared(index);
        for (index, old) in old_indices.iter().enumerate().filter_map(|(index, old)| Some((index, (*old)?))) {
            let before = &self.types[old];
            let is_mended = || {
                before.faults.iter().any(|fault| match fault {
                    TdlFault::Unknown(Wanted::Type, name, _) => vocabulary.type_id(name).is_some(),
                    TdlFault::Unknown(_, name, _) => vocabulary.features.contains_key(name),
                    _ => written(index).structures.len() != before.structures.len(),
                })
            };
            if hierarchy.definitions[index] != self.hierarchy.definitions[old] || is_mended() {
                changed.insert(old_id(old));
            }
        }
        (0..MAX_ROUNDS).find(|_| {
            let mut has_spread = false;
            let of_text = self.types.iter().enumerate().map(|(index, it)| (old_id(index), &it.uses[..]));
            for (ty, uses) in of_text.chain(known.uses()) {
                if !changed.contains(ty) && changed.has_any(uses) {
                    changed.insert(ty);
                    has_spread = true;
                }
            }
            !has_spread
        })?;
        known.forget(&changed);
        let kept = |old: &usize| self.types[*old].faults.is_empty() && !changed.contains(old_id(*old));
        let types = old_indices.iter().enumerate();
        let types = types.map(|(index, old)| {
            old.filter(kept).map_or_else(|| written(index), |old| self.types[old].clone())
        });
        let types = types.collect();
        Some((TypeSystem::of(hierarchy, vocabulary, types, known), changed))
    }

    /// It applies the constraints of the types.
    pub fn unifier(&self) -> Unifier<'_> {
        Unifier::new(&self.vocabulary.signature, &[]).with_expansions(Some(&self.expansions))
    }

    /// Those that need no expansion to be found.
    pub fn faults(&self) -> impl Iterator<Item = TdlFault<Anchor>> {
        let of_text = self.types.iter().flat_map(|written| &written.faults).cloned();
        self.hierarchy.faults.iter().map(TdlFault::of_hierarchy).chain(of_text)
    }

    /// Each type that has a definition, with its key.
    pub fn defined(&self) -> impl Iterator<Item = (Type, DeclKey)> {
        let all = self.hierarchy.definitions.iter().enumerate();
        all.filter_map(|(index, keys)| Some((self.vocabulary.signature.declared(index), *keys.first()?)))
    }
}

impl WrittenType {
    fn new(
        sources: &Sources,
        hierarchy: &TdlHierarchy,
        vocabulary: &Vocabulary,
        index: usize,
    ) -> Arc<WrittenType> {
        let declared = |index: &usize| vocabulary.signature.declared(*index);
        let mut uses: Vec<Type> = hierarchy.parents[index].iter().map(declared).collect();
        let (mut structures, mut strings, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for decl in hierarchy.definitions[index].iter().filter_map(|&key| sources.declaration_by_key(key)) {
            let Some(mut lowered) = Lowered::new(vocabulary, &[decl], Some(declared(&index))) else {
                continue;
            };
            structures.extend(lowered.solve(vocabulary));
            uses.extend(lowered.uses(vocabulary));
            strings.extend(lowered.strings());
            faults.extend(lowered.faults);
        }
        uses.extend(structures.iter().flat_map(Structure::types));
        uses.sort_unstable();
        uses.dedup();
        Arc::new(WrittenType { structures: structures.into(), uses, strings, faults })
    }
}

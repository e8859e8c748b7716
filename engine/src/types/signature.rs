//! The vocabulary of a grammar: its types, features and symbols.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::meet_cache::MeetCache;
use super::open::OpenHierarchy;
use super::{Feature, FixedValue, Pattern, Symbol, Type, ValueType, fixed_values};
use crate::support::Interner;

/// With more types than this, looking a meet up is faster than comparing two sets.
const LARGE_HIERARCHY: usize = 256;

/// Edits can add types in all but the last of these, before the ids must be given out afresh.
const SPARE_LEAVES: usize = 25;

struct FeatureInfo {
    name: String,
    bearers: Type,
    value: ValueType,
    rank: u32,
}

/// Built once from the type declarations, then shared. Type sets and symbols may be added at any time.
pub struct Signature {
    /// A spare leaf has no name, and is in no set.
    pub(super) leaves: Vec<String>,
    /// Bit sets over the leaves. A set's id follows the ids of the leaves.
    pub(super) sets: Interner<FixedBitSet>,
    names: Vec<(String, Type)>,
    /// The names of the types with subtypes, and those of all types once they are asked for.
    group_names: Vec<String>,
    type_names: OnceLock<FxHashSet<String>>,
    /// The leaves that are the only subtype of some other type.
    only_subtypes: FxHashSet<Type>,
    fixed_values: OnceLock<Vec<FixedValue>>,
    features: Vec<FeatureInfo>,
    symbols: Arc<Interner<String>>,
    counted: Arc<Interner<Pattern>>,
    /// After an edit, the place that each leaf would have in a new signature.
    pub(super) leaf_ranks: Vec<u32>,
    top: Type,
    pub(super) open: Option<OpenHierarchy>,
    /// Only in a large hierarchy.
    meets: Option<MeetCache>,
}

impl Signature {
    /// Starts from the names of the types that have no subtypes; see [`Signature::leaf`].
    pub fn new(leaves: impl IntoIterator<Item = String>) -> Self {
        let mut leaves: Vec<String> = ["+".into(), "-".into()].into_iter().chain(leaves).collect();
        if leaves.len() == 2 {
            // Without types there are still signs, which have only a `phon`.
            leaves.push("[]".into());
        }
        let declared = 2..leaves.len() as u32;
        leaves.resize(leaves.len() + SPARE_LEAVES, String::new());
        Signature::of(leaves, Interner::new(), Arc::new(Interner::new()), declared.map(Type))
    }

    /// A signature without features, in which the leaves and sets of this one have other names and members. Its
    /// symbols and counted patterns are the same.
    pub(super) fn successor(&self, leaves: Vec<String>, sets: Vec<Option<FixedBitSet>>) -> Signature {
        let declared: Vec<Type> =
            (0..).zip(&leaves).skip(2).filter(|it| !it.1.is_empty()).map(|it| Type(it.0)).collect();
        let signature = Signature::of(leaves, Interner::with_gaps(sets), self.symbols.clone(), declared);
        Signature { counted: self.counted.clone(), ..signature }
    }

    fn of(
        leaves: Vec<String>,
        sets: Interner<FixedBitSet>,
        symbols: Arc<Interner<String>>,
        declared: impl IntoIterator<Item = Type>,
    ) -> Signature {
        let mut signature = Signature {
            group_names: Vec::new(),
            type_names: OnceLock::new(),
            open: None,
            meets: (leaves.len() > LARGE_HIERARCHY).then(MeetCache::new),
            leaves,
            sets,
            names: Vec::new(),
            only_subtypes: FxHashSet::default(),
            fixed_values: OnceLock::new(),
            features: Vec::new(),
            symbols,
            counted: Arc::new(Interner::new()),
            leaf_ranks: Vec::new(),
            top: Type::PLUS,
        };
        signature.top = signature.union(declared).unwrap_or(Type::PLUS);
        signature.declare_feature("phon", signature.top, ValueType::Phon);
        signature
    }

    /// The type of the leaf at this index of the list given to [`Signature::new`].
    pub fn leaf(&self, index: usize) -> Type {
        Type(index as u32 + 2)
    }

    pub(super) fn leaf_name(&self, leaf: Type) -> &str {
        &self.leaves[leaf.0 as usize]
    }

    /// All declared types together.
    pub fn top(&self) -> Type {
        self.top
    }

    pub fn boolean(&self) -> Type {
        self.union([Type::PLUS, Type::MINUS]).unwrap_or(Type::PLUS)
    }

    /// Lets a type with subtypes be shown by its name.
    pub fn name_type(&mut self, name: &str, ty: Type) {
        self.group_names.push(name.into());
        self.type_names.take();
        if self.is_leaf(ty) {
            self.only_subtypes.insert(ty);
        } else {
            self.names.push((name.into(), ty));
        }
    }

    /// Whether this is `rain` in `type act = rain.` No feature tells it from `act`, so its name is always shown.
    pub(crate) fn is_only_subtype(&self, ty: Type) -> bool {
        self.only_subtypes.contains(&ty)
    }

    /// Whether a feature of this type has just one value to choose from. A type that only groups features, such
    /// as `type agr [number: number].`, does not count.
    pub(crate) fn is_only_value(&self, ty: Type) -> bool {
        let has_features = || self.features[1..].iter().any(|feature| self.is_subtype(ty, feature.bearers));
        self.is_leaf(ty) && (self.is_only_subtype(ty) || !has_features())
    }

    /// The values that every structure of this type has without storing them.
    pub(crate) fn fixed_values(&self, ty: Type) -> impl Iterator<Item = &FixedValue> {
        let all = self
            .fixed_values
            .get_or_init(|| if self.is_open() { Vec::new() } else { fixed_values::find(self) });
        all.iter().filter(move |fixed| self.is_subtype(ty, self.bearers(fixed.feature)))
    }

    /// `bearers` is the union of the types that declare the feature.
    pub fn declare_feature(&mut self, name: &str, bearers: Type, value: ValueType) -> Feature {
        let rank = self.features.len() as u32;
        self.features.push(FeatureInfo { name: name.into(), bearers, value, rank });
        Feature(rank)
    }

    /// Declares all features, in the order in which they are shown. Those that an `earlier` state of the signature has
    /// too keep their ids. An id that is left over stands for a feature without a name, which nothing bears.
    pub fn declare_features(
        &mut self,
        all: &[(&str, Type, ValueType)],
        earlier: Option<&Signature>,
    ) -> Vec<Feature> {
        let earlier = earlier.map_or(&[][..], |earlier| &earlier.features);
        let known: FxHashMap<&str, usize> = earlier.iter().map(|feature| &*feature.name).zip(0..).collect();
        let taken: FxHashSet<usize> = all.iter().filter_map(|(name, ..)| known.get(name).copied()).collect();
        let mut free = (1..).filter(|id| !taken.contains(id));
        for _ in 1..earlier.len().max(all.len() + 1) {
            self.declare_feature("", Type(self.leaves.len() as u32 - 1), ValueType::String);
        }
        let declare = |(&(name, bearers, value), rank): (&(&str, Type, ValueType), u32)| {
            let id = known.get(name).copied().or_else(|| free.next()).unwrap_or_default();
            self.features[id] = FeatureInfo { name: name.into(), bearers, value, rank };
            Feature(id as u32)
        };
        all.iter().zip(1..).map(declare).collect()
    }

    /// Features are shown in this order. It is that of their ids until one is added by an edit.
    pub fn rank(&self, feature: Feature) -> u32 {
        self.features.get(feature.0 as usize).map_or(feature.0, |info| info.rank)
    }

    pub fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        (0..self.features.len() as u32).map(Feature)
    }

    pub fn feature_name(&self, feature: Feature) -> &str {
        &self.features[feature.0 as usize].name
    }

    pub fn bearers(&self, feature: Feature) -> Type {
        self.features[feature.0 as usize].bearers
    }

    pub fn value_type(&self, feature: Feature) -> ValueType {
        self.features[feature.0 as usize].value
    }

    pub fn symbol(&self, name: &str) -> Symbol {
        Symbol(self.symbols.intern(Cow::Borrowed(name)))
    }

    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        match self.symbols.items.get(symbol.0 as usize) {
            Some(name) => name,
            None if symbol == Symbol::LAMBDA => "lambda",
            None if symbol == Symbol::APPLY => "apply",
            None => "variable",
        }
    }

    /// Whether an atom of this name must be quoted so that it is not read as a type.
    pub(crate) fn is_type_name(&self, name: &str) -> bool {
        let all =
            || self.leaves.iter().chain(&self.group_names).filter(|it| !it.is_empty()).cloned().collect();
        self.type_names.get_or_init(all).contains(name)
    }

    pub(crate) fn count_pattern(&self, pattern: &Pattern) -> u32 {
        self.counted.intern(Cow::Borrowed(pattern))
    }

    pub(crate) fn counted(&self, id: u32) -> &Pattern {
        &self.counted.items[id as usize]
    }

    pub(crate) fn all_counted(&self) -> impl Iterator<Item = &Pattern> {
        self.counted.items.iter().map(|(_, pattern)| pattern)
    }

    pub(crate) fn leaf_count(&self) -> usize {
        self.leaves.len()
    }

    pub fn is_leaf(&self, ty: Type) -> bool {
        (ty.0 as usize) < self.leaves.len()
    }

    pub(super) fn set(&self, ty: Type) -> &FixedBitSet {
        &self.sets.items[ty.0 as usize - self.leaves.len()]
    }

    fn has(&self, set: Type, leaf: Type) -> bool {
        self.set(set).contains(leaf.0 as usize)
    }

    pub(super) fn of_bits(&self, bits: FixedBitSet) -> Option<Type> {
        let first = bits.minimum()?;
        if bits.count_ones(..) == 1 {
            return Some(Type(first as u32));
        }
        Some(Type(self.leaves.len() as u32 + self.sets.intern(Cow::<FixedBitSet>::Owned(bits))))
    }

    fn bits(&self, types: impl IntoIterator<Item = Type>) -> FixedBitSet {
        let mut bits = FixedBitSet::with_capacity(self.leaves.len());
        for ty in types {
            if self.is_leaf(ty) {
                bits.insert(ty.0 as usize);
            } else {
                bits.union_with(self.set(ty));
            }
        }
        bits
    }

    /// The most specific types that `ty` stands for.
    pub fn leaves_of(&self, ty: Type) -> Vec<Type> {
        if self.is_leaf(ty) {
            return vec![ty];
        }
        let mut leaves: Vec<Type> = self.set(ty).ones().map(|leaf| Type(leaf as u32)).collect();
        if !self.leaf_ranks.is_empty() {
            leaves.sort_unstable_by_key(|leaf| self.leaf_ranks[leaf.0 as usize]);
        }
        leaves
    }

    /// `None` only if no type is given.
    pub fn union(&self, types: impl IntoIterator<Item = Type>) -> Option<Type> {
        self.of_bits(self.bits(types))
    }

    /// What two types have in common.
    #[inline]
    pub fn meet(&self, a: Type, b: Type) -> Option<Type> {
        match &self.meets {
            _ if a == b => Some(a),
            _ if self.is_leaf(a) && self.is_leaf(b) => None,
            Some(meets) => meets.get_or_insert(a, b, || self.intersection(a, b)),
            None => self.intersection(a, b),
        }
    }

    /// One of the two types has subtypes.
    fn intersection(&self, a: Type, b: Type) -> Option<Type> {
        match (self.is_leaf(a), self.is_leaf(b)) {
            (true, false) => self.has(b, a).then_some(a),
            (false, true) => self.has(a, b).then_some(b),
            _ if self.is_subtype(a, b) => Some(a),
            _ if self.is_subtype(b, a) => Some(b),
            _ => self.of_bits(self.set(a) & self.set(b)),
        }
    }

    /// What is left of `a` without `b`.
    pub fn without(&self, a: Type, b: Type) -> Option<Type> {
        let mut bits = self.bits([a]);
        bits.difference_with(&self.bits([b]));
        self.of_bits(bits)
    }

    pub fn is_subtype(&self, a: Type, b: Type) -> bool {
        match (self.is_leaf(a), self.is_leaf(b)) {
            (_, true) => a == b,
            (true, false) => self.has(b, a),
            (false, false) => self.set(a).is_subset(self.set(b)),
        }
    }

    /// The declared name of a type, or else a short union such as `nom | acc`.
    pub fn type_name(&self, ty: Type) -> String {
        if let Some(name) = self.open_type_name(ty) {
            return name;
        }
        let mut parts = Vec::new();
        let mut rest = Some(ty);
        while let Some(open) = rest {
            let leaves = self.leaves_of(open);
            let named = self.names.iter().rev().filter(|(_, named)| self.is_subtype(*named, open));
            let Some((name, part)) = named.max_by_key(|(_, named)| self.leaves_of(*named).len()) else {
                parts.extend(leaves.iter().map(|leaf| self.leaves[leaf.0 as usize].as_str()));
                break;
            };
            parts.push(name);
            rest = self.without(open, *part);
        }
        parts.join(" | ")
    }

    /// A value type as it is written in a type declaration.
    pub fn value_type_name(&self, value: ValueType) -> String {
        match value {
            ValueType::Any => "any".into(),
            ValueType::Type(ty) if ty == self.boolean() => "bool".into(),
            ValueType::Type(ty) => self.type_name(ty),
            ValueType::String | ValueType::Phon => "string".into(),
            ValueType::List => "list".into(),
            ValueType::ListOf(member) => format!("<{}>", self.type_name(member)),
            ValueType::Strings => "<string>".into(),
        }
    }

    /// A path such as `head.case`.
    pub fn path_name(&self, path: &[Feature]) -> String {
        path.iter().map(|&feature| self.feature_name(feature)).collect::<Vec<_>>().join(".")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_meet_as_sets_and_are_named_shortly() {
        let mut signature = Signature::new(["nom", "acc", "dat", "gen"].map(String::from));
        let [nom, acc, dat, genitive] = [0, 1, 2, 3].map(|index| signature.leaf(index));
        let structural = signature.union([nom, acc]).unwrap();
        let objective = signature.union([acc, dat, genitive]).unwrap();
        signature.name_type("structural", structural);
        assert_eq!(signature.meet(structural, objective), Some(acc));
        assert_eq!(signature.meet(structural, dat), None);
        assert_eq!(signature.union([acc, nom]), Some(structural));
        assert_eq!(signature.type_name(signature.union([structural, dat]).unwrap()), "structural | dat");
        assert_eq!(signature.type_name(objective), "acc | dat | gen");
    }
}

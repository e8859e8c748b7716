//! The type hierarchy and its features, by name.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Anchor;
use crate::graph::components;

/// A mistake in the declarations of types.
#[derive(Debug)]
pub(crate) enum TypeFault {
    /// Each step is a type, and the place where it names the next as a subtype.
    Cycle(Vec<(String, Anchor)>),
    /// The value type of a feature is not declared.
    UnknownValueType { at: Anchor, name: String },
    /// A value type has the name of a built-in type, and of a declared one too.
    BuiltInValueType { at: Anchor, name: String },
    /// The built-in feature `phon` is declared.
    PhonDeclared(Anchor),
    /// Two declarations of a feature, each with its value type as it is written.
    TwoValueTypes { feature: String, later: (Anchor, String), first: (Anchor, String) },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeInfo {
    pub name: String,
    pub parents: Vec<String>,
    pub subtypes: Vec<String>,
    /// The features that it declares itself, without the inherited ones.
    pub features: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeatureInfo {
    pub name: String,
    /// The types that declare it.
    pub owners: Vec<String>,
    /// A declared type, `bool`, `string`, `list` or `any`.
    pub value: String,
    /// Whether the value is written `<value>`.
    pub is_list: bool,
}

/// The hierarchy has no cycles, and does not depend on the order of the declarations. It leaves out `phon`.
#[derive(Debug, Default)]
pub struct Types {
    pub(super) types: Vec<Arc<TypeInfo>>,
    pub(super) features: Vec<FeatureInfo>,
    /// The features that a subtype declares again with a narrower value type. Each has that one owner.
    pub(super) narrowings: Vec<FeatureInfo>,
    /// Those of the types, and perhaps more. `indices` has the place of each in `types`.
    pub(super) names: Arc<Names>,
    pub(super) indices: Vec<Option<usize>>,
    pub(super) feature_index: FxHashMap<String, usize>,
}

pub(super) type Names = IndexSet<Arc<str>, FxBuildHasher>;

impl PartialEq for Types {
    fn eq(&self, other: &Types) -> bool {
        self.types == other.types && self.features == other.features && self.narrowings == other.narrowings
    }
}

impl Eq for Types {}

impl Types {
    pub fn get(&self, name: &str) -> Option<&TypeInfo> {
        Some(&self.types[self.type_index(name)?])
    }

    pub fn feature(&self, name: &str) -> Option<&FeatureInfo> {
        Some(&self.features[*self.feature_index.get(name)?])
    }

    pub fn iter(&self) -> impl Iterator<Item = &TypeInfo> {
        self.types.iter().map(|info| &**info)
    }

    pub fn features(&self) -> impl Iterator<Item = &FeatureInfo> {
        self.features.iter()
    }

    /// The features that every value of this type has, inherited ones first.
    pub fn features_of(&self, name: &str) -> Vec<&FeatureInfo> {
        let owners: FxHashSet<&str> = self.ancestors(name).into_iter().chain([name]).collect();
        self.features()
            .filter(|feature| feature.owners.iter().any(|owner| owners.contains(&**owner)))
            .collect()
    }

    /// How this type itself narrows the features that it inherits.
    pub fn narrowings_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a FeatureInfo> {
        self.narrowings.iter().filter(move |narrowing| narrowing.owners[0] == name)
    }

    pub(crate) fn narrows_like(&self, other: &Types) -> bool {
        self.narrowings == other.narrowings
    }

    /// Whether this declaration of a feature, on this type, only narrows an inherited one.
    pub(crate) fn narrows(&self, owner: &str, feature: &str, value: (&str, bool)) -> bool {
        self.narrowings_of(owner).any(|it| it.name == feature && (&*it.value, it.is_list) == value)
    }

    /// All types below this one, nearest first.
    pub fn descendants(&self, name: &str) -> Vec<&str> {
        self.reach(name, |info| &info.subtypes)
    }

    /// All types above this one, nearest first.
    pub fn ancestors(&self, name: &str) -> Vec<&str> {
        self.reach(name, |info| &info.parents)
    }

    fn reach(&self, name: &str, next: impl Fn(&TypeInfo) -> &Vec<String>) -> Vec<&str> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut current = self.get(name);
        let mut visited = 0;
        while let Some(info) = current {
            found.extend(next(info).iter().map(String::as_str).filter(|name| seen.insert(*name)));
            current = found.get(visited).and_then(|name| self.get(name));
            visited += 1;
        }
        found
    }

    pub(crate) fn type_index(&self, name: &str) -> Option<usize> {
        self.indices[self.names.get_index_of(name)?]
    }

    /// The same for a name that is certainly a type's.
    pub(super) fn index(&self, name: &str) -> usize {
        self.type_index(name).expect("it is a type")
    }

    /// The indices of all types, each after its subtypes.
    pub(crate) fn bottom_up(&self) -> Vec<usize> {
        let edges = self.types.iter().enumerate();
        let edges = edges.flat_map(|(from, info)| info.subtypes.iter().map(move |to| (from, self.index(to))));
        components(self.types.len(), edges).concat()
    }
}

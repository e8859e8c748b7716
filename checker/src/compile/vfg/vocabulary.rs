//! The engine's ids for the types and features. After an edit, they stay the same for all that it leaves alone.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{EditedLeaves, Feature, Signature, Type, ValueType};
use vorfeld_syntax::ast;

use crate::source::{FeatureInfo, Types};

pub(crate) struct Vocabulary {
    pub(crate) types: Arc<Types>,
    pub(crate) signature: Arc<Signature>,
    type_ids: Vec<Type>,
    feature_ids: FxHashMap<String, Feature>,
    /// Shared with the vocabularies whose ids it has kept.
    lineage: Arc<()>,
}

/// How a vocabulary differs from the one before an edit.
#[derive(Default)]
pub(super) struct VocabularyChanges {
    /// The types and features that have come, have gone, or stand for something else.
    pub(super) names: Vec<String>,
    pub(super) features: Vec<String>,
    /// A union or a negation that gave one of these would now give something else.
    pub(super) sets: FxHashSet<Type>,
}

fn leaf_names(types: &Types) -> Vec<String> {
    types.iter().filter(|info| info.subtypes.is_empty()).map(|info| info.name.clone()).collect()
}

impl Vocabulary {
    pub(crate) fn new(types: Arc<Types>) -> Vocabulary {
        let names = leaf_names(&types);
        let count = names.len();
        let signature = Signature::new(names);
        let leaves = (0..count).map(|index| signature.leaf(index)).collect();
        Vocabulary::with(types, signature, leaves, None)
    }

    /// None if the ids cannot be kept.
    pub(super) fn edited(&self, types: &Arc<Types>) -> Option<(Vocabulary, VocabularyChanges)> {
        let ancestors = |leaf: &str| {
            let is_new = types.get(leaf).is_some_and(|info| info.subtypes.is_empty());
            let all = if is_new { types.ancestors(leaf) } else { self.types.ancestors(leaf) };
            all.into_iter().filter_map(|name| self.type_id(name)).collect()
        };
        let EditedLeaves { signature, leaves, gone, resized } = self
            .signature
            .with_leaves(leaf_names(types), ancestors)
            .filter(|_| types.narrows_like(&self.types))?;
        let new = Vocabulary::with(types.clone(), signature, leaves, Some(self));

        // The number of a type's ancestors decides among defaults, so a type with other parents has changed too.
        let moved = types
            .iter()
            .filter(|info| self.types.get(&info.name).is_none_or(|old| old.parents != info.parents));
        let mut names: FxHashSet<&str> =
            moved.flat_map(|info| types.descendants(&info.name).into_iter().chain([&*info.name])).collect();
        let differs = |name: &&str| {
            self.type_id(name).is_some_and(|old| gone.contains(&old) || new.type_id(name) != Some(old))
        };
        names.extend(self.types.iter().map(|info| &*info.name).filter(differs));

        let declaration = |of: &Vocabulary, name: &str| {
            of.feature_id(name)
                .map(|feature| (of.signature.bearers(feature), of.signature.value_type(feature)))
        };
        let differs = |name: &&str| match declaration(self, name) {
            Some((bearers, _)) if gone.contains(&bearers) => true,
            Some((_, ValueType::Type(value) | ValueType::ListOf(value))) if gone.contains(&value) => true,
            old => old != declaration(&new, name),
        };
        let features = self.types.features().chain(types.features()).map(|info| &*info.name).filter(differs);
        let features: Vec<String> = FxHashSet::from_iter(features).into_iter().map(String::from).collect();
        let names = names.into_iter().map(String::from).chain(features.iter().cloned()).collect();
        Some((new, VocabularyChanges { names, features, sets: &gone | &resized }))
    }

    pub(crate) fn shares_ids_with(&self, other: &Vocabulary) -> bool {
        Arc::ptr_eq(&self.lineage, &other.lineage)
    }

    fn with(
        types: Arc<Types>,
        mut signature: Signature,
        leaves: Vec<Type>,
        earlier: Option<&Vocabulary>,
    ) -> Vocabulary {
        let infos: Vec<_> = types.iter().collect();
        let mut type_ids = vec![signature.top(); infos.len()];
        for (index, leaf) in (0..infos.len()).filter(|&index| infos[index].subtypes.is_empty()).zip(leaves) {
            type_ids[index] = leaf;
        }
        let ids = |type_ids: &[Type], names: &[String]| -> Vec<Type> {
            names.iter().filter_map(|name| Some(type_ids[types.type_index(name)?])).collect()
        };
        for index in types.bottom_up().into_iter().filter(|&index| !infos[index].subtypes.is_empty()) {
            type_ids[index] =
                signature.union(ids(&type_ids, &infos[index].subtypes)).unwrap_or(type_ids[index]);
            signature.name_type(&infos[index].name, type_ids[index]);
        }
        let mut features = Vec::new();
        for info in types.features() {
            let bearers = signature.union(ids(&type_ids, &info.owners)).unwrap_or(signature.top());
            let value =
                value_type(info, types.type_index(&info.value).map(|index| type_ids[index]), &signature);
            features.push((&*info.name, bearers, value));
        }
        let features = signature.declare_features(&features, earlier.map(|earlier| &*earlier.signature));
        let mut feature_ids: FxHashMap<_, _> =
            types.features().map(|info| info.name.clone()).zip(features).collect();
        feature_ids.insert("phon".into(), Feature::PHON);
        let lineage = earlier.map(|earlier| earlier.lineage.clone()).unwrap_or_default();
        Vocabulary { types, signature: Arc::new(signature), type_ids, feature_ids, lineage }
    }

    pub(crate) fn type_id(&self, name: &str) -> Option<Type> {
        Some(self.type_ids[self.types.type_index(name)?])
    }

    /// All declared types with their names, each before its subtypes.
    pub(crate) fn top_down(&self) -> Vec<(&str, Type)> {
        let infos: Vec<_> = self.types.iter().collect();
        self.types
            .bottom_up()
            .into_iter()
            .rev()
            .map(|index| (&*infos[index].name, self.type_ids[index]))
            .collect()
    }

    /// The features that a declaration narrows, each with its new value type.
    pub(crate) fn narrowings<'a>(
        &'a self,
        decl: &'a ast::TypeDecl,
    ) -> impl Iterator<Item = (&'a ast::FeatureDecl, ValueType)> {
        decl.features.iter().filter_map(|feature| {
            let mut narrowings = self.types.narrowings_of(&decl.name.text);
            let info = narrowings.find(|it| {
                (&it.name, &it.value, it.is_list)
                    == (&feature.name.text, &feature.value.text, feature.is_list)
            })?;
            Some((feature, value_type(info, self.type_id(&info.value), &self.signature)))
        })
    }

    pub(crate) fn feature_id(&self, name: &str) -> Option<Feature> {
        self.feature_ids.get(name).copied()
    }
}

fn value_type(feature: &FeatureInfo, declared: Option<Type>, signature: &Signature) -> ValueType {
    let value = match feature.value.as_str() {
        "bool" => ValueType::Type(signature.boolean()),
        "string" => ValueType::String,
        "list" => ValueType::List,
        "any" => ValueType::Any,
        _ => declared.map_or(ValueType::Any, ValueType::Type),
    };
    match value {
        _ if !feature.is_list => value,
        ValueType::Type(member) => ValueType::ListOf(member),
        ValueType::String => ValueType::Strings,
        _ => ValueType::List,
    }
}

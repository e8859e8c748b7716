//! What all other declarations are compiled against: types, features and the special paths.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, Signature, Type, Unifier, ValueType};
use vorfeld_syntax::ast::{self, DeclKind};

use crate::compile::{Expected, Fault};
use crate::source::{Anchor, DeclHandle, FeatureInfo, Types};

pub(crate) struct Schema {
    pub(crate) declarations: Vec<DeclHandle>,
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) paths: Paths,
    pub(crate) is_parse_only: bool,
    pub(crate) has_exact_capitals: bool,
    pub(crate) faults: Vec<Fault>,
}

/// The types, and the engine's ids for them.
pub(crate) struct Vocabulary {
    pub(crate) types: Arc<Types>,
    pub(crate) signature: Arc<Signature>,
    type_ids: Vec<Type>,
    feature_ids: FxHashMap<String, Feature>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Paths {
    pub(crate) head: Vec<Vec<Feature>>,
    pub(crate) valence: Vec<Vec<Feature>>,
    pub(crate) semantics: Option<Vec<Feature>>,
    pub(crate) bags: Vec<Vec<Feature>>,
}

impl Schema {
    /// Keeps the vocabulary of `previous` if the types are the same.
    pub(crate) fn new(
        declarations: Vec<DeclHandle>,
        types: &Arc<Types>,
        previous: Option<&Schema>,
    ) -> Schema {
        let mut faults = Vec::new();
        let vocabulary = match previous {
            Some(previous) if previous.vocabulary.types == *types => previous.vocabulary.clone(),
            _ => Arc::new(Vocabulary::new(types.clone())),
        };
        let paths = Paths::new(&declarations, &vocabulary, &mut faults);
        let is_parse_only =
            declarations.iter().any(|handle| matches!(handle.ast().kind, DeclKind::ParseOnly));
        let has_exact_capitals =
            declarations.iter().any(|handle| matches!(handle.ast().kind, DeclKind::ExactCapitals));
        Schema { declarations, vocabulary, paths, is_parse_only, has_exact_capitals, faults }
    }

    /// Whether a declaration that was compiled with one schema is also valid for the other.
    pub(crate) fn agrees_with(&self, other: &Schema) -> bool {
        Arc::ptr_eq(&self.vocabulary, &other.vocabulary) && self.paths == other.paths
    }

    /// The declarations of types that narrow an inherited feature. Each is a constraint too.
    pub(crate) fn narrowing_declarations(&self) -> impl Iterator<Item = &DeclHandle> {
        self.declarations.iter().filter(|handle| match &handle.ast().kind {
            DeclKind::Type(decl) => self.vocabulary.narrowings(decl).next().is_some(),
            _ => false,
        })
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.vocabulary.signature
    }
}

impl Vocabulary {
    fn new(types: Arc<Types>) -> Vocabulary {
        let infos: Vec<_> = types.iter().collect();
        let leaves = || infos.iter().enumerate().filter(|(_, info)| info.subtypes.is_empty());
        let mut signature = Signature::new(leaves().map(|(_, info)| info.name.clone()));
        let mut type_ids = vec![signature.top(); infos.len()];
        for (leaf, (index, _)) in leaves().enumerate() {
            type_ids[index] = signature.leaf(leaf);
        }
        let ids = |type_ids: &[Type], names: &[String]| -> Vec<Type> {
            names.iter().filter_map(|name| Some(type_ids[types.type_index(name)?])).collect()
        };
        for index in types.bottom_up().into_iter().filter(|&index| !infos[index].subtypes.is_empty()) {
            type_ids[index] =
                signature.union(ids(&type_ids, &infos[index].subtypes)).unwrap_or(type_ids[index]);
            signature.name_type(&infos[index].name, type_ids[index]);
        }
        let mut feature_ids = FxHashMap::from_iter([("phon".to_owned(), Feature::PHON)]);
        for info in types.features() {
            let bearers = signature.union(ids(&type_ids, &info.owners)).unwrap_or(signature.top());
            let value =
                value_type(info, types.type_index(&info.value).map(|index| type_ids[index]), &signature);
            feature_ids.insert(info.name.clone(), signature.declare_feature(&info.name, bearers, value));
        }
        Vocabulary { types, signature: Arc::new(signature), type_ids, feature_ids }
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

impl Paths {
    fn new(declarations: &[DeclHandle], vocabulary: &Vocabulary, faults: &mut Vec<Fault>) -> Paths {
        let (mut head, mut bags) = (Vec::new(), Vec::new());
        let mut valence: Option<Vec<Vec<Feature>>> = None;
        let mut semantics: Option<Option<(Anchor, Vec<Feature>)>> = None;
        for handle in declarations {
            let mut found = Vec::new();
            let mut resolve =
                |path| resolve(handle, path, vocabulary).map_err(|fault| found.push(*fault)).ok();
            match &handle.ast().kind {
                DeclKind::Head(paths) => head.extend(paths.iter().filter_map(resolve)),
                DeclKind::Bag(paths) => bags
                    .extend(paths.iter().filter_map(|path| Some((handle.key.at(path.span), resolve(path)?)))),
                DeclKind::Valence(paths) => {
                    valence.get_or_insert_default().extend(paths.iter().filter_map(resolve))
                }
                DeclKind::Semantics(path) => {
                    let anchor = handle.key.at(path.span);
                    match (semantics.get_or_insert(None), resolve(path)) {
                        (first @ None, features) => *first = features.map(|features| (anchor, features)),
                        (Some((first_at, first)), Some(features)) if *first != features => {
                            found.push(Fault::SecondSemantics { at: anchor, first: *first_at });
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
            if !handle.ast().broken {
                faults.extend(found);
            }
        }
        let default = |name| vocabulary.feature_id(name).map(|feature| vec![feature]);
        let mut valence = valence.unwrap_or_else(|| default("subcat").into_iter().collect());
        let is_semantics_faulty = matches!(semantics, Some(None));
        let semantics = semantics.map_or_else(|| default("sem"), |declared| declared.map(|(_, path)| path));
        let usable = |(at, path): (Anchor, Vec<Feature>)| {
            let value = vocabulary.signature.value_type(*path.last()?);
            if !matches!(value, ValueType::Any | ValueType::List | ValueType::ListOf(_)) {
                faults.push(Fault::BagIsNoList { at, path });
            } else if semantics.as_ref().is_some_and(|semantics| path.starts_with(semantics)) {
                return Some(path);
            } else if !is_semantics_faulty {
                faults.push(Fault::BagOutsideSemantics { at, path });
            }
            None
        };
        let mut bags: Vec<Vec<Feature>> = bags.into_iter().filter_map(usable).collect();
        for paths in [&mut head, &mut valence, &mut bags] {
            paths.sort_unstable();
            paths.dedup();
        }
        Paths { head, valence, semantics, bags }
    }
}

fn resolve(
    handle: &DeclHandle,
    path: &ast::Path,
    vocabulary: &Vocabulary,
) -> Result<Vec<Feature>, Box<Fault>> {
    let signature = &*vocabulary.signature;
    let mut unifier = Unifier::new(signature, &[]);
    let mut node = unifier.fresh(ValueType::Any);
    let mut features: Vec<Feature> = Vec::new();
    for name in &path.features {
        let anchor = handle.key.at(name.span);
        let previous = features.last().copied();
        let Some(feature) = vocabulary.feature_id(&name.text) else {
            let bearer = previous.map(Expected::ValueOf);
            return Err(Box::new(Fault::UnknownFeature { at: anchor, name: name.text.clone(), bearer }));
        };
        node = unifier.feature(node, feature).map_err(|_| Fault::ImpossiblePath {
            at: anchor,
            before: features.clone(),
            feature,
        })?;
        features.push(feature);
    }
    Ok(features)
}

//! What all other declarations are compiled against: types, features and the special paths.

use std::sync::Arc;

use vorfeld_engine::{Feature, Signature, Unifier, ValueType};
use vorfeld_syntax::ast::{self, DeclKind};

use super::vocabulary::Vocabulary;
use crate::compile::{Expected, Fault};
use crate::source::{Anchor, DeclHandle};

pub(crate) struct Schema {
    pub(crate) declarations: Vec<DeclHandle>,
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) paths: Paths,
    pub(crate) is_parse_only: bool,
    pub(crate) has_exact_capitals: bool,
    pub(crate) faults: Vec<Fault>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Paths {
    pub(crate) head: Vec<Vec<Feature>>,
    pub(crate) valence: Vec<Vec<Feature>>,
    pub(crate) semantics: Option<Vec<Feature>>,
    pub(crate) bags: Vec<Vec<Feature>>,
}

impl Schema {
    pub(crate) fn new(declarations: Vec<DeclHandle>, vocabulary: Arc<Vocabulary>) -> Schema {
        let mut faults = Vec::new();
        let paths = Paths::new(&declarations, &vocabulary, &mut faults);
        let is_parse_only =
            declarations.iter().any(|handle| matches!(handle.ast().kind, DeclKind::ParseOnly));
        let has_exact_capitals =
            declarations.iter().any(|handle| matches!(handle.ast().kind, DeclKind::ExactCapitals));
        Schema { declarations, vocabulary, paths, is_parse_only, has_exact_capitals, faults }
    }

    /// Whether a declaration that was compiled with one schema is also valid for the other, unless an edit of the
    /// types concerns it.
    pub(crate) fn agrees_with(&self, other: &Schema) -> bool {
        self.vocabulary.shares_ids_with(&other.vocabulary) && self.paths == other.paths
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

impl Paths {
    pub(super) fn features(&self) -> impl Iterator<Item = Feature> {
        self.head.iter().chain(&self.valence).chain(&self.semantics).chain(&self.bags).flatten().copied()
    }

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

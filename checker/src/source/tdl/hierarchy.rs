//! Builds the hierarchy from each type's parents, and finds the types that introduce each feature.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use vorfeld_syntax::tdl::{Environment, Name, Term, TermKind};

use super::TdlSources;
use crate::graph::{GraphEdge, break_cycles, components};
use crate::limits::MAX_TDL_TYPES;
use crate::source::{Anchor, DeclKey, Declaration, FeatureInfo, File, TypeInfo, Types};

/// The anchor of a definition is that of its name.
#[derive(Clone)]
pub(crate) enum HierarchyFault {
    UnknownType(String, Anchor),
    DefinedTwice {
        later: Anchor,
        first: Anchor,
    },
    IntroducedTwice {
        feature: String,
        types: [(String, Anchor); 2],
    },
    /// Each step is a type, and the place where it names the next as its parent.
    Cycle(Vec<(String, Anchor)>),
    TooManyTypes(Anchor),
}

#[derive(Default)]
pub(crate) struct TdlHierarchy {
    /// What it was built from: the definitions, and the names of the top type and of the type of strings.
    built_from: (Vec<DeclKey>, [String; 2]),
    /// The top type comes first, and parents come before their subtypes. The lists below are in the same order.
    pub(crate) types: Arc<Types>,
    pub(crate) parents: Vec<Vec<usize>>,
    /// The definition, and then its addenda. A built-in type may have none.
    pub(crate) definitions: Vec<Vec<DeclKey>>,
    pub(crate) string: usize,
    /// For each feature, where it is introduced.
    introductions: Vec<Vec<Anchor>>,
    pub(crate) faults: Vec<HierarchyFault>,
}

/// A type's name, with its definition and addenda.
type Group<'a> = (&'a str, Vec<Declaration<'a>>);

impl TdlHierarchy {
    pub(in crate::source) fn new(
        tdl: &TdlSources,
        files: &[Arc<File>],
        old: Option<&Arc<TdlHierarchy>>,
    ) -> Arc<TdlHierarchy> {
        let names = [tdl.settings.name("top-type", "*top*"), tdl.settings.name("string-type", "string")];
        let written: Vec<Declaration> = tdl.definitions(files, |it| *it == Environment::Types).collect();
        let built_from = (written.iter().map(|decl| decl.key).collect(), names.clone());
        if let Some(old) = old.filter(|old| old.built_from == built_from) {
            return old.clone();
        }
        let mut hierarchy = TdlHierarchy { built_from, ..TdlHierarchy::default() };
        let built_in = &names[..if names[0] == names[1] { 1 } else { 2 }];
        let (groups, indices) = hierarchy.group(written, built_in);
        let parents = hierarchy.parents_of(&groups, &indices);
        let edges =
            parents.iter().enumerate().flat_map(|(own, all)| all.iter().map(move |&parent| (own, parent)));
        let order = components(groups.len(), edges).concat();
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        hierarchy.string = ranks[built_in.len() - 1];

        let mut types = Types::default();
        types.type_index.reserve(order.len());
        for &index in &order {
            let (name, definitions) = &groups[index];
            let own: Vec<usize> = parents[index].iter().map(|&parent| ranks[parent]).collect();
            own.iter().for_each(|&parent| types.types[parent].subtypes.push((*name).into()));
            let parents = own.iter().map(|&parent| types.types[parent].name.clone()).collect();
            types.type_index.insert((*name).into(), types.types.len());
            types.types.push(TypeInfo { name: (*name).into(), parents, ..TypeInfo::default() });
            hierarchy.parents.push(own);
            hierarchy.definitions.push(definitions.iter().map(|decl| decl.key).collect());
        }
        hierarchy.introduce_features(&mut types, order.iter().map(|&index| &groups[index].1[..]));
        hierarchy.types =
            old.map(|old| &old.types).filter(|old| ***old == types).cloned().unwrap_or(Arc::new(types));
        Arc::new(hierarchy)
    }

    /// Where a feature is introduced. More than one place is a mistake.
    pub(crate) fn introductions(&self, feature: &str) -> &[Anchor] {
        self.types.feature_index.get(feature).map_or(&[], |&index| &self.introductions[index])
    }

    /// Puts each definition together with its addenda. `built_in` names need no definition, and come first.
    fn group<'a>(
        &mut self,
        written: Vec<Declaration<'a>>,
        built_in: &'a [String],
    ) -> (Vec<Group<'a>>, FxHashMap<&'a str, usize>) {
        let anchor = Declaration::name_anchor;
        let name_of = |decl: &Declaration<'a>| decl.name().map_or("", |(name, _)| name);
        let mut groups: Vec<Group> = built_in.iter().map(|name| (&**name, Vec::new())).collect();
        let mut indices: FxHashMap<&str, usize> = built_in.iter().map(String::as_str).zip(0..).collect();
        indices.reserve(written.len());
        for decl in written.iter().filter(|decl| !decl.is_addendum()) {
            let name = name_of(decl);
            if groups.len() == MAX_TDL_TYPES && !indices.contains_key(name) {
                self.faults.push(HierarchyFault::TooManyTypes(anchor(decl)));
                break;
            }
            let index = *indices.entry(name).or_insert(groups.len());
            groups.extend((index == groups.len()).then(|| (name, Vec::new())));
            if let Some(first) = std::mem::replace(&mut groups[index].1, vec![*decl]).first() {
                self.faults.push(HierarchyFault::DefinedTwice { later: anchor(decl), first: anchor(first) });
            }
        }
        for decl in written.iter().filter(|decl| decl.is_addendum()) {
            match indices.get(name_of(decl)) {
                Some(&index) => groups[index].1.push(*decl),
                None => self.faults.push(HierarchyFault::UnknownType(name_of(decl).into(), anchor(decl))),
            }
        }
        (groups, indices)
    }

    /// The parents of each type, without cycles. A type that names none is below the first.
    fn parents_of(&mut self, groups: &[Group], indices: &FxHashMap<&str, usize>) -> Vec<Vec<usize>> {
        let mut edges = Vec::new();
        for (from, (_, definitions)) in groups.iter().enumerate().skip(1) {
            for (key, term) in top_level(definitions) {
                let TermKind::Type(name) = &term.kind else { continue };
                match indices.get(name.as_str()) {
                    Some(&to) => edges.push(GraphEdge { from, to, label: key.at(term.span) }),
                    None => self.faults.push(HierarchyFault::UnknownType(name.clone(), key.at(term.span))),
                }
            }
        }
        for cycle in break_cycles(groups.len(), &mut edges) {
            let steps = cycle.iter().map(|edge| (groups[edge.from].0.into(), edge.label));
            self.faults.push(HierarchyFault::Cycle(steps.collect()));
        }
        let mut parents = vec![Vec::new(); groups.len()];
        for edge in edges {
            if !parents[edge.from].contains(&edge.to) {
                parents[edge.from].push(edge.to);
            }
        }
        parents[1..].iter_mut().filter(|parents| parents.is_empty()).for_each(|parents| parents.push(0));
        parents
    }

    /// A type introduces the features at its top level that no type above it has. Features are listed as they are
    /// met, which is the order in which matrices show them.
    fn introduce_features<'a>(
        &mut self,
        types: &mut Types,
        groups: impl Iterator<Item = &'a [Declaration<'a>]>,
    ) {
        let top = types.types[0].name.clone();
        let mut borne: Vec<FixedBitSet> = Vec::with_capacity(types.types.len());
        for (index, definitions) in groups.enumerate() {
            let mut features = FixedBitSet::new();
            self.parents[index].iter().for_each(|&parent| features.union_with(&borne[parent]));
            for (key, term) in top_level(definitions) {
                let TermKind::Structure(fields) = &term.kind else { continue };
                for (path, terms) in fields {
                    let Some(Name { text: name, span }) = path.first() else { continue };
                    let number = types.feature_index.get(name).copied().unwrap_or(types.features.len());
                    if features.contains(number) {
                        continue;
                    }
                    features.grow_and_insert(number);
                    if number == types.features.len() {
                        let value =
                            terms.iter().filter(|_| path.len() == 1).find_map(|term| match &term.kind {
                                TermKind::Type(name) => types.type_index.contains_key(name).then_some(name),
                                _ => None,
                            });
                        let value = value.unwrap_or(&top).clone();
                        types.feature_index.insert(name.clone(), number);
                        types.features.push(FeatureInfo {
                            name: name.clone(),
                            owners: Vec::new(),
                            value,
                            is_list: false,
                        });
                        self.introductions.push(Vec::new());
                    } else {
                        types.features[number].value = top.clone();
                    }
                    types.features[number].owners.push(types.types[index].name.clone());
                    types.types[index].features.push(name.clone());
                    self.introductions[number].push(key.at(*span));
                }
            }
            borne.push(features);
        }
        for (feature, places) in
            types.features.iter().zip(&self.introductions).filter(|(_, places)| places.len() > 1)
        {
            let types = [0, 1].map(|at| (feature.owners[at].clone(), places[at]));
            self.faults.push(HierarchyFault::IntroducedTwice { feature: feature.name.clone(), types });
        }
    }
}

fn top_level<'a>(definitions: &[Declaration<'a>]) -> impl Iterator<Item = (DeclKey, &'a Term)> {
    let terms = |decl: &Declaration<'a>| {
        let key = decl.key;
        decl.definition().into_iter().flat_map(|definition| &definition.body).map(move |term| (key, term))
    };
    definitions.iter().flat_map(terms)
}

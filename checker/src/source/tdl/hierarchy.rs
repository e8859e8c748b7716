//! Builds the hierarchy from each type's parents, and finds the types that introduce each feature.

use std::rc::Rc;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use smallvec::{SmallVec, smallvec};
use vorfeld_syntax::tdl::Environment;

use super::TdlSources;
use super::outline::{Outline, Outlines};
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
    outlines: Outlines,
    /// The top type comes first, and parents come before their subtypes. The lists below are in the same order.
    pub(crate) types: Arc<Types>,
    numbered: Vec<NumberedType>,
    pub(crate) parents: Arc<[Vec<usize>]>,
    /// The definition, and then its addenda. A built-in type may have none.
    pub(crate) definitions: Vec<SmallVec<[DeclKey; 2]>>,
    pub(crate) string: usize,
    /// For each feature, where it is introduced.
    introductions: Vec<Vec<Anchor>>,
    pub(crate) faults: Vec<HierarchyFault>,
}

/// A [`TypeInfo`] with the numbers of its names. It shows quickly whether an edit has left that as it was.
#[derive(Default, PartialEq)]
struct NumberedType {
    name: usize,
    parents: SmallVec<[usize; 2]>,
    subtypes: SmallVec<[usize; 2]>,
    features: SmallVec<[usize; 2]>,
}

/// The number of a type's name, with its definition and addenda.
type Group<'a> = (usize, SmallVec<[&'a Outline; 2]>);

struct Builder<'a> {
    outlines: &'a Outlines,
    groups: Vec<Group<'a>>,
    /// By the number of a name, its place in `groups`.
    indices: Vec<Option<usize>>,
    hierarchy: TdlHierarchy,
}

impl TdlHierarchy {
    pub(in crate::source) fn new(
        tdl: &TdlSources,
        files: &[Arc<File>],
        old: Option<&Arc<TdlHierarchy>>,
    ) -> Arc<TdlHierarchy> {
        let names = [tdl.settings.name("top-type", "*top*"), tdl.settings.name("string-type", "string")];
        let mut written: Vec<Declaration> =
            Vec::with_capacity(old.map_or(0, |old| old.outlines.all.len() + 1));
        written.extend(tdl.definitions(files, |it| *it == Environment::Types));
        let built_from = (written.iter().map(|decl| decl.key).collect(), names.clone());
        if let Some(old) = old.filter(|old| old.built_from == built_from) {
            return old.clone();
        }
        let old = old.filter(|old| old.outlines.can_go_on());
        let mut outlines = old.map_or(&Outlines::default(), |old| &old.outlines).edited(&written);
        let [top, string] = names.map(|name| outlines.number(&name));
        let indices = vec![None; outlines.names.len()];
        let mut builder =
            Builder { outlines: &outlines, groups: Vec::new(), indices, hierarchy: Default::default() };
        builder.group([top, string]);
        builder.link();
        let mut types = builder.introduce_features();
        types.types = builder.describe(old.map(|old| &**old));
        let Builder { indices, hierarchy, .. } = { builder };
        let string = indices[string].unwrap_or_default();
        (types.names, types.indices) = (outlines.names.clone(), indices);
        let types =
            old.map(|old| &old.types).filter(|old| ***old == types).cloned().unwrap_or(Arc::new(types));
        Arc::new(TdlHierarchy { built_from, outlines, types, string, ..hierarchy })
    }

    /// Where a feature is introduced. More than one place is a mistake.
    pub(crate) fn introductions(&self, feature: &str) -> &[Anchor] {
        self.types.feature_index.get(feature).map_or(&[], |&index| &self.introductions[index])
    }
}

impl Builder<'_> {
    /// Puts each definition together with its addenda. `built_in` names need no definition, and come first.
    fn group(&mut self, built_in: [usize; 2]) {
        let (outlines, anchor) = (self.outlines, |outline: &Outline| outline.at(outline.own));
        self.groups.reserve(outlines.all.len() + built_in.len());
        built_in.into_iter().for_each(|name| _ = self.index(name));
        for outline in outlines.all.iter().filter(|it| !it.is_addendum) {
            if self.groups.len() == MAX_TDL_TYPES && self.indices[outline.own.name].is_none() {
                self.hierarchy.faults.push(HierarchyFault::TooManyTypes(anchor(outline)));
                break;
            }
            let index = self.index(outline.own.name);
            if let Some(first) = std::mem::replace(&mut self.groups[index].1, smallvec![&**outline]).first() {
                let fault = HierarchyFault::DefinedTwice { later: anchor(outline), first: anchor(first) };
                self.hierarchy.faults.push(fault);
            }
        }
        for outline in outlines.all.iter().filter(|it| it.is_addendum) {
            match self.indices[outline.own.name] {
                Some(index) => self.groups[index].1.push(outline),
                None => {
                    let name = outlines.text(outline.own.name);
                    self.hierarchy.faults.push(HierarchyFault::UnknownType(name, anchor(outline)))
                }
            }
        }
    }

    fn index(&mut self, name: usize) -> usize {
        *self.indices[name].get_or_insert_with(|| {
            self.groups.push((name, SmallVec::new()));
            self.groups.len() - 1
        })
    }

    /// Finds the parents of each type, without cycles, and sorts the groups so that parents come first. A type that
    /// names none is below the first.
    fn link(&mut self) {
        let Builder { outlines, groups, indices, hierarchy } = self;
        let mut edges = Vec::with_capacity(2 * groups.len());
        for (from, (_, definitions)) in groups.iter().enumerate().skip(1) {
            for (parent, label) in
                definitions.iter().flat_map(|it| it.parents.iter().map(|&to| (to, it.at(to))))
            {
                match indices[parent.name] {
                    Some(to) => edges.push(GraphEdge { from, to, label }),
                    None => {
                        hierarchy.faults.push(HierarchyFault::UnknownType(outlines.text(parent.name), label))
                    }
                }
            }
        }
        let (mut parents, order) = sorted(groups.len(), &edges).unwrap_or_else(|| {
            for cycle in break_cycles(groups.len(), &mut edges) {
                let steps = cycle.iter().map(|edge| (outlines.text(groups[edge.from].0), edge.label));
                hierarchy.faults.push(HierarchyFault::Cycle(steps.collect()));
            }
            sorted(groups.len(), &edges).expect("the cycles are broken")
        });
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        parents
            .iter_mut()
            .flatten()
            .chain(indices.iter_mut().flatten())
            .for_each(|index| *index = ranks[*index]);
        *groups = order.iter().map(|&index| std::mem::take(&mut groups[index])).collect();
        hierarchy.parents = order.iter().map(|&index| std::mem::take(&mut parents[index])).collect();
        hierarchy.definitions = groups.iter().map(|(_, all)| all.iter().map(|it| it.key).collect()).collect();
        hierarchy.numbered.reserve(groups.len());
        for (&(name, _), own) in groups.iter().zip(&*hierarchy.parents) {
            own.iter().for_each(|&parent| hierarchy.numbered[parent].subtypes.push(name));
            let parents = own.iter().map(|&parent| groups[parent].0).collect();
            hierarchy.numbered.push(NumberedType { name, parents, ..NumberedType::default() });
        }
    }

    /// A type introduces the features at its top level that no type above it has. Features are listed as they are
    /// met, which is the order in which matrices show them.
    fn introduce_features(&mut self) -> Types {
        let Builder { outlines, groups, indices, hierarchy } = self;
        let (mut types, mut numbers) = (Types::default(), vec![None; outlines.names.len()]);
        let mut borne: Vec<Rc<FixedBitSet>> = Vec::with_capacity(groups.len());
        for (index, (owner, definitions)) in groups.iter().enumerate() {
            let mut inherited = hierarchy.parents[index].iter().map(|&parent| &borne[parent]);
            let mut features = inherited.next().cloned().unwrap_or_default();
            for more in inherited {
                if !more.is_subset(&features) {
                    Rc::make_mut(&mut features).union_with(more);
                }
            }
            for (outline, (feature, value)) in
                definitions.iter().flat_map(|it| it.features.iter().map(move |f| (it, f)))
            {
                let number = *numbers[feature.name].get_or_insert(types.features.len());
                if features.contains(number) {
                    continue;
                }
                Rc::make_mut(&mut features).grow_and_insert(number);
                let value = value.iter().find(|&&ty| number == types.features.len() && indices[ty].is_some());
                let value = outlines.text(*value.unwrap_or(&groups[0].0));
                if number == types.features.len() {
                    let name = outlines.text(feature.name);
                    types.feature_index.insert(name.clone(), number);
                    types.features.push(FeatureInfo { name, owners: Vec::new(), value, is_list: false });
                    hierarchy.introductions.push(Vec::new());
                } else {
                    types.features[number].value = value;
                }
                types.features[number].owners.push(outlines.text(*owner));
                hierarchy.numbered[index].features.push(feature.name);
                hierarchy.introductions[number].push(outline.at(*feature));
            }
            borne.push(features);
        }
        for (feature, places) in
            types.features.iter().zip(&hierarchy.introductions).filter(|(_, places)| places.len() > 1)
        {
            let types = [0, 1].map(|at| (feature.owners[at].clone(), places[at]));
            hierarchy.faults.push(HierarchyFault::IntroducedTwice { feature: feature.name.clone(), types });
        }
        types
    }

    /// The types with their names written out. Those that are as they were are shared with the `old` hierarchy.
    fn describe(&self, old: Option<&TdlHierarchy>) -> Vec<Arc<TypeInfo>> {
        let texts = |names: &[usize]| names.iter().map(|&name| self.outlines.text(name)).collect();
        let kept = |ty: &NumberedType| {
            let (old, index) = (old?, (*old?.types.indices.get(ty.name)?)?);
            (old.numbered[index] == *ty).then(|| old.types.types[index].clone())
        };
        let new = |ty: &NumberedType| {
            let [parents, subtypes, features] = [&ty.parents, &ty.subtypes, &ty.features].map(|it| texts(it));
            Arc::new(TypeInfo { name: self.outlines.text(ty.name), parents, subtypes, features })
        };
        self.hierarchy.numbered.iter().map(|ty| kept(ty).unwrap_or_else(|| new(ty))).collect()
    }
}

/// The parents of each type, and an order that puts parents first. None if there is a cycle.
fn sorted(count: usize, edges: &[GraphEdge<Anchor>]) -> Option<(Vec<Vec<usize>>, Vec<usize>)> {
    let mut parents = vec![Vec::new(); count];
    for edge in edges {
        if !parents[edge.from].contains(&edge.to) {
            parents[edge.from].push(edge.to);
        }
    }
    parents[1..].iter_mut().filter(|parents| parents.is_empty()).for_each(|parents| parents.push(0));
    let pairs =
        parents.iter().enumerate().flat_map(|(own, all)| all.iter().map(move |&parent| (own, parent)));
    let order = components(count, pairs);
    (order.len() == count && edges.iter().all(|edge| edge.from != edge.to)).then(|| (parents, order.concat()))
}

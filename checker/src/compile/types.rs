//! The type hierarchy and its features, by name.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::ast::{DeclKind, FeatureDecl, TypeDecl};

use crate::checks::Fault;
use crate::checks::{duplicate_name, type_cycle, unknown_type};
use crate::graph::{Edge, break_cycles, components};
use crate::source::{Anchor, Held};

/// The value types that need no declaration.
pub(crate) const BUILT_IN: [&str; 4] = ["any", "bool", "list", "string"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeInfo {
    pub name: String,
    pub parents: Vec<String>,
    pub subtypes: Vec<String>,
    /// Those that it declares itself.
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

/// Free of cycles, and the same in whatever order the declarations stand. `phon` is not in it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Types {
    types: Vec<TypeInfo>,
    features: Vec<FeatureInfo>,
    type_index: FxHashMap<String, usize>,
    feature_index: FxHashMap<String, usize>,
}

impl Types {
    pub fn get(&self, name: &str) -> Option<&TypeInfo> {
        Some(&self.types[self.type_index(name)?])
    }

    pub fn feature(&self, name: &str) -> Option<&FeatureInfo> {
        Some(&self.features[*self.feature_index.get(name)?])
    }

    pub fn iter(&self) -> impl Iterator<Item = &TypeInfo> {
        self.types.iter()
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
        self.type_index.get(name).copied()
    }

    /// The indices of all types, each after its subtypes.
    pub(crate) fn bottom_up(&self) -> Vec<usize> {
        let edges = self.types.iter().enumerate();
        let edges =
            edges.flat_map(|(from, info)| info.subtypes.iter().map(move |to| (from, self.type_index[to])));
        components(self.types.len(), edges).concat()
    }

    /// Takes what could be read of broken declarations too, so that their names stay known.
    pub(crate) fn new(declarations: &[Held], faults: &mut Vec<Fault>) -> Types {
        let written: Vec<(&Held, &TypeDecl)> = declarations
            .iter()
            .filter_map(|held| match &held.ast().kind {
                DeclKind::Type(decl) if !decl.name.text.is_empty() => Some((held, decl)),
                _ => None,
            })
            .collect();
        let mut sorted: Vec<&TypeDecl> = written.iter().map(|(_, decl)| *decl).collect();
        sorted.sort_by_cached_key(|decl| {
            let features: Vec<&str> = decl.features.iter().map(|feature| &*feature.name.text).collect();
            (&decl.name.text, features, decl.subtypes.iter().map(|name| &name.text).collect::<Vec<_>>())
        });
        let mut types = Types::default();
        // Subtypes come first, so that siblings keep the order in which they were written.
        for name in sorted.iter().flat_map(|decl| &decl.subtypes).chain(sorted.iter().map(|decl| &decl.name))
        {
            if !name.text.is_empty() && !types.type_index.contains_key(&name.text) {
                types.type_index.insert(name.text.clone(), types.types.len());
                types.types.push(TypeInfo { name: name.text.clone(), ..TypeInfo::default() });
            }
        }
        types.link(&written, faults);
        let values = types.value_types(&written, faults);
        let heights = types.heights();
        sorted.sort_by_key(|decl| std::cmp::Reverse(heights[types.type_index[&decl.name.text]]));
        for decl in sorted {
            for feature in &decl.features {
                if let Some(&value) = values.get(&*feature.name.text) {
                    types.add_feature(&decl.name.text, &feature.name.text, value);
                }
            }
        }
        types
    }

    fn link(&mut self, written: &[(&Held, &TypeDecl)], faults: &mut Vec<Fault>) {
        let mut edges = Vec::new();
        for (held, decl) in written {
            let from = self.type_index[&decl.name.text];
            let known =
                decl.subtypes.iter().filter_map(|name| Some((self.type_index(&name.text)?, name.span)));
            edges.extend(known.map(|(to, span)| Edge { from, to, label: held.key.at(span) }));
        }
        for cycle in break_cycles(self.types.len(), &mut edges) {
            let steps = cycle.iter().map(|edge| (self.types[edge.from].name.clone(), edge.label));
            faults.push(type_cycle::fault(steps.collect()));
        }
        let mut pairs: Vec<(usize, usize)> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        for (parent, child) in pairs {
            let [parent_name, child_name] = [parent, child].map(|index| self.types[index].name.clone());
            self.types[parent].subtypes.push(child_name);
            self.types[child].parents.push(parent_name);
        }
    }

    /// The longest way from each type down to a leaf.
    fn heights(&self) -> Vec<usize> {
        let mut heights = vec![0; self.types.len()];
        for index in self.bottom_up() {
            let below = self.types[index].subtypes.iter().map(|name| heights[self.type_index[name]] + 1);
            heights[index] = below.max().unwrap_or(0);
        }
        heights
    }

    /// A feature whose value type is in doubt takes `any`, so that none of its uses is blamed.
    fn value_types<'a>(
        &self,
        written: &[(&'a Held, &'a TypeDecl)],
        faults: &mut Vec<Fault>,
    ) -> FxHashMap<&'a str, (&'a str, bool)> {
        const ANY: (&str, bool) = ("any", false);
        let mut values = FxHashMap::default();
        let mut first: FxHashMap<&str, (Anchor, &FeatureDecl)> = FxHashMap::default();
        for (held, decl) in written {
            let mut report = |fault| faults.extend((!held.ast().broken).then_some(fault));
            for feature in decl.features.iter().filter(|feature| !feature.name.text.is_empty()) {
                let (name, value) = (&*feature.name.text, (&*feature.value.text, feature.is_list));
                let (name_at, value_at) = (held.key.at(feature.name.span), held.key.at(feature.value.span));
                if name == "phon" {
                    report(duplicate_name::phon(name_at));
                    continue;
                }
                match (BUILT_IN.contains(&value.0), self.get(value.0).is_some()) {
                    (false, false) => {
                        report(unknown_type::as_value_type(value_at, value.0));
                        values.insert(name, ANY);
                        continue;
                    }
                    (true, true) => report(duplicate_name::built_in_type(value_at, value.0)),
                    _ => {}
                }
                let (earlier_at, earlier) = *first.entry(name).or_insert((name_at, feature));
                if (&*earlier.value.text, earlier.is_list) == value {
                    values.entry(name).or_insert(value);
                } else {
                    report(duplicate_name::feature([(name_at, feature), (earlier_at, earlier)]));
                    values.insert(name, ANY);
                }
            }
        }
        values
    }

    fn add_feature(&mut self, owner: &str, name: &str, (value, is_list): (&str, bool)) {
        let index = *self.feature_index.entry(name.into()).or_insert_with(|| {
            self.features.push(FeatureInfo {
                name: name.into(),
                owners: Vec::new(),
                value: value.into(),
                is_list,
            });
            self.features.len() - 1
        });
        // The declarations of one type are next to each other.
        if self.features[index].owners.last().is_none_or(|last| last != owner) {
            self.features[index].owners.push(owner.into());
            self.types[self.type_index[owner]].features.push(name.into());
        }
    }
}

//! Builds the type hierarchy from `type` declarations.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::ast::{DeclKind, FeatureDecl, TypeDecl};

use crate::graph::{GraphEdge, break_cycles};
use crate::source::{Anchor, BUILT_IN_TYPES, DeclHandle, FeatureInfo, TypeFault, TypeInfo, Types};

impl Types {
    /// Broken declarations count too, as far as they could be read, so that their names stay known.
    pub(crate) fn new(declarations: &[DeclHandle], faults: &mut Vec<TypeFault>) -> Types {
        let written: Vec<(&DeclHandle, &TypeDecl)> = declarations
            .iter()
            .filter_map(|handle| match &handle.ast().kind {
                DeclKind::Type(decl) if !decl.name.text.is_empty() => Some((handle, decl)),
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
            if !name.text.is_empty() && types.type_index(&name.text).is_none() {
                Arc::make_mut(&mut types.names).insert(name.text.as_str().into());
                types.indices.push(Some(types.types.len()));
                types.types.push(Arc::new(TypeInfo { name: name.text.clone(), ..TypeInfo::default() }));
            }
        }
        types.link(&written, faults);
        types.narrowings = types.find_narrowings(&sorted);
        let values = types.value_types(&written, faults);
        let heights = types.heights();
        sorted.sort_by_key(|decl| std::cmp::Reverse(heights[types.index(&decl.name.text)]));
        for decl in sorted {
            for feature in &decl.features {
                if let Some(&value) =
                    values.get(&*feature.name.text).filter(|_| !types.is_narrowing(decl, feature))
                {
                    types.add_feature(&decl.name.text, &feature.name.text, value);
                }
            }
        }
        types
    }

    fn link(&mut self, written: &[(&DeclHandle, &TypeDecl)], faults: &mut Vec<TypeFault>) {
        let mut edges = Vec::new();
        for (handle, decl) in written {
            let from = self.index(&decl.name.text);
            let known =
                decl.subtypes.iter().filter_map(|name| Some((self.type_index(&name.text)?, name.span)));
            edges.extend(known.map(|(to, span)| GraphEdge { from, to, label: handle.key.at(span) }));
        }
        for cycle in break_cycles(self.types.len(), &mut edges) {
            let steps = cycle.iter().map(|edge| (self.types[edge.from].name.clone(), edge.label));
            faults.push(TypeFault::Cycle(steps.collect()));
        }
        let mut pairs: Vec<(usize, usize)> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        for (parent, child) in pairs {
            let [parent_name, child_name] = [parent, child].map(|index| self.types[index].name.clone());
            Arc::make_mut(&mut self.types[parent]).subtypes.push(child_name);
            Arc::make_mut(&mut self.types[child]).parents.push(parent_name);
        }
    }

    fn is_narrowing(&self, decl: &TypeDecl, feature: &FeatureDecl) -> bool {
        self.narrows(&decl.name.text, &feature.name.text, (&feature.value.text, feature.is_list))
    }

    /// The declarations of a feature that give it a narrower value type than an ancestor's declaration does.
    fn find_narrowings(&self, declarations: &[&TypeDecl]) -> Vec<FeatureInfo> {
        let mut all: Vec<(&str, &FeatureDecl)> = declarations
            .iter()
            .flat_map(|decl| decl.features.iter().map(|it| (&*decl.name.text, it)))
            .collect();
        all.sort_by_key(|(_, feature)| &feature.name.text);
        let is_within = |narrow: &FeatureDecl, wide: &FeatureDecl| {
            let is_known =
                self.get(&narrow.value.text).is_some() || BUILT_IN_TYPES.contains(&&*narrow.value.text);
            is_known
                && match (&*wide.value.text, wide.is_list) {
                    ("any", false) => written_value(narrow) != "any",
                    ("list", false) => narrow.is_list,
                    (name, is_list) => {
                        narrow.is_list == is_list && self.ancestors(&narrow.value.text).contains(&name)
                    }
                }
        };
        let mut narrowings = Vec::new();
        for same in all.chunk_by(|a, b| a.1.name.text == b.1.name.text) {
            if same.iter().all(|(_, feature)| written_value(feature) == written_value(same[0].1)) {
                continue;
            }
            for &(owner, feature) in same {
                let ancestors = self.ancestors(owner);
                if same.iter().any(|(above, wide)| ancestors.contains(above) && is_within(feature, wide)) {
                    let (name, value) = (feature.name.text.clone(), feature.value.text.clone());
                    narrowings.push(FeatureInfo {
                        name,
                        owners: vec![owner.into()],
                        value,
                        is_list: feature.is_list,
                    });
                }
            }
        }
        narrowings
    }

    /// For each type, the length of the longest path down to a leaf.
    fn heights(&self) -> Vec<usize> {
        let mut heights = vec![0; self.types.len()];
        for index in self.bottom_up() {
            let below = self.types[index].subtypes.iter().map(|name| heights[self.index(name)] + 1);
            heights[index] = below.max().unwrap_or(0);
        }
        heights
    }

    /// The value type of each feature, and whether it is a list. A feature with a faulty value type gets `any`,
    /// so that its uses cause no further errors.
    fn value_types<'a>(
        &self,
        written: &[(&'a DeclHandle, &'a TypeDecl)],
        faults: &mut Vec<TypeFault>,
    ) -> FxHashMap<&'a str, (&'a str, bool)> {
        const ANY: (&str, bool) = ("any", false);
        let mut values = FxHashMap::default();
        let mut first: FxHashMap<&str, (Anchor, &FeatureDecl)> = FxHashMap::default();
        for (handle, decl) in written {
            let mut report = |fault| faults.extend((!handle.ast().broken).then_some(fault));
            for feature in decl
                .features
                .iter()
                .filter(|feature| !feature.name.text.is_empty() && !self.is_narrowing(decl, feature))
            {
                let (name, value) = (&*feature.name.text, (&*feature.value.text, feature.is_list));
                let (name_at, value_at) =
                    (handle.key.at(feature.name.span), handle.key.at(feature.value.span));
                if name == "phon" {
                    report(TypeFault::PhonDeclared(name_at));
                    continue;
                }
                match (BUILT_IN_TYPES.contains(&value.0), self.get(value.0).is_some()) {
                    (false, false) => {
                        report(TypeFault::UnknownValueType { at: value_at, name: value.0.into() });
                        values.insert(name, ANY);
                        continue;
                    }
                    (true, true) => {
                        report(TypeFault::BuiltInValueType { at: value_at, name: value.0.into() })
                    }
                    _ => {}
                }
                let (earlier_at, earlier) = *first.entry(name).or_insert((name_at, feature));
                if (&*earlier.value.text, earlier.is_list) == value {
                    values.entry(name).or_insert(value);
                } else {
                    report(TypeFault::TwoValueTypes {
                        feature: name.into(),
                        later: (name_at, written_value(feature)),
                        first: (earlier_at, written_value(earlier)),
                    });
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
            let owner = self.index(owner);
            Arc::make_mut(&mut self.types[owner]).features.push(name.into());
        }
    }
}

fn written_value(feature: &FeatureDecl) -> String {
    if feature.is_list { format!("<{}>", feature.value.text) } else { feature.value.text.clone() }
}

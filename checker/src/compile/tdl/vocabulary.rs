//! The engine's ids for the types and features. After an edit, they stay the same for all that it leaves alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, Signature, Type, TypeSet, TypedLists, ValueType};

use crate::source::{FeatureInfo, TdlHierarchy, TdlSources, Types};

pub(crate) struct Vocabulary {
    pub(super) types: Arc<Types>,
    pub(crate) signature: Arc<Signature>,
    pub(crate) features: FxHashMap<String, Feature>,
    pub(super) list_types: ListTypes,
    pub(super) string: usize,
}

/// The names of the types of any list, of one with members, of the empty one, and of a difference list.
pub(super) type ListTypes = [String; 4];

pub(super) fn list_types(tdl: &TdlSources) -> ListTypes {
    ["list", "cons", "null", "diff-list"].map(|kind| {
        let starred = format!("*{kind}*");
        let usual = if tdl.hierarchy.types.get(&starred).is_some() { &starred } else { kind };
        tdl.settings.name(&format!("{kind}-type"), usual)
    })
}

fn names(hierarchy: &TdlHierarchy) -> Vec<String> {
    hierarchy.types.iter().map(|info| info.name.clone()).collect()
}

impl Vocabulary {
    pub(super) fn new(hierarchy: &TdlHierarchy, list_types: ListTypes) -> Vocabulary {
        let signature = Signature::open(names(hierarchy), hierarchy.parents.clone(), hierarchy.string);
        Vocabulary::with(signature, hierarchy, None, list_types)
    }

    /// The vocabulary of an edited hierarchy, and the types of this one that no longer mean what they did. None if
    /// the ids cannot be kept. `before` has the index that each type has here.
    pub(super) fn edited(
        &self,
        hierarchy: &TdlHierarchy,
        before: &[Option<usize>],
    ) -> Option<(Vocabulary, TypeSet)> {
        let (old, types) = (&*self.signature, &hierarchy.types);
        let (signature, mut changed) =
            old.reopened(names(hierarchy), before, hierarchy.parents.clone(), hierarchy.string)?;
        let new = Vocabulary::with(signature, hierarchy, Some(old), self.list_types.clone());

        let declaration = |of: &Vocabulary, name: &str| {
            let &feature = of.features.get(name)?;
            Some((of.signature.bearers(feature), of.signature.value_type(feature)))
        };
        for info in self.types.features().chain(types.features()) {
            let before = declaration(self, &info.name);
            if before != declaration(&new, &info.name) {
                changed.extend(info.owners.iter().filter_map(|owner| self.type_id(owner)));
                changed.extend(before.map(|(bearers, _)| bearers));
            }
        }
        (self.lists() == new.lists()).then_some((new, changed))
    }

    fn with(
        mut signature: Signature,
        hierarchy: &TdlHierarchy,
        earlier: Option<&Signature>,
        list_types: ListTypes,
    ) -> Vocabulary {
        let types = hierarchy.types.clone();
        let id = |name: &String| Some(signature.declared(types.type_index(name)?));
        let null = id(&list_types[2]);
        let declaration = |info: &FeatureInfo| {
            let bearers = signature.union(info.owners.iter().filter_map(id)).unwrap_or(signature.top());
            (bearers, ValueType::Type(id(&info.value).unwrap_or(signature.top())))
        };
        let all = types.features().map(|info| (&*info.name, declaration(info)));
        let all: Vec<_> = all.map(|(name, (bearers, value))| (name, bearers, value)).collect();
        let ids = signature.declare_features(&all, earlier);
        let features: FxHashMap<String, Feature> =
            types.features().map(|info| info.name.clone()).zip(ids).collect();
        if let Some((null, first, rest)) = lists(null, &features) {
            signature.declare_lists(TypedLists { null, first, rest });
        }
        Vocabulary { types, signature: Arc::new(signature), features, list_types, string: hierarchy.string }
    }

    pub(crate) fn type_id(&self, name: &str) -> Option<Type> {
        Some(self.signature.declared(self.types.type_index(name)?))
    }

    fn lists(&self) -> Option<(Type, Feature, Feature)> {
        lists(self.type_id(&self.list_types[2]), &self.features)
    }
}

fn lists(null: Option<Type>, features: &FxHashMap<String, Feature>) -> Option<(Type, Feature, Feature)> {
    Some((null?, *features.get("FIRST")?, *features.get("REST")?))
}

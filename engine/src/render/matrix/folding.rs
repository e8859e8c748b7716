//! Which parts of a TDL sign are folded.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Grammar;
use crate::notation::{Value, ValueId, Values};
use crate::render::Area;
use crate::types::{Feature, Type, ValueType};
use crate::unification::{Node, Unifier};

/// By default all is shown but the empty features: those that only have the value which they are declared with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Folding {
    /// Whether inherited parts start folded.
    pub starts_folded: bool,
    /// Whether there is something to click on at each part.
    pub has_handles: bool,
    /// The keys of the parts that are not as they start.
    pub toggled: Vec<String>,
}

/// A handle in a matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    /// Its `data-fold` in the SVG: the path of a value, with `.*` added if it stands for the value's empty features.
    pub key: String,
    pub is_folded: bool,
    /// Where it lies in the text format.
    pub area: Area,
}

pub(super) struct Folder<'a> {
    pub grammar: &'a Grammar,
    pub values: &'a Values,
    pub folding: &'a Folding,
    own: Option<&'a FxHashSet<ValueId>>,
    uses: FxHashMap<ValueId, usize>,
    features: FxHashMap<&'a str, Feature>,
    /// Holds the constraints of the types that values are compared with.
    unifier: Unifier<'a>,
    constraints: FxHashMap<Type, Option<Node>>,
}

impl<'a> Folder<'a> {
    pub fn new(
        grammar: &'a Grammar,
        values: &'a Values,
        root: ValueId,
        own: Option<&'a FxHashSet<ValueId>>,
        folding: &'a Folding,
    ) -> Self {
        let signature = &*grammar.signature;
        Folder {
            grammar,
            values,
            folding,
            own,
            uses: values.uses(&[root]),
            features: signature.features().map(|it| (signature.feature_name(it), it)).collect(),
            unifier: grammar.unifier(),
            constraints: FxHashMap::default(),
        }
    }

    pub fn features_of(&self, id: ValueId) -> &'a [(String, ValueId)] {
        if let Value::Typed { features, .. } = &self.values[id] { features } else { &[] }
    }

    /// Whether the value has the very type that the feature is declared with.
    pub fn is_as_declared(&self, feature: &str, id: ValueId) -> bool {
        let declared = self.features.get(feature).map(|&it| self.grammar.signature.value_type(it));
        self.values.type_of(id).is_some_and(|ty| declared == Some(ValueType::Type(ty)))
    }

    /// Whether nothing is known of a feature's value but its declaration.
    pub fn is_empty(&self, feature: &str, id: ValueId) -> bool {
        self.uses[&id] == 1
            && !self.own.is_some_and(|own| own.contains(&id))
            && self.is_as_declared(feature, id)
            && self.has_only_empty_features(id)
    }

    pub fn has_only_empty_features(&self, id: ValueId) -> bool {
        self.features_of(id).iter().all(|(feature, value)| self.is_empty(feature, *value))
    }

    pub fn is_toggled(&self, key: &str) -> bool {
        self.folding.toggled.iter().any(|toggled| toggled == key)
    }

    pub fn is_folded(&mut self, id: ValueId, path: &str) -> bool {
        let starts_folded =
            self.has_only_empty_features(id) || self.folding.starts_folded && self.is_inherited(id);
        !path.is_empty() && starts_folded != self.is_toggled(path)
    }

    /// In a definition, whether it is left to the parents. In a reading, whether its type says it all.
    fn is_inherited(&mut self, id: ValueId) -> bool {
        if let Some(own) = self.own {
            return !own.contains(&id);
        }
        let Some(ty) = self.values.type_of(id) else { return false };
        let unifier = &mut self.unifier;
        let constraint = *self.constraints.entry(ty).or_insert_with(|| {
            let node = unifier.fresh(ValueType::Type(ty));
            unifier.settle().ok().map(|()| node)
        });
        constraint.is_some_and(|node| self.is_like(id, node, &mut FxHashSet::default()))
    }

    fn is_like(&self, id: ValueId, node: Node, seen: &mut FxHashSet<(ValueId, Node)>) -> bool {
        let is_alike = |(feature, value): &(String, ValueId)| match self
            .features
            .get(feature.as_str())
            .and_then(|&it| self.unifier.get(node, it))
        {
            Some(other) => !seen.insert((*value, other)) || self.is_like(*value, other, seen),
            None => self.is_empty(feature, *value),
        };
        self.values.type_of(id) == self.unifier.type_of(node) && self.features_of(id).iter().all(is_alike)
    }
}

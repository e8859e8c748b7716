//! Tells whether a meaning is complete, so that unification cannot make it larger. The parts of the input are.

use rustc_hash::FxHashMap;

use crate::notation;
use crate::types::{Feature, Signature, Type, ValueType};
use crate::unification::{Cell, Node, Unifier};

#[derive(Default)]
pub(super) struct Completeness {
    /// For each type that has been seen, the features that a complete value of it must have.
    required: FxHashMap<Type, Vec<Feature>>,
}

impl Completeness {
    pub fn holds(&mut self, unifier: &Unifier, meaning: Node) -> bool {
        let signature = unifier.signature();
        notation::uses(unifier, &[meaning]).into_keys().all(|node| match unifier.cell(node) {
            Cell::Variable(value) => is_string(value),
            Cell::Typed(ty, _) => {
                let required = self.required.entry(ty).or_insert_with(|| {
                    features_of(signature, ty).filter(|&feature| can_have_parts(signature, feature)).collect()
                });
                required.iter().all(|&feature| unifier.get(node, feature).is_some())
            }
            _ => true,
        })
    }
}

fn is_string(value: ValueType) -> bool {
    matches!(value, ValueType::String | ValueType::Strings | ValueType::Phon)
}

/// The features that a value of this type can have, apart from strings.
fn features_of(signature: &Signature, ty: Type) -> impl Iterator<Item = Feature> {
    signature.features().filter(move |&feature| {
        !is_string(signature.value_type(feature)) && signature.meet(ty, signature.bearers(feature)).is_some()
    })
}

fn can_have_parts(signature: &Signature, feature: Feature) -> bool {
    match signature.value_type(feature) {
        ValueType::Type(ty) => features_of(signature, ty).next().is_some(),
        _ => true,
    }
}

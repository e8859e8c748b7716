//! Tells the indices of a flat meaning from its plain values.
//!
//! It matters whether two indices are one and the same, since that is how predications hang together. It does not
//! matter for two values `pl`. But `type index = thing | event.` is declared just like `type number = sg | pl.`,
//! so such a type counts as that of an index only where the meaning uses it as one.

use crate::types::{Type, ValueType};
use crate::unification::{Node, Unifier, View};

pub(crate) struct Indices {
    /// The types of each predication's first argument or, if it is a structure, of its features' values.
    types: Vec<Type>,
}

impl Indices {
    pub fn of(unifier: &Unifier, bags: &[Node]) -> Indices {
        let predications = bags.iter().flat_map(|&bag| unifier.members(bag).0);
        let values = predications.flat_map(|predication| match unifier.view(predication) {
            View::Term(_, arguments) => arguments.into_iter().take(1).collect(),
            View::Typed(_, features) => features.into_iter().map(|(_, value)| value).collect(),
            _ => Vec::new(),
        });
        let type_of = |value| if let View::Typed(ty, _) = unifier.view(value) { Some(ty) } else { None };
        Indices { types: values.filter_map(type_of).collect() }
    }

    /// A value about which more could still be learnt is always an index.
    pub fn contains(&self, unifier: &Unifier, node: Node) -> bool {
        let signature = unifier.signature;
        match unifier.view(node) {
            View::Variable(_) => true,
            View::Typed(ty, _) => {
                self.types.contains(&ty)
                    || !signature.is_only_value(ty)
                    || signature
                        .features()
                        .any(|feature| signature.value_type(feature) == ValueType::Type(ty))
            }
            _ => false,
        }
    }
}

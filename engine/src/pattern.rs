//! The descriptions in `order` and `count`.

use crate::signature::{Feature, Signature, Type};

/// A label fits if, for one of the alternatives, every path leads to a value of the given type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub alternatives: Vec<Vec<(Vec<Feature>, Type)>>,
}

impl Pattern {
    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> {
        self.alternatives.iter().flatten().flat_map(|(path, _)| path.iter().copied())
    }

    /// The pattern in the language's notation.
    pub fn show(&self, signature: &Signature) -> String {
        let show = |conditions: &Vec<(Vec<Feature>, Type)>| {
            let (types, paths): (Vec<_>, Vec<_>) = conditions.iter().partition(|(path, _)| path.is_empty());
            let mut parts: Vec<String> = types.iter().map(|(_, ty)| signature.type_name(*ty)).collect();
            let values: Vec<String> = paths
                .iter()
                .map(|(path, ty)| format!("{}: {}", signature.path_name(path), signature.type_name(*ty)))
                .collect();
            if !values.is_empty() || parts.is_empty() {
                parts.push(format!("[{}]", values.join(", ")));
            }
            parts.join(" ")
        };
        self.alternatives.iter().map(show).collect::<Vec<_>>().join(" | ")
    }
}

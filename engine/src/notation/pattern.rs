//! Writes the descriptions of `order` and `count`.

use crate::types::{Feature, Pattern, Signature, Type};

impl Pattern {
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

//! Descriptions that consist of types and paths: those in `order` and `count`, and the conditions of constraints.

use super::{Feature, Signature, Type};

/// A value fits if, for one of the alternatives, every path leads to a value of the given type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub alternatives: Vec<Vec<(Vec<Feature>, Type)>>,
}

impl Pattern {
    /// The types that a value must be within, if it is to fit.
    pub fn root_type(&self, signature: &Signature) -> Option<Type> {
        signature.union(self.alternatives.iter().filter_map(|conditions| type_at(conditions, &[], signature)))
    }

    /// Whether every value that fits `other` fits this pattern too.
    pub fn subsumes(&self, other: &Pattern, signature: &Signature) -> bool {
        other.alternatives.iter().all(|narrow| {
            self.alternatives.iter().any(|wide| {
                wide.iter().all(|(path, ty)| {
                    type_at(narrow, path, signature).is_some_and(|own| signature.is_subtype(own, *ty))
                })
            })
        })
    }

    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> {
        self.alternatives.iter().flatten().flat_map(|(path, _)| path.iter().copied())
    }
}

/// The narrowest type that these conditions imply at a path. `None` if they need not lead there.
fn type_at(conditions: &[(Vec<Feature>, Type)], path: &[Feature], signature: &Signature) -> Option<Type> {
    let mut types = conditions.iter().filter_map(|(own, ty)| {
        Some(own.strip_prefix(path)?.first().map_or(*ty, |&next| signature.bearers(next)))
    });
    let first = types.next().or(path.is_empty().then(|| signature.top()))?;
    types.try_fold(first, |all, ty| signature.meet(all, ty))
}

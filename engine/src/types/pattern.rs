//! The descriptions in `order` and `count`.

use super::{Feature, Type};

/// A label fits if, for one of the alternatives, every path leads to a value of the given type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub alternatives: Vec<Vec<(Vec<Feature>, Type)>>,
}

impl Pattern {
    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> {
        self.alternatives.iter().flatten().flat_map(|(path, _)| path.iter().copied())
    }
}

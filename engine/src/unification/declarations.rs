//! The declarations that the unifier consults while it runs goals.

use std::sync::Arc;

use super::{Origin, Structure};
use crate::types::Pattern;

#[derive(Clone, Debug, Default)]
pub struct Relation {
    pub name: String,
    /// The alternatives of all its clauses. Their roots are the parameters.
    pub clauses: Vec<Arc<Structure>>,
    /// Whether it can call itself, also through other relations.
    pub recursive: bool,
    /// The positions, from 0, that are a list's tail in every recursive call. A recursive relation
    /// waits until one of them is closed, so with none it never runs.
    pub shrinking: Vec<usize>,
}

/// One pair of an `order` chain.
#[derive(Clone, Debug)]
pub struct Order {
    pub before: Pattern,
    pub after: Pattern,
    pub origin: Origin,
}

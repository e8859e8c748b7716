//! The declarations that the unifier consults while it runs goals.

use std::sync::{Arc, OnceLock};

use super::clause_index::ClauseIndex;
use super::{GoalKind, Origin, Structure};
use crate::types::{Pattern, Signature, Type};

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
    /// It is built at the first call, after which the clauses must stay as they are.
    pub index: OnceLock<ClauseIndex>,
}

/// One pair of an `order` chain.
#[derive(Clone, Debug)]
pub struct Order {
    pub before: Pattern,
    pub after: Pattern,
    pub origin: Origin,
}

/// `constraint If => Then`. It holds of every value from the moment that the value is known to fit `If`.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub condition: Pattern,
    /// The alternatives of `Then`, with no constraints applied inside them. The first root is the value.
    pub alternatives: Vec<Arc<Structure>>,
    pub origin: Origin,
    /// The type that a value must be within before the condition can hold.
    pub ty: Type,
    /// Whether being within `ty` is all that the condition asks.
    pub(super) asks_type_only: bool,
    /// Whether it can hold of one value in several ways.
    pub(super) has_choices: bool,
}

impl Constraint {
    pub fn new(
        condition: Pattern,
        alternatives: Vec<Arc<Structure>>,
        origin: Origin,
        signature: &Signature,
    ) -> Self {
        let may_choose = |structure: &Arc<Structure>| {
            structure.goals.iter().any(|(kind, _)| matches!(kind, GoalKind::Append | GoalKind::Call(_)))
        };
        let asks_type_only = condition.features().next().is_none();
        Constraint {
            ty: condition.root_type(signature).unwrap_or(signature.top()),
            asks_type_only,
            has_choices: alternatives.len() != 1 || alternatives.iter().any(may_choose),
            condition,
            alternatives,
            origin,
        }
    }
}

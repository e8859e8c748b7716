//! Finds the arguments that get shorter each time a relation calls itself.

use std::sync::Arc;

use vorfeld_engine::{GoalKind, Node, Signature, Structure, Unifier, View};

/// The positions that are a proper tail of the parameter in every recursive call of every clause.
pub(crate) fn shrinking_arguments(
    relation: u32,
    clauses: &[Arc<Structure>],
    signature: &Signature,
) -> Vec<usize> {
    let mut positions: Option<Vec<usize>> = None;
    let mut unifier = Unifier::new(signature, &[]);
    for clause in clauses {
        unifier.begin();
        let parameters = unifier.thaw(clause);
        let positions = positions.get_or_insert_with(|| (0..parameters.len()).collect());
        for call in unifier.waiting().iter().filter(|goal| goal.kind == GoalKind::Call(relation)) {
            positions.retain(|&position| is_tail(&unifier, call.arguments[position], parameters[position]));
        }
    }
    positions.unwrap_or_default()
}

fn is_tail(unifier: &Unifier, tail: Node, mut list: Node) -> bool {
    while let View::Cons(_, rest) = unifier.view(list) {
        if rest == tail {
            return true;
        }
        list = rest;
    }
    false
}

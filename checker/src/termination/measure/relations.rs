//! The inequalities that hold between the sizes of a relation's arguments. They stand in for calls that still
//! wait.

use std::rc::Rc;

use vorfeld_engine::Relation;

use super::size::Sizes;
use crate::termination::context::{Context, size_goals};
use crate::termination::context::{Inequalities, Inequality, Norm};

/// The range of the differences that are tried.
const GREATEST: i64 = 2;
const LEAST: i64 = -2;
/// Sums of arguments are tried only up to this arity.
const MAX_ARITY: usize = 5;

/// Proves inequalities by induction: all are assumed of the recursive calls, and weakened until each clause
/// preserves them.
pub(crate) fn inequalities(context: &Context, index: u32, norm: Norm) -> Inequalities {
    if let Some(known) = context.inequalities.borrow().get(&(index, norm)) {
        return known.clone();
    }
    let Some(relation) = context.grammar.relations.get(index as usize) else { return Rc::new([]) };
    let mut unifier = context.unifier();
    let arity = relation.clauses.first().map_or(0, |clause| unifier.thaw(clause).len());
    let mut assumed: Inequalities = candidates(relation, arity).into();
    loop {
        context.inequalities.borrow_mut().insert((index, norm), assumed.clone());
        let mut proved = assumed.to_vec();
        for clause in &relation.clauses {
            if proved.is_empty() {
                break;
            }
            unifier.begin();
            let parameters = unifier.thaw(clause);
            let mut sizes = Sizes::new(context, &unifier, norm, &size_goals(&unifier));
            proved.retain_mut(|inequality| {
                let difference = sizes.difference(&parameters, &inequality.larger, &inequality.smaller);
                inequality.by = inequality.by.min(sizes.least(&difference).unwrap_or(i64::MIN));
                inequality.by >= LEAST
            });
        }
        if proved[..] == assumed[..] {
            proved
                .retain(|weaker| !assumed.iter().any(|other| other != weaker && other.implies(weaker, norm)));
            let strongest: Inequalities = proved.into();
            context.inequalities.borrow_mut().insert((index, norm), strongest.clone());
            return strongest;
        }
        assumed = proved.into();
    }
}

/// A bound is of use only if the relation can run once the larger side is known.
fn candidates(relation: &Relation, arity: usize) -> Vec<Inequality> {
    let mut sides: Vec<Vec<usize>> = (0..arity).map(|at| vec![at]).collect();
    if arity <= MAX_ARITY {
        sides.extend((0..arity).flat_map(|second| (0..second).map(move |first| vec![first, second])));
    }
    let can_run =
        |side: &&Vec<usize>| !relation.recursive || side.iter().any(|at| relation.shrinking.contains(at));
    let mut candidates = Vec::new();
    for larger in sides.iter().filter(can_run) {
        for smaller in &sides {
            if larger.len() + smaller.len() <= 3 && !smaller.iter().any(|at| larger.contains(at)) {
                candidates.push(Inequality {
                    larger: larger.clone(),
                    smaller: smaller.clone(),
                    by: GREATEST,
                });
            }
        }
    }
    candidates
}

//! Replaces an answer by a more general one, of which there are only finitely many.
//!
//! An approximate answer allows all derivations that the exact one does, and perhaps more. Those are discarded
//! when each derivation is unified again in full.

use rustc_hash::{FxHashMap, FxHashSet};

use super::completeness::Completeness;
use super::precision::Detail;
use crate::notation;
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Goal, GoalKind, LinkRange, Node, Unifier};

/// Cuts the signs in the unifier down to what `detail` keeps. `semantics` is the feature that holds meanings.
pub(super) fn approximate(
    unifier: &mut Unifier,
    signs: &[Node],
    semantics: Feature,
    detail: Detail,
    completeness: &mut Completeness,
) {
    let mut waiting = std::mem::take(&mut unifier.goals);
    waiting.retain(|goal| goal.kind != GoalKind::Approximate);
    let nodes = (0..unifier.cells.len() as u32).map(Node);
    let meanings: FxHashSet<Node> = nodes.filter_map(|node| unifier.get(node, semantics)).collect();
    let mut whole = FxHashSet::default();
    for &meaning in meanings.iter().filter(|_| detail.whole_meanings > 0) {
        let parts = notation::uses(unifier, &[meaning]);
        if parts.len() <= detail.whole_meanings && completeness.holds(unifier, meaning) {
            whole.extend(parts.into_keys());
        }
    }
    let mut kept = Kept { meanings, whole, levels: FxHashMap::default(), detail };
    for &sign in signs {
        kept.add(unifier, sign, detail.levels, detail.list_length);
    }
    while unifier.goals.len() < detail.waiting_goals
        && let Some(at) = waiting.iter().position(|goal| kept.depends_on(unifier, goal))
    {
        let goal = waiting.remove(at);
        for argument in unifier.nodes(goal.arguments) {
            kept.add(unifier, argument, detail.levels, detail.list_length);
        }
        unifier.goals.push(goal);
    }
    for (node, _) in kept.levels.into_iter().filter(|&(_, levels)| levels == 0) {
        unifier.cells[node.index()] = match unifier.cell(node) {
            Cell::Typed(ty, _) => Cell::Typed(ty, LinkRange::EMPTY),
            Cell::Term(..) => Cell::Variable(ValueType::Any),
            Cell::Cons(..) => Cell::Variable(ValueType::List),
            other => other,
        };
    }
}

/// The values that an approximate answer keeps.
struct Kept {
    meanings: FxHashSet<Node>,
    /// The parts of the meanings that are not cut.
    whole: FxHashSet<Node>,
    /// For each value, how many levels of it are kept. With none, only its type is.
    levels: FxHashMap<Node, u8>,
    detail: Detail,
}

impl Kept {
    /// If the value is a list, `length` members of it are kept, if only by their types.
    fn add(&mut self, unifier: &Unifier, node: Node, levels: u8, length: usize) {
        let (node, cell) = unifier.look(node);
        // An atom outside a meaning is a feature's value like any other, and is kept.
        let is_term =
            self.meanings.contains(&node) || matches!(cell, Cell::Term(_, arguments) if arguments.len > 0);
        let (levels, length) = match cell {
            _ if is_term => (levels.min(self.detail.term_levels), 0),
            Cell::Cons(..) if length > 0 => (levels.max(1), length),
            _ => (levels, length),
        };
        let inner_length = if length > 0 && levels > 1 { self.detail.list_length } else { 0 };
        if node.is_immediate()
            || self.whole.contains(&node)
            || self.levels.get(&node).is_some_and(|&kept| kept >= levels)
        {
            return;
        }
        self.levels.insert(node, levels);
        match cell {
            _ if levels == 0 => {}
            Cell::Typed(_, parts) | Cell::Term(_, parts) => {
                let length = if length > 0 { self.detail.list_length } else { 0 };
                unifier.nodes(parts).into_iter().for_each(|part| self.add(unifier, part, levels - 1, length));
            }
            Cell::Cons(first, rest) => {
                self.add(unifier, first, levels - 1, inner_length);
                self.add(unifier, rest, levels - 1, length.saturating_sub(1));
            }
            _ => {}
        }
    }

    /// Whether a waiting goal can still fill in a kept value, other than a meaning.
    fn depends_on(&self, unifier: &Unifier, goal: &Goal) -> bool {
        unifier.nodes(goal.arguments).into_iter().map(|argument| unifier.members(argument).1).any(|end| {
            matches!(unifier.cell(end), Cell::Variable(_))
                && self.levels.contains_key(&end)
                && !self.meanings.contains(&end)
        })
    }
}

/// Removes the [`GoalKind::Approximate`] marks from meanings to which no later unification can add, because they
/// share nothing with these signs. Such marks would only keep equal answers apart.
pub(super) fn drop_idle_marks(unifier: &mut Unifier, signs: &[Node]) {
    let (marks, goals): (Vec<Goal>, Vec<Goal>) =
        unifier.goals.iter().partition(|goal| goal.kind == GoalKind::Approximate);
    let arguments = goals.iter().flat_map(|goal| unifier.nodes(goal.arguments));
    let reachable = notation::uses(unifier, &Vec::from_iter(signs.iter().copied().chain(arguments)));
    unifier.goals = goals;
    let mut seen = FxHashSet::default();
    for mark in marks {
        let meaning = unifier.nodes(mark.arguments)[0];
        let can_grow = |node: Node| {
            !node.is_immediate()
                && reachable.contains_key(&node)
                && matches!(unifier.cell(node), Cell::Variable(_) | Cell::Typed(..))
        };
        if seen.insert(meaning) && notation::uses(unifier, &[meaning]).into_keys().any(can_grow) {
            unifier.goals.push(mark);
        }
    }
}

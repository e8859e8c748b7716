//! Replaces an answer by a more general one, of which there are only finitely many.
//!
//! An approximate answer allows all derivations that the exact one does, and perhaps more. Those are discarded
//! when each derivation is unified again in full.

use rustc_hash::{FxHashMap, FxHashSet};

use super::precision::Detail;
use crate::notation;
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Goal, GoalKind, LinkRange, Machine, Node};

/// Cuts the signs in the machine down to what `detail` keeps. `semantics` is the feature that holds meanings.
pub(super) fn approximate(machine: &mut Machine, signs: &[Node], semantics: Feature, detail: Detail) {
    let mut waiting = std::mem::take(&mut machine.goals);
    waiting.retain(|goal| goal.kind != GoalKind::Approximate);
    let nodes = (0..machine.cells.len() as u32).map(Node);
    let meanings = nodes.filter_map(|node| machine.get(node, semantics)).collect();
    let mut kept = Kept { meanings, levels: FxHashMap::default(), term_levels: detail.term_levels };
    for &sign in signs {
        kept.add(machine, sign, detail.levels);
    }
    while machine.goals.len() < detail.waiting_goals
        && let Some(at) = waiting.iter().position(|goal| kept.depends_on(machine, goal))
    {
        let goal = waiting.remove(at);
        for argument in machine.nodes(goal.arguments) {
            kept.add(machine, argument, detail.levels);
        }
        machine.goals.push(goal);
    }
    for (node, _) in kept.levels.into_iter().filter(|&(_, levels)| levels == 0) {
        machine.cells[node.index()] = match machine.cell(node) {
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
    /// For each value, how many levels of it are kept. With none, only its type is.
    levels: FxHashMap<Node, u8>,
    term_levels: u8,
}

impl Kept {
    fn add(&mut self, machine: &Machine, node: Node, levels: u8) {
        let (node, cell) = machine.look(node);
        // An atom outside a meaning is a feature's value like any other, and is kept.
        let is_term =
            self.meanings.contains(&node) || matches!(cell, Cell::Term(_, arguments) if arguments.len > 0);
        let levels = if is_term { levels.min(self.term_levels) } else { levels };
        if node.is_immediate() || self.levels.get(&node).is_some_and(|&kept| kept >= levels) {
            return;
        }
        self.levels.insert(node, levels);
        match cell {
            _ if levels == 0 => {}
            Cell::Typed(_, parts) | Cell::Term(_, parts) => {
                machine.nodes(parts).into_iter().for_each(|part| self.add(machine, part, levels - 1));
            }
            Cell::Cons(first, rest) => {
                [first, rest].into_iter().for_each(|part| self.add(machine, part, levels - 1));
            }
            _ => {}
        }
    }

    /// Whether a waiting goal can still fill in a kept value, other than a meaning.
    fn depends_on(&self, machine: &Machine, goal: &Goal) -> bool {
        machine.nodes(goal.arguments).into_iter().map(|argument| machine.members(argument).1).any(|end| {
            matches!(machine.cell(end), Cell::Variable(_))
                && self.levels.contains_key(&end)
                && !self.meanings.contains(&end)
        })
    }
}

/// Removes the [`GoalKind::Approximate`] marks from meanings to which no later unification can add, because they
/// share nothing with these signs. Such marks would only keep equal answers apart.
pub(super) fn drop_idle_marks(machine: &mut Machine, signs: &[Node]) {
    let (marks, goals): (Vec<Goal>, Vec<Goal>) =
        machine.goals.iter().partition(|goal| goal.kind == GoalKind::Approximate);
    let arguments = goals.iter().flat_map(|goal| machine.nodes(goal.arguments));
    let reachable = notation::uses(machine, &Vec::from_iter(signs.iter().copied().chain(arguments)));
    machine.goals = goals;
    let mut seen = FxHashSet::default();
    for mark in marks {
        let meaning = machine.nodes(mark.arguments)[0];
        let can_grow = |node: Node| {
            !node.is_immediate()
                && reachable.contains_key(&node)
                && matches!(machine.cell(node), Cell::Variable(_) | Cell::Typed(..))
        };
        if seen.insert(meaning) && notation::uses(machine, &[meaning]).into_keys().any(can_grow) {
            machine.goals.push(mark);
        }
    }
}

//! Ways to walk the values in a unifier.

use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use vorfeld_engine::{GoalKind, Node, Unifier, View, Waiting};

use super::is_string;

/// The waiting calls and goals on lists. Goals on strings cannot stop a loop, since generation ignores them.
pub(crate) fn list_goals(unifier: &Unifier) -> Vec<Waiting> {
    let mut goals = size_goals(unifier);
    goals.retain(|goal| goal.kind != GoalKind::Apply);
    goals
}

/// The [`list_goals`], and each `F(X)` that waits.
pub(crate) fn size_goals(unifier: &Unifier) -> Vec<Waiting> {
    let holds_words = |node: &Node| matches!(unifier.view(*node), View::Variable(value) if is_string(value));
    let is_join = |kind| matches!(kind, GoalKind::Append | GoalKind::Join);
    let mut goals =
        unifier.waiting_of(|kind| is_join(kind) || matches!(kind, GoalKind::Call(_) | GoalKind::Apply));
    goals.retain(|goal| !(is_join(goal.kind) && goal.arguments.iter().any(holds_words)));
    goals
}

/// The roots and all that is below them, except by way of `avoided`.
pub(crate) fn reachable(
    unifier: &Unifier,
    roots: impl IntoIterator<Item = Node>,
    avoided: Option<Node>,
) -> FxHashSet<Node> {
    let mut open: SmallVec<[Node; 16]> = roots.into_iter().map(|root| unifier.resolve(root)).collect();
    let mut found = FxHashSet::with_capacity_and_hasher(28, FxBuildHasher);
    while let Some(node) = open.pop() {
        if Some(node) != avoided && found.insert(node) {
            unifier.for_each_part(node, |part| open.push(part));
        }
    }
    found
}

/// The members that a list has or will get once the goals that build it have run.
pub(crate) fn future_members(unifier: &Unifier, goals: &[Waiting], list: Node) -> Vec<Node> {
    let (mut found, mut open, mut ends) = (Vec::new(), vec![list], FxHashSet::default());
    while let Some(list) = open.pop() {
        let (members, end) = unifier.members(list);
        found.extend(members.into_iter().filter(|member| !found.contains(member)).collect::<Vec<_>>());
        if unifier.view(end) == View::Nil || !ends.insert(end) {
            continue;
        }
        for goal in goals {
            let is_built = match goal.kind {
                GoalKind::Call(_) => goal.arguments.contains(&end),
                _ => goal.arguments.last() == Some(&end),
            };
            if is_built {
                open.extend(&goal.arguments);
            }
        }
    }
    found
}

//! Finds out whether an entry or a rule has a predication of its own, in a grammar that generates from a bag.

use rustc_hash::FxHashSet;
use vorfeld_engine::{GoalKind, Node, Unifier, Waiting};

use super::{Context, list_goals};

impl Context<'_> {
    /// Whether a bag of this sign has a member that comes from none of its daughters.
    pub(crate) fn adds_predication(&self, unifier: &Unifier, sign: Node, daughters: &[Node]) -> bool {
        let goals = list_goals(unifier);
        let bags = |sign: Node| self.meaning_bags.iter().filter_map(move |path| unifier.follow(sign, path));
        // A relation that still waits may yet find one of its arguments in a daughter's bag.
        let calls = goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Call(_)));
        let given: Vec<Node> = calls.flat_map(|goal| goal.arguments.iter().copied()).collect();
        let lists = daughters.iter().flat_map(|&daughter| bags(daughter)).chain(given.iter().copied());
        let inherited = known_members(unifier, &goals, lists.collect());
        let own = known_members(unifier, &goals, bags(sign).collect());
        own.iter().any(|member| !inherited.contains(member) && !given.contains(member))
    }
}

/// The members of these lists, and of those that waiting `++` goals join into them.
fn known_members(unifier: &Unifier, goals: &[Waiting], mut open: Vec<Node>) -> FxHashSet<Node> {
    let (mut found, mut ends) = (FxHashSet::default(), FxHashSet::default());
    while let Some(list) = open.pop() {
        let (members, end) = unifier.members(list);
        found.extend(members);
        if ends.insert(end) {
            let joins = goals.iter().filter(|goal| !matches!(goal.kind, GoalKind::Call(_)));
            let parts = joins.filter_map(|goal| goal.arguments.split_last());
            open.extend(parts.filter(|(result, _)| unifier.members(**result).1 == end).flat_map(|it| it.1));
        }
    }
    found
}

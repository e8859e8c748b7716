//! Records the choices that a constraint makes, so that it counts once for each value.
//!
//! Two descriptions of one value may each have had a constraint applied, with choices of their own. So the
//! value keeps these choices under a hidden feature, as a term: the option taken, and for each goal that the
//! option brought, the record of that goal. When the descriptions meet, their records are unified like any
//! other value, and only the pairs that chose alike remain. A goal's record is its last argument.

use super::{Attempt, Cell, Goal, GoalKind, Link, LinkRange, Node, Unifier};
use crate::types::{Symbol, ValueType};

impl Unifier<'_> {
    /// The arguments of a goal without its record.
    pub(super) fn written_arguments(&self, goal: &Goal) -> LinkRange {
        let clause = |relation: u32| self.relations.get(relation as usize)?.clauses.first();
        let len = match goal.kind {
            GoalKind::Append => 3,
            GoalKind::Call(relation) => clause(relation).map_or(goal.arguments.len, |clause| clause.roots),
            _ => goal.arguments.len,
        };
        LinkRange { len, ..goal.arguments }
    }

    /// Only the goals that stem from a constraint have one.
    pub(super) fn record_of(&self, goal: &Goal) -> Option<Node> {
        let end = self.written_arguments(goal).range().end;
        (end < goal.arguments.range().end).then(|| self.resolve(self.links[end].node))
    }

    /// The option that a record names, once it has been filled in.
    pub(super) fn recorded(&self, record: Node) -> Option<usize> {
        let Cell::Term(functor, _) = self.cell(record) else { return None };
        functor.as_choice()
    }

    /// The record of an option that has brought the goals from `first_goal` on. These get records too.
    pub(super) fn record_choice(&mut self, option: usize, first_goal: usize) -> Node {
        let mut records = Vec::new();
        for index in first_goal..self.goals.len() {
            if matches!(self.goals[index].kind, GoalKind::Append | GoalKind::Call(_)) {
                let record = self.fresh(ValueType::Any);
                let arguments = self.nodes(self.goals[index].arguments).into_iter().chain([record]);
                self.goals[index].arguments = self.push_links(arguments.map(Link::to));
                records.push(Link::to(record));
            }
        }
        let records = self.push_links(records);
        self.push(Cell::Term(Symbol::choice(option), records))
    }

    /// Picks one of a goal's options: the one that its record names, or else each in turn.
    pub(super) fn choose_for(&mut self, goal: &Goal, options: usize) -> usize {
        let recorded = self.record_of(goal).and_then(|record| self.recorded(record));
        recorded.unwrap_or_else(|| self.choices.choose(options))
    }

    /// Fills in a goal's record, if it has one.
    pub(super) fn note_choice(&mut self, goal: &Goal, option: usize, first_goal: usize) -> Attempt {
        let Some(record) = self.record_of(goal) else { return Ok(()) };
        let choice = self.record_choice(option, first_goal);
        self.unify(record, choice)
    }
}

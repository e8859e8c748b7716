//! Notes how the values of an abstraction compare in size with its meaning, since the meaning itself is cut.

use vorfeld_engine::{Node, ValueType, View};

use super::abstractor::Abstractor;
use super::{AbstractValue, Note};
use crate::termination::context::{future_members, reachable};

impl Abstractor<'_, '_, '_> {
    pub(super) fn note_sizes(&mut self) {
        let context = self.known.context;
        let whole = self.abstraction.meaning.and_then(|id| self.nodes[id as usize]);
        // What holds of a value holds of its parts. Noting it there too would only tell equal categories apart.
        let mut is_covered = vec![false; self.nodes.len()];
        for id in 0..self.nodes.len() as u32 {
            let Some(node) = self.nodes[id as usize].filter(|&node| Some(node) != whole) else { continue };
            let (value, is_meaning) = (&self.abstraction.values[id as usize], self.meanings.contains(&id));
            let (has_unknown_size, can_hold_meaning) = match value {
                _ if is_meaning => (true, true),
                AbstractValue::Variable => (true, true),
                AbstractValue::Term(functor, _) => (*functor == context.other, true),
                AbstractValue::Typed(ty, features) => {
                    let facts = context.facts_of(*ty);
                    (features.is_empty() && facts.features > 0, facts.is_unbounded)
                }
                AbstractValue::Nil | AbstractValue::Cons(..) => (false, true),
            };
            let is_cut_list = self.cut_lists.contains(&(id, node));
            if is_covered[id as usize]
                || can_hold_meaning && self.known.is_compared(node)
                || is_cut_list && self.has_smaller_members(node, whole)
            {
                self.abstraction.notes.extend((!is_covered[id as usize]).then_some((id, Note::Compared)));
                self.abstraction.values[id as usize]
                    .parts()
                    .into_iter()
                    .for_each(|it| is_covered[it as usize] = true);
            } else if let Some(whole) = whole.filter(|_| has_unknown_size)
                && let Some(margin) = self.known.sizes.margin(whole, node)
            {
                self.abstraction.notes.push((id, Note::Within(margin.min(self.detail.greatest_margin))));
            }
        }
    }

    /// Whether every meaning on a list, such as a list of gaps, is smaller than `whole`.
    fn has_smaller_members(&mut self, list: Node, whole: Option<Node>) -> bool {
        let (context, unifier) = (self.known.context, self.known.unifier);
        let is_meaning = |node: &Node| match unifier.view(*node) {
            View::Variable(ValueType::Any) | View::Term(..) => true,
            View::Typed(ty, features) => features.is_empty() && context.facts_of(ty).is_unbounded,
            _ => false,
        };
        let mut meanings = Vec::new();
        for member in future_members(unifier, &self.known.goals, list) {
            match context.meaning(unifier, member) {
                Some(meaning) => meanings.push(meaning),
                None if context.can_have_meaning(unifier, member) => meanings.push(member),
                None => meanings.extend(reachable(unifier, [member], None).into_iter().filter(is_meaning)),
            }
        }
        let ends = self.known.goals.iter().flat_map(|goal| &goal.arguments).chain([&list]);
        let mut ends: Vec<Node> = ends.map(|&list| unifier.members(list).1).collect();
        ends.retain(|&end| {
            unifier.view(end) != View::Nil && self.known.notes_on(end).any(|it| it == Note::Closed)
        });
        ends.into_iter().all(|end| self.known.is_compared(end))
            && meanings.into_iter().all(|meaning| {
                self.known.is_compared(meaning)
                    || whole
                        .and_then(|whole| self.known.sizes.margin(whole, meaning))
                        .is_some_and(|it| it > 0)
            })
    }
}

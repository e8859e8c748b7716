//! Joins waiting goals on strings that feed each other.
//!
//! Under raising, each verb's `~` or `++` waits for the same subject. Left apart, these goals would
//! keep every verb in a register of its own, and so the whole history of a phrase.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::strings::KnownString;
use crate::unification::{Cell, GoalKind, Link, Node, Strings, Unifier};

impl Unifier<'_> {
    /// `roots` are the values that can still be unified.
    pub(crate) fn fuse_waiting_strings(&mut self, roots: &[Node]) {
        if self.strings != Strings::Packed || !self.goals.iter().any(|goal| goal.kind.is_associative()) {
            return;
        }
        while let Some((inner, outer, operand)) = self.find_feeding_goal(roots) {
            let arguments = self.goals[outer].arguments.range();
            let links = [arguments.start..operand, self.operands(inner).range(), operand + 1..arguments.end];
            let links: SmallVec<[Link; 8]> = links.into_iter().flatten().map(|at| self.links[at]).collect();
            self.goals[outer].arguments = self.push_links(links);
            self.goals.remove(inner);
        }
        for index in 0..self.goals.len() {
            match self.goals[index].kind {
                GoalKind::Concatenate => self.concatenate_known_neighbours(index),
                GoalKind::Shuffle => self.shuffle_known_operands(index),
                _ => {}
            }
        }
    }

    /// Finds a goal whose result is used only as an operand of another goal of the same kind. Returns the two
    /// goals and the index of that operand's link.
    fn find_feeding_goal(&mut self, roots: &[Node]) -> Option<(usize, usize, usize)> {
        let mut uses: FxHashMap<Node, SmallVec<[(usize, usize); 2]>> = FxHashMap::default();
        let mut others = roots.to_vec();
        for (index, goal) in self.goals.iter().enumerate() {
            for (argument, at) in goal.arguments.range().enumerate() {
                match self.look(self.links[at].node) {
                    _ if goal.kind.is_label(argument) => {}
                    (node, Cell::Variable(_)) if goal.kind.is_associative() => {
                        uses.entry(node).or_default().push((index, at))
                    }
                    (node, _) => others.push(node),
                }
            }
        }
        self.begin_walk();
        self.visit_all(others);
        self.goals.iter().enumerate().find_map(|(inner, goal)| {
            let result = self.resolve(self.links[goal.arguments.range().last()?].node);
            let (outer, at) = match uses.get(&result)?[..] {
                [(own, _), other] | [other, (own, _)] if own == inner && other.0 != inner => other,
                _ => return None,
            };
            let is_feeding =
                self.goals[outer].kind == goal.kind && self.operands(outer).range().contains(&at);
            (is_feeding && !self.was_visited(result)).then_some((inner, outer, at))
        })
    }

    fn shuffle_known_operands(&mut self, index: usize) {
        let operands = self.operands(index).range();
        let known: SmallVec<[KnownString; 2]> =
            operands.clone().filter_map(|at| self.known(self.links[at].node)).collect();
        if known.len() < 2 {
            return;
        }
        let mut whole = KnownString::empty();
        known.iter().for_each(|part| self.shuffle(&mut whole, part));
        let (whole, result) = (Link::to(self.string(whole)), self.links[operands.end]);
        let unknown =
            self.links[operands].iter().filter(|link| !matches!(self.cell(link.node), Cell::String(..)));
        let links: SmallVec<[Link; 8]> = unknown.copied().chain([whole, result]).collect();
        self.goals[index].arguments = self.push_links(links);
    }
}

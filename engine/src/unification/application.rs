//! `F(A, B)`, where `F` is not written as an atom. Nothing is reduced here.

use smallvec::SmallVec;

use super::{Attempt, Cell, Fail, Goal, GoalKind, Link, Node, Unifier};
use crate::types::Symbol;

impl Unifier<'_> {
    fn term(&mut self, functor: Symbol, arguments: impl IntoIterator<Item = Node>) -> Node {
        let arguments = self.push_links(arguments.into_iter().map(Link::to));
        self.push(Cell::Term(functor, arguments))
    }

    /// A term takes further arguments after its own. Anything else is kept as an application.
    fn applied(&mut self, function: Node, arguments: &[Node]) -> Node {
        let (functor, first) = match self.cell(function) {
            Cell::Term(functor, own) if functor != Symbol::LAMBDA => (functor, self.nodes(own)),
            _ => (Symbol::APPLY, SmallVec::from_slice(&[function])),
        };
        self.term(functor, first.into_iter().chain(arguments.iter().copied()))
    }

    /// Runs a [`GoalKind::Apply`] forwards or, as generation needs, backwards. Returns whether it is done.
    pub(super) fn apply_function(&mut self, goal: Goal) -> Attempt<bool> {
        let nodes = self.nodes(goal.arguments);
        let [function, ref arguments @ .., result] = nodes[..] else { return Err(Fail) };
        match (self.cell(function), self.cell(result)) {
            (Cell::Opaque(..), _) | (Cell::Variable(_), Cell::Opaque(..)) => {
                self.needs_meaning = true;
                return Ok(false);
            }
            (Cell::Variable(_), Cell::Variable(_)) => return Ok(false),
            (Cell::Variable(_), Cell::Term(functor, all)) if functor != Symbol::LAMBDA => {
                let all = self.nodes(all);
                let known = match &all[..all.len().checked_sub(arguments.len()).ok_or(Fail)?] {
                    [] if functor == Symbol::APPLY => return Err(Fail),
                    &[only] if functor == Symbol::APPLY => only,
                    own => self.term(functor, own.iter().copied()),
                };
                self.unify(function, known)?;
            }
            _ => {}
        }
        let applied = self.applied(function, arguments);
        self.unify(result, applied).map(|()| true)
    }

    /// When nothing more can be learnt, writes each application of an unknown function as it stands.
    pub(crate) fn close_applications(&mut self) -> Attempt {
        while self.goals.iter().any(|goal| goal.kind == GoalKind::Apply) {
            let waiting = (0..self.goals.len()).filter(|&index| self.goals[index].kind == GoalKind::Apply);
            let waiting: Vec<_> =
                waiting.map(|index| (index, self.nodes(self.goals[index].arguments))).collect();
            // One whose function is the result of another goes after that one.
            let is_result = |node: Node| waiting.iter().any(|(_, nodes)| nodes.last() == Some(&node));
            let (index, nodes) = waiting.iter().find(|(_, nodes)| !is_result(nodes[0])).ok_or(Fail)?;
            self.goals.remove(*index);
            let applied = self.applied(nodes[0], &nodes[1..nodes.len() - 1]);
            self.unify(nodes[nodes.len() - 1], applied)?;
        }
        Ok(())
    }
}

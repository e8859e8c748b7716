//! Runs the goals that know enough. Those on lists and relations are here.

use super::{Attempt, Cell, Fail, Goal, GoalKind, Link, Machine, Node, Provenance, Strings};
use crate::types::ValueType;

/// A relation on closed lists ends, but may take exponentially many calls.
const MAX_CALLS: u32 = 100_000;

impl Machine<'_> {
    /// Runs goals until all that are left must wait. Where a goal has several solutions it takes
    /// one, and [`Machine::retry`] leads to the others.
    pub fn settle(&mut self) -> Result<(), Fail> {
        let source = self.source;
        loop {
            while self.run_determinate_goals()? {}
            // The choice always falls on the oldest goal, so that a derivation can be replayed.
            let Some(index) = (0..self.goals.len()).find(|&index| self.offers_choice(self.goals[index]))
            else {
                self.source = source;
                return Ok(());
            };
            let goal = self.goals.remove(index);
            self.source = goal.source;
            match goal.kind {
                GoalKind::Call(relation) => self.call(relation, goal)?,
                _ => self.split(goal)?,
            }
        }
    }

    /// Whether any goal was run.
    pub(crate) fn run_determinate_goals(&mut self) -> Attempt<bool> {
        let mut progress = false;
        let mut index = 0;
        while let Some(&goal) = self.goals.get(index) {
            self.source = goal.source;
            let done = match goal.kind {
                GoalKind::Join => self.decide_join(index)?,
                GoalKind::Append => self.append(goal)?,
                GoalKind::Spell => self.spell(goal)?,
                kind if kind.is_on_strings() => match self.strings {
                    Strings::Held => false,
                    Strings::Ignored => true,
                    Strings::Packed | Strings::Exact => self.run_on_strings(index)?,
                },
                _ => false,
            };
            if done {
                self.goals.remove(index);
            } else {
                index += 1;
            }
            progress |= done;
        }
        Ok(progress)
    }

    fn is_closed(&mut self, list: Node) -> bool {
        let end = self.cell(self.members(list).1);
        self.needs_meaning |= matches!(end, Cell::Opaque(_));
        end == Cell::Nil
    }

    fn offers_choice(&mut self, goal: Goal) -> bool {
        let argument =
            |machine: &Self, index: usize| machine.links[goal.arguments.start as usize + index].node;
        match goal.kind {
            GoalKind::Append => self.is_closed(argument(self, 2)),
            GoalKind::Call(relation) => match self.relations.get(relation as usize) {
                Some(relation) if relation.recursive => {
                    relation.shrinking.iter().any(|&index| self.is_closed(argument(self, index)))
                }
                Some(_) => true,
                None => false,
            },
            _ => false,
        }
    }

    /// Replaces a `++` by its list form or its string form, once an argument shows which it is.
    fn decide_join(&mut self, index: usize) -> Attempt<bool> {
        let arguments = self.nodes(self.goals[index].arguments);
        let (mut list, mut string) = (None, None);
        for &node in &arguments {
            match self.cell(node) {
                Cell::Variable(ValueType::Any | ValueType::Phon) => {}
                Cell::Variable(ValueType::String) | Cell::String(..) | Cell::Typed(..) => string = Some(node),
                Cell::Opaque(_) => self.needs_meaning = true,
                _ => list = Some(node),
            }
        }
        let Some((&result, operands)) = arguments.split_last() else { return Ok(true) };
        match (list, string) {
            (None, None) => return Ok(false),
            (Some(list), Some(string)) => {
                self.clashes.push((list, string));
                return Err(Fail);
            }
            (None, Some(_)) => {
                self.expect_string(result)?;
                self.push_goal(GoalKind::Concatenate, arguments.iter().copied());
            }
            (Some(_), None) => {
                for &node in &arguments {
                    self.narrow(node, ValueType::List)?;
                }
                let mut left = operands[0];
                for (position, &right) in operands.iter().enumerate().skip(1) {
                    let both =
                        if position + 1 == operands.len() { result } else { self.fresh(ValueType::List) };
                    self.push_goal(GoalKind::Append, [left, right, both]);
                    left = both;
                }
            }
        }
        Ok(true)
    }

    /// A sign may stand for the result, and then takes it as its `phon`.
    pub(crate) fn expect_string(&mut self, result: Node) -> Attempt {
        match self.cell(result) {
            Cell::Typed(..) => Ok(()),
            _ => self.narrow(result, ValueType::String),
        }
    }

    pub(crate) fn list(&mut self, members: &[Node], end: Node) -> Node {
        members.iter().rev().fold(end, |rest, &first| self.push(Cell::Cons(first, rest)))
    }

    /// Copies as much of the left list as is known, so that `<V> ++ Arguments ++ <Subject>` shows its `V`.
    fn append(&mut self, goal: Goal) -> Attempt<bool> {
        let arguments = self.nodes(goal.arguments);
        let (members, end) = self.members(arguments[0]);
        let rest = if self.is_closed(end) {
            arguments[1]
        } else if members.is_empty() {
            return Ok(false);
        } else {
            self.count_call()?;
            let rest = self.fresh(ValueType::List);
            self.push_goal(GoalKind::Append, [end, arguments[1], rest]);
            rest
        };
        let both = self.list(&members, rest);
        self.unify(arguments[2], both)?;
        Ok(true)
    }

    fn count_call(&mut self) -> Attempt {
        self.steps += 1;
        if self.steps > MAX_CALLS { self.overflow() } else { Ok(()) }
    }

    fn split(&mut self, goal: Goal) -> Attempt {
        let arguments = self.nodes(goal.arguments);
        let members = self.members(arguments[2]).0;
        let (left, right) = members.split_at(self.choices.choose(members.len() + 1));
        for (part, members) in [(arguments[0], left), (arguments[1], right)] {
            let end = self.push(Cell::Nil);
            let list = self.list(members, end);
            self.unify(part, list)?;
        }
        Ok(())
    }

    fn spell(&mut self, goal: Goal) -> Attempt<bool> {
        let arguments = self.nodes(goal.arguments);
        let strings = match self.cell(arguments[0]) {
            Cell::Variable(_) => return Ok(false),
            Cell::Cons(first, rest) => {
                let (string, strings) = (self.fresh(ValueType::String), self.fresh(ValueType::Strings));
                self.push_goal(GoalKind::Shuffle, [first, string]);
                self.push_goal(GoalKind::Spell, [rest, strings]);
                self.push(Cell::Cons(string, strings))
            }
            _ => arguments[0],
        };
        self.unify(arguments[1], strings)?;
        Ok(true)
    }

    fn call(&mut self, relation: u32, goal: Goal) -> Attempt {
        self.count_call()?;
        let clauses = &self.relations[relation as usize].clauses;
        let clause = clauses.get(self.choices.choose(clauses.len())).ok_or(Fail)?;
        let parameters = self.thaw(clause);
        for (index, parameter) in goal.arguments.range().zip(parameters) {
            self.unify(self.links[index].node, parameter)?;
        }
        Ok(())
    }

    /// Whether a relation or a list goal has not been able to run.
    pub(crate) fn is_waiting(&self) -> bool {
        self.goals.iter().any(|goal| matches!(goal.kind, GoalKind::Append | GoalKind::Call(_)))
    }

    pub(super) fn push_unit_goal(&mut self, kind: GoalKind, units: &[Link], source: Provenance) {
        let arguments = self.push_links(units.iter().copied());
        self.goals.push(Goal { kind, arguments, source });
    }
}

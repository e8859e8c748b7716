//! The goals that wait for a list: `++`, and those that turn a list of signs into strings.

use super::{Attempt, Cell, Fail, Goal, GoalKind, Link, Node, Unifier};
use crate::types::{Feature, ValueType};

impl Unifier<'_> {
    pub(crate) fn is_closed(&mut self, list: Node) -> bool {
        let end = self.cell(self.members(list).1);
        self.needs_meaning |= matches!(end, Cell::Opaque(..));
        end == Cell::Nil
    }

    /// Whether a list can get no more members. In generation that also holds if it ends in a variable of the
    /// input, or is a part of the input that is no list: a goal that waited there would ignore the input.
    pub(super) fn has_known_length(&mut self, list: Node) -> bool {
        self.is_closed(list)
            || (self.opaque_is_closed && !matches!(self.cell(self.members(list).1), Cell::Variable(_)))
    }

    /// Replaces a `++` by its list form or its string form, once an argument shows which it is.
    pub(super) fn decide_join(&mut self, index: usize) -> Attempt<bool> {
        let arguments = self.nodes(self.goals[index].arguments);
        let (mut list, mut string) = (None, None);
        for &node in &arguments {
            match self.cell(node) {
                Cell::Variable(ValueType::Any | ValueType::Phon) => {}
                Cell::Variable(ValueType::String) | Cell::String(..) | Cell::Typed(..) => string = Some(node),
                Cell::Opaque(_, ValueType::Any) if !self.opaque_is_closed => self.needs_meaning = true,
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
    pub(super) fn append(&mut self, goal: Goal) -> Attempt<bool> {
        let arguments = self.nodes(goal.arguments);
        let (members, end) = self.members(arguments[0]);
        if matches!(self.cell(end), Cell::Opaque(_, known) if known.is_list()) {
            return self.append_opaque(arguments[0], arguments[1], arguments[2]);
        }
        let rest = if self.is_closed(end) {
            arguments[1]
        } else if members.is_empty() {
            return Ok(false);
        } else {
            self.count_call()?;
            let rest = self.fresh(ValueType::List);
            self.push_goal(
                GoalKind::Append,
                [end, arguments[1], rest].into_iter().chain(self.record_of(&goal)),
            );
            rest
        };
        let both = self.list(&members, rest);
        self.unify(arguments[2], both)?;
        Ok(true)
    }

    pub(super) fn split(&mut self, goal: Goal) -> Attempt {
        let arguments = self.nodes(goal.arguments);
        let (members, end) = self.members(arguments[2]);
        // The record holds the length of the right part, which stays the same as the left one's front is copied.
        let recorded = self.record_of(&goal).and_then(|record| self.recorded(record));
        let at = match recorded {
            Some(right) => members.len().checked_sub(right).ok_or(Fail)?,
            None => self.choices.choose(members.len() + 1),
        };
        let (left, right) = members.split_at(at);
        self.note_choice(&goal, right.len(), self.goals.len())?;
        for (part, members, end) in [(arguments[0], left, Cell::Nil), (arguments[1], right, self.cell(end))] {
            let end = self.push(end);
            let list = self.list(members, end);
            self.unify(part, list)?;
        }
        Ok(())
    }

    pub(super) fn spell(&mut self, goal: Goal) -> Attempt<bool> {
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

    /// Repeats an operator for each member of a closed list.
    pub(super) fn repeat(&mut self, goal: Goal, shuffles: bool, compacts: bool) -> Attempt<bool> {
        let [left, list, result] = self.nodes(goal.arguments)[..] else { return Err(Fail) };
        if !self.is_closed(list) {
            return Ok(false);
        }
        let (mut whole, members) = (left, self.members(list).0);
        for &member in &members {
            let operand = if compacts { self.string_goal(GoalKind::Compact, [member; 2]) } else { member };
            let kind = if shuffles { GoalKind::Shuffle } else { GoalKind::Concatenate };
            whole = self.string_goal(kind, [whole, operand]);
        }
        if members.is_empty() {
            whole = self.string_goal(GoalKind::Shuffle, [left]);
        }
        let result = if let Cell::Typed(..) = self.cell(result) {
            self.feature(result, Feature::PHON)?
        } else {
            result
        };
        self.unify(result, whole).map(|()| true)
    }

    /// Adds a goal on strings, and returns its result.
    fn string_goal(&mut self, kind: GoalKind, operands: impl IntoIterator<Item = Node>) -> Node {
        let result = self.fresh(ValueType::String);
        self.push_goal(kind, operands.into_iter().chain([result]));
        result
    }

    /// Whether nothing gives a sign its `phon`. A constraint may mention that without giving it: only a value, a
    /// goal that will compute one, or the `phon` of a daughter does so.
    pub(crate) fn lacks_phon(&self, sign: Node, daughters: &[Node]) -> bool {
        let Some(phon) = self.get(sign, Feature::PHON) else { return true };
        let computes = |goal: &Goal| match self.nodes(self.written_arguments(goal))[..] {
            [.., result] if goal.kind.has_result() => result == phon,
            ref arguments => matches!(goal.kind, GoalKind::Call(_)) && arguments.contains(&phon),
        };
        !self.constraints.is_empty()
            && matches!(self.cell(phon), Cell::Variable(_))
            && !self.goals.iter().any(computes)
            && daughters.iter().all(|&daughter| self.get(daughter, Feature::PHON) != Some(phon))
    }

    /// Hands on the `phon` of a single daughter, and concatenates several.
    pub(super) fn join_daughters(&mut self, goal: Goal) -> Attempt<bool> {
        let [list, phon] = self.nodes(goal.arguments)[..] else { return Err(Fail) };
        if !self.is_closed(list) {
            return Ok(false);
        }
        let words = match self.members(list).0[..] {
            [only] => self.feature(only, Feature::PHON)?,
            ref several => self.string_goal(GoalKind::Concatenate, several.iter().copied()),
        };
        self.unify(phon, words).map(|()| true)
    }

    /// Appends to a list whose members were left out. The result is opaque too, so that phrases whose
    /// meanings are appended in different ways still pack.
    fn append_opaque(&mut self, left: Node, right: Node, result: Node) -> Attempt<bool> {
        let Cell::Variable(wanted) = self.cell(result) else {
            self.needs_meaning = true;
            return Ok(false);
        };
        let Some(both) = self.closed_list_type(right, wanted) else { return Ok(false) };
        let known = [left, right].into_iter().find_map(|list| match self.cell(self.members(list).1) {
            Cell::Opaque(_, known) => Some(known),
            _ => None,
        });
        // The narrowest of the list types at hand that both lists fit.
        let fits =
            |ty: &ValueType| [left, right].iter().all(|&list| self.closed_list_type(list, *ty) == Some(*ty));
        let ty = [both].into_iter().chain(known).filter(|&ty| ty != ValueType::List).find(fits);
        let parts = self.push_links([left, right].map(Link::to));
        let appended = self.push(Cell::Opaque(parts, ty.unwrap_or(ValueType::List)));
        self.unify(result, appended).map(|()| true)
    }

    /// `None` unless the value is known to be a closed list. Otherwise `wanted`, if that is a type of list
    /// which all members are known to fit, and else just `List`.
    pub(super) fn closed_list_type(&self, list: Node, wanted: ValueType) -> Option<ValueType> {
        let (members, end) = self.members(list);
        let is_within = |own: Option<ValueType>| match (own, wanted) {
            (Some(ValueType::Type(own)), ValueType::ListOf(bound)) => self.signature.is_subtype(own, bound),
            _ => false,
        };
        let rest_fits = match self.cell(end) {
            Cell::Nil => matches!(wanted, ValueType::ListOf(_)),
            Cell::Opaque(_, known) if known.is_list() => is_within(known.member()),
            _ => return None,
        };
        let fits = |&member: &Node| matches!(self.cell(member), Cell::Typed(ty, _) if is_within(Some(ValueType::Type(ty))));
        Some(if rest_fits && members.iter().all(fits) { wanted } else { ValueType::List })
    }

    /// Whether a `++` still waits although the list that was left out of it would have let it go ahead.
    pub(crate) fn waits_for_opaque_list(&self) -> bool {
        let appends = self.goals.iter().filter(|goal| goal.kind == GoalKind::Append);
        appends
            .map(|goal| self.members(self.nodes(goal.arguments)[0]).1)
            .any(|end| matches!(self.cell(end), Cell::Opaque(..)))
    }
}

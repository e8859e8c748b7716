//! Applies constraints on types while values are unified.
//!
//! Every value of a frozen structure satisfies the constraints of its type. So work arises only for a new
//! value, and where two types meet in a third that has constraints which neither of them had.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{
    Attempt, Cell, Constraint, Defect, Fail, Goal, GoalKind, Link, Node, Provenance, Structure, Unifier,
};
use crate::types::{Feature, Pattern, Type, ValueType};

/// So many expansions are always applied before the next occurs check.
const FEW_EXPANSIONS: usize = 64;

/// The values whose constraints are still to be applied.
#[derive(Clone, Default)]
pub(super) struct Unfolding {
    /// For each cell, whether it is new: none of its constraints have been applied. Later cells are not.
    is_new: Vec<bool>,
    queue: Vec<Due>,
    next: usize,
    /// The values that have been given an expansion, and not yet been searched for a cycle.
    pub unchecked: Vec<Node>,
    /// Each application of a constraint that has more roots than its value, which are for its defaults.
    applied: Vec<AppliedConstraint>,
    /// The types whose expansions wait for what this unifier works out.
    pub expanding: Vec<Type>,
    pub defect: Option<Defect>,
    /// The types whose expansions have been applied, if someone wants to know.
    pub uses: Option<Vec<Type>>,
}

#[derive(Clone, Copy)]
enum Due {
    New(Node),
    /// The value has been narrowed to the first type, and has the constraints of the other two already.
    Narrowed(Node, Type, [Type; 2]),
}

/// One alternative of a constraint, as it was applied to a value.
#[derive(Clone)]
pub(crate) struct AppliedConstraint {
    pub constraint: usize,
    pub alternative: usize,
    pub roots: SmallVec<[Node; 8]>,
}

impl Unfolding {
    pub fn clear(&mut self) {
        self.is_new.clear();
        self.queue.clear();
        self.applied.clear();
        self.unchecked.clear();
        (self.next, self.defect) = (0, None);
    }

    pub fn add_new(&mut self, node: Node) {
        self.is_new.resize(self.is_new.len().max(node.index() + 1), false);
        self.is_new[node.index()] = true;
        self.queue.push(Due::New(node));
    }

    pub fn take_new(&mut self, node: Node) -> bool {
        self.is_new.get_mut(node.index()).is_some_and(std::mem::take)
    }

    /// Notes that two values of these types have become the first, whose type is now `meet`.
    pub fn merge(&mut self, (kept, own): (Node, Type), (lost, other): (Node, Type), meet: Type) {
        let covered = match (self.take_new(kept), self.take_new(lost)) {
            (true, true) => return self.is_new[kept.index()] = true,
            (true, false) => [other; 2],
            (false, true) => [own; 2],
            (false, false) => [own, other],
        };
        if !covered.contains(&meet) {
            self.queue.push(Due::Narrowed(kept, meet, covered));
        }
    }
}

/// Whether a value fits a constraint's condition.
#[derive(Clone, PartialEq, Eq)]
enum Condition {
    Holds,
    Fails,
    /// It depends on these values.
    Open(SmallVec<[Node; 4]>),
}

impl Unifier<'_> {
    #[inline]
    pub(super) fn has_constraints(&self) -> bool {
        !self.constraints.is_empty() || self.expansions.is_some()
    }

    /// Copies in a structure that was made without constraints, so that they are applied to its values.
    pub(crate) fn thaw_unconstrained(&mut self, structure: &Structure) -> SmallVec<[Node; 8]> {
        let first = self.cells.len();
        let roots = self.thaw(structure);
        if self.has_constraints() {
            for at in (first..self.cells.len()).filter(|&at| matches!(self.cells[at], Cell::Typed(..))) {
                self.unfolding.add_new(Node(at as u32));
            }
        }
        roots
    }

    /// The constraints with defaults that have been applied, oldest first.
    pub(crate) fn applications(&self) -> &[AppliedConstraint] {
        &self.unfolding.applied
    }

    /// Applies the constraints that new and narrowed values have gained. Those that must wait for their
    /// condition, or that offer a choice, become goals.
    pub(super) fn unfold_constraints(&mut self) -> Attempt {
        let (signature, constraints) = (self.signature, self.constraints);
        while let Some(&due) = self.unfolding.queue.get(self.unfolding.next) {
            self.unfolding.next += 1;
            let (node, ty, covered) = match due {
                Due::Narrowed(node, ty, covered) => (node, ty, Some(covered)),
                Due::New(node) => match self.cells[node.index()] {
                    Cell::Typed(ty, _) if self.unfolding.take_new(node) => (node, ty, None),
                    _ => continue,
                },
            };
            self.apply_expansion(node, ty)?;
            // A cycle can make the constraints go on for ever.
            if self.unfolding.unchecked.len() >= FEW_EXPANSIONS.max(self.steps as usize / 2) {
                self.check_expanded()?;
            }
            for (index, constraint) in (0..).zip(constraints) {
                let is_within = |&ty: &Type| signature.is_subtype(ty, constraint.ty);
                if !is_within(&ty) || covered.iter().flatten().any(is_within) {
                    continue;
                }
                self.source = Provenance { origin: constraint.origin, owner: self.source_of(node).owner };
                if constraint.asks_type_only && constraint.alternatives.len() == 1 {
                    self.apply_constraint(index, node)?;
                } else {
                    self.push_goal(GoalKind::Constrain(index), [node]);
                }
            }
        }
        self.check_expanded()
    }

    /// One walk serves many expansions, which mostly lie within each other.
    #[inline]
    fn check_expanded(&mut self) -> Attempt {
        if self.unfolding.unchecked.is_empty() {
            return Ok(());
        }
        let mut nodes = std::mem::take(&mut self.unfolding.unchecked);
        let result = self.check_acyclic(&nodes);
        nodes.clear();
        self.unfolding.unchecked = nodes;
        result
    }

    /// Applies one alternative, unless the value has recorded one already.
    pub(super) fn apply_constraint(&mut self, index: u32, node: Node) -> Attempt {
        let constraint = &self.constraints[index as usize];
        if self.get(node, Feature::record(index)).is_some() {
            return Ok(());
        }
        self.count_call()?;
        let alternative = self.choices.choose(constraint.alternatives.len());
        let first_goal = self.goals.len();
        let roots = self.thaw_unconstrained(constraint.alternatives.get(alternative).ok_or(Fail)?);
        self.unify(node, roots[0])?;
        if constraint.has_choices {
            let record = self.record_choice(alternative, first_goal);
            let features = self.push_links([Link { key: Feature::record(index).0, node: record }]);
            let bearer = self.push(Cell::Typed(constraint.ty, features));
            self.unify(node, bearer)?;
        }
        if roots.len() > 1 && self.tracing {
            self.unfolding.applied.push(AppliedConstraint { constraint: index as usize, alternative, roots });
        }
        Ok(())
    }

    /// Runs a [`GoalKind::Constrain`] if that needs no choice. Returns whether it is done.
    pub(super) fn constrain(&mut self, index: u32, goal: Goal) -> Attempt<bool> {
        let Some(constraint) = self.constraints.get(index as usize) else { return Ok(true) };
        let node = self.links[goal.arguments.start as usize].node;
        match self.condition(node, &constraint.condition) {
            Condition::Fails => Ok(true),
            Condition::Holds if constraint.alternatives.len() == 1 => {
                self.apply_constraint(index, node).map(|()| true)
            }
            _ => Ok(self.get(node, Feature::record(index)).is_some()),
        }
    }

    pub(super) fn is_due(&mut self, index: u32, node: Node) -> bool {
        let constraints = self.constraints;
        self.condition(node, &constraints[index as usize].condition) == Condition::Holds
    }

    fn condition(&mut self, node: Node, pattern: &Pattern) -> Condition {
        let mut open = SmallVec::new();
        'alternatives: for conditions in &pattern.alternatives {
            let before = open.len();
            for (path, ty) in conditions {
                match self.condition_at(node, path, *ty) {
                    Condition::Holds => {}
                    Condition::Open(nodes) => open.extend(nodes),
                    Condition::Fails => {
                        open.truncate(before);
                        continue 'alternatives;
                    }
                }
            }
            if open.len() == before {
                return Condition::Holds;
            }
        }
        if open.is_empty() { Condition::Fails } else { Condition::Open(open) }
    }

    fn condition_at(&mut self, mut node: Node, mut path: &[Feature], wanted: Type) -> Condition {
        while let Some(value) = path.first().and_then(|&feature| self.get(node, feature)) {
            (node, path) = (value, &path[1..]);
        }
        let signature = self.signature;
        let mut known = match self.cell(node) {
            Cell::Typed(ty, _) => ValueType::Type(ty),
            Cell::Variable(value) => value,
            cell => {
                self.needs_meaning |= matches!(cell, Cell::Opaque(..));
                return Condition::Fails;
            }
        };
        // A feature that has not been mentioned has its declared value.
        let mut holds = true;
        let steps = path.iter().map(|&feature| (signature.bearers(feature), signature.value_type(feature)));
        for (needed, next) in steps.chain([(wanted, ValueType::Any)]) {
            match known {
                ValueType::Type(ty) if signature.meet(ty, needed).is_some() => {
                    holds &= signature.is_subtype(ty, needed)
                }
                ValueType::Any => holds = false,
                _ => return Condition::Fails,
            }
            known = next;
        }
        if holds { Condition::Holds } else { Condition::Open([self.resolve(node)][..].into()) }
    }

    /// Drops the constraints whose condition nothing can decide any more, so that they keep no signs alive.
    /// `roots` are the values that can still be unified.
    pub(crate) fn forget_undecidable_constraints(&mut self, roots: &[Node]) {
        let (constraints, mut waiting) = (self.constraints, Vec::new());
        if constraints.is_empty() {
            return;
        }
        let mut live = roots.to_vec();
        for index in 0..self.goals.len() {
            let (kind, arguments) = (self.goals[index].kind, self.nodes(self.goals[index].arguments));
            if let GoalKind::Constrain(number) = kind
                && let Condition::Open(open) =
                    self.condition(arguments[0], &constraints[number as usize].condition)
            {
                waiting.push((index, arguments[0], open));
            } else {
                live.extend((0..).zip(arguments).filter(|&(at, _)| !kind.is_label(at)).map(|(_, node)| node));
            }
        }
        self.begin_walk();
        while !waiting.is_empty() && !live.is_empty() {
            self.visit_all(live);
            let decidable =
                waiting.extract_if(.., |(_, _, open)| open.iter().any(|&node| self.was_visited(node)));
            live = decidable.map(|(_, node, _)| node).collect();
        }
        waiting.iter().rev().for_each(|&(index, ..)| _ = self.goals.remove(index));
    }

    /// Whether narrowing a value of this type could help to make some constraint's condition hold.
    pub(super) fn may_trigger_constraint(&self, ty: Type) -> bool {
        let splits = |wanted: Type| self.signature.meet(ty, wanted).is_some_and(|meet| meet != ty);
        self.constraints.iter().any(|Constraint { condition, .. }| {
            condition.alternatives.iter().flatten().any(|&(_, wanted)| splits(wanted))
                || condition.features().any(|feature| splits(self.signature.bearers(feature)))
        })
    }

    /// Where two values meet that a constraint held of already, each brings the constraint's waiting goals.
    /// Keeps one of each pair, so that they do not pile up. Returns whether it has unified anything.
    pub(super) fn merge_twin_goals(&mut self) -> Attempt<bool> {
        if self.constraints.is_empty() || self.goals.len() < 2 {
            return Ok(false);
        }
        let (mut seen, mut calls) = (FxHashSet::default(), Vec::new());
        let mut index = 0;
        while let Some(&goal) = self.goals.get(index) {
            let (record, arguments) = (self.record_of(&goal), self.nodes(goal.arguments));
            if let (GoalKind::Call(_), Some(record)) =
                (goal.kind, record.filter(|&it| self.recorded(it).is_none()))
            {
                if let Some(&(_, twin)) = calls.iter().find(|&&(other, _)| other == record) {
                    self.goals.remove(index);
                    for (own, other) in arguments.into_iter().zip(self.nodes(twin)) {
                        self.unify(own, other)?;
                    }
                    return Ok(true);
                }
                calls.push((record, goal.arguments));
            }
            let may_have_twin =
                record.is_some() || matches!(goal.kind, GoalKind::Constrain(_) | GoalKind::Apply);
            if may_have_twin && !seen.insert((goal.kind, arguments)) {
                self.goals.remove(index);
            } else {
                index += 1;
            }
        }
        Ok(false)
    }
}

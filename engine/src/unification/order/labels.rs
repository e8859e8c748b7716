//! Judges `order` and `count` on the labels of units, whose types may still be open.

use crate::positions::{Register, Test};
use crate::types::{Feature, Pattern, Type, ValueType};
use crate::unification::{Cell, Goal, GoalKind, Link, Node, Strings, Structure, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Yes,
    No,
    /// Not decided yet; this is the first open question that it depends on.
    Maybe(Doubt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Whether the node is of this type.
    Type(Node, Type),
    /// The node has not been given this feature.
    Missing(Node, Feature),
}

impl Fit {
    fn and(self, other: impl FnOnce() -> Fit) -> Fit {
        match self {
            Fit::No => Fit::No,
            Fit::Yes => other(),
            doubt => {
                if other() == Fit::No {
                    Fit::No
                } else {
                    doubt
                }
            }
        }
    }

    fn not(self) -> Fit {
        match self {
            Fit::Yes => Fit::No,
            Fit::No => Fit::Yes,
            doubt => doubt,
        }
    }

    fn or(self, other: impl FnOnce() -> Fit) -> Fit {
        self.not().and(|| other().not()).not()
    }
}

/// What a structure's goals on labels need to know about positions.
pub(crate) fn questions(structure: &Structure) -> Vec<Test> {
    let mut questions = Vec::new();
    for &(kind, units) in &structure.goals {
        let registers = || structure.links[units.range()].iter().map(|unit| Register(unit.key));
        match kind {
            GoalKind::OrderUnits => {
                questions.extend(registers().zip(registers().skip(1)).map(|(a, b)| Test::Precedes(a, b)))
            }
            GoalKind::CountUnits { .. } => {
                questions.extend(registers().map(|unit| Test::Same(unit, Register::EMPTY)))
            }
            _ => {}
        }
    }
    questions
}

impl Unifier<'_> {
    pub(crate) fn fit(&self, label: Node, pattern: &Pattern) -> Fit {
        pattern.alternatives.iter().fold(Fit::No, |any, conditions| {
            any.or(|| {
                conditions.iter().fold(Fit::Yes, |all, (path, ty)| all.and(|| self.has(label, path, *ty)))
            })
        })
    }

    pub(in crate::unification) fn has(&self, node: Node, path: &[Feature], ty: Type) -> Fit {
        let Some((&feature, rest)) = path.split_first() else { return self.is_of(node, ty) };
        match self.get(node, feature) {
            Some(value) => self.has(value, rest, ty),
            None => self
                .is_of(node, self.signature.bearers(feature))
                .and(|| Fit::Maybe(Doubt::Missing(self.resolve(node), feature))),
        }
    }

    fn is_of(&self, node: Node, ty: Type) -> Fit {
        match self.look(node) {
            (_, Cell::Typed(own, _)) if self.signature.is_subtype(own, ty) => Fit::Yes,
            (node, Cell::Typed(own, _)) if self.signature.meet(own, ty).is_some() => {
                Fit::Maybe(Doubt::Type(node, ty))
            }
            (node, Cell::Variable(ValueType::Any)) => Fit::Maybe(Doubt::Type(node, ty)),
            _ => Fit::No,
        }
    }

    /// Whether an order rule puts the first label before the second, with the index of the rule that does or,
    /// failing that, may.
    pub(crate) fn must_precede(&self, first: Node, second: Node) -> (Fit, usize) {
        let mut nearest = (Fit::No, 0);
        for (index, order) in self.orders.iter().enumerate() {
            match self.fit(first, &order.before).and(|| self.fit(second, &order.after)) {
                Fit::Yes => return (Fit::Yes, index),
                doubt @ Fit::Maybe(_) if nearest.0 == Fit::No => nearest = (doubt, index),
                _ => {}
            }
        }
        nearest
    }

    /// For each side of each order rule, whether the label fits it. `None` if any of that is undecided, or if
    /// a `count` may concern the label.
    pub(in crate::unification) fn rank(&self, label: Node) -> Option<Vec<bool>> {
        if self.signature.all_counted().any(|pattern| self.fit(label, pattern) != Fit::No) {
            return None;
        }
        let sides = self.orders.iter().flat_map(|order| [&order.before, &order.after]);
        sides
            .map(|side| match self.fit(label, side) {
                Fit::Maybe(_) => None,
                fit => Some(fit == Fit::Yes),
            })
            .collect()
    }

    /// Turns the goals that depend on positions into goals on labels alone. `holds` is asked
    /// the questions that [`questions`] lists, in that order.
    pub(crate) fn answer(&mut self, mut holds: impl FnMut(Test) -> bool) {
        for goal in std::mem::take(&mut self.goals) {
            let mut units: Vec<Link> = self.links[goal.arguments.range()].to_vec();
            let kind = match goal.kind {
                GoalKind::OrderUnits
                    if holds(Test::Precedes(Register(units[0].key), Register(units[1].key))) =>
                {
                    continue;
                }
                GoalKind::OrderUnits => GoalKind::NotOrdered,
                GoalKind::CountUnits { pattern, wanted } => {
                    units.retain(|unit| !holds(Test::Same(Register(unit.key), Register::EMPTY)));
                    GoalKind::CountLabels { pattern, wanted }
                }
                _ => {
                    self.goals.push(goal);
                    continue;
                }
            };
            if self.strings != Strings::Exact {
                units.iter_mut().for_each(|unit| unit.key = Register::EMPTY.0);
            }
            self.push_unit_goal(kind, &units, goal.source);
        }
    }

    /// Whether a goal on labels holds. Any other goal does.
    pub(crate) fn holds(&self, goal: &Goal) -> Fit {
        let labels = &self.links[goal.arguments.range()];
        match goal.kind {
            GoalKind::NotOrdered => self.must_precede(labels[0].node, labels[1].node).0.not(),
            GoalKind::CountLabels { pattern, wanted } => {
                let (mut sure, mut possible, mut doubt) = (0, 0, Fit::Yes);
                for label in labels {
                    let fit = self.fit(label.node, self.signature.counted(pattern));
                    sure += u32::from(fit == Fit::Yes);
                    possible += u32::from(fit != Fit::No);
                    if let Fit::Maybe(_) = fit {
                        doubt = fit;
                    }
                }
                if (sure..=possible).contains(&wanted) { doubt } else { Fit::No }
            }
            _ => Fit::Yes,
        }
    }
}

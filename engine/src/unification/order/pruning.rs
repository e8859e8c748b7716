//! Tests the known parts of goals that still wait, so that a hopeless edge is never built.

use smallvec::SmallVec;

use super::strings::KnownString;
use crate::positions::{Register, Test};
use crate::unification::{Cell, Fit, GoalKind, Node, Unifier};

/// The words that each goal's result is sure to hold, once worked out.
type Bounds = SmallVec<[Option<KnownString>; 2]>;

impl Unifier<'_> {
    /// Records only tests that the goals would make anyway when they run.
    pub(crate) fn prune(&mut self) {
        let mut bounds: Bounds = self.goals.iter().map(|_| None).collect();
        for index in 0..self.goals.len() {
            if self.goals[index].kind.is_on_strings() {
                self.test_known_parts(index, &mut bounds);
            }
        }
    }

    fn lower_bound(&mut self, operand: Node, bounds: &mut Bounds) -> KnownString {
        let mut whole = KnownString::empty();
        for part in self.parts(operand) {
            let known = self.known(part).or_else(|| {
                let producer = self.goals.iter().position(|goal| {
                    goal.kind.is_on_strings()
                        && goal.kind.has_result()
                        && self.resolve(self.links[goal.arguments.range().end - 1].node) == part
                })?;
                Some(self.test_known_parts(producer, bounds))
            });
            if let Some(known) = known {
                self.add(&mut whole, &known);
            }
        }
        whole
    }

    fn test_known_parts(&mut self, index: usize, bounds: &mut Bounds) -> KnownString {
        if let Some(known) = &bounds[index] {
            return known.clone();
        }
        // Set first, since goals may wait for each other in a circle.
        bounds[index] = Some(KnownString::empty());
        let goal = self.goals[index];
        let mut whole = KnownString::empty();
        for at in self.operands(index).range() {
            let operand = self.links[at].node;
            let part = self.lower_bound(operand, bounds);
            match goal.kind {
                GoalKind::Concatenate | GoalKind::Precede => {
                    self.require(Test::Precedes(whole.words, part.words));
                    if goal.kind == GoalKind::Concatenate && matches!(self.cell(operand), Cell::String(..)) {
                        self.require(Test::Contiguous(part.words));
                    }
                }
                GoalKind::Shuffle => self.order_known_units(&whole, &part),
                _ => {}
            }
            self.add(&mut whole, &part);
        }
        let bound = match goal.kind {
            GoalKind::Concatenate | GoalKind::Shuffle => whole,
            GoalKind::Compact => self.unit(whole.words, self.links[goal.arguments.start as usize + 1].node),
            _ => KnownString::empty(),
        };
        bounds[index] = Some(bound.clone());
        bound
    }

    fn order_known_units(&mut self, a: &KnownString, b: &KnownString) {
        for mine in &a.units {
            for theirs in &b.units {
                for (first, second) in [(mine, theirs), (theirs, mine)] {
                    if self.must_precede(first.node, second.node).0 == Fit::Yes {
                        self.require(Test::Precedes(Register(first.key), Register(second.key)));
                    }
                }
            }
        }
    }
}

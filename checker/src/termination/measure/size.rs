//! Compares the sizes of values, however their variables are filled.
//!
//! A size is a linear expression with one unknown for each variable, and no unknown is negative. One value is
//! provably larger than another if their difference has no negative coefficient left, once known inequalities
//! have been subtracted from it.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{GoalKind, Node, Unifier, View, Waiting};

use super::relations::inequalities;
use crate::termination::context::Context;
use crate::termination::context::Norm;

/// The margin over a value that consists of the same parts, but may be larger by any amount.
pub(crate) const GROWS: i32 = -1000;
/// Margins below this count as [`GROWS`], so that there are finitely many.
pub(crate) const LEAST_MARGIN: i32 = -16;

/// Bounds on the search for an inequality. Giving up is sound: the margin is then unknown.
const MAX_CHAIN: usize = 8;
const MAX_TRIES: u32 = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    constant: i64,
    /// Sorted, and without zeros.
    terms: Vec<(Node, i64)>,
}

impl Linear {
    fn constant(constant: i64) -> Linear {
        Linear { constant, terms: Vec::new() }
    }

    fn unknown(node: Node, least: i64) -> Linear {
        Linear { constant: least, terms: vec![(node, 1)] }
    }

    fn plus(mut self, other: &Linear, times: i64) -> Linear {
        self.constant = self.constant.saturating_add(other.constant.saturating_mul(times));
        for &(node, factor) in &other.terms {
            let factor = factor.saturating_mul(times);
            match self.terms.binary_search_by_key(&node, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.saturating_add(factor),
                Err(at) => self.terms.insert(at, (node, factor)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        self
    }

    fn unknowns(&self, sign: i64) -> impl Iterator<Item = Node> {
        self.terms.iter().filter(move |term| term.1.signum() == sign).map(|term| term.0)
    }
}

/// The known fact that `sum` is not negative.
struct NonNegative {
    sum: Linear,
    /// The value that it bounds, if it is about one.
    bounds: Option<Node>,
}

/// The unknowns whose size is limited by that of some given values.
pub(crate) struct Bounded(FxHashSet<Node>);

pub(crate) struct Sizes<'a, 'g> {
    context: &'a Context<'g>,
    unifier: &'a Unifier<'g>,
    norm: Norm,
    /// The operands of a waiting `++`, by its result.
    definitions: FxHashMap<Node, Vec<Node>>,
    known: FxHashMap<Node, Linear>,
    facts: Vec<NonNegative>,
}

impl<'a, 'g> Sizes<'a, 'g> {
    pub(crate) fn new(
        context: &'a Context<'g>,
        unifier: &'a Unifier<'g>,
        norm: Norm,
        goals: &[Waiting],
    ) -> Self {
        let (definitions, known) = Default::default();
        let mut sizes = Sizes { context, unifier, norm, definitions, known, facts: Vec::new() };
        let mut equations = Vec::new();
        for goal in goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Append | GoalKind::Join)) {
            let Some((&result, operands)) = goal.arguments.split_last() else { continue };
            if matches!(unifier.view(result), View::Variable(_)) && !sizes.definitions.contains_key(&result) {
                sizes.definitions.insert(result, operands.to_vec());
            } else {
                equations.push((result, operands));
            }
        }
        for (result, operands) in equations {
            let sum = sizes.joined(operands).plus(&sizes.of(result), -1);
            sizes.facts.push(NonNegative { sum: Linear::default().plus(&sum, -1), bounds: None });
            sizes.facts.push(NonNegative { sum, bounds: None });
        }
        // `F(X)` has the nodes of both, and one more if it stays an application.
        for goal in goals.iter().filter(|goal| goal.kind == GoalKind::Apply && norm == Norm::Nodes) {
            let Some((&result, operands)) = goal.arguments.split_last() else { continue };
            let parts = sizes.sum(Linear::default(), operands.iter().copied());
            let sum = sizes.of(result).plus(&parts, -1);
            sizes.facts.push(NonNegative { sum: Linear::constant(1).plus(&sum, -1), bounds: None });
            sizes.facts.push(NonNegative { sum, bounds: None });
        }
        for goal in goals {
            let GoalKind::Call(relation) = goal.kind else { continue };
            for inequality in inequalities(context, relation, norm).iter() {
                let sum = sizes.difference(&goal.arguments, &inequality.larger, &inequality.smaller);
                sizes
                    .facts
                    .push(NonNegative { sum: sum.plus(&Linear::constant(inequality.by), -1), bounds: None });
            }
        }
        sizes
    }

    fn of(&mut self, node: Node) -> Linear {
        let node = self.unifier.resolve(node);
        if let Some(size) = self.known.get(&node) {
            return size.clone();
        }
        let size = match (self.definitions.remove(&node), self.norm, self.unifier.view(node)) {
            (Some(operands), ..) => self.joined(&operands),
            (_, Norm::Length, View::Nil) => Linear::constant(0),
            (_, Norm::Length, View::Cons(_, rest)) => self.sum(Linear::constant(1), [rest]),
            (_, Norm::Length, _) => Linear::unknown(node, 0),
            (.., View::Variable(_)) => Linear::unknown(node, 1),
            (.., View::Term(functor, _)) if functor == self.context.other => Linear::unknown(node, 1),
            (.., View::Term(_, arguments)) => self.sum(Linear::constant(1), arguments),
            (.., View::Cons(first, rest)) => self.sum(Linear::constant(1), [first, rest]),
            (.., View::Typed(ty, mut features)) => {
                features.retain(|&(feature, _)| !self.context.is_string(feature));
                let is_complete = features.len() >= self.context.facts_of(ty).features;
                let top = if is_complete { Linear::constant(1) } else { Linear::unknown(node, 1) };
                self.sum(top, features.into_iter().map(|(_, value)| value))
            }
            (.., View::Nil | View::Silence | View::Literal(_)) => Linear::constant(1),
        };
        self.known.insert(node, size.clone());
        size
    }

    fn sum(&mut self, first: Linear, nodes: impl IntoIterator<Item = Node>) -> Linear {
        nodes.into_iter().fold(first, |sum, node| sum.plus(&self.of(node), 1))
    }

    fn joined(&mut self, lists: &[Node]) -> Linear {
        // Each list has a node for its end, and the joined list has only one.
        let lost = if self.norm == Norm::Nodes { lists.len() as i64 - 1 } else { 0 };
        self.sum(Linear::constant(-lost), lists.iter().copied())
    }

    /// The sizes of the values at some positions, less those at others.
    pub(crate) fn difference(&mut self, values: &[Node], larger: &[usize], smaller: &[usize]) -> Linear {
        let mut total = |positions: &[usize]| {
            self.sum(Linear::default(), positions.iter().filter_map(|&at| values.get(at).copied()))
        };
        total(larger).plus(&total(smaller), -1)
    }

    pub(crate) fn assume(&mut self, larger: Node, smaller: Node, by: i32) {
        let sum = self.of(larger).plus(&self.of(smaller), -1).plus(&Linear::constant(by.into()), -1);
        self.facts.push(NonNegative { sum, bounds: Some(self.unifier.resolve(smaller)) });
    }

    /// A lower bound on the size of a value.
    pub(crate) fn minimum(&mut self, node: Node) -> i64 {
        let size = self.of(node);
        let by_fact = self.facts.iter().filter_map(|fact| self.least(&size.clone().plus(&fact.sum, -1)));
        by_fact.fold(size.constant, i64::max)
    }

    /// By at least how much `larger` exceeds `smaller`. None if `smaller` can be of any size, whatever
    /// `larger` is.
    pub(crate) fn margin(&mut self, larger: Node, smaller: Node) -> Option<i32> {
        let difference = self.of(larger).plus(&self.of(smaller), -1);
        if difference.unknowns(-1).next().is_some() {
            let bounded = self.bounded_by([larger]);
            self.is_bounded(&bounded, smaller).then_some(())?;
        }
        let smaller = self.unifier.resolve(smaller);
        let about_it = self.facts.iter().filter(|fact| fact.bounds == Some(smaller));
        let direct = about_it.map(|fact| self.least(&difference.clone().plus(&fact.sum, -1))).max().flatten();
        match direct.max(self.least(&difference)) {
            Some(margin) if margin >= LEAST_MARGIN.into() => Some(margin.min(i64::from(-GROWS) / 2) as i32),
            _ => Some(GROWS),
        }
    }

    /// A lower bound on an expression.
    pub(crate) fn least(&self, sum: &Linear) -> Option<i64> {
        self.search(sum, &mut Vec::new(), &mut 0)
    }

    fn search(&self, sum: &Linear, used: &mut Vec<usize>, tries: &mut u32) -> Option<i64> {
        let Some(unknown) = sum.unknowns(-1).next() else { return Some(sum.constant) };
        let mut best = None;
        for (index, fact) in self.facts.iter().enumerate() {
            let helps = fact.sum.unknowns(-1).any(|node| node == unknown) && !used.contains(&index);
            if helps && used.len() < MAX_CHAIN && *tries < MAX_TRIES {
                *tries += 1;
                self.context.effort.set(self.context.effort.get() + 1);
                used.push(index);
                best = best.max(self.search(&sum.clone().plus(&fact.sum, -1), used, tries));
                used.pop();
            }
        }
        best
    }

    pub(crate) fn bounded_by(&mut self, given: impl IntoIterator<Item = Node>) -> Bounded {
        let mut bounded: FxHashSet<Node> = self.sum(Linear::default(), given).unknowns(1).collect();
        loop {
            let before = bounded.len();
            self.context.effort.set(self.context.effort.get() + self.facts.len() / 2);
            for fact in &self.facts {
                if fact.sum.unknowns(1).all(|node| bounded.contains(&node)) {
                    bounded.extend(fact.sum.unknowns(-1));
                }
            }
            if bounded.len() == before {
                return Bounded(bounded);
            }
        }
    }

    pub(crate) fn is_bounded(&mut self, bounded: &Bounded, node: Node) -> bool {
        self.of(node).unknowns(1).all(|unknown| bounded.0.contains(&unknown))
    }

    /// Whether the value has no unknown size.
    pub(crate) fn is_fixed(&mut self, node: Node) -> bool {
        self.of(node).terms.is_empty()
    }
}

//! Counts how often the words of each part end up in a sign's `phon`.

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, GoalKind, Machine, Node, View, Waiting};

use super::context::reachable;

/// What becomes of the words of a daughter, an argument or a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placed {
    /// It has no words.
    Nothing,
    /// None of them is in `phon`.
    Never,
    /// Some of them are missing.
    Partly,
    Once,
    /// Some of them are there more than once.
    Twice,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Literal(usize),
    Unknown(Node),
}

/// `A \ B` counts `B` negatively, so that putting `B` back elsewhere makes `A` whole again.
type Bag = FxHashMap<Source, i32>;

pub(super) struct Words<'a, 'g> {
    machine: &'a Machine<'g>,
    /// The goal that builds each string.
    definitions: FxHashMap<Node, Waiting>,
    known: FxHashMap<Node, Bag>,
    whole: Bag,
    /// The sources of the parts.
    expected: Bag,
}

impl<'a, 'g> Words<'a, 'g> {
    pub(super) fn new(machine: &'a Machine<'g>, sign: Node, parts: &[Node]) -> Self {
        let (definitions, known, whole, expected) = Default::default();
        let mut words = Words { machine, definitions, known, whole, expected };
        let mut calls = Vec::new();
        for goal in machine.waiting() {
            match (goal.kind, goal.arguments.last()) {
                (GoalKind::Call(_), _) => calls.push(goal),
                (kind, Some(&result)) if kind.has_result() => {
                    words
                        .definitions
                        .entry(machine.get(result, Feature::PHON).unwrap_or(result))
                        .or_insert(goal);
                }
                _ => {}
            }
        }
        words.expected = words.of_all(parts);
        words.whole = words.of(sign);
        // A relation that still waits is trusted to pass on the words that it is given.
        for call in calls {
            let given = words.of_all(&call.arguments);
            let is_result = |source: &Source| {
                !words.expected.contains_key(source) && matches!(source, Source::Unknown(_))
            };
            if given.keys().any(|source| is_result(source) && words.whole.contains_key(source)) {
                for source in given.into_keys() {
                    words.whole.entry(source).or_insert(1);
                }
            }
        }
        words
    }

    fn of(&mut self, node: Node) -> Bag {
        let node = self.machine.resolve(node);
        if let Some(bag) = self.known.get(&node) {
            return bag.clone();
        }
        let bag = match (self.machine.view(node), self.machine.get(node, Feature::PHON)) {
            (View::Literal(index), _) => Bag::from_iter([(Source::Literal(index), 1)]),
            (View::Silence | View::Nil, _) => Bag::default(),
            (View::Cons(first, rest), _) => self.of_all(&[first, rest]),
            (_, Some(phon)) => self.of(phon),
            _ => match self.definitions.remove(&node) {
                Some(goal) => self.built_by(&goal),
                None => Bag::from_iter([(Source::Unknown(node), 1)]),
            },
        };
        self.known.insert(node, bag.clone());
        bag
    }

    fn built_by(&mut self, goal: &Waiting) -> Bag {
        match (goal.kind, &goal.arguments[..]) {
            (GoalKind::Compact, &[sign, ..]) => self.of(sign),
            (GoalKind::Without, &[whole, part, _]) => add(self.of(whole), self.of(part), -1),
            (_, [operands @ .., _]) => self.of_all(operands),
            (_, []) => Bag::default(),
        }
    }

    fn of_all(&mut self, nodes: &[Node]) -> Bag {
        nodes.iter().fold(Bag::default(), |bag, &node| add(bag, self.of(node), 1))
    }

    pub(super) fn literal(&self, index: usize) -> Placed {
        placed(&[self.whole.get(&Source::Literal(index)).copied().unwrap_or(0)])
    }

    pub(super) fn part(&mut self, part: Node) -> Placed {
        let own = self.of(part);
        let count = |source: &Source| self.whole.get(source).copied().unwrap_or(0);
        let mut counts: Vec<i32> =
            own.iter().filter(|(_, times)| **times > 0).map(|(it, _)| count(it)).collect();
        let is_other =
            |source: &Source| matches!(source, Source::Unknown(_)) && !self.expected.contains_key(source);
        if placed(&counts) == Placed::Once && self.whole.keys().any(is_other) {
            // Its other strings, such as a stored constituent, are among its words.
            let inner = reachable(self.machine, [part], None).into_iter().map(Source::Unknown);
            counts.extend(inner.filter(is_other).map(|source| 1 + count(&source)));
        }
        placed(&counts)
    }
}

fn add(mut bag: Bag, more: Bag, sign: i32) -> Bag {
    for (source, times) in more {
        let count = bag.entry(source).or_default();
        *count = count.saturating_add(times.saturating_mul(sign));
    }
    bag
}

fn placed(counts: &[i32]) -> Placed {
    match (counts.iter().min(), counts.iter().max()) {
        (_, Some(2..)) => Placed::Twice,
        (_, Some(..=0)) => Placed::Never,
        (Some(..=0), _) => Placed::Partly,
        (Some(_), _) => Placed::Once,
        _ => Placed::Nothing,
    }
}

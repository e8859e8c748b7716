//! Counts how often the words of each part end up in a sign's `phon`.

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, GoalKind, Node, Unifier, View, Waiting};

use crate::termination::context::reachable;

/// What becomes of the words of a daughter, an argument or a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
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
enum WordSource {
    Literal(usize),
    Unknown(Node),
}

/// `A \ B` counts `B` negatively, so that putting `B` back elsewhere makes `A` whole again.
type Counts = FxHashMap<WordSource, i32>;

pub(crate) struct WordCounts<'a, 'g> {
    unifier: &'a Unifier<'g>,
    /// The goal that builds each string.
    definitions: FxHashMap<Node, Waiting>,
    known: FxHashMap<Node, Counts>,
    whole: Counts,
    /// The sources of the parts.
    expected: Counts,
}

impl<'a, 'g> WordCounts<'a, 'g> {
    pub(crate) fn new(unifier: &'a Unifier<'g>, sign: Node, parts: &[Node]) -> Self {
        let (definitions, known, whole, expected) = Default::default();
        let mut words = WordCounts { unifier, definitions, known, whole, expected };
        let mut calls = Vec::new();
        words.known.reserve(2 * parts.len() + 2);
        for goal in unifier.waiting() {
            match (goal.kind, goal.arguments.last()) {
                (GoalKind::Call(_), _) => calls.push(goal),
                (kind, Some(&result)) if kind.has_result() => {
                    words
                        .definitions
                        .entry(unifier.get(result, Feature::PHON).unwrap_or(result))
                        .or_insert(goal);
                }
                _ => {}
            }
        }
        words.expected = words.of_all(parts);
        words.whole = words.of(sign);
        // A relation that still waits is assumed to pass on the words that it is given.
        for call in calls {
            let given = words.of_all(&call.arguments);
            let is_result = |source: &WordSource| {
                !words.expected.contains_key(source) && matches!(source, WordSource::Unknown(_))
            };
            if given.keys().any(|source| is_result(source) && words.whole.contains_key(source)) {
                for source in given.into_keys() {
                    words.whole.entry(source).or_insert(1);
                }
            }
        }
        words
    }

    fn of(&mut self, node: Node) -> Counts {
        let node = self.unifier.resolve(node);
        if let Some(counts) = self.known.get(&node) {
            return counts.clone();
        }
        let counts = match (self.unifier.view(node), self.unifier.get(node, Feature::PHON)) {
            (View::Literal(index), _) => Counts::from_iter([(WordSource::Literal(index), 1)]),
            (View::Silence | View::Nil, _) => Counts::default(),
            (View::Cons(first, rest), _) => self.of_all(&[first, rest]),
            (_, Some(phon)) => self.of(phon),
            _ => match self.definitions.remove(&node) {
                Some(goal) => self.built_by(&goal),
                None => Counts::from_iter([(WordSource::Unknown(node), 1)]),
            },
        };
        self.known.insert(node, counts.clone());
        counts
    }

    fn built_by(&mut self, goal: &Waiting) -> Counts {
        match (goal.kind, &goal.arguments[..]) {
            (GoalKind::Compact, &[sign, ..]) => self.of(sign),
            (GoalKind::Without, &[whole, part, _]) => add(self.of(whole), self.of(part), -1),
            (_, [operands @ .., _]) => self.of_all(operands),
            (_, []) => Counts::default(),
        }
    }

    fn of_all(&mut self, nodes: &[Node]) -> Counts {
        nodes.iter().fold(Counts::default(), |counts, &node| add(counts, self.of(node), 1))
    }

    pub(crate) fn literal(&self, index: usize) -> Placement {
        placed(&[self.whole.get(&WordSource::Literal(index)).copied().unwrap_or(0)])
    }

    pub(crate) fn part(&mut self, part: Node) -> Placement {
        let own = self.of(part);
        let count = |source: &WordSource| self.whole.get(source).copied().unwrap_or(0);
        let mut counts: Vec<i32> =
            own.iter().filter(|(_, times)| **times > 0).map(|(it, _)| count(it)).collect();
        let is_other = |source: &WordSource| {
            matches!(source, WordSource::Unknown(_)) && !self.expected.contains_key(source)
        };
        if placed(&counts) == Placement::Once && self.whole.keys().any(is_other) {
            // Its other strings, such as a stored constituent, hold some of its words again.
            let inner = reachable(self.unifier, [part], None).into_iter().map(WordSource::Unknown);
            counts.extend(inner.filter(is_other).map(|source| 1 + count(&source)));
        }
        placed(&counts)
    }
}

fn add(mut counts: Counts, more: Counts, sign: i32) -> Counts {
    for (source, times) in more {
        let count = counts.entry(source).or_default();
        *count = count.saturating_add(times.saturating_mul(sign));
    }
    counts
}

fn placed(counts: &[i32]) -> Placement {
    match (counts.iter().min(), counts.iter().max()) {
        (_, Some(2..)) => Placement::Twice,
        (_, Some(..=0)) => Placement::Never,
        (Some(..=0), _) => Placement::Partly,
        (Some(_), _) => Placement::Once,
        _ => Placement::Nothing,
    }
}

//! Finds a word or phrase that meets the demand of a cycle. It searches downwards, through rules to entries.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Feature, Node, Structure, Unifier, ValueType, View};

use super::cycles::ROUNDS;
use crate::signs::{Kind, Signs, copy};

/// The most rules, and the most lexical rules, between the sign that is found and an entry in it.
const MAX_PHRASES: usize = 4;
const MAX_LEXICAL_RULES: usize = 16;
/// The work that is spent on one cycle.
const MAX_WORK: usize = 40_000;
/// A list of so many members stems from the rounds of a cycle.
const LONG: usize = ROUNDS - 2;

pub(super) struct Entrances<'a> {
    signs: &'a Signs<'a>,
    unifier: Unifier<'a>,
    /// For each path, whether some entry or rule leaves the list there open.
    is_left_open: FxHashMap<Vec<Feature>, bool>,
    /// The goals of the present search, each with the most phrases that were allowed in it, and what was found.
    goals: FxHashMap<Structure, (usize, Option<usize>)>,
    cycle: Vec<usize>,
    list: Option<Vec<Feature>>,
}

impl<'a> Entrances<'a> {
    pub fn new(signs: &'a Signs<'a>) -> Self {
        let (is_left_open, goals, cycle, list) = Default::default();
        Entrances { signs, unifier: signs.grammar.unifier(), is_left_open, goals, cycle, list }
    }

    /// The producer that is to blame, and the list that it leaves open if the cycle lives on one.
    pub fn find(
        &mut self,
        demand: &Structure,
        steps: &[(usize, Option<usize>)],
    ) -> Option<(usize, Option<Vec<Feature>>)> {
        self.unifier.begin();
        let root = self.unifier.thaw(demand)[0];
        let list = self.long_list(root);
        if list.as_ref().is_some_and(|path| !self.is_left_open(path)) {
            return None;
        }
        self.goals.clear();
        self.list.clone_from(&list);
        self.cycle = steps.iter().map(|&(rule, _)| rule).collect();
        let most = if self.signs.producers[self.cycle[0]].kind == Kind::Rule { MAX_PHRASES } else { 0 };
        let is_spent = self.signs.allowance(MAX_WORK);
        Some((
            (0..=most).find_map(|phrases| self.build(demand, [phrases, MAX_LEXICAL_RULES], &is_spent))?,
            list,
        ))
    }

    /// The shortest path to a long list. Those that the chart leaves out grow in any case.
    fn long_list(&self, sign: Node) -> Option<Vec<Feature>> {
        let (unifier, rest) = (&self.unifier, self.signs.grammar.signature.typed_lists()?.rest);
        let (mut open, mut seen) = (VecDeque::from([(sign, Vec::new())]), FxHashSet::default());
        while let Some((node, path)) = open.pop_front() {
            if unifier.follow(node, &[rest; LONG]).is_some() {
                return Some(path);
            }
            let View::Typed(_, features) = unifier.view(node) else { continue };
            let kept = features
                .into_iter()
                .filter(|(it, value)| !self.signs.grammar.restrictor.contains(it) && seen.insert(*value));
            open.extend(kept.map(|(feature, value)| (value, [&path[..], &[feature]].concat())));
        }
        None
    }

    /// Whether some sign can have a long list at this path, without taking it from a daughter. In a sound grammar none
    /// can, which saves the search.
    fn is_left_open(&mut self, path: &[Feature]) -> bool {
        if let Some(&known) = self.is_left_open.get(path) {
            return known;
        }
        let (signs, signature) = (self.signs, &self.signs.grammar.signature);
        let rests = signature.typed_lists().map_or(Vec::new(), |lists| vec![lists.rest; ROUNDS]);
        self.unifier.begin();
        let sign = self.unifier.fresh(ValueType::Type(signature.top()));
        let made = self.unifier.path(sign, &[path, &rests].concat()).and_then(|_| self.unifier.settle());
        let is_open = made.ok().and_then(|()| copy(&mut self.unifier, &[sign])).is_some_and(|goal| {
            signs.producers.iter().any(|producer| {
                let joined = signs.join(&mut self.unifier, (&producer.structure, 0), (&goal, 0));
                joined.is_some_and(|[roots, _]| roots[1..].iter().all(|&it| self.long_list(it).is_none()))
            })
        });
        self.is_left_open.insert(path.into(), is_open);
        is_open
    }

    /// The producer to blame for a sign that fits the goal and needs only so many rules of each kind.
    fn build(
        &mut self,
        goal: &Structure,
        [phrases, lexical]: [usize; 2],
        is_spent: &dyn Fn() -> bool,
    ) -> Option<usize> {
        match self.goals.get(goal) {
            Some(&(allowed, found)) if found.is_some() || allowed >= phrases => return found,
            _ => self.goals.insert(goal.clone(), (phrases, None)),
        };
        let signs = self.signs;
        let found =
            signs.producers.iter().enumerate().take_while(|_| !is_spent()).find_map(|(index, producer)| {
                let left = match producer.kind {
                    Kind::Entry => [0; 2],
                    Kind::Rule => [phrases.checked_sub(1)?, MAX_LEXICAL_RULES],
                    Kind::LexicalRule | Kind::AffixRule => [0, lexical.checked_sub(1)?],
                };
                let [roots, _] = signs.join(&mut self.unifier, (&producer.structure, 0), (goal, 0))?;
                self.fill(index, &roots[1..], left, is_spent)
            });
        self.goals.insert(goal.clone(), (phrases, found));
        found
    }

    /// The daughters are in the unifier. Each is built by itself, so what they share is not tested.
    fn fill(
        &mut self,
        producer: usize,
        daughters: &[Node],
        left: [usize; 2],
        is_spent: &dyn Fn() -> bool,
    ) -> Option<usize> {
        let mut goals = Vec::new();
        for &daughter in daughters {
            let list = self.long_list(daughter);
            let is_blamed = list.is_some() || self.cycle.contains(&producer);
            goals.push((is_blamed, list == self.list, copy(&mut self.unifier, &[daughter])?));
        }
        // The daughter that must bring the open list is the likeliest to fail. A sister may only refer to it.
        goals.sort_by_key(|&(is_blamed, has_it, _)| (!is_blamed, !has_it));
        let mut blamed = None;
        for (is_blamed, _, goal) in goals {
            blamed = blamed.or(Some(self.build(&goal, left, is_spent)?).filter(|_| is_blamed));
        }
        Some(blamed.unwrap_or(producer))
    }
}

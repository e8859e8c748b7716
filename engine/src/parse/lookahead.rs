//! Holds back a rule until a phrase stands beside its first daughter that could be its second.
//!
//! Most rules that take a first daughter never find a second. Where signs are large, it pays to ask the quick check
//! before unifying. All rules must concatenate their daughters, and each phrase must have words.

use std::ops::Range;

use super::agenda::PlacedEdge;
use crate::rules::{Automaton, Opening};

/// A rule with the phrase that it may begin with.
#[derive(Clone, Copy)]
pub(super) struct Beginning {
    pub rule: u32,
    pub edge: PlacedEdge,
    pub category: u32,
    /// The id of what it wants of the second daughter, among the automaton's wishes.
    wish: u32,
    /// Whether the second daughter must reach the end of the sentence on its side.
    needs_rest: bool,
}

/// One side of a point between two words.
#[derive(Clone, Default)]
struct Side {
    /// The categories of the phrases on this side, each with whether it reaches the end of the sentence.
    phrases: Vec<(u32, bool)>,
    /// The rules that want such a phrase.
    waiting: Vec<Beginning>,
}

pub(super) struct Lookahead {
    /// For each point, the side before it and the side after it.
    points: Vec<[Side; 2]>,
    /// The rules that may begin now. The caller takes them.
    pub ready: Vec<Beginning>,
}

impl Lookahead {
    pub fn new(length: usize) -> Lookahead {
        Lookahead { points: vec![Default::default(); length + 1], ready: Vec::new() }
    }

    pub fn visit(&mut self, automaton: &mut Automaton, edge: PlacedEdge, category: u32, words: Range<usize>) {
        let openings = automaton.openings(category);
        let (probes, tables) = (&automaton.probes, automaton.tables);
        let fits = |beginning: &Beginning, (category, reaches_end): (u32, bool)| {
            (reaches_end || !beginning.needs_rest)
                && !probes.wishes[beginning.wish].clashes(probes.offered(category))
        };
        // Both are for the side before the phrase, and then for the side after it.
        let (points, is_outermost) =
            ([words.start, words.end], [words.start == 0, words.end + 1 == self.points.len()]);
        for (own, other) in [(0, 1), (1, 0)].into_iter().filter(|&(own, _)| !is_outermost[own]) {
            let (side, phrase) = (&mut self.points[points[own]][other], (category, is_outermost[other]));
            side.phrases.push(phrase);
            self.ready.extend(side.waiting.extract_if(.., |beginning| fits(beginning, phrase)));
        }
        for opening in openings {
            let Opening { rule, next: wish } = probes.openings[opening as usize];
            let (order, is_spanning) =
                (&tables.orders[rule as usize], automaton.grammar.rules[rule as usize].is_spanning);
            let beginning =
                Beginning { rule, edge, category, wish, needs_rest: is_spanning && order.len() == 2 };
            let is_outer_daughter = [order[0] == 0, order[0] as usize + 1 == order.len()];
            let has_room = |side: usize| match is_outer_daughter[side] {
                true => is_outermost[side] || !is_spanning,
                false => !is_outermost[side],
            };
            if !(has_room(0) && has_room(1)) {
                continue;
            }
            let side = order.get(1).map(|&second| usize::from(second > order[0]));
            match side.map(|side| &mut self.points[points[side]][side]) {
                Some(side) if !side.phrases.iter().any(|&phrase| fits(&beginning, phrase)) => {
                    side.waiting.push(beginning)
                }
                _ => self.ready.push(beginning),
            }
        }
    }
}

//! The order in which edges are visited: the shortest first, and those of one category or bundle together.

use super::extents::Extent;
use super::grouping::Grouping;
use crate::rules::Target;

/// An edge that adds no word to its parts goes into the next round. After this many rounds longer edges are
/// visited too, so that a loop of rules cannot delay them for ever.
const ROUNDS_FOR_A_SIZE: usize = 8;

/// No more edges are visited together.
const LONGEST_RUN: usize = 512;

/// An edge on its extent. For a rule that has only its first daughter, `edge` is that daughter.
#[derive(Clone, Copy, Default)]
pub(super) struct PlacedEdge {
    pub edge: u32,
    pub extent: Extent,
}

#[derive(Default)]
struct Round {
    /// Each with the code of its target.
    edges: Vec<(PlacedEdge, u32)>,
    least_size: usize,
}

#[derive(Default)]
pub(super) struct Agenda {
    rounds: Vec<Round>,
    next_round: usize,
    /// What is left of this round, the next edge last.
    current: Round,
}

impl Agenda {
    #[inline]
    pub fn push(&mut self, member: PlacedEdge, target: Target, size: usize) {
        let round = self.next_round.max(size * ROUNDS_FOR_A_SIZE);
        if self.rounds.len() <= round {
            self.rounds.resize_with(round + 1, || Round { edges: Vec::new(), least_size: usize::MAX });
        }
        let round = &mut self.rounds[round];
        round.edges.push((member, target.code()));
        round.least_size = round.least_size.min(size);
    }

    /// Makes those of the edges that fit the test the next, whatever their size. Returns how many they are.
    #[inline]
    pub fn push_front(
        &mut self,
        edges: impl Iterator<Item = PlacedEdge>,
        target: Target,
        fits: impl Fn(PlacedEdge) -> bool,
    ) -> usize {
        let before = self.current.edges.len();
        // Each is pushed and perhaps taken back, since a branch on the test would be hard to guess.
        for edge in edges {
            let length = self.current.edges.len() + usize::from(fits(edge));
            self.current.edges.push((edge, target.code()));
            self.current.edges.truncate(length);
        }
        self.current.edges.len() - before
    }

    /// Takes out the next edges of this round that have one target.
    #[inline]
    pub fn pop(&mut self, run: &mut Vec<PlacedEdge>) -> Option<Target> {
        let (edges, &(_, target)) = (&self.current.edges, self.current.edges.last()?);
        let rest = edges.len() - edges.iter().rev().take(LONGEST_RUN).take_while(|it| it.1 == target).count();
        run.clear();
        run.extend(self.current.edges.drain(rest..).rev().map(|it| it.0));
        Some(Target::of_code(target))
    }

    /// Goes on to the next round that has edges. False if there is none.
    pub fn next_round(&mut self, grouping: &mut Grouping) -> bool {
        while self.current.edges.is_empty() {
            let Some(round) = self.rounds.get_mut(self.next_round) else { return false };
            self.current = std::mem::take(round);
            self.next_round += 1;
        }
        grouping.apply(&mut self.current.edges, &mut Vec::new(), |&(_, target)| target);
        self.current.edges.reverse();
        true
    }

    /// No edge in this round or a later one has fewer words.
    #[inline]
    pub fn least_size(&self) -> usize {
        self.current.least_size
    }
}

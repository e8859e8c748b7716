//! The order in which edges are visited: the shortest first, and those of one extent in a row, so
//! that the outcome of their position tests is still at hand.

use crate::rules::Target;

/// An edge that adds no word to its parts goes into the next round. After this many rounds longer edges are
/// visited too, so that a loop of rules cannot delay them for ever.
const ROUNDS_FOR_A_SIZE: usize = 8;

/// An edge on its extent. For a rule that has only its first daughter, `edge` is that daughter.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub(super) struct PlacedEdge {
    pub edge: u32,
    pub extent: u32,
}

#[derive(Default)]
struct Round {
    edges: Vec<(PlacedEdge, Target)>,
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
        round.edges.push((member, target));
        round.least_size = round.least_size.min(size);
    }

    /// Makes an edge the next, whatever its size.
    #[inline]
    pub fn push_front(&mut self, member: PlacedEdge, target: Target) {
        self.current.edges.push((member, target));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(PlacedEdge, Target)> {
        while self.current.edges.is_empty() {
            self.current = std::mem::take(self.rounds.get_mut(self.next_round)?);
            self.next_round += 1;
            let key = |member: PlacedEdge| u64::from(member.extent) << 32 | u64::from(member.edge);
            self.current.edges.sort_unstable_by_key(|&(member, _)| !key(member));
        }
        self.current.edges.pop()
    }

    /// No edge in this round or a later one has fewer words.
    #[inline]
    pub fn least_size(&self) -> usize {
        self.current.least_size
    }
}

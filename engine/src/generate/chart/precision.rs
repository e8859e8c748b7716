//! The limits that keep the generator's chart finite, whatever the grammar.

use crate::rules::PreparedGrammar;
use crate::unification::Structure;

// The limits of the first chart. Each later chart has higher ones.

/// How many exact answers a subgoal gets, if its meaning is complete and if it is not.
const ANSWERS_FOR_COMPLETE_MEANING: usize = 1000;
const ANSWERS_FOR_PARTIAL_MEANING: usize = 6;
/// By how much the meaning of a subgoal may exceed the input, in the units of [`Structure::size`].
const MEANING_MARGIN: usize = 16;
/// How many subgoals with the same meaning are kept in full detail.
const DETAILED_VARIANTS: usize = 16;

/// Far more than any budget allows, and small enough for the arithmetic below.
const MAX_STEPS: u8 = 30;

/// The limits for one chart. A chart that is too coarse is built again with the next precision.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// Whether a daughter may be postponed until its meaning is known. That is the fastest way to generate
    /// controllers, but it does not check that the daughter can exist, so only the first chart does it.
    pub postpones: bool,
    /// How often the limits have been raised.
    steps: u8,
    input_size: usize,
    /// The depth and the size of the largest entry or rule.
    written_levels: u8,
    written_size: usize,
}

/// How much an approximate answer keeps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Detail {
    pub levels: u8,
    /// The levels of a meaning or another term.
    pub term_levels: u8,
    pub waiting_goals: usize,
}

impl Precision {
    pub fn first(grammar: &PreparedGrammar, input: &Structure) -> Precision {
        let meanings = grammar.meanings();
        Precision {
            postpones: true,
            steps: 0,
            input_size: input.size(),
            written_levels: meanings.levels,
            written_size: meanings.largest,
        }
    }

    pub fn next(self) -> Precision {
        let steps = (self.steps + u8::from(!self.postpones)).min(MAX_STEPS);
        Precision { postpones: false, steps, ..self }
    }

    /// Whether a subgoal may have all of this meaning.
    pub fn allows_meaning(self, meaning: &Structure) -> bool {
        meaning.size() <= self.input_size + self.doubled(MEANING_MARGIN)
    }

    /// How many levels of its sign a subgoal keeps, if `variants` others have its meaning. Rules that rewrite
    /// lists can ask for one meaning in exponentially many ways, so the more there are, the fewer are kept.
    pub fn subgoal_levels(self, variants: usize) -> u8 {
        let excess = (variants / DETAILED_VARIANTS + 1).ilog2() as u8;
        (self.written_levels + 2 * self.steps).saturating_sub(2 * excess).max(2)
    }

    /// How much a subgoal that has `earlier` answers keeps of another. `None` if it keeps all of it.
    pub fn answer_detail(self, answer: &Structure, earlier: usize, is_complete: bool) -> Option<Detail> {
        let exact = match is_complete {
            true => self.doubled(ANSWERS_FOR_COMPLETE_MEANING),
            false => ANSWERS_FOR_PARTIAL_MEANING * (usize::from(self.steps) + 1),
        };
        // Under raising, a phrase may hold a sign for each part of the input.
        let largest = (self.written_size + MEANING_MARGIN) * (self.input_size / 2 + 2);
        if earlier < exact && answer.size() <= self.doubled(largest) {
            return None;
        }
        // Approximate answers can be very many too, so the later ones keep less.
        let coarser = (earlier.saturating_sub(exact) / (2 * exact)).min(2) as u8;
        Some(match self.steps + 2 - coarser {
            0 => Detail { levels: 2, term_levels: 0, waiting_goals: 0 },
            1 => Detail { levels: self.written_levels, term_levels: 0, waiting_goals: 0 },
            grade => Detail {
                levels: self.written_levels + 2 * (grade - 2),
                term_levels: grade - 2,
                waiting_goals: grade.into(),
            },
        })
    }

    fn doubled(self, limit: usize) -> usize {
        limit.saturating_mul(1 << self.steps)
    }
}

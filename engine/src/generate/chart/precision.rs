//! The limits that keep the generator's chart finite, whatever the grammar.

use crate::rules::PreparedGrammar;
use crate::unification::{Cell, Structure};

// The limits of the first chart. Each later chart has higher ones.

/// How many exact answers a subgoal gets, if its meaning is complete and if it is not. The first number doubles for
/// every two parts of the input, since free word order gives a phrase for each subset of the arguments.
const ANSWERS_FOR_COMPLETE_MEANING: usize = 16;
const ANSWERS_FOR_PARTIAL_MEANING: usize = 6;
/// By how much the meaning of a subgoal may exceed the input, in the units of [`Structure::size`].
const MEANING_MARGIN: usize = 16;
/// By how many members a list of daughters may outnumber the parts of the input.
const LIST_MARGIN: usize = 16;
/// How many subgoals with the same meaning are kept in full detail.
const DETAILED_VARIANTS: usize = 16;

/// How many entries lexical rules may derive for one subgoal, if its meaning is complete and if it is not.
const DERIVED_FOR_COMPLETE_MEANING: usize = 20_000;
const DERIVED_FOR_PARTIAL_MEANING: usize = 200;
/// How many lexical rules may apply in a row, besides one for each part of a complete meaning.
const LEXICAL_STEPS: usize = 4;

/// Far more than any budget allows, and small enough for the arithmetic below.
const MAX_STEPS: u8 = 30;

/// The limits for one chart. A chart that is too coarse is built again with the next precision.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// Whether a daughter may be postponed until its meaning is known. That is the fastest way to generate
    /// controllers, but it does not check that the daughter can exist, so only the first charts do it.
    pub postpones: bool,
    /// How often the limits have been raised.
    steps: u8,
    /// For tests: the first chart approximates all that it can.
    is_coarse: bool,
    /// The size of the input, and how many values it has.
    input_size: usize,
    input_parts: usize,
    /// The depth and the size of the largest entry or rule.
    written_levels: u8,
    written_size: usize,
    /// Whether some rule has a `...List`.
    has_list_rules: bool,
}

/// How much an approximate answer keeps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Detail {
    pub levels: u8,
    /// The levels of a meaning or another term.
    pub term_levels: u8,
    pub waiting_goals: usize,
    /// Lists keep their length up to this one, even where their members lie too deep to be kept.
    pub list_length: usize,
    /// Complete meanings with up to so many values are kept whole.
    pub whole_meanings: usize,
}

impl Precision {
    pub fn first(grammar: &PreparedGrammar, input: &Structure) -> Precision {
        let meanings = grammar.meanings();
        Precision {
            postpones: true,
            steps: 0,
            is_coarse: false,
            input_size: input.size(),
            input_parts: input.cells.iter().filter(|cell| !matches!(cell, Cell::Opaque(..))).count(),
            written_levels: meanings.levels,
            written_size: meanings.largest,
            has_list_rules: grammar.rules.iter().any(|rule| !rule.lists.is_empty()),
        }
    }

    pub fn coarse(self) -> Precision {
        Precision { is_coarse: true, postpones: false, ..self }
    }

    pub fn without_postponing(self) -> Precision {
        Precision { postpones: false, ..self }
    }

    /// Raises all limits. If doing so once has not helped, the postponed daughters may be to blame, so they go next.
    pub fn next(self) -> Precision {
        match self.postpones && self.steps > 0 {
            true => self.without_postponing(),
            false => Precision { steps: (self.steps + 1).min(MAX_STEPS), ..self },
        }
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

    /// How much a subgoal keeps of an answer that comes after `earlier` others. `None` if it keeps all of it.
    pub fn answer_detail(self, answer: &Structure, earlier: usize, is_complete: bool) -> Option<Detail> {
        let first = match is_complete {
            true => ANSWERS_FOR_COMPLETE_MEANING << (self.input_parts / 2).min(16),
            false => ANSWERS_FOR_PARTIAL_MEANING,
        };
        let exact = first * (usize::from(self.steps) + 1);
        // Under raising, a phrase may hold a sign for each part of the input.
        let largest = (self.written_size + MEANING_MARGIN) * (self.input_size / 2 + 2);
        if earlier < exact && !self.approximates_all() && answer.size() <= self.doubled(largest) {
            return None;
        }
        // Approximate answers can be very many too, so the later ones keep less.
        // The arguments that a phrase still lacks must keep the meanings that the input has given them.
        let detail =
            Detail { whole_meanings: if is_complete { self.input_size } else { 0 }, ..self.detail() };
        let coarser = earlier.saturating_sub(exact) / (2 * exact);
        Some(match (coarser.min(2) as u8, self.steps) {
            (0, _) => detail,
            _ if self.has_list_rules => self.detail(),
            (2, 0) => Detail { levels: 2, waiting_goals: 0, ..self.detail() },
            (1, 0) | (2, 1) => Detail { waiting_goals: 0, ..Precision { steps: 0, ..self }.detail() },
            (coarser, steps) => Precision { steps: steps - coarser, ..self }.detail(),
        })
    }

    /// How much the first approximate answers keep.
    pub fn detail(self) -> Detail {
        // A `...List` rule fails unless it knows how long its lists are.
        let list_length = if self.has_list_rules { self.input_parts + self.doubled(LIST_MARGIN) } else { 0 };
        Detail {
            levels: self.written_levels + 2 * self.steps,
            term_levels: self.steps,
            waiting_goals: 2 + usize::from(self.steps) + list_length / 8,
            list_length,
            whole_meanings: 0,
        }
    }

    /// How much a class of lexical entries keeps. It needs the top of a meaning to tell which entries have it.
    pub fn class_detail(self) -> Detail {
        Detail { term_levels: self.steps + 2, ..self.detail() }
    }

    /// Whether lexical rules may go on from an entry that `steps` of them have made, after `count` such entries.
    pub fn allows_derived_entry(self, count: usize, steps: usize, is_complete: bool) -> bool {
        let (most, most_steps) = match is_complete {
            true => (DERIVED_FOR_COMPLETE_MEANING, 4 * LEXICAL_STEPS + self.input_size),
            false => (self.doubled(DERIVED_FOR_PARTIAL_MEANING), LEXICAL_STEPS),
        };
        (is_complete || !self.approximates_all())
            && count < self.doubled(most)
            && steps < self.doubled(most_steps)
    }

    fn approximates_all(self) -> bool {
        self.is_coarse && self.steps == 0
    }

    fn doubled(self, limit: usize) -> usize {
        limit.saturating_mul(1 << self.steps)
    }
}

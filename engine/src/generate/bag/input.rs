//! What the chart needs to know of a bag, whether that is written as terms or as an MRS.

use smallvec::SmallVec;

use super::categories::CategoryChart;
use crate::grammar::{Seed, Start};
use crate::positions::Wide;
use crate::rules::{Automaton, Target};
use crate::support::{Meter, Stop};
use crate::types::Symbol;
use crate::unification::{Node, Structure};

/// How often each predication of the input is used.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::generate) struct Coverage(pub SmallVec<[u16; 24]>);

impl Coverage {
    pub fn size(&self) -> usize {
        self.0.iter().map(|&count| usize::from(count)).sum()
    }
}

/// What keeps edges of one category apart in the first pass. For a bag of terms it stays empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::generate) struct History {
    pub used: Wide,
    /// The words without predications that have come since the last predication did, sorted.
    pub empty_words: SmallVec<[u32; 4]>,
    /// The unary rules without predications that have applied last, sorted.
    pub unary_rules: SmallVec<[u32; 4]>,
    /// How many punctuation marks it has, not counting one that ends the sentence.
    pub marks: u8,
    pub ends_sentence: bool,
}

impl History {
    pub fn using(used: Wide) -> History {
        History {
            used,
            empty_words: SmallVec::new(),
            unary_rules: SmallVec::new(),
            marks: 0,
            ends_sentence: false,
        }
    }
}

/// What the chart starts from.
#[derive(Default)]
pub(in crate::generate) struct Beginnings {
    /// The state of each rule and start before its first daughter, with the predications that it brings.
    pub rules: Vec<(u32, Wide)>,
    /// The number of a word, and one of its categories.
    pub words: Vec<(u32, u32, History)>,
}

pub(in crate::generate) trait Input {
    /// Whether edges have histories, so that one step can be wanted for many of them.
    const HAS_HISTORIES: bool = false;

    /// Whether another chart will follow if this one has no sentence, so that it may take only a part of the budget.
    fn is_tentative(&self) -> bool {
        false
    }

    /// How often the input has each predication.
    fn wanted(&self) -> Coverage;

    fn begin(
        &mut self,
        automaton: &mut Automaton,
        starts: &[Start],
        meter: &mut Meter,
    ) -> Result<Beginnings, Stop>;

    /// What a category becomes when those of its predications that are not matched yet are matched with the input.
    fn claims(
        &self,
        automaton: &mut Automaton,
        category: u32,
        meter: &mut Meter,
    ) -> Result<Vec<(u32, Coverage)>, Stop>;

    /// The words that have this number. So many numbers are asked for in all.
    fn seeds(&self, word: u32, asked: usize, meter: &mut Meter) -> Result<Vec<Seed>, Stop>;

    /// Why the chart has no derivation, if more can be said than that no phrase uses all predications.
    fn explain(&self, chart: &CategoryChart) -> Option<String>;

    /// The history after a state has taken a category. `None` if it may not. `earlier` has no daughter if `is_first`.
    fn join(
        &self,
        _: &Automaton,
        _ids: [u32; 2],
        _is_first: bool,
        [earlier, _]: [&History; 2],
    ) -> Option<History> {
        Some(earlier.clone())
    }

    /// False if an edge cannot become part of a sentence.
    fn has_future(&self, _: &Automaton, _: Target, _: &History) -> bool {
        true
    }

    /// The name of a sign's index. Signs with different names do not unify.
    fn index_name(&self, _: &Structure, _sign: Node) -> Option<Symbol> {
        None
    }
}

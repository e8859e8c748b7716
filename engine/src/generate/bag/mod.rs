//! Generation from a bag of predications.
//!
//! It runs bottom-up, like parsing, with predications in the place of words. The words whose predications are in
//! the input are looked up, a chart combines them, and each edge records which predications it uses.
//!
//! That takes two passes. The first ignores which predications a phrase has used, so it has one edge for each
//! category. It shows what can still be added to each category from outside. The second pass tracks the
//! predications, and drops a phrase as soon as it lacks one that nothing can add any more. So a noun phrase that has
//! left out an adjective goes no further.
//!
//! The signs of a DELPH-IN grammar are too large and too varied to build with predications used twice. For an MRS the
//! first pass therefore keeps a [history](input::History) of each edge, and the second only drops the useless ones.

mod categories;
mod coverage;
mod input;
mod mrs;
mod terms;

pub(super) use mrs::MrsInput;
pub(super) use terms::{Bag, with_variables};

use super::Obstacle;
use crate::forest::Forest;
use crate::grammar::Start;
use crate::rules::{Automaton, Guide, PreparedGrammar};
use crate::support::{Meter, Stop};
use categories::CategoryChart;
use input::Input;

pub(super) struct BagChart<'g> {
    pub automaton: Automaton<'g>,
    pub forest: Forest,
    /// Why there is no derivation, if the input can tell.
    explanation: Option<String>,
}

impl<'g> BagChart<'g> {
    /// After a stop, the forest holds what was found until then.
    pub fn build(
        grammar: &'g PreparedGrammar,
        input: &mut impl Input,
        starts: &[Start],
        meter: &mut Meter,
    ) -> (Self, Option<Stop>) {
        let mut chart = BagChart {
            automaton: Automaton::new(grammar, Guide::Bag),
            forest: Forest::default(),
            explanation: None,
        };
        chart.automaton.packs_loosely = true;
        let stopped = chart.fill(input, starts, meter).err();
        chart.forest.seal();
        (chart, stopped)
    }

    fn fill(&mut self, input: &mut impl Input, starts: &[Start], meter: &mut Meter) -> Result<(), Stop> {
        let beginnings = input.begin(&mut self.automaton, starts, meter)?;
        let (categories, stopped) =
            CategoryChart::fill(&mut self.automaton, input, beginnings, meter.clone());
        if let Some(stop) = stopped.filter(|&stop| stop != Stop::Effort) {
            return Err(stop);
        }
        coverage::fill(&categories, input, &mut self.forest, meter)?;
        self.explanation = self.forest.roots.is_empty().then(|| input.explain(&categories)).flatten();
        stopped.map_or(Ok(()), Err)
    }

    /// Why the chart has no derivation.
    pub fn obstacle(&self, starts: &[Start]) -> Obstacle {
        let (message, origins) = match &self.explanation {
            _ if starts.is_empty() => ("The grammar has no start, so nothing is a sentence.".into(), Vec::new()),
            Some(explanation) => (explanation.clone(), Vec::new()),
            None => (
                "Each predication can be expressed, but no phrase that fits the start uses them all, each once.".into(),
                starts.iter().map(|start| start.origin).collect(),
            ),
        };
        Obstacle { message, origins }
    }
}

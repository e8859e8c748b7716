//! Generation from a bag of predications.
//!
//! It runs bottom-up, like parsing, with predications in the place of words. The words whose predications are in
//! the input are looked up, a chart combines them, and each edge records which predications it uses.
//!
//! That takes two passes. The first ignores which predications a phrase has used, so it has one edge for each
//! category. It shows what can still be added to each category from outside. The second pass tracks the
//! predications, and drops a phrase as soon as it lacks one that nothing can add any more. So a noun phrase that has
//! left out an adjective goes no further.

mod categories;
mod coverage;
mod input;
mod lookup;

pub(super) use input::{Bag, with_variables};

use super::Obstacle;
use crate::forest::Forest;
use crate::grammar::Start;
use crate::rules::{Automaton, Guide, PreparedGrammar};
use crate::support::{Meter, Stop};
use categories::CategoryChart;

pub(super) struct BagChart<'g> {
    pub automaton: Automaton<'g>,
    pub forest: Forest,
    /// The first predication of the input that no word or rule has been found for.
    unexpressed: Option<String>,
}

impl<'g> BagChart<'g> {
    /// After a stop, the forest holds what was found until then.
    pub fn build(
        grammar: &'g PreparedGrammar,
        bag: &Bag,
        starts: &[Start],
        meter: &mut Meter,
    ) -> (Self, Option<Stop>) {
        let mut chart = BagChart {
            automaton: Automaton::new(grammar, Guide::Bag),
            forest: Forest::default(),
            unexpressed: None,
        };
        let stopped = chart.fill(bag, starts, meter).err();
        chart.forest.seal();
        (chart, stopped)
    }

    fn fill(&mut self, bag: &Bag, starts: &[Start], meter: &mut Meter) -> Result<(), Stop> {
        let seeds = lookup::seeds(self.automaton.grammar, bag, meter)?;
        let categories =
            CategoryChart::fill(&mut self.automaton, bag, (&seeds, starts), &mut self.forest, meter)?;
        let is_used = |index: usize| categories.steps.iter().any(|step| step.own.0[index] > 0);
        self.unexpressed = (0..bag.predications.len())
            .find(|&index| !is_used(index))
            .map(|index| bag.predications[index].text.clone());
        coverage::fill(&categories, bag, &mut self.forest, meter)
    }

    /// Why the chart has no derivation.
    pub fn obstacle(&self, starts: &[Start]) -> Obstacle {
        let (message, origins) = match &self.unexpressed {
            _ if starts.is_empty() => ("The grammar has no start, so nothing is a sentence.".into(), Vec::new()),
            Some(predication) => (format!("No word or rule expresses {predication} together with the rest."), Vec::new()),
            None => (
                "Each predication can be expressed, but no phrase that fits the start uses them all, each once.".into(),
                starts.iter().map(|start| start.origin).collect(),
            ),
        };
        Obstacle { message, origins }
    }
}

//! Generation: from a meaning to its sentences.
//!
//! A chart builds the derivations with the parser's own steps, guided by the meaning and ignoring word order.
//! Each derivation is then unified again in full, and its constraints on order steer a search for its sentences.

mod bag;
mod chart;
mod input;
mod obstacle;
mod orders;
mod precedence;
mod sample;
mod wanted_mrs;

use rustc_hash::FxHashSet;

pub use obstacle::Obstacle;
pub(crate) use orders::Orders;
pub use sample::{Sample, sample};

use crate::forest::{Branch, Count, Forest, Meaning, Reading, Replay, Step, Tree, Trees, describe};
use crate::grammar::{Seed, Start};
use crate::rules::{Automaton, PreparedGrammar};
use crate::support::{Budget, Meter, Stop};
use crate::unification::{Strings, Structure, Unifier};
use bag::{Bag, BagChart, MrsInput};
use chart::Chart;
use obstacle::Rejection;
use orders::spell;
use wanted_mrs::WantedMrs;

/// Each distinct sentence that has a reading with exactly this meaning, in a stable order.
/// Variables in the meaning are taken as constants.
pub fn generate<'g>(
    grammar: &'g PreparedGrammar,
    meaning: &Structure,
    starts: &'g [Start],
    budget: &Budget,
) -> Generation<'g> {
    begin(grammar, meaning, starts, budget, false)
}

/// As [`generate`], but approximates phrases from the start, where that does so only once there are too many. The
/// sentences must be the same, which is what tests use it for.
pub fn generate_coarsely<'g>(
    grammar: &'g PreparedGrammar,
    meaning: &Structure,
    starts: &'g [Start],
    budget: &Budget,
) -> Generation<'g> {
    begin(grammar, meaning, starts, budget, true)
}

fn begin<'g>(
    grammar: &'g PreparedGrammar,
    meaning: &Structure,
    starts: &'g [Start],
    budget: &Budget,
    is_coarse: bool,
) -> Generation<'g> {
    let mut meter = Meter::new(budget);
    let (chart, wanted, stopped) = if grammar.bags_in_meaning().next().is_some() {
        let meaning = bag::with_variables(grammar, meaning);
        let (chart, stopped) = BagChart::build(grammar, &mut Bag::new(grammar, &meaning), starts, &mut meter);
        (Derivations::FromBag(Box::new(chart)), meaning, stopped)
    } else {
        let input = input::closed(grammar, meaning);
        let (chart, stopped) = Chart::build(grammar, &input, starts, is_coarse, &mut meter);
        (Derivations::FromTerm(Box::new(chart), input), meaning.clone(), stopped)
    };
    Generation::new(grammar, starts, Wanted::Exactly(Meaning::of(grammar, &wanted)), (chart, stopped), meter)
}

/// Each distinct sentence that has a reading whose meaning this SimpleMRS subsumes, in a stable order. The error says
/// why the text is no MRS of this grammar.
pub fn generate_from_mrs<'g>(
    grammar: &'g PreparedGrammar,
    text: &str,
    starts: &'g [Start],
    budget: &Budget,
) -> Result<Generation<'g>, String> {
    let (input, mut meter) = (MrsInput::read(grammar, text)?, Meter::new(budget));
    let (chart, stopped) = input.chart(starts, &mut meter);
    let wanted = WantedMrs { input, is_lenient: false };
    let chart = Derivations::FromBag(Box::new(chart));
    Ok(Generation::new(grammar, starts, Wanted::Within(Box::new(wanted)), (chart, stopped), meter))
}

/// What the meaning of a sentence must be.
enum Wanted<'g> {
    Exactly(Result<Meaning, Stop>),
    Within(Box<WantedMrs<'g>>),
}

/// The filled chart, of the kind that the form of the meaning calls for.
enum Derivations<'g> {
    /// With the input, whose variables have become constants.
    FromTerm(Box<Chart<'g>>, Structure),
    FromBag(Box<BagChart<'g>>),
}

impl<'g> Derivations<'g> {
    fn parts(&self) -> (&Forest, &Automaton<'g>) {
        match self {
            Derivations::FromTerm(chart, _) => (&chart.forest, &chart.automaton),
            Derivations::FromBag(chart) => (&chart.forest, &chart.automaton),
        }
    }

    fn obstacle(&self, starts: &[Start]) -> Obstacle {
        match self {
            Derivations::FromTerm(chart, input) => obstacle::in_chart(chart, input, starts),
            Derivations::FromBag(chart) => chart.obstacle(starts),
        }
    }
}

pub struct Generation<'g> {
    grammar: &'g PreparedGrammar,
    starts: &'g [Start],
    wanted: Wanted<'g>,
    chart: Derivations<'g>,
    trees: Trees,
    seen_trees: FxHashSet<Tree>,
    /// The derivation that is in the unifier. Its goals may have further solutions.
    tree: Option<Tree>,
    unifier: Unifier<'g>,
    orders: Option<(Orders, Vec<String>)>,
    sentences: FxHashSet<String>,
    /// The most informative reason so far why a derivation gave no sentence.
    rejection: Option<Rejection>,
    is_chart_complete: bool,
    stopped: Option<Stop>,
    ended: bool,
    meter: Meter,
}

impl<'g> Generation<'g> {
    fn new(
        grammar: &'g PreparedGrammar,
        starts: &'g [Start],
        wanted: Wanted<'g>,
        (chart, stopped): (Derivations<'g>, Option<Stop>),
        mut meter: Meter,
    ) -> Self {
        // Even a chart that ran out of room may hold derivations, and listing them needs room of its own.
        meter.release();
        Generation {
            grammar,
            starts,
            wanted,
            chart,
            trees: Trees::default(),
            seen_trees: FxHashSet::default(),
            tree: None,
            unifier: grammar.unifier_for(Strings::Exact),
            orders: None,
            sentences: FxHashSet::default(),
            rejection: None,
            is_chart_complete: stopped.is_none(),
            stopped,
            ended: false,
            meter,
        }
    }

    /// From now on a sentence may say less of a variable than the input MRS does.
    pub fn allow_vaguer_sentences(&mut self) {
        if let Wanted::Within(wanted) = &mut self.wanted {
            wanted.is_lenient = true;
        }
    }

    /// The reading of the last sentence. It is only for a DELPH-IN grammar, whose words keep the order of their tree.
    pub fn reading(&self) -> Option<Reading> {
        let tree = self.tree.as_ref().filter(|_| matches!(self.wanted, Wanted::Within(_)))?;
        let mut unifier = self.grammar.unifier_for(Strings::Exact);
        let replay = Replay::run(&mut unifier, self.grammar, self.starts, tree).ok()?;
        describe::reading(&mut unifier, self.grammar, tree, &replay, &replay.words).ok()
    }

    /// Why there may be more sentences than were given.
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// How many derivations there are to try, unless the budget ran out before all were found. A finite number
    /// means that a larger budget would let the run end.
    pub fn derivations(&self) -> Option<Count> {
        self.is_chart_complete.then(|| self.chart.parts().0.count())
    }

    /// Why there is no sentence. `None` if there is one, or if the search has not run to its end.
    pub fn obstacle(&mut self) -> Option<Obstacle> {
        (self.ended && self.sentences.is_empty() && self.stopped.is_none()).then(|| match &self.rejection {
            Some(rejection) => rejection.obstacle.clone(),
            None => self.chart.obstacle(self.starts),
        })
    }

    fn advance(&mut self) -> Result<Option<String>, Stop> {
        loop {
            if let Some((orders, words)) = &mut self.orders {
                while let Some(order) = orders.next(&mut self.unifier, &mut self.meter)? {
                    let sentence = spell(&order, words);
                    if self.sentences.insert(sentence.clone()) {
                        self.meter.occupy(Meter::EDGE + sentence.len() / 16);
                        return Ok(Some(sentence));
                    }
                }
                if self.sentences.is_empty() {
                    let rejection = Rejection::no_order(&self.unifier, orders, words);
                    self.reject(rejection);
                }
                self.orders = None;
            }
            if (self.tree.is_none() || !self.unifier.retry()) && !self.next_tree()? {
                if self.begin_next_round() {
                    continue;
                }
                return Ok(None);
            }
            self.replay()?;
        }
    }

    /// For an MRS, fills the chart again with what was held back. False if nothing was.
    fn begin_next_round(&mut self) -> bool {
        let Wanted::Within(wanted) = &mut self.wanted else { return false };
        let had_derivations = !self.chart.parts().0.roots.is_empty();
        if !wanted.input.next_round(self.stopped, had_derivations, !self.sentences.is_empty()) {
            return false;
        }
        let (chart, stopped) = wanted.input.chart(self.starts, &mut self.meter);
        self.meter.release();
        (self.chart, self.trees, self.tree) = (Derivations::FromBag(Box::new(chart)), Trees::default(), None);
        (self.stopped, self.is_chart_complete) = (stopped, stopped.is_none());
        true
    }

    fn next_tree(&mut self) -> Result<bool, Stop> {
        let (forest, automaton) = self.chart.parts();
        while let Some(tree) = self.trees.next(forest, automaton) {
            self.meter.tick(200 * tree.0.len())?;
            Replay::check_length(self.grammar, &tree)?;
            // A chart that ran out of budget may still hold placeholders for words.
            let is_missing =
                |branch: &Branch| matches!(&branch.step, Step::Leaf(leaf) if leaf.seed == Seed::Missing);
            if !tree.0.iter().any(is_missing)
                && !self.repeats_sentence(&tree)
                && self.seen_trees.insert(tree.clone())
            {
                self.meter.occupy(Meter::EDGE * tree.0.len());
                self.tree = Some(tree);
                self.unifier.begin();
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// In a DELPH-IN grammar, a tree shows its sentence without being unified.
    fn repeats_sentence(&self, tree: &Tree) -> bool {
        let words = tree.0.iter().flat_map(|branch| match &branch.step {
            Step::Leaf(leaf) => self.grammar.lexicon().literals(leaf.seed),
            _ => &[],
        });
        matches!(self.wanted, Wanted::Within(_))
            && self.sentences.contains(&words.flatten().map(String::as_str).collect::<Vec<_>>().join(" "))
    }

    /// Unifies the derivation without the input. The chart only shows that its meaning unifies with the input,
    /// and it must be equal to it or, for an MRS, say at least as much.
    fn replay(&mut self) -> Result<(), Stop> {
        let Some(tree) = &self.tree else { return Ok(()) };
        self.meter.tick(5000 * tree.0.len())?;
        let Ok(replay) = Replay::run(&mut self.unifier, self.grammar, self.starts, tree) else {
            return if self.unifier.has_overflowed() { Err(Stop::TooLarge) } else { Ok(()) };
        };
        let rejection = match &self.wanted {
            Wanted::Within(wanted) => wanted.reject(&mut self.unifier, &replay, &mut self.meter)?,
            Wanted::Exactly(wanted) => {
                let Some(node) = replay.meaning(&mut self.unifier, self.grammar) else { return Ok(()) };
                let meaning = Meaning::at(self.grammar, &mut self.unifier, node)?;
                (meaning != *wanted.as_ref().map_err(|&stop| stop)?)
                    .then(|| Rejection::other_meaning(&replay.words, meaning.as_str()))
            }
        };
        if let Some(rejection) = rejection {
            self.reject(rejection);
        } else if replay.stutters.is_empty() {
            self.orders = Some((Orders::new(&mut self.unifier, &replay), replay.words));
        }
        Ok(())
    }

    fn reject(&mut self, rejection: Rejection) {
        if self.rejection.as_ref().is_none_or(|known| known.stage < rejection.stage) {
            self.rejection = Some(rejection);
        }
    }
}

impl Iterator for Generation<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        if self.ended {
            return None;
        }
        let sentence = self.advance().unwrap_or_else(|stop| {
            self.stopped = self.stopped.filter(|&known| known != Stop::Effort).or(Some(stop));
            None
        });
        self.ended = sentence.is_none();
        sentence
    }
}

//! Generation: from a meaning to its sentences.
//!
//! Derivations are built by the parser's own steps, with the meaning as their guide. The words have
//! no positions then, so all tests on positions are held, and in the end they steer a search for orders.

mod chart;
mod input;
mod obstacle;
mod orders;
mod precedence;
mod sample;

use rustc_hash::FxHashSet;

pub use obstacle::Obstacle;
pub(crate) use orders::Orders;
pub use sample::{Sample, sample};

use crate::forest::{Replay, Tree, Trees};
use crate::grammar::Start;
use crate::notation;
use crate::rules::PreparedGrammar;
use crate::support::{Budget, Meter, Stop};
use crate::unification::{Machine, Strings, Structure};
use chart::Chart;
use obstacle::Rejection;

/// Each distinct sentence that has a reading with exactly this meaning, in a stable order.
/// Variables in the meaning are taken as constants.
pub fn generate<'g>(
    grammar: &'g PreparedGrammar,
    meaning: &Structure,
    starts: &'g [Start],
    budget: &Budget,
) -> Generation<'g> {
    let mut meter = Meter::new(budget);
    let mut chart = Chart::new(grammar);
    let input = input::closed(grammar, meaning);
    let stopped =
        if grammar.semantics_path.is_some() { chart.fill(&input, starts, &mut meter).err() } else { None };
    chart.forest.seal();
    // What a stopped chart holds is still worth giving.
    meter.release();
    Generation {
        grammar,
        starts,
        wanted: notation::show(&grammar.signature, meaning),
        input,
        chart,
        trees: Trees::default(),
        tried: FxHashSet::default(),
        tree: None,
        machine: grammar.machine(Strings::Exact),
        orders: None,
        said: FxHashSet::default(),
        rejection: None,
        stopped,
        ended: false,
        meter,
    }
}

pub struct Generation<'g> {
    grammar: &'g PreparedGrammar,
    starts: &'g [Start],
    input: Structure,
    wanted: String,
    chart: Chart<'g>,
    trees: Trees,
    tried: FxHashSet<Tree>,
    /// The derivation in the machine, whose goals may have further solutions.
    tree: Option<Tree>,
    machine: Machine<'g>,
    orders: Option<(Orders, Vec<String>)>,
    said: FxHashSet<String>,
    /// The most telling reason why a derivation gave no sentence.
    rejection: Option<Rejection>,
    stopped: Option<Stop>,
    ended: bool,
    meter: Meter,
}

impl Generation<'_> {
    /// Why there may be more sentences than were given.
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// Why there is no sentence. `None` if there is one, or may be.
    pub fn obstacle(&mut self) -> Option<Obstacle> {
        (self.ended && self.said.is_empty() && self.stopped.is_none()).then(|| match &self.rejection {
            Some(rejection) => rejection.obstacle.clone(),
            None => obstacle::in_chart(&self.chart, &self.input, self.starts),
        })
    }

    fn advance(&mut self) -> Result<Option<String>, Stop> {
        loop {
            if let Some((orders, words)) = &mut self.orders {
                while let Some(order) = orders.next(&mut self.machine, &mut self.meter)? {
                    let sentence =
                        order.iter().map(|&word| words[word].as_str()).collect::<Vec<_>>().join(" ");
                    if self.said.insert(sentence.clone()) {
                        self.meter.occupy(Meter::EDGE + sentence.len() / 16);
                        return Ok(Some(sentence));
                    }
                }
                if self.said.is_empty() {
                    let rejection = Rejection::unordered(&self.machine, orders, words);
                    self.reject(rejection);
                }
                self.orders = None;
            }
            if (self.tree.is_none() || !self.machine.retry()) && !self.next_tree()? {
                return Ok(None);
            }
            self.replay()?;
        }
    }

    fn next_tree(&mut self) -> Result<bool, Stop> {
        while let Some(tree) = self.trees.next(&self.chart.forest, &self.chart.automaton) {
            self.meter.tick(200 * tree.0.len())?;
            Replay::check_length(self.grammar, &tree)?;
            if self.tried.insert(tree.clone()) {
                self.meter.occupy(Meter::EDGE * tree.0.len());
                self.tree = Some(tree);
                self.machine.begin();
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Unifies the derivation without the input, since its meaning must be the input and no less.
    fn replay(&mut self) -> Result<(), Stop> {
        let Some(tree) = &self.tree else { return Ok(()) };
        self.meter.tick(5000 * tree.0.len())?;
        let Ok(replay) = Replay::run(&mut self.machine, self.grammar, self.starts, tree) else {
            return if self.machine.has_overflowed() { Err(Stop::TooLarge) } else { Ok(()) };
        };
        let meaning =
            replay.meaning(&mut self.machine, self.grammar).map(|node| notation::write(&self.machine, node));
        if meaning.as_ref() != Some(&self.wanted) {
            self.reject(Rejection::vaguer(&replay.words, &meaning.unwrap_or_default()));
        } else if replay.stutters.is_empty() {
            self.orders = Some((Orders::new(&mut self.machine, &replay), replay.words));
        }
        Ok(())
    }

    fn reject(&mut self, rejection: Rejection) {
        if self.rejection.as_ref().is_none_or(|known| known.weight < rejection.weight) {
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
            self.stopped.get_or_insert(stop);
            None
        });
        self.ended = sentence.is_none();
        sentence
    }
}

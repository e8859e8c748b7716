//! Parsing: from a sentence to its packed readings.

mod agenda;
mod chart;
mod combine;
mod edges;
mod extents;
mod grouping;
mod head_corner;
mod index;
mod index_key;
mod lexical_phases;
mod lists;
mod lookahead;
mod lookup;
mod outside_filter;
mod pairs;
mod placing;
mod prediction;
mod readings;
mod rivals;
mod steps;

pub(crate) use chart::{Chart, Task};
use lexical_phases::Input;
pub(crate) use lexical_phases::look_up;
pub(crate) use lookup::{Wildcard, occurrences};
pub use readings::Parse;

use crate::forest::{Constituent, Derivation, Licence, NONE, NamedTree, Step, WholeSigns, describe};
use crate::grammar::{Morphology, Start};
use crate::rules::{Automaton, Guide, PreparedGrammar, Statistics, Target};
use crate::support::{Budget, MAX_WORDS, Meter, Stop};
use crate::unification::{Strings, Unifier};

enum Interruption {
    Stop(Stop),
    /// The chart must be filled again, with more of each meaning kept.
    NeedsMeaning,
    /// The chart must be filled again, with whole sets of positions.
    NeedsSets,
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Interruption::Stop(stop)
    }
}

/// Remembers its unifications, so keep one for many sentences. Each thread needs its own.
pub struct Parser<'g> {
    pub(crate) automaton: Automaton<'g>,
    pub(crate) chart: Chart,
    pub(crate) unifier: Unifier<'g>,
    whole_signs: WholeSigns<'g>,
    eager: bool,
}

impl<'g> Parser<'g> {
    pub fn new(grammar: &'g PreparedGrammar) -> Self {
        let mut parser = Parser::detailed(grammar);
        parser.automaton.packs_loosely = !grammar.restrictor.is_empty();
        parser
    }

    /// A parser whose chart can be read without being refined, since it packs only phrases that are alike.
    pub(crate) fn detailed(grammar: &'g PreparedGrammar) -> Self {
        grammar.lexicon();
        Parser {
            automaton: Automaton::new(grammar, Guide::Words),
            chart: Chart::default(),
            unifier: grammar.unifier_for(Strings::Exact),
            whole_signs: WholeSigns::new(grammar),
            eager: false,
        }
    }

    /// A parser that treats every sentence as a large one in a long batch, so that tests can check that on small ones.
    #[doc(hidden)]
    pub fn eager(grammar: &'g PreparedGrammar) -> Self {
        Parser { eager: true, ..Parser::new(grammar) }
    }

    /// Turns on the statistics by rule.
    pub fn profile(&mut self) {
        self.automaton.profiling = true;
    }

    pub fn statistics(&self) -> Statistics {
        self.automaton.statistics.clone()
    }

    pub fn parse<'p>(&'p mut self, sentence: &str, starts: &'p [Start], budget: &Budget) -> Parse<'p, 'g> {
        self.parse_as(sentence, None, starts, budget)
    }

    /// With a derivation, which only a DELPH-IN grammar can have, no other counts as a reading.
    pub fn parse_as<'p>(
        &'p mut self,
        sentence: &str,
        derivation: Option<&NamedTree>,
        starts: &'p [Start],
        budget: &Budget,
    ) -> Parse<'p, 'g> {
        let (grammar, mut meter) = (self.automaton.grammar, Meter::new(budget));
        let Some(phases) = &grammar.lexical_phases else {
            return self.parse_words(grammar.tokenize(sentence), starts, meter);
        };
        let mut input = Input { derivation: derivation.cloned(), ..Input::default() };
        let stopped = input.read(grammar, phases, sentence, &mut meter).err();
        if self.eager {
            grammar.lexicon().morphology.iter().for_each(Morphology::forget_signs);
        }
        self.parse_input(input, stopped, starts, meter)
    }

    fn parse_words<'p>(&'p mut self, words: Vec<String>, starts: &'p [Start], meter: Meter) -> Parse<'p, 'g> {
        self.parse_input(Input { words, ..Input::default() }, None, starts, meter)
    }

    /// `stopped` is what ended the reading of the input, if anything did.
    fn parse_input<'p>(
        &'p mut self,
        input: Input,
        stopped: Option<Stop>,
        starts: &'p [Start],
        mut meter: Meter,
    ) -> Parse<'p, 'g> {
        self.chart.edges.clear();
        let stopped = stopped.or_else(|| self.fill(&input, starts, false, &mut meter).err());
        if self.automaton.profiling {
            self.attribute_edges();
        }
        Parse::new(self, input, starts, stopped, meter)
    }

    fn fill(
        &mut self,
        input: &Input,
        starts: &[Start],
        exhaustive: bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let words = &input.words;
        if words.len() > MAX_WORDS {
            return Err(Stop::TooLong(words.len()));
        }
        let grammar = self.automaton.grammar;
        if !exhaustive && !input.unknown_words(grammar).is_empty() {
            return Ok(());
        }
        let leaves = if grammar.lexical_phases.is_some() {
            input.leaves.clone()
        } else {
            occurrences(grammar, words, None, meter)?
        };
        self.chart.fill(
            &mut self.automaton,
            &Task { length: words.len(), leaves: &leaves, starts, exhaustive, eager: self.eager },
            meter,
        )
    }

    fn attribute_edges(&mut self) {
        for edge in 0..self.chart.size() as u32 {
            for derivation in self.chart.forest().derivations(edge) {
                if let Some(Step::Rule(rule)) = self.step(edge, derivation) {
                    self.automaton.statistics.rules[rule].edges += 1;
                }
            }
        }
    }

    /// The rule or seed of a derivation, if its edge is a phrase.
    fn step(&self, edge: u32, derivation: &Derivation) -> Option<Step> {
        matches!(self.chart.edges.targets[edge as usize], Target::Category(_)).then(|| {
            match derivation.daughter {
                NONE => Step::Leaf(self.chart.forest().leaves[derivation.step as usize].clone()),
                _ => Step::Rule(self.automaton.applications[derivation.step].rule as usize),
            }
        })
    }

    /// The phrase of a finished edge, by its first derivation.
    pub(crate) fn constituent(&mut self, edge: u32, used: bool) -> Option<Constituent> {
        let Target::Category(category) = self.chart.edges.targets[edge as usize] else { return None };
        let grammar = self.automaton.grammar;
        let (licence, name, origin) =
            describe::licence(grammar, &self.step(edge, self.chart.forest().derivations(edge).first()?)?);
        self.unifier.begin();
        let sign = self.unifier.thaw(&self.automaton.categories[category].structure)[0];
        Some(Constituent {
            positions: self.chart.forest().cover(edge, grammar.lexicon()).iter().collect(),
            category: if licence == Licence::Word {
                String::new()
            } else {
                describe::category(&self.unifier, grammar, sign)
            },
            licence,
            name,
            origin,
            used,
        })
    }
}

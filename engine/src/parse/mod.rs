//! Parsing: from a sentence to its packed readings.

mod agenda;
mod chart;
mod combine;
mod edges;
mod extents;
mod head_corner;
mod index;
mod index_key;
mod lists;
mod lookup;
mod outside_filter;
mod prediction;

pub(crate) use chart::{Chart, Task};
pub(crate) use lookup::{Wildcard, occurrences};

use crate::forest::{
    Constituent, Count, Derivation, Licence, Meaning, NONE, Ranking, Reading, Replay, Step, Tree, Trees,
    describe,
};
use crate::grammar::Start;
use crate::rules::{Automaton, Guide, PreparedGrammar, Statistics, Target};
use crate::support::{Budget, MAX_WORDS, Meter, Stop};
use crate::unification::{Machine, Strings, Structure};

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
    pub(crate) machine: Machine<'g>,
    eager: bool,
}

impl<'g> Parser<'g> {
    pub fn new(grammar: &'g PreparedGrammar) -> Self {
        grammar.lexicon();
        Parser {
            automaton: Automaton::new(grammar, Guide::Words),
            chart: Chart::default(),
            machine: grammar.machine(Strings::Exact),
            eager: false,
        }
    }

    /// A parser that treats every sentence as a large one, so that tests can check that on small ones.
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
        let words = self.automaton.grammar.tokenize(sentence);
        self.parse_words(words, starts, Meter::new(budget))
    }

    pub(crate) fn parse_words<'p>(
        &'p mut self,
        words: Vec<String>,
        starts: &'p [Start],
        mut meter: Meter,
    ) -> Parse<'p, 'g> {
        let stopped = self.fill(&words, starts, false, &mut meter).err();
        if self.automaton.profiling {
            self.attribute_edges();
        }
        Parse {
            count: self.chart.forest().count(),
            parser: self,
            words,
            starts,
            stopped,
            meter,
            order: Order::Undecided,
        }
    }

    fn fill(
        &mut self,
        words: &[String],
        starts: &[Start],
        exhaustive: bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.chart.edges.clear();
        if words.len() > MAX_WORDS {
            return Err(Stop::TooLong(words.len()));
        }
        let grammar = self.automaton.grammar;
        if !exhaustive && !grammar.unknown_words(words).is_empty() {
            return Ok(());
        }
        let leaves = occurrences(grammar, words, None, meter)?;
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
        self.machine.begin();
        let sign = self.machine.thaw(&self.automaton.categories[category].structure)[0];
        Some(Constituent {
            positions: self.chart.forest().cover(edge, grammar.lexicon()).iter().collect(),
            category: if licence == Licence::Word {
                String::new()
            } else {
                describe::category(&self.machine, grammar, sign)
            },
            licence,
            name,
            origin,
            used,
        })
    }
}

/// The readings of one sentence. They are counted at once, and unpacked only on demand.
pub struct Parse<'p, 'g> {
    parser: &'p mut Parser<'g>,
    words: Vec<String>,
    starts: &'p [Start],
    count: Count,
    stopped: Option<Stop>,
    meter: Meter,
    order: Order,
}

/// The order in which the readings are listed. It is decided for the first, so that counting costs nothing extra.
enum Order {
    Undecided,
    AsFound(Trees),
    BestFirst(Ranking),
}

impl Parse<'_, '_> {
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The positions of the words that are in no literal and that no lexical rule makes.
    pub fn unknown_words(&self) -> Vec<usize> {
        self.parser.automaton.grammar.unknown_words(&self.words)
    }

    /// A lower bound if the parse was stopped.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// What ended the parse early, or the unpacking of its readings.
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// Goes back to the first reading.
    pub fn rewind(&mut self) {
        self.order = Order::Undecided;
    }

    pub(crate) fn next_tree(&mut self) -> Option<Tree> {
        let (forest, automaton) = (self.parser.chart.forest(), &self.parser.automaton);
        let tree = match &mut self.order {
            Order::AsFound(trees) => trees.next(forest, automaton)?,
            Order::BestFirst(ranking) => ranking.next(forest, automaton, &mut self.meter)?,
            Order::Undecided => {
                let is_ranked = automaton.grammar.has_weights() && !forest.roots.is_empty();
                let ranking =
                    if is_ranked { Ranking::new(forest, automaton, &mut self.meter) } else { Ok(None) };
                self.order = self
                    .unless_stopped(ranking)?
                    .map_or_else(|| Order::AsFound(Trees::default()), Order::BestFirst);
                return self.next_tree();
            }
        };
        let ticked = self.meter.tick(5000 * tree.0.len());
        self.unless_stopped(ticked).map(|()| tree)
    }

    /// Whether the readings so far have come best first. With weights they do, unless there is no best one.
    pub fn is_ranked(&self) -> bool {
        matches!(self.order, Order::BestFirst(_))
    }

    fn unless_stopped<T>(&mut self, result: Result<T, Stop>) -> Option<T> {
        result.map_err(|stop| self.stopped.get_or_insert(stop)).ok()
    }

    fn next_replay(&mut self) -> Option<(Tree, Replay)> {
        let tree = self.next_tree()?;
        let Parser { automaton, machine, .. } = self.parser;
        Replay::prepare(machine, &tree);
        let replay = Replay::run(machine, automaton.grammar, self.starts, &tree);
        // The chart has vouched for the derivation, so only its size can fail it.
        debug_assert!(replay.is_ok() || machine.has_overflowed());
        if replay.is_err() {
            self.stopped.get_or_insert(Stop::TooLarge);
        }
        Some((tree, replay.ok()?))
    }

    pub fn next_reading(&mut self) -> Option<Reading> {
        let (tree, replay) = self.next_replay()?;
        let Parser { automaton, machine, .. } = self.parser;
        let reading = describe::reading(machine, automaton.grammar, &tree, &replay, &self.words);
        self.unless_stopped(reading)
    }

    /// Only the [`Reading::meaning`] of the next reading.
    pub fn next_meaning(&mut self) -> Option<Option<Meaning>> {
        let (_, replay) = self.next_replay()?;
        let Parser { automaton, machine, .. } = self.parser;
        let node = replay.meaning(machine, automaton.grammar);
        let meaning = node.map(|node| Meaning::at(automaton.grammar, machine, node)).transpose();
        self.unless_stopped(meaning)
    }

    /// The meaning of the next reading, as an input to generation. `None` also without semantics.
    pub fn next_meaning_structure(&mut self) -> Option<Structure> {
        let (_, replay) = self.next_replay()?;
        let Parser { automaton, machine, .. } = self.parser;
        let meaning = replay.meaning(machine, automaton.grammar)?;
        machine.goals.clear();
        machine.freeze(&[meaning]).ok()
    }

    /// The phrases that the words can make, shortest first. Those that look alike are listed once.
    /// It parses again, without ruling out those that lead nowhere.
    pub fn constituents(&mut self) -> Vec<Constituent> {
        const MAX_UNUSED: usize = 20_000;
        let mut meter = self.meter.limited(10 * (MAX_UNUSED + self.parser.chart.size()));
        let used = self.parser.chart.forest().used();
        let mut all: Vec<Constituent> =
            used.into_iter().filter_map(|edge| self.parser.constituent(edge, true)).collect();
        let mut other = Parser::new(self.parser.automaton.grammar);
        // A chart that was stopped still shows the shorter phrases.
        let _ = other.fill(&self.words, self.starts, true, &mut meter);
        all.extend(
            (0..other.chart.size().min(MAX_UNUSED) as u32).filter_map(|edge| other.constituent(edge, false)),
        );
        fn key(phrase: &Constituent) -> (usize, &[usize], &str, &str) {
            (phrase.positions.len(), &phrase.positions, &phrase.category, &phrase.name)
        }
        all.sort_by(|a, b| key(a).cmp(&key(b)));
        all.dedup_by(|a, b| key(a) == key(b));
        all
    }

    /// The entries and rules that are part of some reading.
    pub fn licences(&self) -> Vec<Licence> {
        let parser = &*self.parser;
        let forest = parser.chart.forest();
        let steps = forest
            .used()
            .into_iter()
            .flat_map(|edge| forest.derivations(edge).iter().map(move |way| (edge, way)));
        let steps: rustc_hash::FxHashSet<Step> =
            steps.filter_map(|(edge, way)| parser.step(edge, way)).collect();
        let licences = steps.iter().map(|step| describe::licence(parser.automaton.grammar, step).0);
        let mut licences: Vec<Licence> = licences.filter(|licence| *licence != Licence::Word).collect();
        for step in &steps {
            if let Step::Leaf(leaf) = step {
                let lexical = parser.automaton.grammar.lexicon().steps(leaf.seed);
                licences.extend(lexical.iter().map(|step| Licence::LexicalRule(step.rule)));
            }
        }
        licences.sort_unstable();
        licences.dedup();
        licences
    }
}

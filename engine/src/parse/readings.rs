//! Counts and lists the readings in a filled chart.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::{Chart, Input, Parser};
use crate::forest::{
    Constituent, Count, Forest, Licence, Meaning, Part, Ranking, Reading, Refinement, Replay, Step, Tree,
    Trees, describe,
};
use crate::grammar::Start;
use crate::support::{Meter, Stop};
use crate::unification::Structure;

/// The readings of one sentence. They are counted at once, and unpacked only on demand, unless each must be
/// verified.
pub struct Parse<'p, 'g> {
    parser: &'p mut Parser<'g>,
    input: Input,
    starts: &'p [Start],
    /// The readings, if the chart has other trees too.
    part: Option<Part>,
    /// Whether some of these may still fail once nothing is left out of their signs.
    must_verify: bool,
    /// A hash of each derivation that has been verified. One that fits several starts counts once.
    verified: FxHashSet<u64>,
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

fn readings<'a>(chart: &'a Chart, part: &'a Option<Part>) -> &'a Forest {
    part.as_ref().map_or(chart.forest(), |part| &part.forest)
}

impl<'p, 'g> Parse<'p, 'g> {
    /// The parser has just filled its chart for this input.
    pub(super) fn new(
        parser: &'p mut Parser<'g>,
        input: Input,
        starts: &'p [Start],
        stopped: Option<Stop>,
        meter: Meter,
    ) -> Self {
        let selected =
            input.derivation.as_ref().map(|tree| tree.select(parser.chart.forest(), &parser.automaton));
        let (verified, order, count) = (FxHashSet::default(), Order::Undecided, 0.into());
        let mut parse = Parse {
            parser,
            input,
            starts,
            part: selected,
            must_verify: false,
            verified,
            count,
            stopped,
            meter,
            order,
        };
        parse.count_readings();
        parse
    }

    fn count_readings(&mut self) {
        if !self.parser.automaton.grammar.restrictor.is_empty() {
            self.refine();
        }
        self.count = readings(&self.parser.chart, &self.part).count();
        if self.must_verify {
            self.count = std::iter::from_fn(|| self.next_verified()).count().into();
            self.rewind();
        }
    }

    fn refine(&mut self) {
        let Parser { chart, automaton, whole_signs, .. } = self.parser;
        let forest = readings(chart, &self.part);
        let refinement = Refinement::of(forest, automaton, self.starts, whole_signs, &mut self.meter);
        let Refinement { part, needs_replay } = self.unless_stopped(refinement).unwrap_or_default();
        self.must_verify = needs_replay;
        self.part = Some(if let Some(whole) = &self.part { part.within(whole) } else { part });
    }

    pub fn words(&self) -> &[String] {
        &self.input.words
    }

    /// The positions of the words that are in no literal and that no lexical rule makes.
    pub fn unknown_words(&self) -> Vec<usize> {
        self.input.unknown_words(self.parser.automaton.grammar)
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
        self.verified.clear();
    }

    pub(crate) fn next_tree(&mut self) -> Option<Tree> {
        let (forest, automaton) = (readings(&self.parser.chart, &self.part), &self.parser.automaton);
        let tree = match &mut self.order {
            Order::AsFound(trees) => trees.next(forest, automaton)?,
            Order::BestFirst(ranking) => ranking.next(forest, automaton, &mut self.meter)?,
            Order::Undecided => {
                let is_ranked = automaton.grammar.has_weights() && !forest.roots.is_empty();
                let ranking =
                    if is_ranked { Ranking::new(forest, automaton, &mut self.meter) } else { Ok(None) };
                let trees = if self.count.is_infinite() { Trees::in_rounds() } else { Trees::default() };
                self.order = self.unless_stopped(ranking)?.map_or(Order::AsFound(trees), Order::BestFirst);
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

    /// The next tree that does not fail, unified in full.
    fn next_verified(&mut self) -> Option<(Tree, Replay)> {
        loop {
            let (tree, must_verify) = (self.next_tree()?, self.must_verify);
            let phrases = &tree.0[..tree.0.len() - 1];
            let hash = must_verify.then(|| BuildHasherDefault::<DefaultHasher>::default().hash_one(phrases));
            if hash.is_some_and(|hash| self.verified.contains(&hash)) {
                continue;
            }
            let Parser { automaton, unifier, .. } = self.parser;
            Replay::prepare(unifier, &tree);
            if let Ok(replay) = Replay::run(unifier, automaton.grammar, self.starts, &tree)
                && (!must_verify || automaton.grammar.allows_idioms(unifier, replay.root()))
            {
                self.verified.extend(hash);
                return Some((tree, replay));
            }
            // Where the forest has vouched for the tree, only its size can fail it.
            debug_assert!(must_verify || unifier.has_overflowed());
            if unifier.has_overflowed() || !must_verify {
                return self.unless_stopped(Err(Stop::TooLarge));
            }
        }
    }

    fn next_replay(&mut self) -> Option<(Tree, Replay)> {
        let (tree, replay) = self.next_verified()?;
        let Parser { automaton, unifier, .. } = self.parser;
        if let Some(layout) = automaton.grammar.lexical_phases.as_ref().and_then(|it| it.tokens.as_ref()) {
            replay.locate_tokens(unifier, layout, &tree, &self.input.spans);
        }
        Some((tree, replay))
    }

    pub fn next_reading(&mut self) -> Option<Reading> {
        let (tree, replay) = self.next_replay()?;
        let Parser { automaton, unifier, .. } = self.parser;
        let reading = describe::reading(unifier, automaton.grammar, &tree, &replay, &self.input.words);
        self.unless_stopped(reading)
    }

    /// Only the [`Reading::meaning`] of the next reading.
    pub fn next_meaning(&mut self) -> Option<Option<Meaning>> {
        let (_, replay) = self.next_replay()?;
        let Parser { automaton, unifier, .. } = self.parser;
        let meaning = Meaning::of_derivation(automaton.grammar, unifier, &replay);
        self.unless_stopped(meaning)
    }

    /// The meaning of the next reading, as an input to generation. `None` also without semantics.
    pub fn next_meaning_structure(&mut self) -> Option<Structure> {
        let (_, replay) = self.next_replay()?;
        let Parser { automaton, unifier, .. } = self.parser;
        let meaning = replay.meaning(unifier, automaton.grammar)?;
        unifier.goals.clear();
        unifier.freeze(&[meaning]).ok()
    }

    /// The phrases that the words can make, shortest first. Those that look alike are listed once.
    /// It parses again, without ruling out those that lead nowhere.
    pub fn constituents(&mut self) -> Vec<Constituent> {
        const MAX_UNUSED: usize = 20_000;
        if self.parser.automaton.packs_loosely {
            let (mut parser, mut meter) =
                (Parser::detailed(self.parser.automaton.grammar), self.meter.clone());
            meter.release();
            return parser.parse_input(self.input.clone(), None, self.starts, meter).constituents();
        }
        let mut meter = self.meter.limited(10 * (MAX_UNUSED + self.parser.chart.size()));
        let used = readings(&self.parser.chart, &self.part).used();
        let used: Vec<u32> = used.into_iter().map(|edge| self.in_chart(edge)).collect();
        let mut all: Vec<Constituent> =
            used.into_iter().filter_map(|edge| self.parser.constituent(edge, true)).collect();
        let mut other = Parser::detailed(self.parser.automaton.grammar);
        // A chart that was stopped still shows the shorter phrases.
        let _ = other.fill(&self.input, self.starts, true, &mut meter);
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

    fn in_chart(&self, edge: u32) -> u32 {
        self.part.as_ref().map_or(edge, |part| part.sources[edge as usize])
    }

    /// The entries and rules that are part of some reading.
    pub fn licences(&self) -> Vec<Licence> {
        let parser = &*self.parser;
        let forest = readings(&parser.chart, &self.part);
        let steps = forest
            .used()
            .into_iter()
            .flat_map(|edge| forest.derivations(edge).iter().map(move |way| (edge, way)));
        let steps: FxHashSet<Step> =
            steps.filter_map(|(edge, way)| parser.step(self.in_chart(edge), way)).collect();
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

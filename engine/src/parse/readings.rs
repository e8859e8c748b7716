//! Counts and lists the readings in a filled chart.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::{Input, Parser};
use crate::forest::{
    Constituent, Count, Licence, Meaning, Ranking, Reading, Replay, Step, Tree, Trees, describe,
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
    /// With a restrictor, a hash of each derivation that has been listed. One that fits several starts counts once.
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

impl<'p, 'g> Parse<'p, 'g> {
    /// The parser has just filled its chart for this input.
    pub(super) fn new(
        parser: &'p mut Parser<'g>,
        input: Input,
        starts: &'p [Start],
        stopped: Option<Stop>,
        meter: Meter,
    ) -> Self {
        let mut parse = Parse {
            count: parser.chart.forest().count(),
            parser,
            input,
            verified: FxHashSet::default(),
            starts,
            stopped,
            meter,
            order: Order::Undecided,
        };
        if parse.must_verify() {
            parse.count = std::iter::from_fn(|| parse.next_replay()).count().into();
            parse.rewind();
        }
        parse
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

    /// Whether the chart may hold derivations that fail once nothing is left out of their signs.
    fn must_verify(&self) -> bool {
        !self.parser.automaton.grammar.restrictor.is_empty()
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

    fn next_verified(&mut self) -> Option<(Tree, Replay)> {
        loop {
            let tree = self.next_tree()?;
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&tree.0[..tree.0.len() - 1]);
            if self.verified.contains(&hash) {
                continue;
            }
            let Parser { automaton, unifier, .. } = self.parser;
            Replay::prepare(unifier, &tree);
            if let Ok(replay) = Replay::run(unifier, automaton.grammar, self.starts, &tree) {
                if let Some(layout) =
                    automaton.grammar.lexical_phases.as_ref().and_then(|it| it.tokens.as_ref())
                {
                    replay.locate_tokens(unifier, layout, &tree, &self.input.spans);
                }
                self.verified.insert(hash);
                return Some((tree, replay));
            }
            if unifier.has_overflowed() {
                return self.unless_stopped(Err(Stop::TooLarge));
            }
        }
    }

    fn next_replay(&mut self) -> Option<(Tree, Replay)> {
        if self.must_verify() {
            return self.next_verified();
        }
        let tree = self.next_tree()?;
        let Parser { automaton, unifier, .. } = self.parser;
        Replay::prepare(unifier, &tree);
        let replay = Replay::run(unifier, automaton.grammar, self.starts, &tree);
        // The chart has vouched for the derivation, so only its size can fail it.
        debug_assert!(replay.is_ok() || unifier.has_overflowed());
        if replay.is_err() {
            self.stopped.get_or_insert(Stop::TooLarge);
        }
        Some((tree, replay.ok()?))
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
        let mut meter = self.meter.limited(10 * (MAX_UNUSED + self.parser.chart.size()));
        let used = self.parser.chart.forest().used();
        let mut all: Vec<Constituent> =
            used.into_iter().filter_map(|edge| self.parser.constituent(edge, true)).collect();
        let mut other = Parser::new(self.parser.automaton.grammar);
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

    /// The entries and rules that are part of some reading.
    pub fn licences(&self) -> Vec<Licence> {
        let parser = &*self.parser;
        let forest = parser.chart.forest();
        let steps = forest
            .used()
            .into_iter()
            .flat_map(|edge| forest.derivations(edge).iter().map(move |way| (edge, way)));
        let steps: FxHashSet<Step> = steps.filter_map(|(edge, way)| parser.step(edge, way)).collect();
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

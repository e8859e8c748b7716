//! Parses changed versions of the sentence, and counts the work.

use super::{Blame, Cause, CauseKind, NearMiss, Rank};
use crate::forest::{Replay, Tree, Trees};
use crate::grammar::{Leaf, Start};
use crate::parse::{Chart, Parser, Task, Wildcard, look_up, occurrences};
use crate::positions::Wide;
use crate::rules::{Automaton, Guide, Leniency, PreparedGrammar};
use crate::support::{Budget, MAX_WORDS, Meter, Stop};
use crate::unification::{Origin, Strings, Unifier};

/// How many derivations are tried in full before a chart that leaves features out is taken to have no reading.
const MAX_VERIFIED: usize = 12;

pub(super) struct Diagnosis<'g> {
    pub grammar: &'g PreparedGrammar,
    pub starts: &'g [Start],
    pub blame: Blame,
    pub words: Vec<String>,
    pub leaves: Vec<Leaf>,
    pub parser: Parser<'g>,
    pub unifier: Unifier<'g>,
    pub meter: Meter,
    pub causes: Vec<(Rank, Cause)>,
    pub near_misses: Vec<NearMiss>,
    /// In edges: what the sentence's own parse took, what all trials have taken, and what is left for the
    /// present kind of change.
    pub own_work: usize,
    pub work: usize,
    pub room: usize,
    /// Whether the present kind of change has left out a trial, or ended one early.
    pub has_given_up: bool,
    /// The best rank of each kind that has.
    pub cut_short: Vec<Rank>,
}

/// What a parser has done so far, in edges.
fn work(automaton: &Automaton) -> usize {
    let per_unification = if automaton.grammar.signature.is_open() { 20 } else { 4 };
    let done = &automaton.statistics;
    (done.edges + done.steps / 8 + done.unifications * per_unification) as usize
}

impl<'g> Diagnosis<'g> {
    pub fn new(grammar: &'g PreparedGrammar, starts: &'g [Start], blame: Blame, budget: &Budget) -> Self {
        Diagnosis {
            grammar,
            starts,
            blame,
            words: Vec::new(),
            leaves: Vec::new(),
            parser: Parser::detailed(grammar),
            unifier: grammar.unifier_for(Strings::Exact),
            meter: Meter::new(budget),
            causes: Vec::new(),
            near_misses: Vec::new(),
            own_work: 0,
            work: 0,
            room: 0,
            has_given_up: false,
            cut_short: Vec::new(),
        }
    }

    /// The parser has just failed on the sentence.
    pub fn begin(&mut self, sentence: &str) -> Result<(), Stop> {
        self.own_work = work(&self.parser.automaton);
        let mut meter = self.meter.limited(usize::MAX);
        self.leaves = match &self.grammar.lexical_phases {
            Some(phases) => look_up(self.grammar, phases, sentence, &mut meter)?.1,
            None => occurrences(self.grammar, &self.words, None, &mut meter)?,
        };
        Ok(())
    }

    /// The words at these positions. The first of the sentence keeps its lower-case reading when it moves.
    pub fn picked(&self, positions: impl IntoIterator<Item = usize>) -> Vec<String> {
        let keeps_case = self.grammar.lexical_phases.is_some();
        let word = |position: usize| match &self.words[position] {
            word if position == 0 && !keeps_case && !self.grammar.knows_word(word, false) => {
                self.grammar.lexicon().lower_case_form(word).unwrap_or_else(|| word.clone())
            }
            word => word.clone(),
        };
        positions.into_iter().map(word).collect()
    }

    /// Only time ends the whole search. Any other limit just ends the trial.
    pub fn unless_given_up<T>(&mut self, result: Result<T, Stop>) -> Result<Option<T>, Stop> {
        match result {
            Err(stop @ (Stop::Time(_) | Stop::Cancelled)) => Err(stop),
            result => {
                self.has_given_up |= result.is_err();
                Ok(result.ok())
            }
        }
    }

    pub fn spend(&mut self, work: usize) {
        self.work += work;
        self.room = self.room.saturating_sub(work);
    }

    /// Whether another trial can be afforded.
    pub fn has_room(&mut self) -> bool {
        self.has_given_up |= self.room == 0;
        self.room > 0
    }

    /// `None` if the words cannot have a reading, or there is no room for the trial.
    pub fn leaves_of(&mut self, words: &[String], gap: Option<Wildcard>) -> Result<Option<Vec<Leaf>>, Stop> {
        if words.len() > MAX_WORDS || !self.has_room() {
            return Ok(None);
        }
        self.spend(words.len());
        let (grammar, mut meter) = (self.grammar, self.meter.limited(usize::MAX));
        let Some(phases) = &grammar.lexical_phases else {
            return self.unless_given_up(occurrences(grammar, words, gap, &mut meter));
        };
        self.spend(words.len() * (10 + phases.token_mapping.len()));
        let found = self.unless_given_up(look_up(grammar, phases, &words.join(" "), &mut meter))?;
        let is_whole = |(own, leaves): &(Vec<String>, Vec<Leaf>)| {
            let covered = leaves.iter().fold(Wide::EMPTY, |all, leaf| all | leaf.cover(grammar.lexicon()));
            own.len() == words.len() && covered.len() == words.len()
        };
        Ok(found.filter(is_whole).map(|(_, leaves)| leaves))
    }

    /// Fills a chart, and tells whether it holds a whole derivation.
    pub fn fill(
        &mut self,
        (chart, automaton): (&mut Chart, &mut Automaton),
        (length, leaves): (usize, &[Leaf]),
        starts: &[Start],
    ) -> Result<bool, Stop> {
        let before = work(automaton);
        let result = fill(chart, automaton, (length, leaves), starts, &self.meter.limited(self.room));
        self.spend(work(automaton) - before);
        self.unless_given_up(result)?;
        Ok(!chart.forest().roots.is_empty())
    }

    /// The same with the diagnosis's own parser.
    pub fn fill_own(&mut self, length: usize, leaves: &[Leaf], starts: &[Start]) -> Result<bool, Stop> {
        let Parser { chart, automaton, .. } = &mut self.parser;
        let before = work(automaton);
        let result = fill(chart, automaton, (length, leaves), starts, &self.meter.limited(self.room));
        self.spend(work(&self.parser.automaton) - before);
        self.unless_given_up(result)?;
        Ok(!self.parser.chart.forest().roots.is_empty())
    }

    /// Whether these words have a reading. The parser's chart then holds it.
    pub fn parses(&mut self, words: &[String], gap: Option<Wildcard>) -> Result<bool, Stop> {
        let Some(leaves) = self.leaves_of(words, gap)? else { return Ok(false) };
        let is_derived = self.fill_own(words.len(), &leaves, self.starts)?;
        if !is_derived || self.grammar.restrictor.is_empty() {
            return Ok(is_derived);
        }
        for tree in some_trees(&self.parser.chart, &self.parser.automaton, MAX_VERIFIED) {
            if self.replay(&tree, 0)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Unifies a derivation in full, and passes over this many clashes.
    pub fn replay(&mut self, tree: &Tree, tolerance: usize) -> Result<Option<Replay>, Stop> {
        self.meter.tick(5000 * tree.0.len())?;
        Replay::prepare(&mut self.unifier, tree);
        self.unifier.tolerance = tolerance;
        let replay = Replay::run(&mut self.unifier, self.grammar, self.starts, tree).ok();
        self.unifier.tolerance = 0;
        Ok(replay)
    }

    pub fn replay_leniently(&mut self, tree: &Tree) -> Result<Option<Replay>, Stop> {
        const MAX_CLASHES: usize = 12;
        self.replay(tree, MAX_CLASHES)
    }

    pub fn report(
        &mut self,
        rank: Rank,
        kind: CauseKind,
        message: String,
        positions: Wide,
        sites: Vec<(Origin, String)>,
    ) {
        self.add(
            rank,
            Cause { kind, message, positions: positions.iter().collect(), sites, values: Vec::new() },
        );
    }

    pub fn add(&mut self, rank: Rank, mut cause: Cause) {
        for site in std::mem::take(&mut cause.sites) {
            if site.0 != Origin::NONE && cause.sites.iter().all(|known| known.0 != site.0) {
                cause.sites.push(site);
            }
        }
        let is_twin = |known: &Cause| {
            !cause.values.is_empty() && (&known.sites, &known.positions) == (&cause.sites, &cause.positions)
        };
        match self.causes.iter_mut().find(|(_, known)| known.message == cause.message || is_twin(known)) {
            Some((known, _)) => *known = rank.min(*known),
            None => self.causes.push((rank, cause)),
        }
    }

    pub fn note(&mut self, near_miss: NearMiss) {
        if self.blame == Blame::Grammar && !self.near_misses.contains(&near_miss) {
            self.near_misses.push(near_miss);
        }
    }
}

fn fill(
    chart: &mut Chart,
    automaton: &mut Automaton,
    (length, leaves): (usize, &[Leaf]),
    starts: &[Start],
    meter: &Meter,
) -> Result<(), Stop> {
    let exhaustive = automaton.guide != Guide::Words || automaton.leniency != Leniency::Strict;
    chart.fill(automaton, &Task { length, leaves, starts, exhaustive, eager: false }, meter)
}

/// At most `most` of a chart's derivations. Consecutive ones differ in one small part only, so if there are
/// more, most are drawn at random, from each root in turn.
pub(super) fn some_trees(chart: &Chart, automaton: &Automaton, most: usize) -> Vec<Tree> {
    let mut walk = Trees::default();
    let mut trees: Vec<Tree> =
        std::iter::from_fn(|| walk.next(chart.forest(), automaton)).take(most).collect();
    if trees.len() == most {
        trees.truncate(most.div_ceil(8));
        let mut random = fastrand::Rng::with_seed(0);
        for &root in chart.forest().roots.iter().cycle().take(most - trees.len()) {
            // Falling back on first derivations ends the descent in a cyclic forest.
            let mut free = 10 * trees[0].0.len();
            let tree = Tree::unpack(chart.forest(), automaton, root, |_, options| {
                free = free.saturating_sub(1);
                if free == 0 { 0 } else { random.usize(..options.len()) }
            });
            if !trees.contains(&tree) {
                trees.push(tree);
            }
        }
    }
    trees
}

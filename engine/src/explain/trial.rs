//! Parses changed versions of the sentence, and names what they contain.

use super::{Cause, CauseKind, Rank};
use crate::forest::{Step, Tree, Trees, describe};
use crate::grammar::{Seed, Start};
use crate::parse::{Chart, Parser, Task, Wildcard, occurrences};
use crate::positions::Wide;
use crate::rules::{Automaton, Guide, Leniency, PreparedGrammar};
use crate::support::{MAX_WORDS, Meter, Stop};
use crate::unification::{Origin, Strings, Unifier};

/// Each kind of trial may build this many edges in all. Edges rather than time, so that the causes
/// found do not depend on the unifier.
const EDGES_FOR_A_SEARCH: usize = 400_000;

pub(super) struct Diagnosis<'g> {
    pub grammar: &'g PreparedGrammar,
    pub starts: &'g [Start],
    pub words: Vec<String>,
    pub parser: Parser<'g>,
    pub unifier: Unifier<'g>,
    pub meter: Meter,
    pub causes: Vec<(Rank, Cause)>,
    /// How many trial parses one kind of change can afford.
    pub trials: usize,
}

impl<'g> Diagnosis<'g> {
    pub fn new(grammar: &'g PreparedGrammar, words: Vec<String>, starts: &'g [Start], meter: Meter) -> Self {
        let (parser, unifier) = (Parser::new(grammar), grammar.unifier_for(Strings::Exact));
        Diagnosis { grammar, starts, words, parser, unifier, meter, causes: Vec::new(), trials: 0 }
    }

    /// Estimates how many trials are affordable, from the size of the sentence's own chart.
    pub fn measure(&mut self) {
        self.trials = (EDGES_FOR_A_SEARCH / (self.parser.chart.size() + 50)).max(self.words.len() + 1);
    }

    /// The words at these positions. The first of the sentence keeps its lower-case reading when it moves.
    pub fn picked(&self, positions: impl IntoIterator<Item = usize>) -> Vec<String> {
        let word = |position: usize| match &self.words[position] {
            word if position == 0 && !self.grammar.knows_word(word, false) => {
                self.grammar.lexicon().lower_case_form(word).unwrap_or_else(|| word.clone())
            }
            word => word.clone(),
        };
        positions.into_iter().map(word).collect()
    }

    /// Whether these words have a reading. The parser's chart then holds it.
    pub fn parses(&mut self, words: &[String], gap: Option<Wildcard>) -> Result<bool, Stop> {
        let Parser { chart, automaton, .. } = &mut self.parser;
        attempt(chart, automaton, (words, gap, None), self.starts, &self.meter)
    }

    pub fn report(
        &mut self,
        rank: Rank,
        kind: CauseKind,
        message: String,
        positions: Wide,
        sites: Vec<(Origin, String)>,
    ) {
        let mut distinct: Vec<(Origin, String)> = Vec::new();
        for site in sites {
            if site.0 != Origin::NONE && distinct.iter().all(|known| known.0 != site.0) {
                distinct.push(site);
            }
        }
        if self.causes.iter().all(|(_, cause)| cause.message != message) {
            self.causes.push((
                rank,
                Cause {
                    kind,
                    message,
                    positions: positions.iter().collect(),
                    sites: distinct,
                    values: Vec::new(),
                },
            ));
        }
    }

    /// Notes the values that clash in the cause which `report` reports, if that is a new one.
    pub fn report_values(&mut self, values: Vec<(String, Origin)>, report: impl FnOnce(&mut Self)) {
        let before = self.causes.len();
        report(self);
        if let Some((_, cause)) = self.causes.get_mut(before) {
            cause.values = values;
        }
    }

    pub fn quote(&self, positions: Wide) -> String {
        format!("\"{}\"", describe::spell(&self.words, positions).join(" "))
    }

    /// Names the entry, rule or start of a branch, and gives its place.
    pub fn name(&self, tree: &Tree, branch: usize) -> (String, Origin) {
        let Some(step) = tree.0.get(branch).map(|branch| &branch.step) else {
            return ("the grammar".into(), Origin::NONE);
        };
        let (_, name, origin) = describe::licence(self.grammar, step);
        match *step {
            Step::Start(start) => {
                ("the start".into(), self.starts.get(start).map_or(origin, |start| start.origin))
            }
            Step::Rule(_) => (format!("rule {name}"), origin),
            Step::Leaf(_) if name.is_empty() => ("a silent entry".into(), origin),
            Step::Leaf(_) => (format!("\"{name}\""), origin),
        }
    }

    /// The leaf at the end of a branch's line of heads.
    pub fn lexical_head(&self, tree: &Tree, mut branch: usize) -> usize {
        while let Step::Rule(_) = tree.0[branch].step {
            branch = tree.0[branch].daughters[tree.0[branch].head];
        }
        branch
    }

    /// The entries of the words at some positions, as sites.
    pub fn entries_of(&self, positions: Wide) -> Vec<(Origin, String)> {
        let words = self.picked(positions.iter());
        self.entry_sites(words.iter().flat_map(|word| self.grammar.lexicon().entries_of(word)))
    }
}

/// Fills a chart for some words, perhaps with a gap or one further seed, and tells whether it holds
/// a reading. A trial that grows too large is given up; only time ends the whole search.
pub(super) fn attempt(
    chart: &mut Chart,
    automaton: &mut Automaton,
    (words, gap, further): (&[String], Option<Wildcard>, Option<Seed>),
    starts: &[Start],
    meter: &Meter,
) -> Result<bool, Stop> {
    if words.len() > MAX_WORDS {
        return Ok(false);
    }
    chart.edges.clear();
    let mut meter = meter.limited(EDGES_FOR_A_SEARCH);
    let result = occurrences(automaton.grammar, words, gap, &mut meter).and_then(|mut leaves| {
        leaves.extend(further.map(|seed| crate::grammar::Leaf { seed, starts: Default::default() }));
        let exhaustive = automaton.guide != Guide::Words || automaton.leniency != Leniency::Strict;
        chart.fill(
            automaton,
            &Task { length: words.len(), leaves: &leaves, starts, exhaustive, eager: false },
            &meter,
        )
    });
    match result {
        Err(stop @ (Stop::Time(_) | Stop::Cancelled)) => Err(stop),
        _ => Ok(!chart.forest().roots.is_empty()),
    }
}

/// At most `most` of a chart's derivations. Consecutive ones differ in one small part only, so if there are
/// more, most are drawn at random.
pub(super) fn some_trees(chart: &Chart, automaton: &Automaton, most: usize) -> Vec<Tree> {
    let mut walk = Trees::default();
    let mut trees: Vec<Tree> =
        std::iter::from_fn(|| walk.next(chart.forest(), automaton)).take(most).collect();
    if trees.len() == most {
        trees.truncate(most.div_ceil(4));
        let mut random = fastrand::Rng::with_seed(0);
        for _ in trees.len()..most {
            let root = chart.forest().roots[random.usize(..chart.forest().roots.len())];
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

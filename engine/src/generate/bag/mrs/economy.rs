//! Keeps words without meaning and punctuation from swamping the chart.
//!
//! A large grammar has hundreds of such words, which combine with each other, and some of which could stand anywhere.
//! Its trigger rules would choose among them. Without those, a first chart serves as a survey: it leaves punctuation
//! open, and joins no two phrases that both lack meaning. The real chart then has only the entries that the survey
//! has used in a sentence.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{MrsBag, MrsInput, punctuation};
use crate::generate::bag::BagChart;
use crate::grammar::{GenerationSettings, Rule, Start};
use crate::rules::State;
use crate::support::{Meter, Stop};
use crate::types::Feature;
use crate::unification::{Cell, Node, Structure};

/// With more entries than this that have neither predications nor trigger rules, they are used sparingly.
const FEW_EMPTY_ENTRIES: usize = 40;

/// The most punctuation marks that a sentence is given besides its last. Each multiplies the size of the chart.
const MOST_MARKS: u8 = 2;

/// What one chart may use.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// `None` for all.
    pub entries: Option<FxHashSet<usize>>,
    /// Words get no punctuation affixes, and pass for having any.
    pub is_survey: bool,
    /// How many punctuation marks a sentence may have besides its last.
    pub most_marks: u8,
    /// Whether a phrase without predications must be selected, or be a head of its own kind. So it is no interjection.
    pub bars_adjuncts: bool,
    /// Whether two phrases without predications are kept from joining.
    pub bars_empty_phrases: bool,
}

impl<'g> MrsInput<'g> {
    /// The first chart that has a derivation, or else the one that shows best why there is none.
    pub fn chart(&self, starts: &[Start], meter: &mut Meter) -> (BagChart<'g>, Option<Stop>) {
        let mut first_fruitful = |scopes: &[Scope]| {
            let mut scopes = scopes.iter();
            loop {
                let scope = scopes.next().cloned().unwrap_or_default();
                meter.release();
                let mut bag = MrsBag::new(self, scope);
                let (chart, stopped) = BagChart::build(self.grammar, &mut bag, starts, meter);
                let stopped = stopped.or(bag.words.is_cut.get().then_some(Stop::Forms));
                let is_settled =
                    stopped.is_some() || !chart.forest.roots.is_empty() || bag.unexpressed.is_some();
                if is_settled || scopes.len() == 0 {
                    return (chart, stopped);
                }
            }
        };
        let (is_sparing, has_marks) = (self.has_many_empty_entries(), self.has_punctuation());
        let mut scope = Scope { bars_adjuncts: is_sparing, ..Scope::default() };
        if is_sparing || has_marks {
            let survey = Scope { is_survey: true, most_marks: 1, ..scope.clone() };
            let surveys = [Scope { bars_empty_phrases: true, ..survey.clone() }, survey];
            let (survey, stopped) =
                first_fruitful(&surveys[usize::from(!is_sparing || self.round.joins_empty_phrases)..]);
            if survey.forest.roots.is_empty() {
                return (survey, stopped);
            }
            let leaves = survey.forest.leaves.iter();
            scope.entries =
                Some(leaves.filter_map(|leaf| self.grammar.lexicon().source(leaf.seed)).collect());
        }
        let marks = 0..=if has_marks { MOST_MARKS } else { 0 };
        first_fruitful(&Vec::from_iter(marks.map(|most_marks| Scope { most_marks, ..scope.clone() })))
    }

    /// The names and forms of the entries that seem to have no predications and are not ignored.
    fn empty_entries(&self) -> impl Iterator<Item = (String, &str)> {
        let entries = self.grammar.entries.iter().zip(&self.grammar.predicates().entries);
        let empty = entries.filter(|(_, keys)| keys.is_empty()).map(|(entry, _)| entry);
        empty
            .map(|entry| (entry.name.as_deref().unwrap_or_default().to_lowercase(), entry.form.as_str()))
            .filter(|(name, _)| !self.ignores(name))
    }

    pub(super) fn has_many_empty_entries(&self) -> bool {
        let triggered: FxHashSet<&String> =
            self.settings.triggers.iter().map(|trigger| &trigger.entry).collect();
        self.empty_entries().filter(|(name, _)| !triggered.contains(name)).count() > FEW_EMPTY_ENTRIES
    }

    fn has_punctuation(&self) -> bool {
        self.punctuation_rules().next().is_some()
            || self.empty_entries().any(|it| punctuation::is_punctuation(it.1))
    }
}

/// What the daughters of a rule are to its mother.
pub(super) struct Functions {
    head_path: Vec<Feature>,
    head: usize,
    /// For each daughter, whether it is neither the head nor selected by it.
    pub is_adjunct: Vec<bool>,
}

impl Functions {
    /// `None` if the mother has its `HEAD` from no daughter.
    pub fn of(rule: &Rule, settings: &GenerationSettings) -> Option<Functions> {
        let (structure, feature) = (&*rule.structure, settings.head?);
        let (value, head_path) = walk(structure, structure.root(0)).find_map(|(node, path)| {
            Some((structure.get(node, feature)?, [&path[..], &[feature]].concat()))
        })?;
        let daughters: Vec<Node> = (1..=rule.words.len()).map(|root| structure.root(root)).collect();
        let head = daughters.iter().position(|&sign| structure.follow(sign, &head_path) == Some(value))?;
        let in_head: FxHashSet<Node> = walk(structure, daughters[head]).map(|(node, _)| node).collect();
        let is_adjunct = |&sign: &Node| {
            let parts =
                (0..=settings.meaning.len()).map(|end| structure.follow(sign, &settings.meaning[..end]));
            parts.flatten().all(|part| !in_head.contains(&part))
        };
        Some(Functions { head_path, head, is_adjunct: daughters.iter().map(is_adjunct).collect() })
    }

    /// Whether the head that a state has found only passes on the `HEAD` of its sister, as "both" does.
    pub fn has_marker(&self, state: &State) -> bool {
        let [own, wanted] =
            [0, 1].map(|root| state.structure.follow(state.structure.root(root), &self.head_path));
        own.is_some() && own == wanted && !state.progress.open.contains(&(self.head as u32))
    }
}

/// Each value within one, with a shortest path to it, the nearest first.
fn walk(structure: &Structure, start: Node) -> impl Iterator<Item = (Node, Vec<Feature>)> {
    let (mut open, mut seen) = (VecDeque::from([(start, Vec::new())]), FxHashSet::default());
    std::iter::from_fn(move || {
        let (node, path) = open.pop_front()?;
        if let Cell::Typed(_, features) = structure.cell(node) {
            let links = structure.links[features.range()].iter().filter(|link| seen.insert(link.node));
            open.extend(links.map(|link| (link.node, [&path[..], &[Feature(link.key)]].concat())));
        }
        Some((node, path))
    })
}

//! Holds back the seeds that no goal wants, and the heads whose phrases no goal wants.

use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::PlacedEdge;
use crate::filter::QuickVector;
use crate::rules::Automaton;

#[derive(Default)]
pub(super) struct Prediction {
    /// The bundles that have been goals.
    goals: FxHashSet<u32>,
    /// What these goals want, narrowed to what some rule can make.
    phrases: Vec<QuickVector>,
    /// Each leaf with its category.
    seeds: Vec<(u32, u32)>,
    /// By category: `None` once it may head a rule, and until then the edges that wait for that.
    heads: FxHashMap<u32, Option<Vec<PlacedEdge>>>,
    /// The categories in `heads` whose edges still wait.
    unwanted: Vec<u32>,
}

/// The seeds and heads that a new goal releases.
#[derive(Default)]
pub(super) struct Predicted {
    pub leaves: Vec<u32>,
    /// Each category with its edges.
    pub heads: Vec<(u32, Vec<PlacedEdge>)>,
}

impl Prediction {
    pub fn hold_seed(&mut self, leaf: u32, category: u32) {
        self.seeds.push((leaf, category));
    }

    /// Whether these edges may start rules now. If not, they are held.
    pub fn admits_heads(&mut self, edges: &[PlacedEdge], category: u32, automaton: &Automaton) -> bool {
        let waiting = self.heads.entry(category).or_insert_with(|| {
            let is_wanted = self.phrases.iter().any(|goal| predicts(automaton, goal, category));
            self.unwanted.extend((!is_wanted).then_some(category));
            (!is_wanted).then(Vec::new)
        });
        waiting.as_mut().map(|waiting| waiting.extend_from_slice(edges)).is_none()
    }

    /// Releases the seeds and heads that agree on the `head` paths with a daughter that this bundle wants.
    pub fn predict(&mut self, bundle: u32, automaton: &Automaton) -> Predicted {
        let mut predicted = Predicted::default();
        if !self.goals.insert(bundle) {
            return predicted;
        }
        let (tables, goal) = (automaton.tables, &automaton.bundles[bundle].vector);
        let seeds = self.seeds.extract_if(.., |&mut (_, category)| predicts(automaton, goal, category));
        predicted.leaves.extend(seeds.map(|(leaf, _)| leaf));
        let phrase = tables.quick_check.narrowed(goal, &tables.mothers);
        if let Some(phrase) = phrase.filter(|phrase| !self.phrases.contains(phrase)) {
            for category in
                self.unwanted.extract_if(.., |&mut category| predicts(automaton, &phrase, category))
            {
                let edges = self.heads.insert(category, None).flatten().unwrap_or_default();
                predicted.heads.push((category, edges));
            }
            self.phrases.push(phrase);
        }
        predicted
    }
}

fn predicts(automaton: &Automaton, goal: &QuickVector, category: u32) -> bool {
    automaton.tables.quick_check.predicts(goal, &automaton.categories[category].vector)
}

//! A grammar for one sentence, in which each word also has a copy that says nothing of its case, number and the
//! like. The copies have a lower weight, so the best derivations are those that need the fewest.
//!
//! The ordinary parser runs it, with all its filters. That is much cheaper than letting every unification pass a
//! clash, and any number of words can be wrong.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Step, Tree, describe};
use crate::grammar::{Entry, Grammar, Leaf, Rule, Seed};
use crate::rules::PreparedGrammar;
use crate::types::{Feature, Type, ValueType};
use crate::unification::{Node, Structure, Unifier, View};

const WEIGHT_OF_COPY: f64 = 0.5;

pub(super) struct Loosened {
    pub grammar: PreparedGrammar,
    /// For each entry and each rule, what it is or is a copy of in the real grammar.
    seeds: Vec<Seed>,
    rules: Vec<usize>,
}

/// Visits each value below the roots once, with its features.
fn walk(unifier: &Unifier, roots: &[Node], mut visit: impl FnMut(Node, &[(Feature, Node)])) {
    let (mut open, mut seen) = (roots.to_vec(), FxHashSet::default());
    while let Some(node) = open.pop() {
        match unifier.view(node) {
            _ if !seen.insert(unifier.resolve(node)) => {}
            View::Typed(_, features) => {
                visit(node, &features);
                open.extend(features.iter().map(|&(_, value)| value));
            }
            View::Cons(first, rest) => open.extend([first, rest]),
            _ => {}
        }
    }
}

/// How the words of a sentence and the rules use one feature.
#[derive(Default)]
struct Use {
    /// Its values in words and unary rules, and in the other rules and the starts.
    given: Vec<Type>,
    demanded: Vec<Type>,
    /// The number of those other rules that demand a value.
    demands: usize,
    is_complex: bool,
}

/// The features in which the words could disagree. Each set includes the one before it, and adds features that
/// more rules depend on.
pub(super) fn agreement_features(grammar: &PreparedGrammar, leaves: &[Leaf]) -> Vec<Vec<Feature>> {
    let (signature, mut unifier) = (&*grammar.signature, grammar.unifier());
    let mut uses: FxHashMap<Feature, Use> = FxHashMap::default();
    let mut structural: Vec<Feature> = grammar.patterns().flat_map(|pattern| pattern.features()).collect();
    let entries = leaves.iter().filter_map(|leaf| Some((grammar.lexicon().sign(leaf.seed)?, true)));
    let rules = grammar.rules.iter().map(|rule| (rule.structure.clone(), rule.words.len() == 1));
    let starts = grammar.starts.iter().map(|start| (start.structure.clone(), false));
    let mut demanding = 0;
    for (structure, gives) in entries.chain(rules).chain(starts) {
        unifier.begin();
        let (roots, mut demanded) = (unifier.thaw(&structure), FxHashSet::default());
        if gives && !signature.is_open() {
            structural.extend(describe::category_path(&unifier, grammar, roots[0]).last());
        }
        walk(&unifier, &roots, |_, features| {
            for &(feature, value) in features {
                let own = uses.entry(feature).or_default();
                match unifier.view(value) {
                    View::Typed(_, inner) if !inner.is_empty() => own.is_complex = true,
                    View::Typed(ty, _) if signature.value_type(feature) != ValueType::Type(ty) => {
                        own.is_complex |= super::clash::has_members(&unifier, value).is_some();
                        own.demands += usize::from(!gives && demanded.insert(feature));
                        let types = if gives { &mut own.given } else { &mut own.demanded };
                        types.extend((!types.contains(&ty)).then_some(ty));
                    }
                    _ => {}
                }
            }
        });
        demanding += usize::from(!gives);
    }
    uses.retain(|feature, Use { given, demanded, is_complex, .. }| {
        let clashes =
            |&own: &Type| given.iter().chain(&*demanded).any(|&other| signature.meet(own, other).is_none());
        !*is_complex
            && !structural.contains(feature)
            && !grammar.restrictor.contains(feature)
            && given.iter().any(clashes)
    });
    let set = |most: usize| {
        let mut features =
            Vec::from_iter(uses.iter().filter(|(_, it)| it.demands <= most).map(|(&feature, _)| feature));
        features.sort_unstable();
        features
    };
    let mut sets = Vec::from([0, demanding / 3].map(set));
    sets.dedup();
    sets.retain(|set| !set.is_empty());
    sets
}

impl Loosened {
    pub fn new(real: &PreparedGrammar, leaves: &[Leaf], features: &[Feature]) -> Loosened {
        let mut unifier = real.unifier();
        // `None` if the first root has none of the features. Only so many roots are kept.
        let mut loosen = |structure: &Structure, kept: usize| {
            unifier.begin();
            let (roots, mut bearers) = (unifier.thaw(structure), Vec::new());
            walk(&unifier, &roots[..1], |node, own| {
                let says_something = |&(feature, value): &(Feature, Node)| {
                    let declared = real.signature.value_type(feature);
                    features.contains(&feature)
                        && unifier.type_of(value).map(ValueType::Type) != Some(declared)
                };
                bearers.push((node, own.iter().any(says_something)));
            });
            bearers.iter().for_each(|&(node, _)| unifier.remove_features(node, features));
            let is_changed = bearers.iter().any(|&(_, says_something)| says_something);
            is_changed.then(|| unifier.freeze(&roots[..kept.min(roots.len())]).ok().map(Arc::new))?
        };

        let mut grammar = Grammar {
            entries: Vec::new(),
            lexical_rules: Vec::new(),
            lexical_phases: None,
            ..Grammar::clone(real)
        };
        let mut seeds = Vec::new();
        for seed in leaves.iter().map(|leaf| leaf.seed) {
            let Some(entry) = real.lexicon().entry(seed).filter(|_| !seeds.contains(&seed)) else { continue };
            let Some(sign) = real.lexicon().sign(seed) else { continue };
            let copy = loosen(&sign, 1).map(|structure| (structure, WEIGHT_OF_COPY));
            for (structure, weight) in [(sign, 1.0)].into_iter().chain(copy) {
                grammar.entries.push(Arc::new(Entry { structure, weight, ..entry.clone() }));
                seeds.push(seed);
            }
        }
        let mut rules = Vec::from_iter(0..real.rules.len());
        for (index, rule) in real.rules.iter().enumerate() {
            if rule.weight != 1.0 {
                grammar.rules[index] = Arc::new(Rule { weight: 1.0, ..Rule::clone(rule) });
            }
            // Without lexical rules, a unary rule is what gives a word its number.
            let inflects = rule.words.len() == 1 && real.lexical_rules.is_empty();
            if let Some(structure) = inflects.then(|| loosen(&rule.structure, usize::MAX)).flatten() {
                grammar.rules.push(Arc::new(Rule { structure, weight: WEIGHT_OF_COPY, ..Rule::clone(rule) }));
                rules.push(index);
            }
        }
        Loosened { grammar: PreparedGrammar::new(grammar), seeds, rules }
    }

    /// The leaves of this grammar that stand for some of the real one.
    pub fn leaves(&self, real: &[Leaf]) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        for leaf in real {
            leaves.extend(matches!(leaf.seed, Seed::Bare(_)).then(|| leaf.clone()));
            let entries = (0..).zip(&self.seeds).filter(|(_, seed)| **seed == leaf.seed);
            leaves.extend(entries.map(|(index, _)| Leaf { seed: Seed::Entry(index), ..leaf.clone() }));
        }
        leaves
    }

    /// The same derivation with the real entries and rules.
    pub fn real(&self, mut tree: Tree) -> Tree {
        for branch in &mut tree.0 {
            match &mut branch.step {
                Step::Leaf(leaf) => {
                    if let Seed::Entry(index) = leaf.seed {
                        leaf.seed = self.seeds[index as usize];
                    }
                }
                Step::Rule(rule) => *rule = self.rules[*rule],
                Step::Start(_) => {}
            }
        }
        tree
    }
}

//! Finds out what has made a chart too large.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use vorfeld_engine::Feature;

use super::Chart;
use crate::termination::abstraction::{AbstractValue, Abstraction};
use crate::termination::findings::{Overflow, Producer};
use crate::termination::profile::GrammarProfile;

const RULES_NAMED: usize = 3;

impl Chart {
    pub(super) fn overflow(&self, profiles: &GrammarProfile) -> Overflow {
        let context = profiles.context;
        let grouping: FxHashSet<Feature> =
            context.grammar.signature.features().filter(|&it| context.only_groups(it)).collect();
        let mut work = vec![0; profiles.rules.len()];
        self.partials.iter().for_each(|partial| work[partial.rule] += 1);
        let mut values: FxHashMap<Feature, FxHashSet<u64>> = FxHashMap::default();
        for item in &self.items {
            let Producer::Rule(rule) = item.producer else { continue };
            work[rule] += 1;
            // The features that only group others vary at least as much as those do, so they are passed over.
            let abstraction = &item.category.abstraction;
            let (mut open, mut digests) = (vec![abstraction.root()], vec![None; abstraction.values.len()]);
            while let Some(value) = open.pop() {
                let AbstractValue::Typed(_, features) = value else { continue };
                for &(feature, id) in features {
                    if grouping.contains(&feature) {
                        open.push(&abstraction.values[id as usize]);
                    } else {
                        values.entry(feature).or_default().insert(digest(abstraction, id, &mut digests));
                    }
                }
            }
        }
        let most = work.iter().copied().max().unwrap_or(0);
        let mut rules: Vec<usize> = (0..work.len()).filter(|&rule| 4 * work[rule] >= most).collect();
        rules.sort_by_key(|&rule| Reverse(work[rule]));
        rules.truncate(RULES_NAMED);
        let varied =
            values.into_iter().map(|(feature, values)| (values.len(), feature)).filter(|it| it.0 > 1);
        Overflow { rules, feature: varied.max().map(|(_, feature)| feature) }
    }
}

/// Equal for values that are alike but for sharing.
fn digest(abstraction: &Abstraction, id: u32, known: &mut [Option<u64>]) -> u64 {
    if let Some(digest) = known[id as usize] {
        return digest;
    }
    let mut hasher = FxHasher::default();
    let mut part = |id: u32| digest(abstraction, id, known);
    match &abstraction.values[id as usize] {
        AbstractValue::Typed(ty, features) => {
            ty.hash(&mut hasher);
            features.iter().for_each(|&(feature, id)| (feature, part(id)).hash(&mut hasher));
        }
        AbstractValue::Term(functor, arguments) => {
            functor.hash(&mut hasher);
            arguments.iter().for_each(|&id| part(id).hash(&mut hasher));
        }
        AbstractValue::Cons(first, rest) => (part(*first), part(*rest)).hash(&mut hasher),
        constant => constant.hash(&mut hasher),
    }
    *known[id as usize].insert(hasher.finish())
}

//! The weights of rules and words.

use rustc_hash::FxHashMap;

use super::{Category, Production, Word};
use crate::import::Notes;

/// A count, a probability, a fraction or a hexadecimal float. The tag `INF` is none, although Rust would read it.
pub(super) fn read(text: &str) -> Option<f64> {
    let number = |text: &str| text.parse().ok().or_else(|| hexf_parse::parse_hexf64(text, false).ok());
    let weight: f64 = match text.split_once('/') {
        Some((above, below)) => number(above)? / number(below)?,
        None => number(text)?,
    };
    weight.is_finite().then_some(weight)
}

/// A rule or word that is listed twice has the sum of its weights.
pub(super) fn add(sum: &mut Option<f64>, weight: Option<f64>) {
    *sum = sum.zip(weight).map(|(sum, weight)| (sum + weight).min(f64::MAX)).or(*sum).or(weight);
}

/// Turns counts into relative frequencies for each category, as the tools themselves do. Probabilities stay.
pub(super) fn normalize<'a>(productions: &mut [Production<'a>], words: &mut [Word<'a>], notes: &mut Notes) {
    let of_rules = productions.iter_mut().map(|it| (it.mother, &mut it.weight));
    let all = of_rules.chain(words.iter_mut().map(|it| (it.category(), &mut it.weight)));
    let mut weights: Vec<(Category<'_>, &mut f64)> =
        all.filter_map(|(mother, it)| Some((mother, it.as_mut()?))).collect();
    if weights.iter().any(|(_, weight)| **weight < 0.0) {
        notes.add("the weights are dropped, since some are negative, as logarithms are");
        return weights.into_iter().for_each(|(_, weight)| *weight = 1.0);
    }
    if weights.iter().all(|(_, weight)| **weight <= 1.0)
        && weights.iter().any(|(_, weight)| weight.fract() != 0.0)
    {
        return;
    }
    let mut sums: FxHashMap<Category<'_>, f64> = FxHashMap::default();
    weights.iter().for_each(|(mother, weight)| *sums.entry(*mother).or_default() += **weight);
    for (mother, weight) in weights.iter_mut().filter(|(mother, _)| ![0.0, 1.0].contains(&sums[mother])) {
        notes.add("the counts become weights that add up to 1 for each category");
        **weight /= sums[mother];
    }
}

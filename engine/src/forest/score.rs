//! The score of a reading: the product of the weights of its rules and entries.

use std::fmt;

use super::{Step, Tree};
use crate::rules::PreparedGrammar;

/// It is shown with six significant digits. A long sentence can have one too small for an `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// The product as far as an `f64` can hold it.
    product: f64,
    log10: f64,
}

impl Score {
    pub(crate) fn of(grammar: &PreparedGrammar, tree: &Tree) -> Score {
        let weights = || {
            tree.0.iter().map(|branch| match &branch.step {
                Step::Leaf(leaf) => grammar.lexicon().entry(leaf.seed).map_or(1.0, |entry| entry.weight),
                Step::Rule(rule) => grammar.rules[*rule].weight,
                Step::Start(_) => 1.0,
            })
        };
        Score { product: weights().product(), log10: weights().map(f64::log10).sum() }
    }

    /// The nearest finite `f64`.
    pub fn value(self) -> f64 {
        if self.product.is_normal() { self.product } else { 10_f64.powf(self.log10).min(f64::MAX) }
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        if !self.log10.is_finite() || (-4.0..6.0).contains(&self.log10) {
            return write!(f, "{}", rounded(self.value()));
        }
        let exponent = (self.log10 + 1e-7).floor();
        write!(f, "{}e{exponent}", rounded(10_f64.powf(self.log10 - exponent)))
    }
}

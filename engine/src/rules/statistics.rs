//! What parsing has cost, so that a grammar writer can see what is slow.

use std::time::Duration;

/// Summed over all sentences of one [`crate::Parser`].
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub edges: u64,
    /// Those really carried out. Their results are remembered, also across sentences.
    pub unifications: u64,
    /// How often two edges that share no word were tried together.
    pub steps: u64,
    /// Parallel to the grammar's rules, and filled only while profiling.
    pub rules: Vec<RuleStatistics>,
}

#[derive(Clone, Debug, Default)]
pub struct RuleStatistics {
    /// How often the rule made a phrase, packed or new.
    pub edges: u64,
    pub unifications: u64,
    /// Spent on those unifications.
    pub time: Duration,
}

impl Statistics {
    pub(crate) fn new(rules: usize) -> Statistics {
        Statistics { rules: vec![RuleStatistics::default(); rules], ..Statistics::default() }
    }
}

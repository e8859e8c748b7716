//! The table of `parse --stats`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use vorfeld_engine::{Grammar, RuleStatistics, Statistics};

use crate::output::terminal::{BOLD, paint};

/// Sums over the threads and over the alternatives of each rule. The slowest rule comes first.
pub fn table(grammar: &Grammar, threads: &[Statistics]) -> String {
    let mut rules: BTreeMap<&str, RuleStatistics> = BTreeMap::new();
    for (rule, cost) in threads.iter().flat_map(|thread| grammar.rules.iter().zip(&thread.rules)) {
        let sum = rules.entry(&rule.name).or_default();
        sum.edges += cost.edges;
        sum.unifications += cost.unifications;
        sum.time += cost.time;
    }
    let mut rules: Vec<_> =
        rules.into_iter().filter(|(_, cost)| cost.edges + cost.unifications > 0).collect();
    rules.sort_by_key(|(_, cost)| Reverse((cost.time, cost.edges)));
    let mut table =
        paint(BOLD, format!("{:>10} {:>12} {:>10}  rule", "edges", "unifications", "time (ms)")) + "\n";
    for (name, RuleStatistics { edges, unifications, time }) in rules {
        table += &format!("{edges:>10} {unifications:>12} {:>10.2}  {name}\n", time.as_secs_f64() * 1000.0);
    }
    let sum = |count: fn(&Statistics) -> u64| threads.iter().map(count).sum::<u64>();
    let (edges, unifications, steps) =
        (sum(|all| all.edges), sum(|all| all.unifications), sum(|all| all.steps));
    table + &format!("In all: {edges} edges in the chart, {unifications} unifications, {steps} steps.\n")
}

//! Chooses how precise the chart is. Every precision is sound; a greater one only removes false findings.

use super::abstraction::abstractor::{Bounds, Detail};
use super::blame::{Suspects, find_and_blame, local_findings};
use super::chart::{Chart, Precision};
use super::findings::Findings;
use super::profile::GrammarProfile;

/// A grammar with more rules starts with few of them exact, since its categories are likely to be very many.
const MAX_EXACT_RULES: usize = 300;
const MAX_REFINEMENTS: usize = 4;
/// Once some loop makes meanings grow, margins up to this one are told apart.
const GREATEST_MARGIN: i32 = 8;

/// Budgets, in the chart's units of cost. The first attempt gets the small one, since others can follow it.
const SMALL_BUDGET: usize = 1_000_000;
const LARGE_BUDGET: usize = 3_000_000;
const BUDGET_PER_DECLARATION: usize = 3000;

pub(crate) fn prove<'a>(profiles: &'a GrammarProfile<'a, 'a>) -> Findings {
    let attempt =
        |precision: &Precision| Some(find_and_blame(profiles, &Chart::build(profiles, precision).ok()?));
    let first =
        precisions(profiles).into_iter().find_map(|precision| Some((attempt(&precision)?, precision)));
    let Some(((mut findings, mut suspects), mut precision)) = first else {
        return local_findings(profiles, None);
    };
    for _ in 0..MAX_REFINEMENTS {
        let Some(better) = refine(&mut precision, &suspects).then(|| attempt(&precision)).flatten() else {
            break;
        };
        (findings, suspects) = better;
    }
    findings
}

/// Whether there is anything to refine.
fn refine(precision: &mut Precision, suspects: &Suspects) -> bool {
    let mut is_changed = false;
    for (rule, is_exact) in precision.is_exact.iter_mut().enumerate() {
        if !*is_exact && suspects.rules.contains(&rule) {
            (*is_exact, is_changed) = (true, true);
        }
    }
    if suspects.has_growth && precision.detail.greatest_margin < GREATEST_MARGIN {
        (precision.detail.greatest_margin, is_changed) = (GREATEST_MARGIN, true);
    }
    is_changed
}

/// The precisions to try, finest first. None of them cuts the valence lists of an entry.
fn precisions(profiles: &GrammarProfile) -> Vec<Precision> {
    let grammar = profiles.context.grammar;
    let allowance = BUDGET_PER_DECLARATION * (profiles.rules.len() + profiles.classes.len());
    let precision = |depth: usize, slack: usize, is_exact: bool, budget: usize| {
        let lengths = profiles.bounds.lengths.iter().map(|(&feature, &length)| (feature, length + slack));
        let bounds = Some(Bounds { depth, lengths: lengths.collect() });
        Precision {
            detail: Detail { bounds, has_terms: depth > profiles.bounds.depth, greatest_margin: 1 },
            is_exact: profiles.rules.iter().map(|rule| is_exact || rule.is_lexical).collect(),
            budget: budget + allowance,
        }
    };
    let longest_path = grammar.valence_paths.iter().chain(&grammar.semantics_path).map(Vec::len).max();
    // Enough to reach the meaning of an argument.
    let least_depth = 2 * longest_path.unwrap_or(0) + 1;
    let depth = profiles.bounds.depth.max(least_depth);
    let exact =
        (profiles.rules.len() <= MAX_EXACT_RULES).then(|| precision(depth + 3, 1, true, SMALL_BUDGET));
    let coarser =
        [precision(depth + 1, 0, false, LARGE_BUDGET), precision(least_depth, 0, false, LARGE_BUDGET)];
    exact.into_iter().chain(coarser).collect()
}

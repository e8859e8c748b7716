//! Chooses how precise the chart is. Any precision is sound, and more of it only removes false findings.

use super::chart::{Chart, Precision};
use super::judge::{Doubts, first_impression, judge};
use super::outline::{Detail, Extent};
use super::survey::Survey;
use super::verdict::Verdict;

/// A grammar with more rules starts with few of them exact, since its categories are likely to be very many.
const MAX_EXACT_RULES: usize = 300;
const MAX_REFINEMENTS: usize = 4;
/// The gaps between meanings that are told apart once some loop makes meanings grow.
const GREATEST_GAP: i32 = 8;

/// Budgets, in the units of the chart: for an attempt that has a fallback, and for one that has hardly any.
const SMALL_BUDGET: usize = 1_000_000;
const LARGE_BUDGET: usize = 3_000_000;
const BUDGET_PER_DECLARATION: usize = 3000;

pub(super) fn prove<'a>(survey: &'a Survey<'a, 'a>) -> Verdict {
    let attempt = |precision: &Precision| Some(judge(survey, &Chart::build(survey, precision).ok()?));
    let first = precisions(survey).into_iter().find_map(|precision| Some((attempt(&precision)?, precision)));
    let Some(((mut verdict, mut doubts), mut precision)) = first else {
        return first_impression(survey, None);
    };
    for _ in 0..MAX_REFINEMENTS {
        let Some(better) = refine(&mut precision, &doubts).then(|| attempt(&precision)).flatten() else {
            break;
        };
        (verdict, doubts) = better;
    }
    verdict
}

/// Whether there is anything to refine.
fn refine(precision: &mut Precision, doubts: &Doubts) -> bool {
    let mut is_changed = false;
    for (rule, is_exact) in precision.is_exact.iter_mut().enumerate() {
        if !*is_exact && doubts.rules.contains(&rule) {
            (*is_exact, is_changed) = (true, true);
        }
    }
    if doubts.has_growth && precision.detail.greatest_gap < GREATEST_GAP {
        (precision.detail.greatest_gap, is_changed) = (GREATEST_GAP, true);
    }
    is_changed
}

/// From the finest. None of them cuts the valence lists of an entry.
fn precisions(survey: &Survey) -> Vec<Precision> {
    let grammar = survey.context.grammar;
    let allowance = BUDGET_PER_DECLARATION * (survey.rules.len() + survey.classes.len());
    let precision = |depth: usize, margin: usize, is_exact: bool, budget: usize| {
        let lengths = survey.extent.lengths.iter().map(|(&feature, &length)| (feature, length + margin));
        let extent = Some(Extent { depth, lengths: lengths.collect() });
        Precision {
            detail: Detail { extent, has_terms: depth > survey.extent.depth, greatest_gap: 1 },
            is_exact: survey.rules.iter().map(|rule| is_exact || rule.is_lexical).collect(),
            budget: budget + allowance,
        }
    };
    let longest_path = grammar.valence_paths.iter().chain(&grammar.semantics_path).map(Vec::len).max();
    // Enough to reach the meaning of an argument.
    let least_depth = 2 * longest_path.unwrap_or(0) + 1;
    let depth = survey.extent.depth.max(least_depth);
    let exact = (survey.rules.len() <= MAX_EXACT_RULES).then(|| precision(depth + 3, 1, true, SMALL_BUDGET));
    let coarser =
        [precision(depth + 1, 0, false, LARGE_BUDGET), precision(least_depth, 0, false, LARGE_BUDGET)];
    exact.into_iter().chain(coarser).collect()
}

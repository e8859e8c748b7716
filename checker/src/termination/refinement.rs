//! Chooses how precise the chart is. Every precision is sound; a greater one only removes false findings.
//!
//! A first attempt follows all features, which suits most grammars. If that makes too many categories, the
//! proof starts again without the features that hold neither lists nor meanings, such as case and agreement.
//! It then takes back only those that rule out a suspected loop.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, ValueType};

use super::abstraction::abstractor::{Bounds, Detail};
use super::blame::Suspects;
use super::blame::{find_and_blame, local_findings};
use super::chart::{Chart, Precision};
use super::findings::{Findings, Overflow};
use super::profile::GrammarProfile;

/// A grammar with more rules starts with few of them exact, since its categories are likely to be very many.
const MAX_EXACT_RULES: usize = 300;
/// Once some loop makes meanings grow, margins up to this one are told apart.
const GREATEST_MARGIN: i32 = 8;

/// The budgets of one chart, in its units of cost: for the first attempt, and for the others.
const SMALL_BUDGET: usize = 1_000_000;
const LARGE_BUDGET: usize = 3_000_000;
const BUDGET_PER_DECLARATION: usize = 3000;
/// Coarsening and refining each stop when they have cost as much as this many charts that use up their budget.
const REFINEMENT_BUDGETS: usize = 3;

/// What a chart of some precision has shown.
struct Attempt {
    precision: Precision,
    findings: Findings,
    suspects: Suspects,
}

struct Refiner<'a> {
    profiles: &'a GrammarProfile<'a, 'a>,
    /// The cost of all charts so far.
    spent: usize,
}

pub(crate) fn prove<'a>(profiles: &'a GrammarProfile<'a, 'a>) -> Findings {
    let mut refiner = Refiner { profiles, spent: 0 };
    match refiner.first_attempt() {
        Ok(first) => {
            let Attempt { precision, mut findings, .. } = refiner.refine(first);
            findings.omitted = precision.detail.omitted.into_iter().collect();
            findings.omitted.sort_unstable();
            findings
        }
        Err(overflow) => Findings { overflow: Some(overflow), ..local_findings(profiles, None) },
    }
}

impl Refiner<'_> {
    fn attempt(&mut self, precision: &Precision) -> Result<Attempt, Overflow> {
        let mut assumed = Some(1);
        loop {
            let chart = Chart::build(self.profiles, precision, assumed, &mut self.spent)?;
            let (findings, suspects) = find_and_blame(self.profiles, &chart);
            // If generation is refused anyway, a weaker assumption would only add consequences.
            let must_hold = chart.relies_on_control && !findings.refuses_generation();
            match must_hold.then(|| chart.control_margin(&self.profiles.context.grammar.signature)) {
                Some(found) if found < assumed => assumed = found,
                _ => return Ok(Attempt { precision: precision.clone(), findings, suspects }),
            }
        }
    }

    /// Lowers the precision until a chart fits its budget.
    fn first_attempt(&mut self) -> Result<Attempt, Overflow> {
        let (profiles, context) = (self.profiles, self.profiles.context);
        let mut precision = self.finest();
        if let Ok(attempt) = self.attempt(&precision) {
            return Ok(attempt);
        }
        let features = context.grammar.signature.features();
        precision.detail.omitted = features.filter(|&feature| context.is_plain(feature)).collect();
        precision.detail.bounds = Some(Bounds {
            depth: profiles.bounds.depth.max(self.least_depth()) + 1,
            ..profiles.bounds.clone()
        });
        precision.budget = self.budget(LARGE_BUDGET);
        loop {
            let overflow = match self.attempt(&precision) {
                Ok(attempt) => return Ok(attempt),
                Err(overflow) => overflow,
            };
            if context.is_cancelled() || !self.coarsen(&mut precision, overflow.feature) {
                return Err(overflow);
            }
        }
    }

    /// Keeps less of the feature that varies most, or else of all. False if nothing more can be cut.
    fn coarsen(&self, precision: &mut Precision, varied: Option<Feature>) -> bool {
        let (context, least_depth) = (self.profiles.context, self.least_depth());
        let can_go_on = self.spent < REFINEMENT_BUDGETS * precision.budget;
        match (varied, &mut precision.detail.bounds) {
            (Some(list), _)
                if can_go_on && !precision.cut_in_phrases.contains(&list) && context.holds_list(list) =>
            {
                precision.cut_in_phrases.push(list)
            }
            (Some(feature), _) if can_go_on && !context.is_declared_path(feature) => {
                return precision.detail.omitted.insert(feature);
            }
            (_, Some(bounds)) if bounds.depth > least_depth || precision.detail.has_terms => {
                (bounds.depth, precision.detail.has_terms) = (least_depth, false)
            }
            _ => return false,
        }
        true
    }

    fn finest(&self) -> Precision {
        let profiles = self.profiles;
        let is_small = profiles.context.grammar.rules.len() <= MAX_EXACT_RULES;
        let (more_depth, more_members, budget) =
            if is_small { (3, 1, SMALL_BUDGET) } else { (1, 0, LARGE_BUDGET) };
        let lengths =
            profiles.bounds.lengths.iter().map(|(&feature, &length)| (feature, length + more_members));
        let depth = profiles.bounds.depth.max(self.least_depth()) + more_depth;
        Precision {
            detail: Detail { bounds: Some(Bounds { depth, lengths: lengths.collect() }), ..Detail::whole() },
            is_exact: profiles
                .rules
                .iter()
                .map(|rule| is_small || rule.can_feed_itself || rule.lexical.is_some())
                .collect(),
            cut_in_phrases: Vec::new(),
            traces_blame: false,
            budget: self.budget(budget),
        }
    }

    fn budget(&self, base: usize) -> usize {
        base + BUDGET_PER_DECLARATION * (self.profiles.rules.len() + self.profiles.classes.len())
    }

    /// Deep enough to reach the meaning of an argument.
    fn least_depth(&self) -> usize {
        let grammar = self.profiles.context.grammar;
        let longest_path = grammar.valence_paths.iter().chain(&grammar.semantics_path).map(Vec::len).max();
        2 * longest_path.unwrap_or(0) + 1
    }

    /// Raises the precision for as long as there are faults that may not be real.
    fn refine(&mut self, mut best: Attempt) -> Attempt {
        best.precision.budget = self.budget(LARGE_BUDGET);
        let limit = self.spent + REFINEMENT_BUDGETS * best.precision.budget;
        let mut tried = Tried::default();
        while best.findings.faults() > 0 && self.spent < limit && !self.profiles.context.is_cancelled() {
            let Some((precision, must_help)) = self.next_precision(&best, &mut tried) else { break };
            match self.attempt(&precision) {
                Ok(next) if !must_help || next.findings.faults() < best.findings.faults() => {
                    // What did not help alone may help now.
                    tried.alone.clear();
                    best = next;
                }
                _ => {}
            }
        }
        if best.findings.faults() > 0 && self.profiles.has_arguments_to_blame() {
            let budget = 2 * best.precision.budget;
            match self.attempt(&Precision { traces_blame: true, budget, ..best.precision.clone() }) {
                Ok(traced) => best = traced,
                // The rules are blamed then, and it is not known which entries are on their loops.
                Err(_) => best.findings.forget_harmless(),
            }
        }
        best
    }

    /// The next step up, and whether it is a mere guess, which is kept only if it removes a fault.
    fn next_precision(&self, best: &Attempt, tried: &mut Tried) -> Option<(Precision, bool)> {
        let (mut next, suspects) = (best.precision.clone(), &best.suspects);
        let omitted = &best.precision.detail.omitted;
        let is_new = |path: &&Vec<Feature>| {
            path.iter().any(|it| omitted.contains(it)) && tried.paths.insert(path.to_vec())
        };
        if let Some(path) = suspects.clashing_paths(self.profiles).iter().find(is_new) {
            next.detail.omitted.retain(|feature| !path.contains(feature));
            return Some((next, false));
        }
        let mut is_raised = false;
        for &rule in suspects.rules.iter().filter(|&&rule| tried.rules.insert(rule)) {
            (next.is_exact[rule], is_raised) = (true, true);
        }
        if suspects.has_growth && !std::mem::replace(&mut tried.margins, true) {
            (next.detail.greatest_margin, is_raised) = (GREATEST_MARGIN, true);
        }
        if is_raised {
            return Some((next, false));
        }
        let context = self.profiles.context;
        let signature = &context.grammar.signature;
        // A feature with few values multiplies the categories least.
        let cost = |&feature: &Feature| match signature.value_type(feature) {
            ValueType::Type(ty) if !context.only_groups(feature) => (signature.leaves_of(ty).len(), feature),
            _ => (usize::MAX, feature),
        };
        let guess = omitted.iter().copied().filter(|it| !tried.alone.contains(it)).min_by_key(cost)?;
        tried.alone.insert(guess);
        next.detail.omitted.retain(|&feature| feature != guess && !context.can_lead_to(feature, guess));
        Some((next, true))
    }
}

/// The steps up that have been tried.
#[derive(Default)]
struct Tried {
    /// The paths on which the steps of a loop clash.
    paths: FxHashSet<Vec<Feature>>,
    rules: FxHashSet<usize>,
    margins: bool,
    /// The features that were guessed.
    alone: FxHashSet<Feature>,
}

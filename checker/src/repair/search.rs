//! Tries changes, the likeliest first, and judges those that mend a test.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Blame, Budget, Explanation, Parser, Stop};

use super::change::{Effect, Hints, Spot, spots};
use super::dependencies::{Dependencies, unused_names};
use super::evidence::{Finding, Witness, work};
use super::suspicion::{Suspicion, of_declaration};
use super::trial::Bench;
use super::{Change, Example};
use crate::analysis::Analysis;
use crate::compile::Compilation;
use crate::source::{DeclarationKind, Place};

/// The work that the search for one test may do. Its unit is about a microsecond, but work is counted and not
/// timed, so the result is the same on every run unless a time limit ends it.
pub(crate) const EFFORT: usize = 2_500_000;

/// Once a change mends all tests, the search goes on for so many trials in case another does.
const AFTERTHOUGHT: usize = 150;

/// What a parse that reaches a limit is charged, beside the work that it has counted.
const RUNAWAY: usize = 100_000;

/// A grammar that is too large for this many trials is not searched.
const MIN_TRIALS: usize = 20;

/// So many of the other tests are the evidence. A fix is checked against all.
const MAX_WITNESSES: usize = 150;

/// A change is judged by at most so many passing tests and so many failing ones, and given up once it has
/// broken so many.
const MAX_PASSING: usize = 60;
const MAX_FAILING: usize = 10;
const MAX_BROKEN: usize = 3;

/// The number of shorter failing tests whose repairs are tried first.
const MAX_SHORTER: usize = 2;

/// The number of declarations that are reported.
const MAX_REPAIRS: usize = 5;

/// A change that mends a test.
#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub change: Change,
    /// The sentences of tests that it breaks, as far as they were run.
    pub broken: Vec<String>,
    /// How many of the failing tests that were run it mends, and leaves failing. The test itself is among them.
    pub mended: usize,
    pub unmended: usize,
    /// How many tests were run.
    pub tried: usize,
    suspicion: f32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Repairs {
    /// The best change to each of a few declarations, likeliest first.
    pub found: Vec<Repair>,
    /// The most suspect spot of each of a few declarations, whether or not a change there has helped.
    pub suspects: Vec<Place>,
    /// The search ended before it had found a change that breaks no test, or tried them all.
    pub stopped: Option<Stop>,
}

/// Keeps what it has learnt of the tests, so keep one for all the tests of a grammar.
pub(crate) struct Repairer<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) bench: Bench<'a>,
    pub(super) dependencies: Dependencies<'a>,
    pub(super) effort: usize,
    examples: Vec<Example>,
    /// The shortest come first.
    pub(super) witnesses: Option<Arc<[Witness]>>,
    /// The indices of the witnesses, with the last to be broken first.
    order: Vec<usize>,
    known: Vec<(Example, Repairs)>,
}

/// What one search may still spend.
pub(super) struct Purse {
    pub spent: usize,
    pub allowance: usize,
    budget: Budget,
    began: Instant,
}

impl Purse {
    pub fn new(allowance: usize, budget: &Budget) -> Purse {
        Purse { spent: 0, allowance, budget: budget.clone(), began: Instant::now() }
    }

    pub fn interruption(&self) -> Option<Stop> {
        match self.budget.cancel.load(Ordering::Relaxed) {
            true => Some(Stop::Cancelled),
            false => (self.began.elapsed() > self.budget.time).then_some(Stop::Time(self.budget.time)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.spent > self.allowance || self.interruption().is_some()
    }

    /// For one parse, which took this work before the change. A changed grammar may loop.
    pub fn for_parse(&self, work: usize) -> Budget {
        let time = self.budget.time / 8;
        Budget { edges: (30_000 + 40 * work).min(self.budget.edges), time, ..self.budget.clone() }
    }

    pub fn rest(&self) -> Budget {
        Budget { time: self.budget.time.saturating_sub(self.began.elapsed()), ..self.budget.clone() }
    }
}

impl Repair {
    /// The logarithm of how likely it is to undo the slip, but for a constant.
    fn score(&self) -> f32 {
        let unmended = self.unmended as f32 / (self.mended + self.unmended) as f32;
        let failures =
            3.0 * self.broken.len() as f32 + if self.unmended > 0 { 2.0 + 3.0 * unmended } else { 0.0 };
        self.change.likelihood.ln() + 0.5 * self.suspicion.ln() - failures
    }

    fn is_perfect(&self) -> bool {
        self.broken.is_empty() && self.unmended == 0
    }
}

impl<'a> Repairer<'a> {
    /// The examples are the evidence.
    pub fn new(analysis: &'a Analysis, examples: Vec<Example>, effort: usize) -> Self {
        let (bench, dependencies) = (Bench::new(analysis), Dependencies::new(analysis));
        Repairer {
            analysis,
            bench,
            dependencies,
            effort,
            examples,
            witnesses: None,
            order: Vec::new(),
            known: Vec::new(),
        }
    }

    pub(super) fn can_afford(&self, purse: &Purse) -> bool {
        MIN_TRIALS * self.bench.cost(DeclarationKind::Rule) <= purse.allowance
    }

    /// Runs the tests on the grammar as it is, for as long as a quarter of the allowance lasts.
    pub(super) fn witnesses(&mut self, purse: &Purse) -> Arc<[Witness]> {
        if let Some(known) = &self.witnesses {
            return known.clone();
        }
        let mut examples =
            Vec::from_iter(self.examples.iter().step_by(self.examples.len() / MAX_WITNESSES + 1));
        examples.sort_by_key(|example| example.sentence.split_whitespace().count());
        let (mut parser, mut all) = (Parser::new(self.analysis.grammar()), Vec::new());
        for example in examples {
            if work(self.analysis, &parser) > purse.allowance / 4 || purse.interruption().is_some() {
                break;
            }
            let budget = purse.for_parse(purse.allowance / 100);
            all.push(Witness::new(
                example.clone(),
                self.analysis,
                &mut parser,
                &mut self.dependencies,
                &budget,
            ));
        }
        all.retain(|witness| !witness.result.is_stopped && witness.is_spelled);
        let all: Arc<[Witness]> = all.into();
        self.order = (0..all.len()).collect();
        self.witnesses = purse.interruption().is_none().then(|| all.clone());
        all
    }

    pub(super) fn witness(&mut self, example: &Example, purse: &Purse) -> Witness {
        let mut parser = Parser::new(self.analysis.grammar());
        Witness::new(example.clone(), self.analysis, &mut parser, &mut self.dependencies, &purse.rest())
    }

    /// The changes that give a sentence a reading. `explanation` is the engine's, with the grammar blamed.
    ///
    /// One slip often fails many tests. The shortest is the cheapest to search, so its repairs are tried first.
    pub fn repairs(&mut self, example: &Example, explanation: &Explanation, budget: &Budget) -> Repairs {
        let purse = Purse::new(self.effort, budget);
        if !self.can_afford(&purse) {
            return Repairs { stopped: Some(Stop::Effort), ..Repairs::default() };
        }
        let (witnesses, target) = (self.witnesses(&purse), self.witness(example, &purse));
        let analysis = self.analysis;
        let shorter =
            witnesses.iter().take_while(|it| !it.example.is(example)).filter(|it| it.lacks_reading(analysis));
        let (mut found, mut others) = (Vec::<Repairs>::new(), 0);
        for other in shorter {
            let is_full = found.len() == MAX_SHORTER || purse.interruption().is_some();
            if !is_full && found.iter().any(|known| !self.mending(known, other, &purse, 1).is_empty()) {
                continue;
            }
            others += 1;
            if is_full {
                continue;
            }
            let repairs = self.remembered(other, None, &purse, found.len());
            if !self.mending(&repairs, &target, &purse, 1).is_empty() {
                return Repairs {
                    found: self.mending(&repairs, &target, &purse, MAX_REPAIRS),
                    stopped: None,
                    ..repairs
                };
            }
            found.push(repairs);
        }
        self.remembered(&target, Some(explanation), &purse, others)
    }

    /// Those of the first few repairs that give another sentence a reading too. None if all break a test.
    fn mending(&self, repairs: &Repairs, other: &Witness, purse: &Purse, most: usize) -> Vec<Repair> {
        let is_sound = repairs.found.first().is_some_and(|best| best.broken.is_empty());
        let mends = |repair: &&Repair| {
            let grammar = self.bench.compile(&repair.change, &purse.budget.cancel);
            grammar.is_some_and(|it| {
                other
                    .example
                    .run(&it, &mut Parser::new(it.grammar()), &purse.for_parse(other.work))
                    .has_reading
            })
        };
        let tried = repairs
            .found
            .iter()
            .take(most)
            .filter(|it| is_sound && other.reachable.contains(&it.change.decl));
        tried.filter(mends).cloned().collect()
    }

    /// A grammar with many unrelated failures is unfinished rather than mistyped, so each gets less work than the
    /// `earlier` ones.
    fn remembered(
        &mut self,
        target: &Witness,
        explanation: Option<&Explanation>,
        purse: &Purse,
        earlier: usize,
    ) -> Repairs {
        if let Some((_, known)) = self.known.iter().find(|(example, _)| example.is(&target.example)) {
            return known.clone();
        }
        let (grammar, example) = (self.analysis, &target.example);
        let explain = || {
            vorfeld_engine::explain(
                grammar.grammar(),
                &example.sentence,
                example.starts(grammar),
                Blame::Grammar,
                &purse.rest(),
            )
        };
        let near_misses = explanation.map_or_else(|| explain().near_misses, |it| it.near_misses.clone());
        let mut share = Purse {
            spent: 0,
            allowance: purse.allowance / (1 + earlier),
            budget: purse.budget.clone(),
            began: purse.began,
        };
        let suspicion = Suspicion::new(grammar, &mut self.dependencies, &near_misses);
        let repairs = self.search(target, &suspicion, &mut share);
        if repairs.stopped != Some(Stop::Cancelled) {
            self.known.push((example.clone(), repairs.clone()));
        }
        repairs
    }

    fn search(&mut self, target: &Witness, suspicion: &Suspicion, purse: &mut Purse) -> Repairs {
        let (grammar, witnesses) = (self.analysis, self.witnesses(purse));
        let (mut suspects, unused) = (Vec::<(Spot, f32)>::new(), unused_names(grammar));
        let hints = Hints { partners: &suspicion.partners, unused: &unused };
        for decl in
            target.reachable.iter().map(|&id| grammar.declaration(id)).filter(|decl| !decl.is_broken())
        {
            let general = of_declaration(grammar, decl, &witnesses);
            for spot in spots(grammar, decl, hints) {
                let particular = suspicion.of_spot(decl.id, &spot, &mut self.dependencies);
                // A change that would use a lone variable or an unused name is a sign of a slip by itself.
                let oddity = spot.changes.first().map_or(0.0, |change| (change.likelihood - 1.5).max(0.0));
                suspects.push((spot, general * (particular + oddity)));
            }
        }
        // A spot, and one of its changes or else its loosening.
        let mut agenda: Vec<(f32, usize, Option<usize>)> = Vec::new();
        for (index, (spot, suspicion)) in suspects.iter().enumerate() {
            agenda.extend(spot.loosening.as_ref().map(|_| (*suspicion, index, None)));
            let crowd = (spot.changes.len() as f32).sqrt();
            for (at, change) in spot.changes.iter().enumerate().filter(|(_, it)| it.effect != Effect::Narrows)
            {
                let is_covered = change.effect == Effect::Replaces && spot.loosening.is_some();
                let priority = suspicion * change.likelihood / crowd * if is_covered { 0.02 } else { 1.0 };
                agenda.push((priority, index, Some(at)));
            }
        }
        agenda.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut found, mut is_done) = (Vec::<Repair>::new(), vec![false; suspects.len()]);
        let (mut agenda, mut trials) = (agenda.into_iter(), 0);
        while let Some((_, index, at)) = agenda.next().filter(|_| !purse.is_empty()) {
            let (spot, suspicion) = &suspects[index];
            let Some(change) =
                at.map(|at| &spot.changes[at]).or(spot.loosening.as_ref()).filter(|_| !is_done[index])
            else {
                continue;
            };
            trials += 1;
            let Some(repair) = self.try_change(change, *suspicion, target, purse) else { continue };
            found.push(repair);
            // The spot matters, so its other changes are worth trying now.
            is_done[index] = true;
            let others = spot
                .changes
                .iter()
                .filter(|other| other.effect != Effect::Narrows && other.edits != change.edits);
            for other in others.take(16) {
                let is_settled = found.iter().any(|it| {
                    it.change.decl == other.decl
                        && it.is_perfect()
                        && it.change.likelihood >= other.likelihood
                });
                if !is_settled && !purse.is_empty() {
                    found.extend(self.try_change(other, *suspicion, target, purse));
                }
            }
            if found.iter().any(Repair::is_perfect) {
                let more = AFTERTHOUGHT * purse.spent / trials;
                purse.allowance = purse.allowance.min(purse.spent + more.min(purse.allowance / 3));
            }
        }
        let is_sound = found.iter().any(|repair| repair.broken.is_empty());
        let limit = (purse.is_empty() && !is_sound).then_some(Stop::Effort);
        suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut seen = FxHashSet::default();
        let is_new = |spot: &&Spot| {
            spot.changes.iter().chain(&spot.loosening).next().is_some_and(|it| seen.insert(it.decl))
        };
        let suspects = suspects
            .iter()
            .map(|(spot, _)| spot)
            .filter(is_new)
            .take(MAX_REPAIRS)
            .map(|spot| spot.place)
            .collect();
        Repairs {
            found: best(found),
            suspects,
            stopped: purse.interruption().filter(|&it| !is_sound || it == Stop::Cancelled).or(limit),
        }
    }

    /// `None` unless the change gives the target a reading or, if it is starred, takes all away.
    pub(super) fn try_change(
        &mut self,
        change: &Change,
        suspicion: f32,
        target: &Witness,
        purse: &mut Purse,
    ) -> Option<Repair> {
        purse.spent += self.bench.cost(self.analysis.declaration(change.decl).kind());
        let grammar = self.bench.compile(change, &purse.budget.cancel)?;
        if grammar.compiled_tdl.as_ref().map(|it| it.faults.len())
            > self.analysis.compiled_tdl.as_ref().map(|it| it.faults.len())
        {
            return None;
        }
        let mut parser = Parser::new(grammar.grammar());
        let result = target.example.run(&grammar, &mut parser, &purse.for_parse(target.work));
        purse.spent += if result.is_stopped { RUNAWAY } else { 0 };
        let is_mended = if target.result.has_reading { result.holds } else { result.has_reading };
        let repair = is_mended.then(|| {
            let (mended, unmended) = (usize::from(result.holds), usize::from(!result.holds));
            let mut repair =
                Repair { change: change.clone(), broken: Vec::new(), mended, unmended, tried: 1, suspicion };
            self.judge(&mut repair, target, (&grammar, &mut parser), purse);
            repair
        });
        purse.spent += work(&grammar, &parser);
        repair.filter(|_| purse.interruption().is_none())
    }

    fn judge(
        &mut self,
        repair: &mut Repair,
        target: &Witness,
        (grammar, parser): (&Compilation, &mut Parser),
        purse: &mut Purse,
    ) {
        let (witnesses, mut passing) = (self.witnesses(purse), 0);
        for (place, index) in self.order.clone().into_iter().enumerate() {
            let witness = &witnesses[index];
            let is_full = match witness.result.holds {
                true => passing == MAX_PASSING,
                false => repair.mended + repair.unmended > MAX_FAILING,
            };
            if is_full || witness.example.is(&target.example) {
                continue;
            }
            if repair.broken.len() == MAX_BROKEN || purse.interruption().is_some() {
                break;
            }
            if !witness.reachable.contains(&repair.change.decl) {
                repair.unmended += usize::from(!witness.result.holds);
                continue;
            }
            let Finding { holds, is_stopped, .. } =
                witness.example.run(grammar, parser, &purse.for_parse(witness.work + target.work));
            purse.spent += if is_stopped { RUNAWAY } else { 0 };
            repair.tried += 1;
            passing += usize::from(witness.result.holds);
            match (witness.result.holds, holds) {
                (true, false) => {
                    let star = if witness.example.is_starred(grammar) { "*" } else { "" };
                    repair.broken.push(format!("{star}\"{}\"", witness.example.sentence));
                    self.order[..=place].rotate_right(1);
                }
                (true, true) => {}
                (false, true) => repair.mended += 1,
                (false, false) => repair.unmended += 1,
            }
        }
    }

    /// The changed grammar, if it has no new error and no example holds less in it. That takes a whole check and
    /// all examples, so it is done only for a change that is to be offered as a fix.
    pub fn verified(&self, change: &Change, budget: &Budget) -> Option<Arc<Analysis>> {
        let (purse, changed) = (Purse::new(self.effort, budget), self.bench.check(change, &budget.cancel)?);
        let (mut before, mut after) = (Parser::new(self.analysis.grammar()), Parser::new(changed.grammar()));
        let survives = |example: &Example| {
            let result = example.run(&changed, &mut after, &purse.rest());
            purse.interruption().is_none()
                && (result.holds || !example.run(self.analysis, &mut before, &purse.rest()).holds)
        };
        let all_survive = self.examples.iter().all(survives) && purse.interruption().is_none();
        drop(after);
        all_survive.then_some(changed)
    }

    pub fn holds(grammar: &Compilation, example: &Example, budget: &Budget) -> bool {
        example.run(grammar, &mut Parser::new(grammar.grammar()), budget).holds
    }

    pub fn has_evidence(&self) -> bool {
        self.examples.len() > 1
    }
}

/// The best repair of each of the likeliest declarations.
pub(super) fn best(mut found: Vec<Repair>) -> Vec<Repair> {
    found.sort_by(|a, b| b.score().total_cmp(&a.score()));
    let mut seen = FxHashSet::default();
    found.retain(|repair| seen.insert(repair.change.decl));
    found.truncate(MAX_REPAIRS);
    found
}

//! The unifications behind the steps of a derivation: adding a lexical entry, predicting a rule, and taking a
//! daughter.

use std::time::Instant;

use smallvec::SmallVec;

use super::daughter_order::next_daughter;
use super::relaxation::Relaxation;
use super::stutter::{self, Found, Marks};
use super::{Application, Automaton, Category, Guide, Leniency, Move, Progress, State, Target};
use crate::grammar::{Rule, Seed, Start};
use crate::positions::Register;
use crate::support::{Meter, Stop, pool};
use crate::unification::{Attempt, Fail, GoalKind, Node, Structure, Unifier};

/// How many clashes one relaxed step may have. They must all be between the same two values.
const MAX_CLASHES: usize = 4;

/// A half-applied rule that has been copied into the unifier.
pub(super) struct Applying {
    pub progress: Progress,
    pub mother: Node,
    pub open: SmallVec<[Node; 8]>,
    pub daughters: SmallVec<[Node; 8]>,
}

impl Automaton<'_> {
    /// Collects the moves of all solutions of `attempt`.
    pub(super) fn solve(
        &mut self,
        moves: &mut Vec<Move>,
        meter: &mut Meter,
        mut attempt: impl FnMut(&mut Self) -> Attempt<Move>,
    ) -> Result<(), Stop> {
        self.unifier.begin();
        loop {
            let before = self.space;
            moves.extend(attempt(self));
            self.statistics.unifications += 1;
            if self.unifier.has_overflowed() {
                return Err(Stop::TooLarge);
            }
            meter.occupy(self.space - before);
            meter.tick(200 + 20 * (self.unifier.links.len() + std::mem::take(&mut self.unifier.work)))?;
            if !self.unifier.retry() {
                return Ok(());
            }
        }
    }

    /// The moves that make a category of a seed. In generation the seed is first unified with the goal.
    pub fn add_seed(
        &mut self,
        seed: Seed,
        goal: Option<&Structure>,
        meter: &mut Meter,
    ) -> Result<Vec<Move>, Stop> {
        let mut moves = Vec::new();
        self.solve(&mut moves, meter, |this| {
            this.unifier.tolerance = 0;
            let sign = seed.thaw(this.grammar.lexicon(), &mut this.unifier)?[0];
            if let Some(goal) = goal {
                let goal = this.unifier.thaw(goal)[0];
                this.unifier.unify(sign, goal)?;
            }
            this.unifier.settle()?;
            this.forget_top_level(sign);
            let category = this.category(&[sign], Marks::of(seed, this.grammar.lexicon()))?;
            Ok(this.conclude(Target::Category(category), 0))
        })?;
        Ok(moves)
    }

    /// The categories that a sign gives when it is unified with a goal of generation.
    pub fn add_sign(
        &mut self,
        sign: &Structure,
        marks: &Marks,
        goal: &Structure,
        meter: &mut Meter,
    ) -> Result<Vec<Move>, Stop> {
        let mut moves = Vec::new();
        self.solve(&mut moves, meter, |this| {
            let (sign, goal) = (this.unifier.thaw(sign)[0], this.unifier.thaw(goal)[0]);
            this.unifier.unify(sign, goal)?;
            this.unifier.settle()?;
            let category = this.category(&[sign], marks.clone())?;
            Ok(this.conclude(Target::Category(category), 0))
        })?;
        Ok(moves)
    }

    /// A rule whose mother is made to fit a goal of generation.
    pub fn predict(&mut self, rule: u32, goal: &Structure, meter: &mut Meter) -> Result<Vec<Move>, Stop> {
        let mut moves = Vec::new();
        self.solve(&mut moves, meter, |this| {
            let applying = this.thaw(rule);
            let goal = this.unifier.thaw(goal)[0];
            this.unifier.unify(applying.mother, goal)?;
            this.unifier.settle()?;
            this.proceed(applying)
        })?;
        Ok(moves)
    }

    /// A start acts as a rule whose one daughter is the sentence. In generation it has this meaning.
    pub fn start(
        &mut self,
        index: usize,
        start: &Start,
        meaning: Option<&Structure>,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Stop> {
        let mut moves = Vec::new();
        self.solve(&mut moves, meter, |this| {
            this.unifier.tolerance = 0;
            let sign = this.unifier.thaw(&start.structure)[0];
            if let (Some(meaning), Some(path)) = (meaning, &this.grammar.semantics_path) {
                let (own, meaning) = (this.unifier.path(sign, path)?, this.unifier.thaw(meaning)[0]);
                this.unifier.unify(own, meaning)?;
                this.unifier.settle()?;
            }
            let progress = Progress::begin(Progress::START | index as u32, &[0]);
            this.proceed(Applying {
                progress,
                mother: sign,
                open: [sign][..].into(),
                daughters: SmallVec::new(),
            })
        })?;
        Ok(moves
            .iter()
            .filter_map(|step| if let Target::State(id) = step.target { Some(id) } else { None })
            .collect())
    }

    /// A state takes a category as its next daughter.
    pub fn step(
        &mut self,
        state: u32,
        category: u32,
        moves: &mut Vec<Move>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (known, profile) =
            (moves.len(), self.profiling.then(|| (Instant::now(), self.statistics.unifications)));
        let result = self.solve(moves, meter, |this| this.take(state, category));
        if moves.len() == known {
            self.note_failure(state, category);
        }
        let Some((started, before)) = profile else { return result };
        let (rule, unifications) = (self.state(state).progress.rule, self.statistics.unifications - before);
        if let Some(rule) = self.statistics.rules.get_mut(rule as usize) {
            rule.unifications += unifications;
            rule.time += started.elapsed();
        }
        result
    }

    /// The category that results when `change` removes information from the roots of another.
    pub fn generalise(
        &mut self,
        category: u32,
        meter: &mut Meter,
        change: impl FnOnce(&mut Unifier, &[Node]),
    ) -> Result<u32, Stop> {
        let (category, before) = (&self.categories[category], self.space);
        self.unifier.begin();
        let (roots, marks) = (self.unifier.thaw(&category.structure), category.marks.clone());
        change(&mut self.unifier, &roots);
        let general = self.category(&roots, marks).map_err(|Fail| Stop::TooLarge)?;
        meter.occupy(self.space - before);
        meter.tick(200 + 50 * self.unifier.links.len())?;
        Ok(general)
    }

    fn thaw(&mut self, state: u32) -> Applying {
        let state = self.tables.state(&self.states, state);
        let roots = self.unifier.thaw(&state.structure);
        let (open, daughters) = roots[1..].split_at(state.progress.open.len());
        Applying {
            progress: state.progress.clone(),
            mother: roots[0],
            open: open.into(),
            daughters: daughters.into(),
        }
    }

    fn take(&mut self, state: u32, category: u32) -> Attempt<Move> {
        let mut applying = self.thaw(state);
        let Applying { progress, mother, open, daughters } = &mut applying;
        let category = &self.categories[category];
        let roots = self.unifier.thaw(&category.structure);
        progress.relaxation = progress.relaxation.and(category.marks.relaxation, self.leniency)?;
        self.unifier.tolerance = if self.leniency >= Leniency::Clash { MAX_CLASHES } else { 0 };
        // Where the forest is refined or replayed, a cycle that the copy does not meet can be left to that. Unary rules
        // might go on for ever without the check.
        let is_refined = matches!(self.guide, Guide::Words | Guide::Bag)
            && self.leniency == Leniency::Strict
            && !self.grammar.restrictor.is_empty();
        if is_refined && self.tables.orders.get(progress.rule as usize).is_some_and(|order| order.len() > 1) {
            self.unifier.unify_unchecked(open.remove(0), roots[0])?;
        } else {
            self.unifier.unify(open.remove(0), roots[0])?;
        }
        self.unifier.settle()?;
        for &pair in &self.unifier.clashes {
            progress.relaxation = progress
                .relaxation
                .and(Relaxation::clash(&self.unifier, pair, self.leniency)?, self.leniency)?;
        }

        let daughter = progress.open.remove(0);
        // A missing phrase may not be the head, since it could then select anything.
        let is_head = || {
            self.grammar.rules.get(progress.rule as usize).is_none_or(|rule| rule.head == daughter as usize)
        };
        if category.marks.is_missing && is_head() {
            return Err(Fail);
        }
        if progress.awaits_lists(self.grammar) {
            let rule = &self.grammar.rules[progress.rule as usize];
            if unfold_lists(rule, &mut self.unifier, progress, open, daughters).is_err() {
                return if self.unifier.needs_meaning { self.ask_for_meaning() } else { Err(Fail) };
            }
        }
        if daughter != Progress::INHERITED && !daughters.is_empty() {
            let rule = &self.grammar.rules[progress.rule as usize];
            let nodes = (*mother, &daughters[..]);
            progress.found.extend(Found::new(
                &self.unifier,
                self.grammar,
                rule,
                nodes,
                daughter as usize,
                &category.marks,
            ));
        }
        if self.guide == Guide::Words {
            progress.trace.extend(self.unifier.choices.taken());
        }
        if (state as usize) < self.tables.rules.len() {
            self.forget_top_level(*mother);
        }
        open.extend_from_slice(&roots[1..]);
        progress.open.extend(roots[1..].iter().map(|_| Progress::INHERITED));
        self.proceed(applying)
    }

    pub(super) fn forget_top_level(&mut self, sign: Node) {
        if let Some(top_level) = self.tables.top_level.as_ref().filter(|_| self.packs_loosely) {
            top_level.forget(&mut self.stand_ins, &mut self.unifier, sign);
        }
    }

    /// Goes on to the next daughter, or finishes the rule.
    pub(super) fn proceed(&mut self, mut applying: Applying) -> Attempt<Move> {
        let Applying { progress, mother, open, daughters } = &mut applying;
        self.unifier.needs_meaning |=
            progress.is_start() && open.is_empty() && self.unifier.waits_for_opaque_list();
        if self.unifier.needs_meaning && self.guide == Guide::Words {
            return self.ask_for_meaning();
        }
        let next = match self.guide {
            Guide::Meaning if !progress.awaits_lists(self.grammar) => {
                next_daughter(&self.unifier, self.grammar, progress, *mother, open, self.postpones)
            }
            _ => (!open.is_empty()).then_some(0),
        };
        let Some(next) = next else { return self.finish(applying) };
        if self.guide == Guide::Meaning {
            progress.trace.push(next as u32);
            progress.open[..=next].rotate_right(1);
            open[..=next].rotate_right(1);
        }
        open.insert(0, *mother);
        self.unifier.prune();
        self.copy(open, daughters)?;
        let (progress, structure) = (applying.progress, self.unifier.frozen());
        let hash = pool::hash((&progress, structure.digest()));
        let known =
            self.states.find(hash, |state| state.progress == progress && state.structure == *structure);
        let id = known.unwrap_or_else(|| {
            self.space += 8 * Meter::EDGE + structure.size();
            self.states.add(
                hash,
                State::new(
                    self.grammar,
                    self.grammar.lexicon(),
                    &self.tables.quick_check,
                    progress,
                    structure.clone(),
                ),
            )
        });
        Ok(self.conclude(Target::State(id + self.tables.rules.len() as u32), 0))
    }

    fn copy(&mut self, roots: &[Node], labels: &[Node]) -> Attempt {
        self.unifier.copy(roots, labels, Some(self.packing), self.cut)?;
        self.veto.as_ref().map_or(Ok(()), |veto| veto(&self.unifier))
    }

    fn ask_for_meaning(&mut self) -> Attempt<Move> {
        if self.guide != Guide::Words {
            return Err(Fail);
        }
        self.copy(&[], &[])?;
        Ok(self.conclude(Target::NeedsMeaning, 0))
    }

    fn finish(&mut self, Applying { progress, mother, mut open, .. }: Applying) -> Attempt<Move> {
        let target = if progress.is_start() {
            let sentence =
                if self.guide == Guide::Words { self.unifier.finish(mother)? } else { Node::SILENCE };
            self.unifier.goals.retain(|goal| goal.kind.is_on_labels() || goal.kind == GoalKind::Approximate);
            Target::Sentence(
                self.category(&[sentence], Marks { relaxation: progress.relaxation, ..Marks::default() })?,
            )
        } else {
            let (mut marks, stutters) =
                stutter::mark(&self.grammar.rules[progress.rule as usize], &progress.found);
            marks.is_spanning = self.grammar.rules[progress.rule as usize].is_spanning;
            marks.relaxation = stutters.iter().try_fold(progress.relaxation, |relaxation, _| {
                relaxation.and(Relaxation::Stutter, self.leniency)
            })?;
            if marks.relaxation != Relaxation::None && self.leniency == Leniency::Strict {
                return Err(Fail);
            }
            open.insert(0, mother);
            Target::Category(self.category(&open, marks)?)
        };
        let application = self.applications.intern(&Application {
            rule: progress.rule,
            trace: progress.trace,
            lengths: progress.lengths,
        });
        Ok(self.conclude(target, application))
    }

    pub(super) fn category(&mut self, roots: &[Node], marks: Marks) -> Attempt<u32> {
        // Clashes are counted only while a daughter is taken.
        self.unifier.tolerance = 0;
        self.unifier.forget_undecidable_constraints(roots);
        self.unifier.silence_unknown_strings(Some(roots))?;
        self.unifier.fuse_waiting_strings(roots);
        self.unifier.prune();
        self.unifier.judge_labels()?;
        self.unifier.tidy_labels(roots, self.packing);
        self.copy(roots, &[])?;
        let structure = self.unifier.frozen();
        let hash = pool::hash((&marks, structure.digest()));
        let known = self.categories.find(hash, |known| known.marks == marks && known.structure == *structure);
        Ok(known.unwrap_or_else(|| {
            self.space += 8 * Meter::EDGE + structure.size();
            self.categories.add(hash, Category::new(self.grammar, structure.clone(), marks))
        }))
    }

    /// Makes the move whose target is the structure that the unifier has just copied out.
    pub(super) fn conclude(&mut self, target: Target, application: u32) -> Move {
        let unifier = &self.unifier;
        let outputs = unifier.frozen_registers();
        // Where strings are ignored, their positions must not tell edges apart.
        let outputs = if self.guide == Guide::Words { outputs } else { &[Register::EMPTY][..outputs.len()] };
        self.program.compile(&unifier.definitions, unifier.tests.iter().map(|test| test.0), outputs);
        Move { program: self.programs.intern(&self.program), target, application }
    }

    /// The categories that result when `change` is made to a category's sign, each with what `change` returned.
    pub fn rework<T>(
        &mut self,
        category: u32,
        meter: &mut Meter,
        change: impl Fn(&mut Unifier, Node) -> Attempt<T>,
    ) -> Result<Vec<(u32, T)>, Stop> {
        let mut results = Vec::new();
        self.solve(&mut Vec::new(), meter, |this| {
            let category = &this.categories[category];
            let (roots, marks) = (this.unifier.thaw(&category.structure), category.marks.clone());
            let result = change(&mut this.unifier, roots[0])?;
            let id = this.category(&roots, marks)?;
            results.push((id, result));
            Ok(this.conclude(Target::Category(id), 0))
        })?;
        Ok(results)
    }

    pub(super) fn apply_answers(
        &mut self,
        target: Target,
        answers: &[bool],
        meter: &mut Meter,
    ) -> Result<Vec<Move>, Stop> {
        let mut moves = Vec::new();
        let (Target::Category(id) | Target::Sentence(id)) = target else { return Ok(moves) };
        self.solve(&mut moves, meter, |this| {
            let category = &this.categories[id];
            let (roots, marks) = (this.unifier.thaw(&category.structure), category.marks.clone());
            let mut answers = answers.iter();
            this.unifier.answer(|_| answers.next() == Some(&true));
            let id = this.category(&roots, marks)?;
            Ok(this.conclude(
                if let Target::Sentence(_) = target { Target::Sentence(id) } else { Target::Category(id) },
                0,
            ))
        })?;
        Ok(moves)
    }
}

/// Once the head has been taken, puts the members of each `...List` in its place among the open daughters.
fn unfold_lists(
    rule: &Rule,
    unifier: &mut Unifier,
    progress: &mut Progress,
    open: &mut SmallVec<[Node; 8]>,
    daughters: &mut SmallVec<[Node; 8]>,
) -> Attempt {
    let mut by_number = vec![Node::NIL; rule.words.len()];
    progress.open.iter().zip(&*open).for_each(|(&number, &node)| by_number[number as usize] = node);
    let members = rule.members(unifier, |written| by_number[written])?;
    progress.lengths = members.iter().map(|members| members.len() as u32).collect();
    by_number.extend(members.into_iter().flatten());
    progress.open = rule.unfold(&progress.open, &progress.lengths).into();
    *open = progress.open.iter().map(|&number| by_number[number as usize]).collect();
    if !daughters.is_empty() {
        rule.lists.iter().for_each(|&list| daughters[list] = Node::NIL);
        daughters.extend_from_slice(&by_number[rule.words.len()..]);
    }
    Ok(())
}

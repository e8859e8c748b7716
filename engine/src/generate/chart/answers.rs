//! Keeps the number of answers to each subgoal finite.
//!
//! A subgoal whose meaning is not complete may have infinitely many answers: all noun phrases, say. Only the first
//! few are kept as they are. The others are approximated, and their meaning is marked. If a later step completes a
//! marked meaning, that step is dropped, and the subgoal is solved again with this meaning filled in. So approximate
//! answers stay in a derivation only where the input never says what they mean.

use rustc_hash::FxHashMap;

use super::approximation::{approximate, drop_idle_marks};
use super::precision::Detail;
use super::subgoals::copy_whole;
use super::{Chart, Inexact, Item};
use crate::rules::Target;
use crate::support::{Meter, Pool, Stop};
use crate::unification::{GoalKind, Structure};

/// What is done to a category before it becomes an answer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    DropIdleMarks,
    Approximate { detail: Detail, marks_meaning: bool },
}

#[derive(Default)]
pub(super) struct Approximations {
    /// The subgoals that have an answer with a marked meaning. Each is also solved with each of `meanings`.
    subgoals: Vec<u32>,
    /// What marked meanings have turned out to be.
    meanings: Pool<Structure>,
    /// For each result of a step that has marks, whether one of them is on a complete meaning.
    is_superseded: FxHashMap<Target, bool>,
    changed: FxHashMap<(u32, Change), u32>,
}

impl Chart<'_> {
    /// What the chart keeps of a step's result, and why that is not exact. `None` if it keeps nothing.
    pub(super) fn admit(
        &mut self,
        subgoal: u32,
        target: Target,
        meter: &mut Meter,
    ) -> Result<Option<(Target, Option<Inexact>)>, Stop> {
        let structure = self.structure(target);
        let has_marks = structure.goals.iter().any(|&(kind, _)| kind == GoalKind::Approximate);
        if has_marks && self.is_superseded(target, meter)? {
            return Ok(None);
        }
        let Target::Category(mut category) = target else { return Ok(Some((target, None))) };
        if has_marks {
            category = self.change(category, Change::DropIdleMarks, meter)?;
        }
        let (exact, table) = (Target::Category(category), &self.tables[subgoal as usize]);
        let (structure, is_complete) = (self.structure(exact), table.has_complete_meaning);
        // The work grows with the product of the answers to all subgoals that have too many, so these count too.
        let earlier = table.found + if is_complete { 0 } else { self.approximations.subgoals.len() };
        let detail = self.precision.answer_detail(structure, earlier, is_complete);
        let Some(detail) = detail.filter(|_| !self.edges.contains_key(&(subgoal, exact))) else {
            // Further roots are postponed daughters.
            return Ok(Some((exact, (structure.roots > 1).then_some(Inexact::Postponing))));
        };
        Ok(Some((self.approximate_answer(subgoal, category, detail, meter)?, Some(Inexact::Approximate))))
    }

    /// Cuts an answer down and, unless the subgoal's meaning is complete, marks its meaning.
    pub(super) fn approximate_answer(
        &mut self,
        subgoal: u32,
        category: u32,
        detail: Detail,
        meter: &mut Meter,
    ) -> Result<Target, Stop> {
        let marks_meaning = !self.tables[subgoal as usize].has_complete_meaning;
        if marks_meaning && !self.approximations.subgoals.contains(&subgoal) {
            self.approximations.subgoals.push(subgoal);
            for meaning in 0..self.approximations.meanings.items().len() as u32 {
                self.solve_with_meaning(subgoal, meaning, meter)?;
            }
        }
        Ok(Target::Category(self.change(category, Change::Approximate { detail, marks_meaning }, meter)?))
    }

    fn structure(&self, target: Target) -> &Structure {
        match target {
            Target::Category(id) | Target::Sentence(id) => &self.automaton.categories[id].structure,
            Target::State(id) => &self.automaton.state(id).structure,
            Target::Bundle(_) | Target::NeedsMeaning => unreachable!("only the parser makes these"),
        }
    }

    fn change(&mut self, category: u32, change: Change, meter: &mut Meter) -> Result<u32, Stop> {
        if let Some(&changed) = self.approximations.changed.get(&(category, change)) {
            return Ok(changed);
        }
        let path = self.automaton.grammar.semantics_path.as_deref().unwrap_or_default();
        let Some(&semantics) = path.last() else { return Ok(category) };
        let changed = self.automaton.generalise(category, meter, |unifier, signs| {
            let Change::Approximate { detail, marks_meaning } = change else {
                return drop_idle_marks(unifier, signs);
            };
            approximate(unifier, signs, semantics, detail, &mut self.completeness);
            if marks_meaning
                && let Some(meaning) = unifier.follow(signs[0], path)
                && !self.completeness.holds(unifier, meaning)
            {
                unifier.push_goal(GoalKind::Approximate, [meaning]);
            }
        })?;
        self.approximations.changed.insert((category, change), changed);
        Ok(changed)
    }

    /// Whether a marked meaning in a step's result is complete now. If so, the exact phrases with that meaning
    /// are generated, and the same step will be taken with them.
    fn is_superseded(&mut self, target: Target, meter: &mut Meter) -> Result<bool, Stop> {
        if let Some(&is_superseded) = self.approximations.is_superseded.get(&target) {
            return Ok(is_superseded);
        }
        let meaning = self.completed_meaning(target)?;
        self.approximations.is_superseded.insert(target, meaning.is_some());
        let Some(meaning) = meaning else { return Ok(false) };
        let known = self.approximations.meanings.items().len() as u32;
        if self.approximations.meanings.intern(&meaning) == known {
            for subgoal in self.approximations.subgoals.clone() {
                self.solve_with_meaning(subgoal, known, meter)?;
            }
        }
        Ok(true)
    }

    /// A marked meaning that is complete, and small enough for a subgoal.
    fn completed_meaning(&mut self, target: Target) -> Result<Option<Structure>, Stop> {
        let structure = self.structure(target).clone();
        self.automaton.unifier.begin();
        self.automaton.unifier.thaw(&structure);
        for mark in self.automaton.unifier.waiting().iter().filter(|goal| goal.kind == GoalKind::Approximate)
        {
            if self.completeness.holds(&self.automaton.unifier, mark.arguments[0]) {
                let meaning = copy_whole(&mut self.automaton, &mark.arguments)?;
                if self.precision.allows_meaning(meaning) {
                    return Ok(Some(meaning.clone()));
                }
            }
        }
        Ok(None)
    }

    /// Solves a subgoal with one of the completed meanings filled in, and passes the answers on to it.
    fn solve_with_meaning(&mut self, general: u32, meaning: u32, meter: &mut Meter) -> Result<(), Stop> {
        meter.tick(1000)?;
        let meaning = &self.approximations.meanings[meaning];
        let Some(subgoal) = self.subgoals.with_meaning(&mut self.automaton, general, meaning)? else {
            return Ok(());
        };
        self.begin_if_new(subgoal, meter)?;
        let table = &mut self.tables[subgoal as usize];
        if subgoal != general && !table.more_general.contains(&general) {
            table.more_general.push(general);
            self.agenda.extend(table.answers.iter().map(|&(edge, category)| Item {
                subgoal: general,
                target: Target::Category(category),
                edge,
            }));
        }
        Ok(())
    }
}

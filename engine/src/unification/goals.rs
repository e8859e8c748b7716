//! Runs the goals that know enough, and calls relations.

use super::clause_index::ClauseIndex;
use super::{Attempt, Fail, Goal, GoalKind, Link, Provenance, Relation, Strings, Unifier};

/// A relation on closed lists ends, but may take exponentially many calls.
const MAX_CALLS: u32 = 100_000;

impl Unifier<'_> {
    /// Runs goals until all that are left must wait. Where a goal has several solutions it takes
    /// one, and [`Unifier::retry`] leads to the others.
    pub fn settle(&mut self) -> Result<(), Fail> {
        let source = self.source;
        loop {
            while self.run_determinate_goals()? || self.merge_twin_goals()? {}
            // The choice always falls on the oldest goal, so that a derivation can be replayed.
            let Some(index) = (0..self.goals.len()).find(|&index| self.offers_choice(self.goals[index]))
            else {
                self.source = source;
                return Ok(());
            };
            let goal = self.goals.remove(index);
            self.source = goal.source;
            match goal.kind {
                GoalKind::Call(relation) => self.call(relation, goal)?,
                GoalKind::Constrain(index) => self.apply_constraint(index, self.nodes(goal.arguments)[0])?,
                _ => self.split(goal)?,
            }
        }
    }

    /// Whether any goal was run.
    pub(crate) fn run_determinate_goals(&mut self) -> Attempt<bool> {
        self.unfold_constraints()?;
        let mut progress = false;
        let mut index = 0;
        while let Some(&goal) = self.goals.get(index) {
            self.source = goal.source;
            let done = match goal.kind {
                GoalKind::Join => self.decide_join(index)?,
                GoalKind::Append => self.append(goal)?,
                GoalKind::Spell => self.spell(goal)?,
                GoalKind::Apply => self.apply_function(goal)?,
                GoalKind::Constrain(number) => self.constrain(number, goal)?,
                GoalKind::Repeat { shuffles, compacts } => self.repeat(goal, shuffles, compacts)?,
                GoalKind::DefaultPhon => self.join_daughters(goal)?,
                kind if kind.is_on_strings() => match self.strings {
                    Strings::Held => false,
                    Strings::Ignored => true,
                    Strings::Packed | Strings::Exact => self.run_on_strings(index)?,
                },
                _ => false,
            };
            if done {
                self.goals.remove(index);
            } else {
                index += 1;
            }
            progress |= done;
        }
        Ok(progress)
    }

    fn offers_choice(&mut self, goal: Goal) -> bool {
        let argument =
            |unifier: &Self, index: usize| unifier.links[goal.arguments.start as usize + index].node;
        match goal.kind {
            GoalKind::Append => self.has_known_length(argument(self, 2)),
            GoalKind::Constrain(index) => self.is_due(index, argument(self, 0)),
            GoalKind::Call(relation) => match self.relations.get(relation as usize) {
                Some(relation) if relation.recursive => {
                    relation.shrinking.iter().any(|&index| self.has_known_length(argument(self, index)))
                }
                Some(_) => true,
                None => false,
            },
            _ => false,
        }
    }

    pub(super) fn count_call(&mut self) -> Attempt {
        self.steps += 1;
        if self.steps > MAX_CALLS { self.overflow() } else { Ok(()) }
    }

    fn call(&mut self, relation: u32, goal: Goal) -> Attempt {
        self.count_call()?;
        let relation = &self.relations[relation as usize];
        let (clauses, option, first_goal) =
            (&relation.clauses, self.choose_clause(relation, &goal), self.goals.len());
        let parameters = self.thaw_unconstrained(clauses.get(option).ok_or(Fail)?);
        for (index, parameter) in goal.arguments.range().zip(parameters) {
            self.unify(self.links[index].node, parameter)?;
        }
        self.note_choice(&goal, option, first_goal)
    }

    /// Passes over the clauses that clash with an argument at once, unless clashes are being let pass.
    fn choose_clause(&mut self, relation: &Relation, goal: &Goal) -> usize {
        /// Trying so few costs no more than looking them up.
        const FEW_CLAUSES: usize = 4;
        let (signature, clauses) = (self.signature, &relation.clauses);
        let is_recorded = self.record_of(goal).is_some_and(|record| self.recorded(record).is_some());
        if clauses.len() > FEW_CLAUSES && self.tolerance == 0 && !is_recorded {
            let index =
                relation.index.get_or_init(|| ClauseIndex::new(signature, clauses.iter().map(|it| &**it)));
            let arguments =
                self.links[self.written_arguments(goal).range()].iter().map(|it| self.cell(it.node));
            if let Some(lists) = index.candidates(signature, arguments) {
                let first_from = |from: u32| {
                    lists
                        .iter()
                        .filter_map(|list| list.get(list.partition_point(|&it| it < from)))
                        .min()
                        .copied()
                };
                return self.choices.choose_among(clauses.len(), first_from);
            }
        }
        self.choose_for(goal, clauses.len())
    }

    /// Whether a relation or a list goal has not been able to run.
    pub(crate) fn is_waiting(&self) -> bool {
        self.goals.iter().any(|goal| matches!(goal.kind, GoalKind::Append | GoalKind::Call(_)))
    }

    pub(super) fn push_unit_goal(&mut self, kind: GoalKind, units: &[Link], source: Provenance) {
        let arguments = self.push_links(units.iter().copied());
        self.goals.push(Goal { kind, arguments, source });
    }
}

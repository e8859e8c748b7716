//! The learned quick check, as the automaton uses it: the probes of its states and categories.

use std::ops::Range;

use super::{Automaton, Leniency};
use crate::filter::{LearnedCheck, Probe, Role};
use crate::support::{Meter, Pool};

/// A rule that may begin with a category.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub rule: u32,
    /// What the rule would then want of its next daughter, as far as that shows without unifying. It is an id in
    /// [`Probes::wishes`].
    pub next: u32,
}

#[derive(Default)]
pub(crate) struct Probes {
    check: LearnedCheck,
    /// By state, and by category. Each is made when it is first needed.
    of_signs: [Vec<Probe>; 2],
    /// By rule, the probe of its second daughter.
    of_sisters: Vec<Probe>,
    /// By category, its range of `openings`. It goes when the category's probe is made again.
    ranges: Vec<Option<Range<u32>>>,
    pub openings: Vec<Opening>,
    /// Most openings want the same as some other.
    pub wishes: Pool<Probe>,
}

impl Probes {
    /// For when the ids of the states and categories are no longer valid.
    pub fn without_signs(self) -> Probes {
        Probes { check: self.check, ..Probes::default() }
    }

    /// The probe of a category for which [`Automaton::probe`] has been called.
    #[inline]
    pub fn offered(&self, category: u32) -> &Probe {
        &self.of_signs[Role::Offered as usize][category as usize]
    }

    /// Uses only the probes that are at hand.
    #[inline]
    pub(super) fn rule_out(&self, state: u32, category: u32) -> bool {
        let [wanted, offered] = &self.of_signs;
        wanted.get(state as usize).zip(offered.get(category as usize)).is_some_and(|(a, b)| a.clashes(b))
    }
}

impl Automaton<'_> {
    /// False only if the category cannot be the state's next daughter.
    #[inline]
    pub fn passes_learned_paths(&mut self, state: u32, category: u32) -> bool {
        if self.probes.check.is_empty() {
            return true;
        }
        if self.probes.rule_out(state, category) {
            return false;
        }
        let is_due = LearnedCheck::is_outdated;
        let has_changed =
            self.renew(Role::Wanted, state, is_due) | self.renew(Role::Offered, category, is_due);
        !(has_changed && self.probes.rule_out(state, category))
    }

    /// Learns from a step that has failed.
    pub(super) fn note_failure(&mut self, state: u32, category: u32) {
        if self.leniency >= Leniency::Clash || !self.probes.check.takes_interest() {
            return;
        }
        let is_old = |check: &LearnedCheck, probe: &Probe| !check.is_current(probe);
        if !self.probes.check.is_empty() {
            self.renew(Role::Wanted, state, is_old);
            self.renew(Role::Offered, category, is_old);
        }
        if !self.probes.rule_out(state, category) {
            let (state, sign) =
                (&self.tables.state(&self.states, state).structure, &self.categories[category].structure);
            self.probes.check.learn(&self.unifier, [(state, state.root(1)), (sign, sign.root(0))]);
        }
    }

    /// Makes the probe of a state or a category again if `is_due`. Returns whether it has.
    #[inline]
    fn renew(&mut self, role: Role, id: u32, is_due: impl Fn(&LearnedCheck, &Probe) -> bool) -> bool {
        let Probes { check, of_signs, ranges, .. } = &mut self.probes;
        let probes = &mut of_signs[role as usize];
        if probes.len() <= id as usize {
            self.space += (id as usize + 1 - probes.len()) * Meter::space_of::<Probe>();
            probes.resize(id as usize + 1, Probe::default());
        }
        if !is_due(check, &probes[id as usize]) {
            return false;
        }
        let (structure, root) = match role {
            Role::Wanted => (&self.tables.state(&self.states, id).structure, 1),
            Role::Offered => (&self.categories[id].structure, 0),
        };
        probes[id as usize] = check.probe(&self.grammar.signature, role, structure, structure.root(root));
        if let (Role::Offered, Some(range)) = (role, ranges.get_mut(id as usize)) {
            *range = None;
        }
        true
    }

    /// Lets [`Probes::offered`] give the probe of a category.
    pub fn probe(&mut self, category: u32) {
        self.renew(Role::Offered, category, LearnedCheck::is_outdated);
    }

    /// The rules that may begin with a category, as a range of [`Probes::openings`].
    pub fn openings(&mut self, category: u32) -> Range<u32> {
        self.probe(category);
        if let Some(Some(range)) = self.probes.ranges.get(category as usize) {
            return range.clone();
        }
        let (tables, signature, start) = (self.tables, &*self.grammar.signature, self.probes.openings.len());
        self.probes.of_sisters.resize(tables.rules.len(), Probe::default());
        for (rule, state) in (0..).zip(&tables.rules) {
            if self.probes.rule_out(rule, category) || !self.passes_learned_paths(rule, category) {
                continue;
            }
            let Probes { check, of_sisters, openings, wishes, .. } = &mut self.probes;
            let own = &mut of_sisters[rule as usize];
            if state.progress.open.len() > 1 && check.is_outdated(own) {
                *own = check.probe(signature, Role::Wanted, &state.structure, state.structure.root(2));
            }
            let (mut next, sign) = (*own, &self.categories[category].structure);
            for shared in &tables.shared_paths[rule as usize] {
                if let Some(value) = sign.follow(sign.root(0), &shared.in_first) {
                    check.include(signature, Role::Wanted, &shared.in_second, (sign, value), &mut next);
                }
            }
            let known = wishes.items().len();
            openings.push(Opening { rule, next: wishes.intern(&next) });
            self.space +=
                Meter::space(size_of::<Opening>() + (wishes.items().len() - known) * size_of::<Probe>());
        }
        let Probes { ranges, openings, .. } = &mut self.probes;
        ranges.resize(self.categories.items().len(), None);
        ranges[category as usize].insert(start as u32..openings.len() as u32).clone()
    }
}

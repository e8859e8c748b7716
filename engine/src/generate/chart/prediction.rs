//! Starts a subgoal: tries the words and predicts the rules that may answer it.

use super::{Chart, Inexact, Item, Table};
use crate::forest::NONE;
use crate::grammar::{Leaf, Seed, functor};
use crate::rules::{Marks, Move, Target};
use crate::support::{Meter, Stop};
use crate::unification::Structure;

impl Chart<'_> {
    /// The subgoal for a state's next daughter. It is started if it is new.
    pub(super) fn subgoal_of(&mut self, state: u32, meter: &mut Meter) -> Result<u32, Stop> {
        let wants = self.automaton.state(state).wants;
        if let Some(id) = wants.bare_id() {
            if let Some(&subgoal) = self.bare.get(&wants) {
                return Ok(subgoal);
            }
            let subgoal = self.subgoals.all.add(0, Structure::default());
            self.tables.push(Table::default());
            self.bare.insert(wants, subgoal);
            return self.add_seed(subgoal, Seed::Bare(id), None, meter).map(|()| subgoal);
        }
        let subgoal = self.subgoals.of_state(&mut self.automaton, state, self.precision)?;
        self.begin_if_new(subgoal, meter)?;
        Ok(subgoal)
    }

    pub(super) fn begin_if_new(&mut self, id: u32, meter: &mut Meter) -> Result<(), Stop> {
        if (id as usize) < self.tables.len() {
            return Ok(());
        }
        let (grammar, quick_check) = (self.automaton.grammar, &self.automaton.tables.quick_check);
        let subgoal = self.subgoals.all[id].clone();
        meter.occupy(Meter::EDGE + subgoal.size());
        let unifier = &mut self.automaton.unifier;
        unifier.begin();
        let meaning = unifier.thaw(&subgoal).get(1).copied();
        let has_complete_meaning = meaning.is_some_and(|meaning| self.completeness.holds(unifier, meaning));
        self.tables.push(Table { has_complete_meaning, ..Table::default() });

        let wanted = quick_check.vector(&grammar.signature, &subgoal, subgoal.root(0));
        let may_fit = |structure: &Structure| {
            quick_check
                .may_unify(&wanted, &quick_check.vector(&grammar.signature, structure, structure.root(0)))
        };
        let (meanings, functor) = (grammar.meanings(), functor(grammar, &subgoal));
        let entries = meanings.entries.expressing(functor).into_iter();
        let entries = entries.filter(|&entry| !grammar.entries[entry as usize].is_stem).map(Seed::Entry);
        let derived = match &mut self.word_finder {
            Some(finder) => finder.find(&subgoal, has_complete_meaning, meter)?,
            None => Default::default(),
        };
        for seed in entries.chain(derived.seeds.iter().copied()) {
            meter.tick(100)?;
            if grammar.lexicon().entry(seed).is_some_and(|entry| may_fit(&entry.structure)) {
                self.add_seed(id, seed, Some(&subgoal), meter)?;
                // The words with one meaning are finitely many anyway, so they do not count against the limit.
                if has_complete_meaning {
                    self.tables[id as usize].found = 0;
                }
            }
        }
        for (source, sign) in &derived.placeholders {
            self.add_placeholder(id, *source, sign, meter)?;
        }
        self.tables[id as usize].derived = derived;
        for rule in meanings.rules.expressing(functor) {
            meter.tick(100)?;
            if may_fit(&grammar.rules[rule as usize].structure) {
                let mut targets: Vec<Target> =
                    self.automaton.predict(rule, &subgoal, meter)?.iter().map(|step| step.target).collect();
                targets.sort_unstable();
                targets.dedup();
                self.agenda.extend(targets.into_iter().map(|target| Item {
                    subgoal: id,
                    target,
                    edge: NONE,
                }));
            }
        }
        Ok(())
    }

    fn add_seed(
        &mut self,
        id: u32,
        seed: Seed,
        subgoal: Option<&Structure>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for Move { target, .. } in self.automaton.add_seed(seed, subgoal, meter)? {
            if let Some(edge) = self.edge(id, target, meter)? {
                let derivation = self.forest.add_leaf(Leaf { seed, starts: Default::default() });
                self.forest.derive(edge, derivation, meter);
            }
        }
        Ok(())
    }

    /// Adds an answer that stands for words which were not derived. It has no derivation that could be spoken,
    /// but can still show which meaning is wanted.
    fn add_placeholder(
        &mut self,
        id: u32,
        source: u32,
        sign: &Structure,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let marks = Marks::of(Seed::Entry(source), self.automaton.grammar.lexicon());
        for Move { target, .. } in self.automaton.add_sign(sign, &marks, &self.subgoals.all[id], meter)? {
            let Target::Category(category) = target else { continue };
            let answer = self.approximate_answer(id, category, self.precision.detail(), meter)?;
            let edge = self.intern_edge(id, answer, meter);
            let derivation = self.forest.add_leaf(Leaf { seed: Seed::Missing, starts: Default::default() });
            self.forest.derive(edge, derivation, meter);
            self.inexact.insert(edge, Inexact::Placeholder);
        }
        Ok(())
    }
}

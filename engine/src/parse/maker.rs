//! Makes new edges: runs the programs of an automaton's moves on the positions of old ones.

use super::Interruption;
use super::backbone::Backbone;
use super::context::Neighbours;
use super::edges::Edges;
use super::index::Member;
use crate::automaton::{Automaton, Guide, Moves, Target};
use crate::budget::{Meter, Stop};
use crate::forest::{Derivation, NONE};
use crate::positions::Positions;

pub(super) struct Maker<'a, 'g, const N: usize> {
    pub edges: &'a mut Edges,
    pub automaton: &'a mut Automaton<'g>,
    pub meter: &'a mut Meter,
    pub all: Positions<N>,
    pub context: Option<(&'g Backbone, Neighbours)>,
    /// Register 0, the inputs of a step, and what its program computes.
    pub registers: Vec<Positions<N>>,
    /// The position sets of the edge being made.
    pub made: Vec<Positions<N>>,
}

impl<const N: usize> Maker<'_, '_, N> {
    /// Lets an unfinished edge, or every rule if there is none, take a daughter.
    #[inline]
    pub fn combine(
        &mut self,
        earlier: Option<Member>,
        daughter: Member,
        moves: Moves,
    ) -> Result<(), Interruption> {
        let mut cover = self.edges.value(daughter.offset);
        self.registers.truncate(1);
        if let Some(earlier) = earlier {
            let before = self.edges.value(earlier.offset);
            if N > 1 && before.meets(cover) {
                return Ok(());
            }
            cover = cover | before;
            self.load(earlier);
        }
        self.load(daughter);
        self.automaton.statistics.steps += 1;
        self.apply(
            moves,
            cover,
            Derivation::new(NONE, earlier.map_or(NONE, |earlier| earlier.edge), daughter.edge),
        )
    }

    #[inline]
    fn load(&mut self, edge: Member) {
        for register in 1..=edge.registers {
            self.registers.push(self.edges.value(edge.offset + register));
        }
    }

    /// Makes the moves whose tests hold on the inputs in `registers`.
    #[inline(always)]
    pub fn apply(
        &mut self,
        moves: Moves,
        cover: Positions<N>,
        mut derivation: Derivation,
    ) -> Result<(), Interruption> {
        let inputs = self.registers.len();
        let (mut last, mut holds) = (NONE, false);
        for index in moves {
            let step = self.automaton.moves[index as usize];
            if step.program != last {
                self.registers.truncate(inputs);
                let program = &self.automaton.programs[step.program];
                (last, holds) = (step.program, program.run(&mut self.registers));
                if holds {
                    self.made.clear();
                    self.made.push(cover);
                    program
                        .outputs
                        .iter()
                        .for_each(|output| self.made.push(self.registers[output.0 as usize]));
                }
            }
            if !holds {
                continue;
            }
            if derivation.daughter != NONE {
                derivation.step = step.application;
            }
            match step.target {
                Target::Bundle(bundle) if !self.can_continue(bundle) => {}
                // It only restates its daughter, so it will hardly equal another edge.
                Target::Bundle(_) if derivation.earlier == NONE => {
                    let edge = self.edges.push(step.target, &self.made, self.meter);
                    self.edges.forest.derive(edge, derivation, self.meter);
                }
                Target::Category(id) | Target::Sentence(id)
                    if !self.automaton.categories[id].questions.is_empty() =>
                {
                    self.ask(step.target, id, derivation)?;
                }
                Target::NeedsMeaning => return Err(Interruption::NeedsMeaning),
                target if self.fits_its_place(target) => {
                    self.edges.add(target, &self.made, derivation, self.meter)
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// False only if the word beside the edge in `made` can start no daughter that it wants.
    #[inline]
    fn can_continue(&self, bundle: u32) -> bool {
        let bundle = &self.automaton.bundles[bundle];
        let (Some((_, neighbours)), Some(parts), Some(anchor)) =
            (&self.context, &bundle.next_parts, bundle.anchor)
        else {
            return true;
        };
        let (words, follows) = (self.made[anchor.register.0 as usize], anchor.side.follows());
        words.is_empty()
            || neighbours.offer(parts, if follows { words.end() } else { words.start() }, follows)
    }

    /// False only if the edge in `made` can be part of no reading.
    #[inline(always)]
    fn fits_its_place(&self, target: Target) -> bool {
        match (target, &self.context) {
            (Target::Category(id), Some((backbone, neighbours))) => {
                let mut fits = true;
                for &(register, part) in &self.automaton.categories[id].placed {
                    let words = self.made[register.0 as usize];
                    if !words.is_empty() {
                        let end = words.end();
                        let touches = end < 64 * N && self.made[0].contains(end);
                        fits &= (!touches | backbone.can_touch[part as usize])
                            & neighbours.allow(part, words.start(), end);
                    }
                }
                fits
            }
            (Target::Sentence(_), _) if self.automaton.guide == Guide::Words => {
                self.made.get(1).copied().unwrap_or(Positions::EMPTY) == self.all
            }
            _ => true,
        }
    }

    /// Tells a category how its units stand, which settles what order rules demand of their labels.
    #[cold]
    fn ask(&mut self, target: Target, category: u32, derivation: Derivation) -> Result<(), Stop> {
        let asked = std::mem::take(&mut self.made);
        let mut values = asked.clone();
        values[0] = Positions::EMPTY;
        let answers =
            self.automaton.categories[category].questions.iter().map(|test| test.holds(&values)).collect();
        for index in self.automaton.answer(target, answers, self.meter)? {
            let step = self.automaton.moves[index as usize];
            let program = &self.automaton.programs[step.program];
            if program.run(&mut values) {
                self.made = [asked[0]]
                    .into_iter()
                    .chain(program.outputs.iter().map(|output| values[output.0 as usize]))
                    .collect();
                if self.fits_its_place(step.target) {
                    self.edges.add(step.target, &self.made, derivation, self.meter);
                }
            }
        }
        self.made = asked;
        Ok(())
    }
}

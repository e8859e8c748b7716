//! The head-corner chart. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::{FxHashSet, FxHasher};

use super::context::{Context, Neighbours};
use super::index::Index;
use crate::automaton::{ALL_RULES, Automaton, Guide, Moves, Part, Side, Target};
use crate::budget::{Meter, Stop};
use crate::forest::{Derivation, Forest, Leaf, NONE};
use crate::grammar::Start;
use crate::positions::{Positions, Wide};
use crate::structure::Register;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub target: Target,
    /// Where its position sets start: the words that it derives, and then its registers.
    values: u32,
    registers: u32,
}

/// Kept from sentence to sentence, for its memory.
#[derive(Default)]
pub(crate) struct Chart {
    pub forest: Forest,
    pub edges: Vec<Edge>,
    values: Vec<u64>,
    /// Machine words in a position set.
    width: usize,
    known: HashTable<u32>,
    index: Index,
}

/// What to parse.
pub(crate) struct Task<'a> {
    pub length: usize,
    pub leaves: &'a [Leaf],
    pub starts: &'a [Start],
    /// Whether phrases are wanted that can be part of no reading. If not, fewer are built.
    pub exhaustive: bool,
}

enum Interruption {
    Stop(Stop),
    NeedsMeaning,
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Interruption::Stop(stop)
    }
}

impl Chart {
    /// After a stop the chart holds what was found until then.
    pub fn fill(&mut self, automaton: &mut Automaton, task: &Task, meter: &mut Meter) -> Result<(), Stop> {
        automaton.trim();
        loop {
            let mut attempt = meter.clone();
            self.clear(task.length);
            let result = match task.length.div_ceil(64) {
                0 | 1 => Filler::<1>::fill(self, automaton, task, &mut attempt),
                2 => Filler::<2>::fill(self, automaton, task, &mut attempt),
                3 | 4 => Filler::<4>::fill(self, automaton, task, &mut attempt),
                _ => Filler::<8>::fill(self, automaton, task, &mut attempt),
            };
            automaton.statistics.edges += self.edges.len() as u64;
            match result {
                Ok(()) => return Ok(()),
                Err(Interruption::Stop(stop)) => return Err(stop),
                Err(Interruption::NeedsMeaning) => automaton.keep_more_meaning(),
            }
        }
    }

    pub fn clear(&mut self, length: usize) {
        self.forest.clear();
        self.edges.clear();
        self.values.clear();
        self.known.clear();
        self.index.clear(length);
    }

    /// The words that an edge derives.
    pub fn cover(&self, edge: u32) -> Wide {
        let mut cover = Wide::EMPTY;
        let start = self.edges[edge as usize].values as usize * self.width;
        cover.0[..self.width].copy_from_slice(&self.values[start..start + self.width]);
        cover
    }
}

struct Filler<'a, 'g, const N: usize> {
    chart: &'a mut Chart,
    automaton: &'a mut Automaton<'g>,
    meter: &'a mut Meter,
    all: Positions<N>,
    predicts: bool,
    context: Option<(&'g Context, Neighbours)>,
    /// The bundle of the starts.
    starts: u32,
    /// The edges before this one have met each other.
    next: u32,
    /// Seeds that no goal has predicted yet, each with its category.
    dormant: Vec<(&'a Leaf, Moves, u32)>,
    goals: FxHashSet<u32>,
    registers: Vec<Positions<N>>,
    /// The position sets of the edge being made.
    made: Vec<[u64; N]>,
}

fn digest<const N: usize>(target: Target, values: &[[u64; N]]) -> u64 {
    let mut hasher = FxHasher::default();
    std::hash::Hash::hash(&target, &mut hasher);
    values.as_flattened().iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}

impl Edge {
    #[inline]
    fn values<const N: usize>(self, values: &[u64]) -> &[[u64; N]] {
        &values.as_chunks::<N>().0[self.values as usize..][..self.registers as usize + 1]
    }
}

impl<'a, 'g, const N: usize> Filler<'a, 'g, N> {
    fn fill(
        chart: &'a mut Chart,
        automaton: &'a mut Automaton<'g>,
        task: &Task<'a>,
        meter: &'a mut Meter,
    ) -> Result<(), Interruption> {
        chart.width = N;
        let mut states = Vec::new();
        for (index, start) in task.starts.iter().enumerate() {
            states.extend(automaton.start(index, start, None, meter)?);
        }
        // The backbone knows only the grammar's own starts.
        let grammar = automaton.grammar;
        let context = automaton
            .tables
            .context
            .as_ref()
            .filter(|_| !task.exhaustive && std::ptr::eq(task.starts, &grammar.starts[..]));
        let mut filler = Filler::<N> {
            context: context.map(|context| (context, context.neighbours(grammar, task.length, task.leaves))),
            predicts: !task.exhaustive && automaton.tables.filter.can_predict(),
            starts: automaton.bundle(states.into_iter(), None),
            chart,
            automaton,
            meter,
            all: Positions::of(0..task.length),
            next: 0,
            dormant: Vec::new(),
            goals: FxHashSet::default(),
            registers: Vec::new(),
            made: Vec::new(),
        };
        for leaf in task.leaves {
            let moves = filler.automaton.seed(leaf.seed, filler.meter)?;
            match moves.clone().next().map(|only| filler.automaton.moves[only as usize].target) {
                Some(Target::Category(category)) if filler.predicts => {
                    filler.dormant.push((leaf, moves, category));
                }
                _ => filler.sow(leaf, moves)?,
            }
        }
        filler.predict(filler.starts)?;
        while let Some(&edge) = filler.chart.edges.get(filler.next as usize) {
            match edge.target {
                Target::Category(category) => filler.visit_finished(filler.next, category)?,
                Target::Bundle(bundle) => filler.visit_unfinished(filler.next, bundle)?,
                _ => {}
            }
            filler.next += 1;
        }
        Ok(())
    }

    /// Lets in the seeds whose `head` paths agree with a daughter that this bundle wants.
    fn predict(&mut self, bundle: u32) -> Result<(), Interruption> {
        if self.dormant.is_empty() || !self.goals.insert(bundle) {
            return Ok(());
        }
        let automaton = &*self.automaton;
        let goals = automaton.bundles[bundle].members.all();
        let predicted = self.dormant.extract_if(.., |&mut (_, _, category)| {
            let seed = &automaton.categories[category].profile;
            goals
                .iter()
                .any(|&(_, state)| automaton.tables.filter.predicts(&automaton.state(state).profile, seed))
        });
        predicted.collect::<Vec<_>>().into_iter().try_for_each(|(leaf, moves, _)| self.sow(leaf, moves))
    }

    fn sow(&mut self, leaf: &Leaf, moves: Moves) -> Result<(), Interruption> {
        self.registers.clear();
        self.registers.push(Positions::EMPTY);
        for (at, words) in leaf.seed.literals(self.automaton.grammar).iter().enumerate() {
            let positions =
                leaf.starts.get(at).map(|&start| usize::from(start)..usize::from(start) + words.len());
            self.registers.push(Positions::of(positions.unwrap_or_default()));
        }
        let cover = self.registers.iter().fold(Positions::EMPTY, |all, &literal| all | literal);
        let derivation = self.chart.forest.add_leaf(leaf.clone());
        self.apply(moves, cover, derivation)
    }

    #[inline]
    fn value(&self, edge: u32, index: usize) -> Positions<N> {
        Positions(
            self.chart.values.as_chunks::<N>().0[self.chart.edges[edge as usize].values as usize + index],
        )
    }

    fn visit_finished(&mut self, edge: u32, category: u32) -> Result<(), Interruption> {
        let moves = self.automaton.transition(ALL_RULES, category, self.meter)?;
        self.combine(NONE, edge, moves)?;
        if self.value(edge, 0) == self.all {
            let moves = self.automaton.transition(self.starts, category, self.meter)?;
            self.combine(NONE, edge, moves)?;
        }
        for side in 0..self.chart.index.sides.len() {
            if let Some(group) = self.file(side, edge, category)? {
                self.meet(group, edge, true)?;
            }
        }
        Ok(())
    }

    /// Enters a finished edge in the index of one side.
    fn file(&mut self, number: usize, edge: u32, category: u32) -> Result<Option<u32>, Stop> {
        let side = self.chart.index.sides[number];
        let part = if side == Side::ANYWHERE {
            Part::Unknown
        } else {
            self.automaton.categories[category].part(side.part())
        };
        let point = match part {
            Part::Absent => return Ok(None),
            Part::Known(register) if register.0 > 0 => {
                let words = self.value(edge, register.0 as usize);
                (!words.is_empty()).then(|| if side.follows() { words.start() } else { words.end() })
            }
            _ => None,
        };
        self.chart.index.add_finished((number, point), (edge, category), self.automaton, self.meter).map(Some)
    }

    fn visit_unfinished(&mut self, edge: u32, bundle: u32) -> Result<(), Interruption> {
        self.predict(bundle)?;
        let anchor = self.automaton.bundles[bundle]
            .anchor
            .map(|at| (at.side, self.value(edge, at.register.0 as usize)));
        let (side, point) = match anchor {
            Some((side, words)) if !words.is_empty() => {
                (side, Some(if side.follows() { words.end() } else { words.start() }))
            }
            _ => (Side::ANYWHERE, None),
        };
        let side = match self.chart.index.sides.iter().position(|&known| known == side) {
            Some(number) => number,
            None => self.add_side(side)?,
        };
        let group =
            self.chart.index.add_unfinished((side, point), (edge, bundle), self.automaton, self.meter)?;
        self.meet(group, edge, false)
    }

    fn add_side(&mut self, side: Side) -> Result<usize, Stop> {
        let number = self.chart.index.add_side(side);
        for edge in 0..self.next {
            if let Target::Category(category) = self.chart.edges[edge as usize].target {
                self.file(number, edge, category)?;
            }
        }
        Ok(number)
    }

    /// Combines an edge with every earlier edge of the groups that its own group fits.
    fn meet(&mut self, group: u32, edge: u32, is_finished: bool) -> Result<(), Interruption> {
        let cover = self.value(edge, 0);
        for partner in 0..self.chart.index.groups[group as usize].partners.len() {
            let (partner, moves) = self.chart.index.groups[group as usize].partners[partner].clone();
            let others = self.chart.index.groups[partner as usize].edges.len();
            for other in 0..others {
                let other = self.chart.index.groups[partner as usize].edges[other];
                if !self.value(other, 0).meets(cover) {
                    let (earlier, daughter) = if is_finished { (other, edge) } else { (edge, other) };
                    self.combine(earlier, daughter, moves.clone())?;
                }
            }
            self.meter.tick(10 * others)?;
        }
        Ok(())
    }

    #[inline]
    fn combine(&mut self, earlier: u32, daughter: u32, moves: Moves) -> Result<(), Interruption> {
        self.automaton.statistics.steps += 1;
        self.registers.clear();
        self.registers.push(Positions::EMPTY);
        let mut cover = Positions::EMPTY;
        for part in [earlier, daughter] {
            if let Some(edge) = self.chart.edges.get(part as usize) {
                let values = edge.values::<N>(&self.chart.values);
                cover = cover | Positions(values[0]);
                self.registers.extend(values[1..].iter().map(|&value| Positions(value)));
            }
        }
        self.apply(moves, cover, Derivation::new(NONE, earlier, daughter))
    }

    /// Makes the moves whose tests hold on the inputs in `registers`.
    fn apply(
        &mut self,
        moves: Moves,
        cover: Positions<N>,
        mut derivation: Derivation,
    ) -> Result<(), Interruption> {
        let inputs = self.registers.len();
        let (mut last, mut holds) = (NONE, false);
        self.meter.tick(20 * moves.len())?;
        for index in moves {
            let step = self.automaton.moves[index as usize];
            if step.program != last {
                self.registers.truncate(inputs);
                let program = &self.automaton.programs[step.program];
                (last, holds) = (step.program, program.run(&mut self.registers));
                if holds {
                    self.made.clear();
                    self.made.push(cover.0);
                    self.made
                        .extend(program.outputs.iter().map(|output| self.registers[output.0 as usize].0));
                }
            }
            if holds {
                if derivation.daughter != NONE {
                    derivation.step = step.application;
                }
                match step.target {
                    Target::NeedsMeaning => return Err(Interruption::NeedsMeaning),
                    Target::Category(id) | Target::Sentence(id)
                        if !self.automaton.categories[id].questions.is_empty() =>
                    {
                        self.ask(step.target, id, derivation)?;
                    }
                    target if self.fits_its_place(target) => self.add(target, derivation),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// False only if the words around the edge in `made` show that it is part of no reading.
    #[inline]
    fn fits_its_place(&self, target: Target) -> bool {
        let Some((context, neighbours)) = &self.context else { return true };
        let value = |register: Register| Positions(self.made[register.0 as usize]);
        match target {
            Target::Category(id) => self.automaton.categories[id].placed.iter().all(|&(register, part)| {
                let (words, cover) = (value(register), Positions(self.made[0]));
                let end = words.end();
                let is_touching =
                    || end < 64 * N && cover.contains(end) && !context.backbone.can_touch[part as usize];
                words.is_empty() || (!is_touching() && context.allows(neighbours, part, words.start(), end))
            }),
            Target::Bundle(id) => {
                let bundle = &self.automaton.bundles[id];
                let (Some(classes), Some(anchor)) = (&bundle.next_words, bundle.anchor) else { return true };
                let (words, follows) = (value(anchor.register), anchor.side.follows());
                words.is_empty()
                    || neighbours.offer(classes, if follows { words.end() } else { words.start() }, follows)
            }
            _ => true,
        }
    }

    /// Tells a category how its units stand, which settles what order rules demand of their labels.
    fn ask(&mut self, target: Target, category: u32, derivation: Derivation) -> Result<(), Stop> {
        let mut values: Vec<Positions<N>> = self.made.iter().map(|&value| Positions(value)).collect();
        let cover = std::mem::replace(&mut values[0], Positions::EMPTY);
        let answers =
            self.automaton.categories[category].questions.iter().map(|test| test.holds(&values)).collect();
        for index in self.automaton.answer(target, answers, self.meter)? {
            let step = self.automaton.moves[index as usize];
            let program = &self.automaton.programs[step.program];
            if program.run(&mut values) {
                let outputs = program.outputs.iter().map(|output| values[output.0 as usize].0);
                let asked = std::mem::replace(&mut self.made, [cover.0].into_iter().chain(outputs).collect());
                self.add(step.target, derivation);
                self.made = asked;
            }
        }
        Ok(())
    }

    /// Adds the edge in `made`, or packs the derivation into an equal edge.
    #[inline]
    fn add(&mut self, target: Target, derivation: Derivation) {
        let Chart { forest, edges, values, known, .. } = &mut *self.chart;
        let made = &self.made[..];
        let is_sentence = matches!(target, Target::Sentence(_));
        let words = || made.get(1).map_or(Positions::EMPTY, |&words| Positions(words));
        if is_sentence && self.automaton.guide == Guide::Words && words() != self.all {
            return;
        }
        let hash = digest(target, made);
        let is_it =
            |&id: &u32| edges[id as usize].target == target && edges[id as usize].values::<N>(values) == made;
        let edge = known.find(hash, is_it).copied().unwrap_or_else(|| {
            let id = forest.add_edge();
            edges.push(Edge { target, values: (values.len() / N) as u32, registers: made.len() as u32 - 1 });
            values.extend_from_slice(made.as_flattened());
            known.insert_unique(hash, id, |&id| {
                digest(edges[id as usize].target, edges[id as usize].values::<N>(values))
            });
            self.meter.occupy(Meter::EDGE + made.len() * N / 4);
            if is_sentence {
                forest.roots.push(id);
            }
            id
        });
        self.meter.occupy(1);
        forest.derive(edge, derivation);
    }
}

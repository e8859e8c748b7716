//! The head-corner chart. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Interruption;
use super::edges::Edges;
use super::index::{Index, Member};
use super::maker::Maker;
use crate::automaton::{ALL_RULES, Automaton, Moves, Part, Side, Target};
use crate::budget::{Meter, Stop};
use crate::forest::{Forest, Leaf};
use crate::grammar::Start;
use crate::positions::Positions;

/// Kept from sentence to sentence, for its memory.
#[derive(Default)]
pub(crate) struct Chart {
    pub edges: Edges,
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

impl Chart {
    /// After a stop the chart holds what was found until then.
    pub fn fill(&mut self, automaton: &mut Automaton, task: &Task, meter: &Meter) -> Result<(), Stop> {
        automaton.trim();
        loop {
            let mut meter = meter.clone();
            let result = match task.length.div_ceil(64) {
                0 | 1 => Filler::<1>::fill(self, automaton, task, &mut meter),
                2 => Filler::<2>::fill(self, automaton, task, &mut meter),
                3 | 4 => Filler::<4>::fill(self, automaton, task, &mut meter),
                _ => Filler::<8>::fill(self, automaton, task, &mut meter),
            };
            self.edges.forest.seal();
            automaton.statistics.edges += self.edges.all.len() as u64;
            match result {
                Ok(()) => return Ok(()),
                Err(Interruption::Stop(stop)) => return Err(stop),
                Err(Interruption::NeedsMeaning) => automaton.keep_more_meaning(),
            }
        }
    }

    pub fn forest(&self) -> &Forest {
        &self.edges.forest
    }

    pub fn size(&self) -> usize {
        self.edges.all.len()
    }
}

struct Filler<'a, 'g, const N: usize> {
    maker: Maker<'a, 'g, N>,
    index: &'a mut Index,
    /// The bundle of the starts.
    starts: u32,
    /// The edges before this one have met each other.
    next: u32,
    /// Seeds that no goal has predicted yet, each with its category.
    dormant: Vec<(&'a Leaf, Moves, u32)>,
    goals: FxHashSet<u32>,
    /// Room for the edges of a group that share no word with the one at hand.
    disjoint: Vec<u32>,
}

impl<'a, 'g, const N: usize> Filler<'a, 'g, N> {
    fn fill(
        Chart { edges, index }: &'a mut Chart,
        automaton: &'a mut Automaton<'g>,
        task: &Task<'a>,
        meter: &'a mut Meter,
    ) -> Result<(), Interruption> {
        edges.clear(N, task.length);
        index.clear(task.length);
        let (grammar, tables) = (automaton.grammar, automaton.tables);
        let mut states = Vec::new();
        for (index, start) in task.starts.iter().enumerate() {
            states.extend(automaton.start(index, start, None, meter)?);
        }
        let starts = automaton.bundle(states.into_iter(), None);
        // The backbone knows only the grammar's own starts.
        let is_own =
            |start: &Start| grammar.starts.iter().any(|own| Arc::ptr_eq(&own.structure, &start.structure));
        let is_usual = !task.exhaustive && task.starts.iter().all(is_own);
        let context = tables.context.as_ref().filter(|_| is_usual);
        let maker = Maker {
            context: context
                .map(|context| (&context.backbone, context.neighbours(grammar, task.length, task.leaves))),
            all: Positions::of(0..task.length),
            registers: vec![Positions::EMPTY],
            made: Vec::new(),
            edges,
            automaton,
            meter,
        };
        let (dormant, goals, disjoint) = Default::default();
        let mut filler = Filler::<N> { maker, index, starts, next: 0, dormant, goals, disjoint };
        for leaf in task.leaves {
            filler.offer(leaf, !task.exhaustive && tables.filter.can_predict())?;
        }
        filler.predict(starts)?;
        while let Some(edge) = filler.maker.edges.all.get(filler.next as usize) {
            match edge.target {
                Target::Category(category) => filler.visit_finished(category)?,
                Target::Bundle(bundle) => filler.visit_unfinished(bundle)?,
                _ => {}
            }
            filler.next += 1;
        }
        Ok(())
    }

    /// Sows a seed, now or when it is predicted.
    fn offer(&mut self, leaf: &'a Leaf, waits: bool) -> Result<(), Interruption> {
        let Maker { automaton, context, meter, .. } = &mut self.maker;
        if let (Some((backbone, neighbours)), Some(&start)) = (context, leaf.starts.first()) {
            let (start, form) = (usize::from(start), automaton.grammar.lexicon().form(leaf.seed));
            if backbone
                .part(form.key, 0)
                .is_some_and(|part| !neighbours.allow(part, start, start + form.length))
            {
                return Ok(());
            }
        }
        let moves = automaton.seed(leaf.seed, meter)?;
        match moves.clone().next().map(|only| automaton.moves[only as usize].target) {
            Some(Target::Category(category)) if waits => self.dormant.push((leaf, moves, category)),
            _ => self.sow(leaf, moves)?,
        }
        Ok(())
    }

    /// Lets in the seeds whose `head` paths agree with a daughter that this bundle wants.
    fn predict(&mut self, bundle: u32) -> Result<(), Interruption> {
        if self.dormant.is_empty() || !self.goals.insert(bundle) {
            return Ok(());
        }
        let automaton = &*self.maker.automaton;
        let goal = &automaton.bundles[bundle].profile;
        let predicted = self.dormant.extract_if(.., |&mut (_, _, category)| {
            automaton.tables.filter.predicts(goal, &automaton.categories[category].profile)
        });
        predicted.collect::<Vec<_>>().into_iter().try_for_each(|(leaf, moves, _)| self.sow(leaf, moves))
    }

    fn sow(&mut self, leaf: &Leaf, moves: Moves) -> Result<(), Interruption> {
        let (grammar, registers) = (self.maker.automaton.grammar, &mut self.maker.registers);
        registers.truncate(1);
        let at = |start: u16, length: usize| Positions::of(usize::from(start)..usize::from(start) + length);
        match leaf.starts[..] {
            [] => registers.extend(leaf.seed.literals(grammar).iter().map(|_| Positions::EMPTY)),
            [start] => registers.push(at(start, grammar.lexicon().form(leaf.seed).length)),
            _ => registers.extend(
                leaf.starts
                    .iter()
                    .zip(leaf.seed.literals(grammar))
                    .map(|(&start, words)| at(start, words.len())),
            ),
        }
        let cover = registers.iter().fold(Positions::EMPTY, |all, &literal| all | literal);
        let derivation = self.maker.edges.forest.add_leaf(leaf.clone());
        self.maker.apply(moves, cover, derivation)
    }

    fn member(&self, edge: u32) -> Member {
        let stored = self.maker.edges.all[edge as usize];
        Member { edge, offset: stored.offset, registers: stored.registers }
    }

    fn value(&self, edge: Member, register: u32) -> Positions<N> {
        self.maker.edges.value(edge.offset + register)
    }

    fn visit_finished(&mut self, category: u32) -> Result<(), Interruption> {
        let edge = self.member(self.next);
        let is_whole = self.value(edge, 0) == self.maker.all;
        for bundle in [ALL_RULES].into_iter().chain(is_whole.then_some(self.starts)) {
            let moves = self.maker.automaton.transition(bundle, category, self.maker.meter)?;
            self.maker.meter.tick(100 + 20 * moves.len())?;
            self.maker.combine(None, edge, moves)?;
        }
        for side in 0..self.index.sides.len() {
            if let Some(group) = self.file(side, edge, category)? {
                self.meet(group, edge, true)?;
            }
        }
        Ok(())
    }

    /// Enters a finished edge in the index of one side.
    #[inline]
    fn file(&mut self, number: usize, edge: Member, category: u32) -> Result<Option<u32>, Stop> {
        let side = self.index.sides[number];
        let part = if side == Side::ANYWHERE {
            Part::Unknown
        } else {
            self.maker.automaton.categories[category].part(side.part())
        };
        let point = match part {
            Part::Absent => return Ok(None),
            Part::Known(register) if register.0 > 0 => {
                let words = self.value(edge, register.0);
                (!words.is_empty()).then(|| if side.follows() { words.start() } else { words.end() })
            }
            _ => None,
        };
        let group = self.index.finished((number, point), category, self.maker.automaton, self.maker.meter)?;
        self.index.groups[group as usize].push(edge, self.maker.edges.value::<N>(edge.offset).0[0]);
        Ok(Some(group))
    }

    fn visit_unfinished(&mut self, bundle: u32) -> Result<(), Interruption> {
        self.predict(bundle)?;
        let edge = self.member(self.next);
        let anchor =
            self.maker.automaton.bundles[bundle].anchor.map(|at| (at.side, self.value(edge, at.register.0)));
        let (side, point) = match anchor {
            Some((side, words)) if !words.is_empty() => {
                (side, Some(if side.follows() { words.end() } else { words.start() }))
            }
            _ => (Side::ANYWHERE, None),
        };
        let side = match self.index.sides.iter().position(|&known| known == side) {
            Some(number) => number,
            None => self.add_side(side)?,
        };
        let group = self.index.unfinished((side, point), bundle, self.maker.automaton, self.maker.meter)?;
        self.index.groups[group as usize].push(edge, self.maker.edges.value::<N>(edge.offset).0[0]);
        self.meet(group, edge, false)
    }

    fn add_side(&mut self, side: Side) -> Result<usize, Stop> {
        let number = self.index.add_side(side);
        for edge in 0..self.next {
            if let Target::Category(category) = self.maker.edges.all[edge as usize].target {
                self.file(number, self.member(edge), category)?;
            }
        }
        Ok(number)
    }

    /// Combines an edge with every earlier edge of the groups that its own group fits.
    #[inline]
    fn meet(&mut self, group: u32, edge: Member, is_finished: bool) -> Result<(), Interruption> {
        let cover = self.value(edge, 0).0[0];
        for (partner, moves) in &self.index.groups[group as usize].partners {
            let partner = &self.index.groups[*partner as usize];
            let found = partner.disjoint(cover, &mut self.disjoint);
            for &other in found {
                let other = partner.member(other);
                let (earlier, daughter) = if is_finished { (other, edge) } else { (edge, other) };
                self.maker.combine(Some(earlier), daughter, moves.clone())?;
            }
            self.maker.meter.tick(partner.len() + 40 * found.len() * moves.len())?;
        }
        Ok(())
    }
}

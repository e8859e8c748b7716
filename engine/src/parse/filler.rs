//! The head-corner algorithm. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use smallvec::SmallVec;

use super::Interruption;
use super::agenda::Member;
use super::index::{BATCH, Index, disjoint};
use super::maker::Maker;
use super::prediction::Prediction;
use crate::automaton::{ALL_RULES, Automaton, Part, Side, Target};
use crate::budget::Stop;
use crate::forest::Leaf;
use crate::words::Words;

pub(super) struct Filler<'a, W> {
    pub maker: Maker<'a, W>,
    pub index: Index,
    leaves: &'a [Leaf],
    /// The bundle of the starts.
    starts: u32,
    prediction: Option<Prediction>,
    /// The finished edges that have been visited, each with its category.
    finished: Vec<(Member, u32)>,
    /// An edge with more words overlaps all that are still to come, so none of them need find it.
    longest_partner: usize,
    /// Room for the edges of a group that share no word with the one at hand.
    disjoint: [Member; BATCH],
}

impl<'a, W: Words> Filler<'a, W> {
    pub fn new(mut maker: Maker<'a, W>, mut index: Index, leaves: &'a [Leaf], starts: u32) -> Self {
        maker.edges.clear();
        index.clear(maker.all.end());
        let (longest_partner, finished, disjoint) = (maker.all.len(), Vec::new(), [Member::default(); BATCH]);
        Filler { maker, index, leaves, starts, prediction: None, finished, longest_partner, disjoint }
    }

    /// Sows the seeds, or with `predicts` those that the starts want.
    pub fn begin(&mut self, automaton: &mut Automaton, predicts: bool) -> Result<(), Stop> {
        self.prediction = predicts.then(Prediction::default);
        for (number, leaf) in (0..).zip(self.leaves) {
            if let (Some((backbone, neighbours)), Some(&start)) = (self.maker.context, leaf.starts.first()) {
                let (start, form) = (usize::from(start), automaton.grammar.lexicon().form(leaf.seed));
                let part = backbone.part(form.key, 0);
                if part.is_some_and(|part| !neighbours.allow(part, start, start + form.length)) {
                    continue;
                }
            }
            let only = automaton.seed(leaf.seed, &mut self.maker.meter)?.next();
            match (only.map(|only| automaton.moves[only as usize].target), &mut self.prediction) {
                (Some(Target::Category(category)), Some(prediction)) => {
                    prediction.hold_seed(number, category)
                }
                _ => self.sow(automaton, leaf)?,
            }
        }
        self.predict(automaton, self.starts)
    }

    /// Goes on until the forest has this size. Returns whether the chart is finished.
    pub fn advance(&mut self, automaton: &mut Automaton, limit: usize) -> Result<bool, Interruption> {
        loop {
            if let Some(interruption) = self.maker.interruption.take() {
                return Err(interruption);
            }
            if self.maker.edges.forest.size() >= limit {
                return Ok(false);
            }
            let Some((edge, target)) = self.maker.agenda.pop() else { return Ok(true) };
            let longest = self.maker.all.end() - self.maker.agenda.least_size();
            // A prediction can let in short edges at any time.
            if longest < self.longest_partner && W::IS_EXACT && self.prediction.is_none() {
                self.longest_partner = longest;
                if longest < self.maker.agenda.least_size() {
                    self.index.trim(longest);
                }
            }
            match target {
                Target::Category(category) => self.visit_finished(automaton, edge, category)?,
                Target::Bundle(bundle) => self.visit_unfinished(automaton, edge, bundle)?,
                _ => {}
            }
        }
    }

    fn predict(&mut self, automaton: &mut Automaton, bundle: u32) -> Result<(), Stop> {
        let Some(prediction) = &mut self.prediction else { return Ok(()) };
        let predicted = prediction.predict(bundle, automaton);
        for leaf in predicted.leaves {
            self.sow(automaton, &self.leaves[leaf as usize])?;
        }
        let mut heads = predicted.heads.into_iter();
        heads.try_for_each(|(edge, category)| self.start(automaton, ALL_RULES, edge, category))
    }

    fn sow(&mut self, automaton: &mut Automaton, leaf: &Leaf) -> Result<(), Stop> {
        let literals: SmallVec<[W; 4]> = leaf.places(automaton.grammar).map(W::run).collect();
        let moves = automaton.seed(leaf.seed, &mut self.maker.meter)?;
        let derivation = self.maker.edges.forest.add_leaf(leaf.clone());
        self.maker.sow(automaton, moves, &literals, derivation);
        Ok(())
    }

    #[inline]
    fn start(
        &mut self,
        automaton: &mut Automaton,
        bundle: u32,
        edge: Member,
        category: u32,
    ) -> Result<(), Stop> {
        let moves = automaton.transition(bundle, category, &mut self.maker.meter)?;
        self.maker.meter.tick(100 + 20 * moves.len())?;
        self.maker.begin(automaton, moves, edge);
        Ok(())
    }

    fn visit_finished(&mut self, automaton: &mut Automaton, edge: Member, category: u32) -> Result<(), Stop> {
        if self.prediction.as_mut().is_none_or(|prediction| prediction.admits_head(edge, category, automaton))
        {
            self.start(automaton, ALL_RULES, edge, category)?;
        }
        if self.maker.extents.cover(edge.extent).is(self.maker.all) {
            self.start(automaton, self.starts, edge, category)?;
        }
        let is_partner = self.maker.extents.cover(edge.extent).len() <= self.longest_partner;
        self.finished.extend(is_partner.then_some((edge, category)));
        let sample = self.maker.extents.sample(edge.extent);
        for side in 0..self.index.sides.len() {
            if let Some(group) = self.group(automaton, side, edge, category)? {
                if is_partner {
                    self.index.enter(group, edge, sample);
                }
                self.meet::<true>(automaton, group, edge, sample)?;
            }
        }
        Ok(())
    }

    /// The group of a finished edge in the index of one side.
    #[inline(always)]
    fn group(
        &mut self,
        automaton: &mut Automaton,
        number: usize,
        edge: Member,
        category: u32,
    ) -> Result<Option<u32>, Stop> {
        let (side, values) = (self.index.sides[number], self.maker.extents.values(edge.extent));
        let part = if side == Side::ANYWHERE {
            Part::Unknown
        } else {
            automaton.categories[category].part(side.part())
        };
        let point = match part {
            Part::Absent => return Ok(None),
            Part::Known(register) if register.0 > 0 => {
                let words = values[register.0 as usize];
                (!words.is_empty()).then(|| if side.follows() { words.start() } else { words.end() })
            }
            _ => None,
        };
        self.index
            .group((number, point), Target::Category(category), automaton, &mut self.maker.meter)
            .map(Some)
    }

    fn visit_unfinished(&mut self, automaton: &mut Automaton, edge: Member, bundle: u32) -> Result<(), Stop> {
        self.predict(automaton, bundle)?;
        let values = self.maker.extents.values(edge.extent);
        let anchor = automaton.bundles[bundle].anchor.map(|at| (at.side, values[at.register.0 as usize]));
        let sample = self.maker.extents.sample(edge.extent);
        let (side, point) = match anchor {
            Some((side, words)) if !words.is_empty() => {
                (side, Some(if side.follows() { words.end() } else { words.start() }))
            }
            _ => (Side::ANYWHERE, None),
        };
        let side = match self.index.sides.iter().position(|&known| known == side) {
            Some(number) => number,
            None => self.add_side(automaton, side)?,
        };
        let group =
            self.index.group((side, point), Target::Bundle(bundle), automaton, &mut self.maker.meter)?;
        if self.maker.extents.cover(edge.extent).len() <= self.longest_partner {
            self.index.enter(group, edge, sample);
        }
        self.meet::<false>(automaton, group, edge, sample)
    }

    #[cold]
    fn add_side(&mut self, automaton: &mut Automaton, side: Side) -> Result<usize, Stop> {
        let number = self.index.add_side(side);
        for at in 0..self.finished.len() {
            let (edge, category) = self.finished[at];
            if let Some(group) = self.group(automaton, number, edge, category)? {
                self.index.enter(group, edge, self.maker.extents.sample(edge.extent));
            }
        }
        Ok(number)
    }

    /// Combines an edge with every earlier edge of the groups that its own group fits.
    #[inline]
    fn meet<const IS_FINISHED: bool>(
        &mut self,
        automaton: &mut Automaton,
        group: u32,
        edge: Member,
        sample: u64,
    ) -> Result<(), Stop> {
        let mut work = 0;
        for (partner, moves) in self.index.partners(group) {
            for batch in self.index.members(*partner).chunks(BATCH) {
                let found = disjoint(batch, sample, &mut self.disjoint);
                if !found.is_empty() {
                    self.maker.combine::<IS_FINISHED>(automaton, moves.clone(), edge, found)?;
                }
                work += batch.len();
            }
        }
        self.maker.meter.tick(work)
    }
}

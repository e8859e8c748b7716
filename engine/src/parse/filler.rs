//! The head-corner algorithm. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use smallvec::SmallVec;

use super::Interruption;
use super::agenda::Member;
use super::berth::Berth;
use super::index::{BATCH, Index, disjoint};
use super::maker::Maker;
use super::prediction::Prediction;
use crate::automaton::{ALL_RULES, Automaton, Part, Target};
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
    /// An edge with more words overlaps all that are still to come, so none of them need find it.
    longest_partner: usize,
    /// Room for the edges of a group that share no word with the one at hand.
    disjoint: [Member; BATCH],
}

impl<'a, W: Words> Filler<'a, W> {
    pub fn new(mut maker: Maker<'a, W>, mut index: Index, leaves: &'a [Leaf], starts: u32) -> Self {
        maker.edges.clear();
        index.clear(maker.all.end());
        let (longest_partner, disjoint) = (maker.all.len(), [Member::default(); BATCH]);
        Filler { maker, index, leaves, starts, prediction: None, longest_partner, disjoint }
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
                    self.index.trim(|member| self.maker.extents.cover(member.extent).len() > longest);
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
        let key = automaton.categories[category].key;
        if is_partner {
            self.index.keep(edge, category, key);
        }
        for side in 0..self.index.sides.len() {
            if self.index.sides[side].1.contains(key)
                && let Some((group, sample)) = self.group(automaton, side, edge, category)?
            {
                if is_partner {
                    self.index.enter(group, edge, sample);
                }
                self.meet::<true>(automaton, group, edge, sample)?;
            }
        }
        Ok(())
    }

    /// The group and the sample of a finished edge in the index of one side.
    #[inline(always)]
    fn group(
        &mut self,
        automaton: &mut Automaton,
        number: usize,
        edge: Member,
        category: u32,
    ) -> Result<Option<(u32, u64)>, Stop> {
        let Maker { extents, meter, .. } = &mut self.maker;
        let berth = match self.index.sides[number].0 {
            None => Some(Berth { point: None, sample: extents.sample(edge.extent) }),
            Some(side) => match automaton.categories[category].part(side.part as usize) {
                Part::Absent => None,
                part => Some(Berth::finished(
                    side,
                    part,
                    extents.values(edge.extent),
                    extents.sample(edge.extent),
                )),
            },
        };
        let Some(Berth { point, sample }) = berth else { return Ok(None) };
        Ok(Some((self.index.group((number, point), Target::Category(category), automaton, meter)?, sample)))
    }

    fn visit_unfinished(&mut self, automaton: &mut Automaton, edge: Member, bundle: u32) -> Result<(), Stop> {
        self.predict(automaton, bundle)?;
        let (extents, anchor) = (&self.maker.extents, automaton.bundles[bundle].anchor);
        let (side, Berth { point, sample }) =
            Berth::unfinished(anchor, extents.values(edge.extent), extents.sample(edge.extent));
        let side = self.index.side(side);
        if !self.index.knows(side, bundle) {
            self.catch_up(automaton, side, bundle)?;
        }
        let group =
            self.index.group((side, point), Target::Bundle(bundle), automaton, &mut self.maker.meter)?;
        if self.maker.extents.cover(edge.extent).len() <= self.longest_partner {
            self.index.enter(group, edge, sample);
        }
        self.meet::<false>(automaton, group, edge, sample)
    }

    /// Enters the earlier edges that a bundle is the first to want on its side.
    #[inline(never)]
    fn catch_up(&mut self, automaton: &mut Automaton, side: usize, bundle: u32) -> Result<(), Stop> {
        for (edge, category) in self.index.want(side, automaton.wanted(bundle)) {
            if let Some((group, sample)) = self.group(automaton, side, edge, category)? {
                self.index.enter(group, edge, sample);
            }
        }
        Ok(())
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
        let (mut sifted, mut steps) = (0, 0);
        for (partner, moves) in self.index.partners(group) {
            let mut members = self.index.members(*partner);
            sifted += members.len();
            while !members.is_empty() {
                let batch;
                (batch, members) = members.split_at(members.len().min(BATCH));
                let found = disjoint(batch, sample, &mut self.disjoint);
                if !found.is_empty() {
                    steps += found.len();
                    self.maker.combine::<IS_FINISHED>(automaton, moves.clone(), edge, found);
                    self.maker.meter.check_room()?;
                }
            }
        }
        automaton.statistics.steps += steps as u64;
        if sifted == 0 { Ok(()) } else { self.maker.meter.tick(sifted + 100 * steps) }
    }
}

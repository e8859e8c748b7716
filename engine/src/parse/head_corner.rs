//! The head-corner algorithm. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use smallvec::SmallVec;

use super::Interruption;
use super::agenda::PlacedEdge;
use super::combine::Combiner;
use super::index::{BATCH, Index, disjoint};
use super::index_key::IndexKey;
use super::lookahead::Lookahead;
use super::prediction::Prediction;
use super::rivals::Rivals;
use crate::grammar::Leaf;
use crate::positions::PositionSet;
use crate::rules::{ALL_RULES, Automaton, Leniency, PhonPart, Target};
use crate::support::Stop;

pub(super) struct HeadCorner<'a, W> {
    pub combiner: Combiner<'a, W>,
    pub index: Index,
    leaves: &'a [Leaf],
    /// The bundle of the starts.
    starts: u32,
    prediction: Option<Prediction>,
    lookahead: Option<Lookahead>,
    /// An edge with more words than this overlaps every edge still to come, so it need not be indexed.
    longest_partner: usize,
    /// A buffer for the edges of a group that share no word with the current edge.
    disjoint: [PlacedEdge; BATCH],
}

impl<'a, W: PositionSet> HeadCorner<'a, W> {
    pub fn new(mut combiner: Combiner<'a, W>, mut index: Index, leaves: &'a [Leaf], starts: u32) -> Self {
        combiner.edges.clear();
        index.clear(combiner.all.end());
        let (longest_partner, disjoint) = (combiner.all.len(), [PlacedEdge::default(); BATCH]);
        HeadCorner {
            combiner,
            index,
            leaves,
            starts,
            prediction: None,
            lookahead: None,
            longest_partner,
            disjoint,
        }
    }

    /// Adds the lexical edges. With `predicts`, only those that the starts predict are added now.
    pub fn begin(&mut self, automaton: &mut Automaton, predicts: bool) -> Result<(), Stop> {
        self.prediction = predicts.then(Prediction::default);
        let looks_ahead = automaton.grammar.signature.is_open()
            && automaton.leniency == Leniency::Strict
            && self.leaves.iter().all(|leaf| leaf.starts.len() == 1);
        self.lookahead = looks_ahead.then(|| Lookahead::new(self.combiner.all.end()));
        self.combiner.rivals = automaton.packs_loosely.then(Rivals::default);
        for (number, leaf) in (0..).zip(self.leaves) {
            if let (Some((backbone, neighbours)), Some(&start)) =
                (self.combiner.first_follow, leaf.starts.first())
            {
                let (start, form) = (usize::from(start), automaton.grammar.lexicon().form(leaf.seed));
                let part = backbone.nonterminal(form.key, 0);
                if part.is_some_and(|part| !neighbours.allow(part, start, start + form.length)) {
                    continue;
                }
            }
            let only = automaton.seed(leaf.seed, &mut self.combiner.meter)?.next();
            match (only.map(|only| automaton.moves[only as usize].target), &mut self.prediction) {
                (Some(Target::Category(category)), Some(prediction)) => {
                    prediction.hold_seed(number, category)
                }
                _ => self.add_seed(automaton, leaf)?,
            }
        }
        self.predict(automaton, self.starts)
    }

    /// Goes on until the forest has this size. Returns whether the chart is finished.
    pub fn advance(&mut self, automaton: &mut Automaton, limit: usize) -> Result<bool, Interruption> {
        loop {
            if let Some(interruption) = self.combiner.interruption.take() {
                return Err(interruption);
            }
            if self.combiner.edges.forest.size() >= limit {
                return Ok(false);
            }
            let Some((edge, target)) = self.combiner.agenda.pop() else { return Ok(true) };
            let longest = self.combiner.all.end() - self.combiner.agenda.least_size();
            // What has been held back can let in short edges at any time.
            let holds_back = self.prediction.is_some() || self.lookahead.is_some();
            if longest < self.longest_partner && W::IS_EXACT && !holds_back {
                self.longest_partner = longest;
                if longest < self.combiner.agenda.least_size() {
                    self.index.trim(|member| self.combiner.extents.cover(member.extent).len() > longest);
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
            self.add_seed(automaton, &self.leaves[leaf as usize])?;
        }
        let mut heads = predicted.heads.into_iter();
        heads.try_for_each(|(edge, category)| self.start(automaton, ALL_RULES, edge, category))
    }

    fn add_seed(&mut self, automaton: &mut Automaton, leaf: &Leaf) -> Result<(), Stop> {
        let literals: SmallVec<[W; 4]> = leaf.places(automaton.grammar.lexicon()).map(W::run).collect();
        let moves = automaton.seed(leaf.seed, &mut self.combiner.meter)?;
        let derivation = self.combiner.edges.forest.add_leaf(leaf.clone());
        self.combiner.add_seed(automaton, moves, &literals, derivation);
        Ok(())
    }

    #[inline]
    fn start(
        &mut self,
        automaton: &mut Automaton,
        bundle: u32,
        edge: PlacedEdge,
        category: u32,
    ) -> Result<(), Stop> {
        let moves = automaton.transition(bundle, category, &mut self.combiner.meter)?;
        self.combiner.meter.tick(100 + 20 * moves.len())?;
        self.combiner.begin(automaton, moves, edge);
        Ok(())
    }

    fn visit_finished(
        &mut self,
        automaton: &mut Automaton,
        edge: PlacedEdge,
        category: u32,
    ) -> Result<(), Stop> {
        if let Some(rivals) = &mut self.combiner.rivals {
            let (host, compared) = rivals.find(automaton, edge, category);
            self.combiner.meter.tick(20 * compared)?;
            if let Some(host) = host {
                self.combiner.edges.forest.pack(edge.edge, host);
                return Ok(());
            }
        }
        if let Some(lookahead) = &mut self.lookahead {
            let cover = self.combiner.extents.cover(edge.extent);
            lookahead.visit(automaton, edge, category, cover.start()..cover.end());
            self.combiner.meter.tick(1000)?;
            while let Some(ready) = self.lookahead.as_mut().and_then(|lookahead| lookahead.ready.pop()) {
                let rule = automaton.single_rule(ready.rule);
                self.start(automaton, rule, ready.edge, ready.category)?;
            }
        } else if self
            .prediction
            .as_mut()
            .is_none_or(|prediction| prediction.admits_head(edge, category, automaton))
        {
            self.start(automaton, ALL_RULES, edge, category)?;
        }
        if self.combiner.extents.cover(edge.extent).is(self.combiner.all) {
            self.start(automaton, self.starts, edge, category)?;
        }
        let is_partner = self.combiner.extents.cover(edge.extent).len() <= self.longest_partner;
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
        edge: PlacedEdge,
        category: u32,
    ) -> Result<Option<(u32, u64)>, Stop> {
        let Combiner { extents, meter, .. } = &mut self.combiner;
        let index_key = match self.index.sides[number].0 {
            None => Some(IndexKey { point: None, sample: extents.sample(edge.extent) }),
            Some(side) => match automaton.categories[category].part(side.part as usize) {
                PhonPart::Absent => None,
                part => Some(IndexKey::finished(
                    side,
                    part,
                    extents.values(edge.extent),
                    extents.sample(edge.extent),
                )),
            },
        };
        let Some(IndexKey { point, sample }) = index_key else { return Ok(None) };
        Ok(Some((self.index.group((number, point), Target::Category(category), automaton, meter)?, sample)))
    }

    fn visit_unfinished(
        &mut self,
        automaton: &mut Automaton,
        edge: PlacedEdge,
        bundle: u32,
    ) -> Result<(), Stop> {
        self.predict(automaton, bundle)?;
        let (extents, anchor) = (&self.combiner.extents, automaton.bundles[bundle].anchor);
        let (side, IndexKey { point, sample }) =
            IndexKey::unfinished(anchor, extents.values(edge.extent), extents.sample(edge.extent));
        let side = self.index.side(side);
        if !self.index.knows(side, bundle) {
            self.catch_up(automaton, side, bundle)?;
        }
        let group =
            self.index.group((side, point), Target::Bundle(bundle), automaton, &mut self.combiner.meter)?;
        if self.combiner.extents.cover(edge.extent).len() <= self.longest_partner {
            self.index.enter(group, edge, sample);
        }
        self.meet::<false>(automaton, group, edge, sample)
    }

    /// Indexes the finished edges that no earlier bundle wanted on this side, but this one does.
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
        edge: PlacedEdge,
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
                    self.combiner.combine::<IS_FINISHED>(automaton, moves.clone(), edge, found);
                    self.combiner.meter.check_room()?;
                }
            }
        }
        automaton.statistics.steps += steps as u64;
        if sifted == 0 { Ok(()) } else { self.combiner.meter.tick(sifted + 100 * steps) }
    }
}

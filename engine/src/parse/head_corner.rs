//! The head-corner algorithm. Seeds enter when a goal predicts them, a phrase starts the rules that it
//! can head, and these look for their other daughters.

use super::Interruption;
use super::agenda::PlacedEdge;
use super::combine::Combiner;
use super::extents::Extents;
use super::index::{Index, Member};
use super::index_key::IndexKey;
use super::lookahead::Lookahead;
use super::pairs::{BLOCK, Pairs};
use super::prediction::Prediction;
use super::rivals::Rivals;
use super::steps::BATCH;
use crate::grammar::Leaf;
use crate::positions::PositionSet;
use crate::rules::{ALL_RULES, Automaton, Bundle, Leniency, PhonPart, Target};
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
    /// The edges that are being visited, as members of the index of one side, and room for sorting them.
    members: [Vec<Member>; 2],
    pairs: Pairs,
}

impl<'a, W: PositionSet> HeadCorner<'a, W> {
    pub fn new(mut combiner: Combiner<'a, W>, mut index: Index, leaves: &'a [Leaf], starts: u32) -> Self {
        combiner.edges.clear();
        index.clear(combiner.all.end());
        let longest_partner = combiner.all.len();
        HeadCorner {
            combiner,
            index,
            leaves,
            starts,
            prediction: None,
            lookahead: None,
            longest_partner,
            members: Default::default(),
            pairs: Pairs::new(),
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
                _ => self.combiner.add_seed(automaton, leaf)?,
            }
        }
        self.predict(automaton, self.starts)
    }

    /// Goes on until the forest has this size. Returns whether the chart is finished.
    pub fn advance(&mut self, automaton: &mut Automaton, limit: usize) -> Result<bool, Interruption> {
        let mut run = Vec::new();
        loop {
            if let Some(interruption) = self.combiner.interruption.take() {
                return Err(interruption);
            }
            if self.combiner.edges.forest.size() >= limit {
                return Ok(false);
            }
            match self.combiner.agenda.pop(&mut run) {
                Some(Target::Category(category)) => self.visit_finished(automaton, &mut run, category)?,
                Some(Target::Bundle(bundle)) => self.visit_unfinished(automaton, &run, bundle)?,
                Some(_) => {}
                None if self.combiner.run_waiting(automaton)? => {}
                None if self.combiner.agenda.next_round(&mut self.index.grouping) => self.begin_round(),
                None => return Ok(true),
            }
        }
    }

    fn begin_round(&mut self) {
        // What has been held back can let in short edges at any time.
        if self.prediction.is_some() || self.lookahead.is_some() || !W::IS_EXACT {
            return;
        }
        let least = self.combiner.agenda.least_size();
        let longest = self.combiner.all.end() - least;
        if longest < self.longest_partner && longest < least {
            self.index.trim(|member| self.combiner.extents.cover(member.extent).len() > longest);
        }
        self.longest_partner = self.longest_partner.min(longest);
    }

    /// Whether the edges of this round can combine with any that are still to come.
    #[inline]
    fn are_partners(&self) -> bool {
        self.combiner.agenda.least_size() <= self.longest_partner
    }

    fn predict(&mut self, automaton: &mut Automaton, bundle: u32) -> Result<(), Stop> {
        let Some(prediction) = &mut self.prediction else { return Ok(()) };
        let predicted = prediction.predict(bundle, automaton);
        for leaf in predicted.leaves {
            self.combiner.add_seed(automaton, &self.leaves[leaf as usize])?;
        }
        let mut heads = predicted.heads.into_iter();
        heads.try_for_each(|(category, edges)| self.start(automaton, ALL_RULES, &edges, category))
    }

    #[inline]
    fn start(
        &mut self,
        automaton: &mut Automaton,
        bundle: u32,
        edges: &[PlacedEdge],
        category: u32,
    ) -> Result<(), Stop> {
        let moves = automaton.transition(bundle, category, &mut self.combiner.meter)?;
        for edges in edges.chunks(BATCH) {
            self.combiner.meter.tick((100 + 20 * moves.len()) * edges.len())?;
            self.combiner.begin(automaton, moves.clone(), edges)?;
        }
        Ok(())
    }

    fn visit_finished(
        &mut self,
        automaton: &mut Automaton,
        edges: &mut Vec<PlacedEdge>,
        category: u32,
    ) -> Result<(), Stop> {
        if let Some(rivals) = &mut self.combiner.rivals {
            let mut work = 0;
            edges.retain(|&edge| {
                let (host, compared) = rivals.find(automaton, edge, category);
                work += 20 * compared;
                host.map(|host| self.combiner.edges.forest.pack(edge.edge, host)).is_none()
            });
            self.combiner.meter.tick(work)?;
            if edges.is_empty() {
                return Ok(());
            }
        }
        if self.lookahead.is_some() {
            edges.iter().try_for_each(|&edge| self.look_ahead(automaton, edge, category))?;
        } else if self.prediction.as_mut().is_none_or(|it| it.admits_heads(edges, category, automaton)) {
            self.start(automaton, ALL_RULES, edges, category)?;
        }
        let key = automaton.categories[category].key;
        for &edge in edges.iter() {
            if self.combiner.extents.cover(edge.extent).is(self.combiner.all) {
                self.start(automaton, self.starts, &[edge], category)?;
            }
        }
        if self.are_partners() {
            self.index.keep(edges, category, key);
        }
        for side in 0..self.index.sides.len() {
            if self.index.sides[side].1.contains(key) {
                self.list_finished(automaton, side, edges, category);
                self.meet::<true>(automaton, side, Target::Category(category))?;
            }
        }
        Ok(())
    }

    fn look_ahead(&mut self, automaton: &mut Automaton, edge: PlacedEdge, category: u32) -> Result<(), Stop> {
        let (Some(lookahead), cover) = (&mut self.lookahead, self.combiner.extents.cover(edge.extent)) else {
            return Ok(());
        };
        lookahead.visit(automaton, edge, category, cover.start()..cover.end());
        self.combiner.meter.tick(1000)?;
        while let Some(ready) = self.lookahead.as_mut().and_then(|lookahead| lookahead.ready.pop()) {
            let rule = automaton.single_rule(ready.rule);
            self.start(automaton, rule, &[ready.edge], ready.category)?;
        }
        Ok(())
    }

    /// Sets the `members` to these finished edges, if they belong into the index of this side.
    #[inline]
    fn list_finished(&mut self, automaton: &Automaton, side: usize, edges: &[PlacedEdge], category: u32) {
        let (extents, members) = (&self.combiner.extents, &mut self.members[0]);
        members.clear();
        let samples = edges.iter().map(|&edge| (edge, extents.sample(edge.extent)));
        let Some(side) = self.index.sides[side].0 else {
            return members
                .extend(samples.map(|(edge, sample)| Member::new(edge, IndexKey::anywhere(sample))));
        };
        let register = match automaton.categories[category].part(side.part as usize) {
            PhonPart::Absent => return,
            PhonPart::KnownString(register) => register.0 as usize,
            PhonPart::Unknown => 0,
        };
        members.extend(samples.map(|(edge, sample)| {
            let words = if register > 0 { extents.value(edge.extent, register) } else { W::EMPTY };
            Member::new(edge, IndexKey::finished(side, words, sample))
        }));
    }

    fn visit_unfinished(
        &mut self,
        automaton: &mut Automaton,
        mut edges: &[PlacedEdge],
        bundle: u32,
    ) -> Result<(), Stop> {
        self.predict(automaton, bundle)?;
        let Bundle { anchor, needs_gap, .. } = automaton.bundles[bundle];
        let gap = usize::from(needs_gap && self.combiner.first_follow.is_some());
        let words = |extents: &Extents<W>, edge: &PlacedEdge| {
            anchor.map_or(W::EMPTY, |anchor| extents.value(edge.extent, anchor.register.0 as usize))
        };
        while let Some(first) = edges.first() {
            // An anchor without words leaves open where the daughter stands.
            let has_ends = words(&self.combiner.extents, first).has_ends();
            let side = anchor.filter(|_| has_ends).map(|anchor| anchor.side);
            let number = self.index.side(side);
            if !self.index.knows(number, bundle) {
                self.catch_up(automaton, number, bundle)?;
            }
            let (extents, members) = (&self.combiner.extents, &mut self.members[0]);
            members.clear();
            members.extend(edges.iter().map_while(|edge| {
                let (words, sample) = (words(extents, edge), extents.sample(edge.extent));
                let key = side.map_or(IndexKey::anywhere(sample), |side| {
                    IndexKey::unfinished(side, words, gap, sample)
                });
                (words.has_ends() == has_ends).then(|| Member::new(*edge, key))
            }));
            edges = &edges[members.len()..];
            self.meet::<false>(automaton, number, Target::Bundle(bundle))?;
        }
        Ok(())
    }

    /// Indexes the finished edges that no earlier bundle wanted on this side, but this one does.
    #[inline(never)]
    fn catch_up(&mut self, automaton: &mut Automaton, side: usize, bundle: u32) -> Result<(), Stop> {
        for (edge, category) in self.index.want(side, automaton.wanted(bundle)) {
            self.list_finished(automaton, side, &[edge], category);
            if let Some(&member) = self.members[0].first() {
                let (place, meter) = ((side, member.column as usize), &mut self.combiner.meter);
                let group = self.index.group(place, Target::Category(category), automaton, meter)?;
                self.index.enter(group, &[member]);
            }
        }
        Ok(())
    }

    /// Combines the `members` with every earlier edge of the groups that their own groups fit, and indexes them.
    #[inline]
    fn meet<const IS_FINISHED: bool>(
        &mut self,
        automaton: &mut Automaton,
        side: usize,
        target: Target,
    ) -> Result<(), Stop> {
        let [members, spare] = &mut self.members;
        self.index.grouping.apply(members, spare, |member| member.column);
        for own in self.members[0].chunk_by(|a, b| a.column == b.column) {
            let place = (side, own[0].column as usize);
            let group = self.index.group(place, target, automaton, &mut self.combiner.meter)?;
            for (partner, moves) in self.index.partners(group) {
                let (others, samples) = self.index.members(*partner);
                for (at, block) in others.chunks(BLOCK).enumerate() {
                    let mut left = own;
                    loop {
                        left = self.pairs.find::<IS_FINISHED>(left, block, &samples[at * BLOCK..]);
                        if left.is_empty() {
                            break;
                        }
                        self.combiner.combine(automaton, moves.clone(), self.pairs.take())?;
                    }
                }
                self.combiner.combine(automaton, moves.clone(), self.pairs.take())?;
                self.combiner.meter.tick(own.len() * others.len())?;
            }
            if self.are_partners() {
                self.index.enter(group, own);
            }
        }
        Ok(())
    }
}

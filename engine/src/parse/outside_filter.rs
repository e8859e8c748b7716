//! The outside filter: which words a reading can still add from outside a phrase.
//!
//! With free word order a phrase may skip words. A chart then holds a phrase for most subsets of the words,
//! although the skipped words may fit nowhere. A chart of hulls knows only the two ends of each string, so it
//! stays small, and it contains an approximation of every true derivation. An edge can be refused if it lacks
//! a word that no derivation in that chart adds to its hull.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::combine::Combiner;
use super::extents::Extent;
use crate::forest::{Forest, NONE};
use crate::positions::{Hull, PositionSet};
use crate::rules::{PreparedGrammar, Target};
use crate::support::{Meter, Stop};

/// What an edge must have in common with a hull.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    /// Its target, and the ends of all its strings.
    Edge,
    /// Only the ends of all its words together. So the hulls may come from another automaton.
    Cover,
}

pub(super) struct OutsideFilter<W> {
    key: Key,
    /// For each target, a bit for each register whose ends are unknown in some hull.
    ignored: FxHashMap<Target, u64>,
    /// For each target and hull that is part of a reading, the words that readings add from outside.
    outside: FxHashMap<(Option<Target>, u64), W>,
}

/// A hash of the values' ends. Where two collide, less is pruned.
fn hull_key(values: impl Iterator<Item = impl PositionSet>, ignored: u64) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    let kept = values.enumerate().filter(|(at, _)| ignored >> (at % 64) & 1 == 0);
    kept.for_each(|(_, words)| hasher.write_u64(Hull::of(words).digest()));
    hasher.finish()
}

/// Counts the extents that differ from an earlier one only within their strings.
#[derive(Default)]
pub(super) struct Crowding {
    extents: FxHashSet<Extent>,
    hulls: FxHashSet<u64>,
    repeats: usize,
}

impl Crowding {
    #[inline]
    pub fn add(
        &mut self,
        extent: Extent,
        values: impl Iterator<Item = impl PositionSet> + Clone,
        meter: &mut Meter,
    ) {
        if !self.extents.insert(extent) {
            return;
        }
        meter.occupy(2);
        if values.clone().skip(1).any(|words| !words.is_contiguous()) {
            self.repeats += usize::from(!self.hulls.insert(hull_key(values, 0)));
        }
    }

    /// Whether a chart of hulls would be much smaller.
    pub fn is_high(&self) -> bool {
        self.repeats * 8 > self.extents.len()
    }
}

impl<W: PositionSet> OutsideFilter<W> {
    /// From a finished chart of hulls.
    pub fn new(hulls: Combiner<Hull>, grammar: &PreparedGrammar, key: Key) -> Result<Self, Stop> {
        let Combiner { mut edges, extents, mut meter, .. } = hulls;
        edges.forest.seal();
        let outside = outside::<W>(&edges.forest, grammar, &mut meter)?;
        let used = || {
            edges.extents().filter_map(|(edge, extent)| {
                Some((edges.targets[edge as usize], extents.values(extent), outside[edge as usize]?))
            })
        };
        let mut outside_filter =
            OutsideFilter { key, ignored: FxHashMap::default(), outside: FxHashMap::default() };
        for (target, values, _) in used() {
            for (at, _) in values.enumerate().filter(|(_, words)| words.is_lost()) {
                *outside_filter.ignored.entry(target).or_default() |= 1 << (at % 64);
            }
        }
        for (target, values, words) in used() {
            let key = outside_filter.key(target, values);
            include(outside_filter.outside.entry(key).or_insert(W::EMPTY), words);
        }
        Ok(outside_filter)
    }

    fn key(&self, target: Target, values: impl Iterator<Item = impl PositionSet>) -> (Option<Target>, u64) {
        match self.key {
            Key::Edge => (Some(target), hull_key(values, self.ignored.get(&target).copied().unwrap_or(0))),
            Key::Cover => (None, hull_key(values.take(1), 0)),
        }
    }

    /// Whether it would have kept most edges of a chart from being built.
    pub fn refuses_most(&self, Combiner { edges, extents, all, .. }: &Combiner<W>) -> bool {
        let is_refused = |&(edge, extent): &(u32, Extent)| {
            !self.allows(edges.targets[edge as usize], extents.values(extent), *all)
        };
        2 * edges.extents().filter(is_refused).count() > edges.targets.len()
    }

    /// False only if an edge with these values can be part of no reading.
    pub fn allows(&self, target: Target, mut values: impl Iterator<Item = W> + Clone, all: W) -> bool {
        let outside = self.outside.get(&self.key(target, values.clone()));
        outside.zip(values.next()).is_some_and(|(&outside, cover)| (cover | outside).is(all))
    }
}

/// For each edge that is part of a reading, the words that some reading adds to it.
fn outside<W: PositionSet>(
    forest: &Forest,
    grammar: &PreparedGrammar,
    meter: &mut Meter,
) -> Result<Vec<Option<W>>, Stop> {
    let mut used = forest.used();
    used.sort_unstable();
    let inside = inside::<W>(forest, &used, grammar, meter)?;
    let mut outside = vec![None; forest.edges()];
    used.iter().for_each(|&edge| outside[edge as usize] = Some(W::EMPTY));
    meter.until_stable(used.iter().rev(), |&edge| {
        let (around, mut grew) = (outside[edge as usize].unwrap_or(W::EMPTY), false);
        for way in forest.derivations(edge) {
            for (part, sister) in [(way.earlier, way.daughter), (way.daughter, way.earlier)] {
                if let Some(Some(words)) = outside.get_mut(part as usize) {
                    grew |= include(words, around | *inside.get(sister as usize).unwrap_or(&W::EMPTY));
                }
            }
        }
        grew
    })?;
    Ok(outside)
}

/// For each edge, the words that some derivation of it uses.
fn inside<W: PositionSet>(
    forest: &Forest,
    used: &[u32],
    grammar: &PreparedGrammar,
    meter: &mut Meter,
) -> Result<Vec<W>, Stop> {
    let mut inside = vec![W::EMPTY; forest.edges()];
    meter.until_stable(used.iter(), |&edge| {
        let words = forest.derivations(edge).iter().fold(W::EMPTY, |words, way| match way.daughter {
            NONE => words | forest.leaves[way.step as usize].cover(grammar.lexicon()),
            _ => way.parts().fold(words, |words, part| words | inside[part]),
        });
        include(&mut inside[edge as usize], words)
    })?;
    Ok(inside)
}

/// Whether the set has grown.
fn include<W: PositionSet>(words: &mut W, more: W) -> bool {
    !std::mem::replace(words, *words | more).is(*words)
}

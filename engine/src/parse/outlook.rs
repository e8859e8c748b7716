//! Which words can still be used outside a phrase.
//!
//! With free word order a phrase may skip words, and a chart then holds one for most subsets of the
//! words, though the skipped ones may find no place. A chart of hulls knows only the ends of each
//! string, so it stays small, and it contains a picture of every true derivation. An edge is hopeless
//! if it lacks a word that no derivation there adds to its picture.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::edges::Edges;
use super::extents::Extents;
use super::maker::Maker;
use crate::automaton::Target;
use crate::budget::{Meter, Stop};
use crate::forest::{Forest, NONE};
use crate::grammar::Grammar;
use crate::words::{Hull, Words};

pub(super) struct Outlook<W> {
    edges: Edges,
    extents: Extents<Hull>,
    /// By edge, if it is part of a reading.
    outside: Vec<Option<W>>,
}

fn hulls<W: Words>(values: &[W]) -> SmallVec<[Hull; 16]> {
    values.iter().map(|&words| Hull::of(words)).collect()
}

/// Whether many extents differ only within their strings, so that a chart of hulls would be smaller.
pub(super) fn is_crowded<W: Words>(extents: &Extents<W>) -> bool {
    let has_gaps = |&extent: &u32| extents.values(extent)[1..].iter().any(|words| !words.is_contiguous());
    let mut pictures = FxHashSet::default();
    let is_repeated = |&extent: &u32| {
        let ends: SmallVec<[u64; 8]> =
            hulls(extents.values(extent)).iter().map(|hull| hull.digest()).collect();
        !pictures.insert(ends)
    };
    (0..extents.len() as u32).filter(has_gaps).filter(is_repeated).count() * 8 > extents.len()
}

impl<W: Words> Outlook<W> {
    /// From a finished chart of hulls.
    pub fn new(hulls: Maker<Hull>, grammar: &Grammar) -> Result<Self, Stop> {
        let Maker { mut edges, extents, mut meter, .. } = hulls;
        edges.forest.seal();
        let forest = &edges.forest;
        let mut used = forest.used();
        used.sort_unstable();
        let inside = inside::<W>(forest, &used, grammar, &mut meter)?;
        let mut outside = vec![None; forest.edges()];
        used.iter().for_each(|&edge| outside[edge as usize] = Some(W::EMPTY));
        settle(used.iter().rev(), &mut meter, |edge| {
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
        Ok(Outlook { edges, extents, outside })
    }

    /// False only if an edge with these values can be part of no reading.
    pub fn allows(&self, target: Target, values: &[W], all: W) -> bool {
        let extent = self.extents.find(&hulls(values));
        let edge = extent.and_then(|extent| self.edges.find(target.code(), extent));
        edge.and_then(|edge| *self.outside.get(edge as usize)?)
            .is_some_and(|outside| (values[0] | outside).is(all))
    }
}

/// For each edge, the words that some derivation of it uses.
fn inside<W: Words>(
    forest: &Forest,
    used: &[u32],
    grammar: &Grammar,
    meter: &mut Meter,
) -> Result<Vec<W>, Stop> {
    let mut inside = vec![W::EMPTY; forest.edges()];
    settle(used.iter(), meter, |edge| {
        let words = forest.derivations(edge).iter().fold(W::EMPTY, |words, way| match way.daughter {
            NONE => words | forest.leaves[way.step as usize].cover(grammar),
            _ => way.parts().fold(words, |words, part| words | inside[part]),
        });
        include(&mut inside[edge as usize], words)
    })?;
    Ok(inside)
}

/// Whether the set has grown.
fn include<W: Words>(words: &mut W, more: W) -> bool {
    !std::mem::replace(words, *words | more).is(*words)
}

/// Goes over the edges until nothing changes.
fn settle<'a>(
    edges: impl Iterator<Item = &'a u32> + Clone,
    meter: &mut Meter,
    mut update: impl FnMut(u32) -> bool,
) -> Result<(), Stop> {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &edge in edges.clone() {
            changed |= update(edge);
            meter.tick(100)?;
        }
    }
    Ok(())
}

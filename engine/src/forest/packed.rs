//! All derivations of a chart's edges, packed.

use crate::grammar::{Leaf, Lexicon};
use crate::positions::Wide;
use crate::support::{Meter, Room};

pub(crate) const NONE: u32 = u32::MAX;

/// One way to make an edge: `daughter` follows `earlier`, which is an unfinished edge, the first
/// daughter or [`NONE`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Derivation {
    /// The automaton's application; or, if `daughter` is [`NONE`], an index into the forest's leaves.
    pub step: u32,
    pub earlier: u32,
    pub daughter: u32,
    edge: u32,
}

impl Derivation {
    pub fn new(step: u32, earlier: u32, daughter: u32) -> Derivation {
        Derivation { step, earlier, daughter, edge: NONE }
    }

    pub fn parts(&self) -> impl Iterator<Item = usize> + use<> {
        [self.earlier, self.daughter].into_iter().filter(|&part| part != NONE).map(|part| part as usize)
    }
}

/// The first derivation of an edge uses only older edges, so following first derivations ends.
#[derive(Default)]
pub(crate) struct Forest {
    /// By edge.
    pub is_finished: Vec<bool>,
    /// The derivations in the order in which they were made. Sorting them by edge only at the end saves a
    /// cache miss for each.
    made: Vec<Derivation>,
    /// The derivations sorted by edge; filled by [`Forest::seal`].
    derivations: Vec<Derivation>,
    /// Where each edge's derivations start, and where the last end.
    starts: Vec<u32>,
    /// The edges that give their derivations to another, each with that one.
    packed: Vec<(u32, u32)>,
    pub leaves: Vec<Leaf>,
    /// The edges that are readings.
    pub roots: Vec<u32>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.is_finished.clear();
        self.made.clear();
        self.starts.clear();
        self.packed.clear();
        self.leaves.clear();
        self.roots.clear();
    }

    pub fn edges(&self) -> usize {
        self.is_finished.len()
    }

    /// The size in edges. A derivation counts as a quarter of an edge.
    #[inline]
    pub fn size(&self) -> usize {
        self.edges() + self.made.len() / 4
    }

    /// The most words that the first derivation of any edge uses. The forest need not be sealed.
    pub fn most_words(&self, lexicon: &Lexicon) -> usize {
        let mut words: Vec<usize> = Vec::with_capacity(self.edges());
        for way in &self.made {
            if way.edge as usize == words.len() {
                words.push(match way.daughter {
                    NONE => self.leaves[way.step as usize].places(lexicon).map(|place| place.len()).sum(),
                    _ => way.parts().fold(0, |sum, part| words[part].saturating_add(sum)),
                });
            }
        }
        words.into_iter().max().unwrap_or(0)
    }

    #[inline]
    pub fn add_edge(&mut self, is_finished: bool) -> u32 {
        self.is_finished.push(is_finished);
        self.edges() as u32 - 1
    }

    /// The edge may be [`NONE`], and then nothing is added. That takes no branch, since it would be hard to guess.
    #[inline]
    pub fn derive(&mut self, edge: u32, derivation: Derivation, meter: &mut Meter) {
        let (before, added) = (self.made.len(), usize::from(edge != NONE));
        meter.occupy(2 * added);
        self.add_derivation(edge, derivation);
        self.made.truncate(before + added);
    }

    #[inline]
    pub(super) fn add_derivation(&mut self, edge: u32, derivation: Derivation) {
        self.made.add(Derivation { edge, ..derivation });
    }

    /// Gives all derivations of an edge, later ones too, to another. The edge must be a part of none, and the other must
    /// not have been packed yet.
    pub fn pack(&mut self, edge: u32, host: u32) {
        self.packed.push((edge, host));
    }

    /// Ends the making of edges, after which their derivations can be read.
    pub fn seal(&mut self) {
        if !self.packed.is_empty() {
            let mut hosts = Vec::from_iter(0..self.edges() as u32);
            self.packed.drain(..).rev().for_each(|(edge, host)| hosts[edge as usize] = hosts[host as usize]);
            self.made.iter_mut().for_each(|derivation| derivation.edge = hosts[derivation.edge as usize]);
        }
        self.starts.clear();
        self.starts.resize(self.edges() + 2, 0);
        self.made.iter().for_each(|derivation| self.starts[derivation.edge as usize + 2] += 1);
        (1..self.starts.len()).for_each(|at| self.starts[at] += self.starts[at - 1]);
        self.derivations
            .resize(self.derivations.len().max(self.made.len()), Derivation::new(NONE, NONE, NONE));
        let (places, sorted) = (&mut self.starts[1..], &mut self.derivations[..]);
        for derivation in &self.made {
            let next = &mut places[derivation.edge as usize];
            sorted[*next as usize] = *derivation;
            *next += 1;
        }
    }

    pub fn add_leaf(&mut self, leaf: Leaf) -> Derivation {
        self.leaves.push(leaf);
        Derivation::new(self.leaves.len() as u32 - 1, NONE, NONE)
    }

    /// The derivations of an edge, oldest first.
    pub fn derivations(&self, edge: u32) -> &[Derivation] {
        &self.derivations[self.starts[edge as usize] as usize..self.starts[edge as usize + 1] as usize]
    }

    /// The words that an edge derives.
    pub fn cover(&self, edge: u32, lexicon: &Lexicon) -> Wide {
        let (mut cover, mut open) = (Wide::EMPTY, vec![edge as usize]);
        // A silent phrase can be used many times in one derivation, so each edge is visited only once.
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(edge) = open.pop() {
            match self.derivations(edge as u32).first() {
                Some(way) if way.daughter == NONE => {
                    cover = cover | self.leaves[way.step as usize].cover(lexicon)
                }
                way => {
                    open.extend(way.into_iter().flat_map(Derivation::parts).filter(|&part| seen.insert(part)))
                }
            }
        }
        cover
    }

    /// The edges that are part of a reading.
    pub fn used(&self) -> Vec<u32> {
        let (mut used, mut is_used) = (self.roots.clone(), vec![false; self.edges()]);
        let mut next = 0;
        while let Some(&edge) = used.get(next) {
            for part in self.derivations(edge).iter().flat_map(Derivation::parts) {
                if !std::mem::replace(&mut is_used[part], true) {
                    used.push(part as u32);
                }
            }
            next += 1;
        }
        used
    }
}

/// A forest with some of the trees of a chart.
#[derive(Default)]
pub(crate) struct Part {
    pub forest: Forest,
    /// For each edge, the chart's edge that it stems from.
    pub sources: Vec<u32>,
}

impl Part {
    pub(super) fn add_edge(&mut self, source: u32, is_finished: bool) -> u32 {
        self.sources.push(source);
        self.forest.add_edge(is_finished)
    }

    /// It gets the leaves of the forest that it is a part of.
    pub(super) fn sealed(mut self, whole: &Forest) -> Part {
        self.forest.leaves.clone_from(&whole.leaves);
        self.forest.seal();
        self
    }

    /// The same, if it was taken from another part and not from the chart itself.
    pub fn within(mut self, whole: &Part) -> Part {
        self.sources.iter_mut().for_each(|source| *source = whole.sources[*source as usize]);
        self
    }
}

//! All derivations of a chart's edges, packed.

use crate::automaton::Seed;
use crate::budget::Meter;

pub(crate) const NONE: u32 = u32::MAX;

/// One way to make an edge: `earlier`, an unfinished edge or [`NONE`], takes `daughter`.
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

/// An occurrence of a seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leaf {
    pub seed: Seed,
    /// Where each of its literals starts. Empty in generation.
    pub starts: smallvec::SmallVec<[u16; 4]>,
}

/// The first derivation of an edge uses only older edges, so following first derivations ends.
#[derive(Default)]
pub(crate) struct Forest {
    edges: u32,
    /// In the order of their making. Gathering them only at the end spares a cache miss for each.
    made: Vec<Derivation>,
    /// By edge, once sealed.
    derivations: Vec<Derivation>,
    /// Where each edge's derivations start, and where the last end.
    starts: Vec<u32>,
    pub leaves: Vec<Leaf>,
    /// The edges that are readings.
    pub roots: Vec<u32>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.edges = 0;
        self.made.clear();
        self.starts.clear();
        self.leaves.clear();
        self.roots.clear();
    }

    pub fn edges(&self) -> usize {
        self.edges as usize
    }

    #[inline]
    pub fn add_edge(&mut self) -> u32 {
        self.edges += 1;
        self.edges - 1
    }

    #[inline]
    pub fn derive(&mut self, edge: u32, derivation: Derivation, meter: &mut Meter) {
        meter.occupy(2);
        self.made.push(Derivation { edge, ..derivation });
    }

    /// Ends the making of edges, after which their derivations can be read.
    pub fn seal(&mut self) {
        self.starts.clear();
        self.starts.resize(self.edges() + 2, 0);
        self.made.iter().for_each(|derivation| self.starts[derivation.edge as usize + 2] += 1);
        (1..self.starts.len()).for_each(|at| self.starts[at] += self.starts[at - 1]);
        self.derivations
            .resize(self.derivations.len().max(self.made.len()), Derivation::new(NONE, NONE, NONE));
        for derivation in &self.made {
            let next = &mut self.starts[derivation.edge as usize + 1];
            self.derivations[*next as usize] = *derivation;
            *next += 1;
        }
    }

    pub fn add_leaf(&mut self, leaf: Leaf) -> Derivation {
        self.leaves.push(leaf);
        Derivation::new(self.leaves.len() as u32 - 1, NONE, NONE)
    }

    /// The oldest first.
    pub fn derivations(&self, edge: u32) -> &[Derivation] {
        &self.derivations[self.starts[edge as usize] as usize..self.starts[edge as usize + 1] as usize]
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

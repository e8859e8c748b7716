//! All derivations of a chart's edges, packed, and their exact number.

use std::fmt;

use num_bigint::BigUint;

use crate::automaton::Seed;

pub(crate) const NONE: u32 = u32::MAX;

/// One way to make an edge: `earlier`, an unfinished edge or [`NONE`], takes `daughter`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Derivation {
    /// The automaton's application; or, if `daughter` is [`NONE`], an index into the forest's leaves.
    pub step: u32,
    pub earlier: u32,
    pub daughter: u32,
    /// The edge's previous derivation.
    previous: u32,
}

impl Derivation {
    pub fn new(step: u32, earlier: u32, daughter: u32) -> Derivation {
        Derivation { step, earlier, daughter, previous: NONE }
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
    latest: Vec<u32>,
    derivations: Vec<Derivation>,
    pub leaves: Vec<Leaf>,
    /// The edges that are readings.
    pub roots: Vec<u32>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.latest.clear();
        self.derivations.clear();
        self.leaves.clear();
        self.roots.clear();
    }

    pub fn edges(&self) -> usize {
        self.latest.len()
    }

    #[inline]
    pub fn add_edge(&mut self) -> u32 {
        self.latest.push(NONE);
        self.latest.len() as u32 - 1
    }

    #[inline]
    pub fn derive(&mut self, edge: u32, derivation: Derivation) {
        let previous = std::mem::replace(&mut self.latest[edge as usize], self.derivations.len() as u32);
        self.derivations.push(Derivation { previous, ..derivation });
    }

    pub fn add_leaf(&mut self, leaf: Leaf) -> Derivation {
        self.leaves.push(leaf);
        Derivation::new(self.leaves.len() as u32 - 1, NONE, NONE)
    }

    /// The latest first.
    pub fn derivations(&self, edge: u32) -> impl Iterator<Item = &Derivation> + Clone {
        let at = |index: u32| self.derivations.get(index as usize);
        std::iter::successors(at(self.latest[edge as usize]), move |derivation| at(derivation.previous))
    }

    /// The edges that are part of a reading, each after its parts; and whether one is part of itself.
    pub fn used(&self) -> (Vec<u32>, bool) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Not,
            Open,
            Done,
        }
        let (mut order, mut cyclic) = (Vec::new(), false);
        let mut visits = vec![Visit::Not; if self.roots.is_empty() { 0 } else { self.edges() }];
        // Each edge on the way down, with the derivation that it has reached.
        let mut path: Vec<(u32, u32)> = Vec::new();
        for &root in &self.roots {
            path.push((root, self.latest[root as usize]));
            while let Some((edge, at)) = path.last_mut() {
                let Some(derivation) = self.derivations.get(*at as usize) else {
                    visits[*edge as usize] = Visit::Done;
                    order.push(*edge);
                    path.pop();
                    continue;
                };
                match derivation.parts().find(|&part| visits[part] == Visit::Not) {
                    Some(part) => {
                        visits[part] = Visit::Open;
                        path.push((part as u32, self.latest[part]));
                    }
                    None => {
                        cyclic |= derivation.parts().any(|part| visits[part] == Visit::Open);
                        *at = derivation.previous;
                    }
                }
            }
        }
        (order, cyclic)
    }

    pub fn count(&self) -> Count {
        let (order, cyclic) = self.used();
        if cyclic {
            return Count(None);
        }
        let small = self.sum(&order, |sum: &mut u128, a, b| {
            *sum = sum.checked_add(a.checked_mul(*b)?)?;
            Some(())
        });
        Count(small.map(BigUint::from).or_else(|| {
            self.sum(&order, |sum: &mut BigUint, a, b| {
                *sum += a * b;
                Some(())
            })
        }))
    }

    /// `None` if `add_product` overflows.
    fn sum<T: Clone + From<u8>>(
        &self,
        order: &[u32],
        add_product: impl Fn(&mut T, &T, &T) -> Option<()>,
    ) -> Option<T> {
        let (one, mut total) = (T::from(1), T::from(0));
        let mut counts = vec![T::from(0); if order.is_empty() { 0 } else { self.edges() }];
        for &edge in order {
            let mut sum = T::from(0);
            for derivation in self.derivations(edge) {
                let count = |part: u32| counts.get(part as usize).unwrap_or(&one);
                add_product(&mut sum, count(derivation.earlier), count(derivation.daughter))?;
            }
            counts[edge as usize] = sum;
        }
        self.roots.iter().try_for_each(|&root| add_product(&mut total, &counts[root as usize], &one))?;
        Some(total)
    }
}

/// A number of readings. It is shown in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    pub fn is_zero(&self) -> bool {
        self.to_u64() == Some(0)
    }

    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

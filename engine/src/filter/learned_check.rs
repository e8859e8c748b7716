//! The part of the quick check that is learned from the unifications that fail, at paths of any depth.
//!
//! Each bit stands for a [`Reason`] why signs have failed. A sign has the bit if it passes its half of the reason, so a
//! wanted and an offered sign that share a bit cannot unify. Bits are only ever added, and so an old [`Probe`] is weak
//! but never wrong.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::reasons::{Reason, Sign, Test};
use crate::types::{Feature, Signature};
use crate::unification::{Cell, Node, Structure, Unifier};

const WORDS: usize = 16;
/// A lane is a byte of a probe. All its bits belong to the same two paths.
const LANES: usize = WORDS * 8;
const CACHE_SIZE: usize = 1 << 14;
/// Where a search has found no reason, so many failures are not looked into.
const FAILURES_SKIPPED: u32 = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Wanted,
    Offered,
}

/// The bits of one sign.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Probe {
    /// How many bits had been learned when it was made.
    known: u32,
    words: [u64; WORDS],
}

impl Probe {
    /// The bits that were learned first stop the most, so the rest is seldom read.
    #[inline]
    pub fn clashes(&self, other: &Probe) -> bool {
        let any = |from: usize, to: usize| {
            (from..to).fold(0, |any, at| any | self.words[at] & other.words[at]) != 0
        };
        any(0, 4) || any(4, WORDS)
    }

    /// A sign has all the bits of one that subsumes it, unless its probe is older.
    #[inline]
    pub fn is_within(&self, other: &Probe) -> bool {
        let all = |from: usize, to: usize| {
            (from..to).fold(0, |any, at| any | self.words[at] & !other.words[at]) == 0
        };
        all(0, 4) && all(4, WORDS)
    }
}

#[derive(Default)]
struct Branch {
    /// By role.
    lanes: [SmallVec<[u8; 16]>; 2],
    /// Sorted by feature.
    below: SmallVec<[(Feature, u32); 4]>,
}

struct Lane {
    /// By role.
    branches: [usize; 2],
    /// Whether its tests look below their values.
    is_deep: bool,
    /// By bit and role.
    tests: Vec<[Test; 2]>,
}

#[derive(Default)]
pub(crate) struct LearnedCheck {
    /// The paths as a tree. The first is the root.
    branches: Vec<Branch>,
    lanes: Vec<Lane>,
    known: u32,
    /// The failures at each two paths since they last got a bit.
    misses: FxHashMap<[Vec<Feature>; 2], u32>,
    to_skip: u32,
    /// A value, a role and a lane, and then its bits there. A newer entry takes the place of an older one.
    cache: Vec<u64>,
}

impl LearnedCheck {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.known == 0
    }

    pub fn is_current(&self, probe: &Probe) -> bool {
        probe.known == self.known
    }

    /// Whether so much has been learned since that making the probe again should pay.
    #[inline]
    pub fn is_outdated(&self, probe: &Probe) -> bool {
        self.known > probe.known + probe.known / 8
    }

    pub fn probe(&mut self, signature: &Signature, role: Role, structure: &Structure, sign: Node) -> Probe {
        let mut probe = Probe { known: self.known, ..Probe::default() };
        self.include(signature, role, &[], (structure, sign), &mut probe);
        probe
    }

    /// Adds the bits that a sign gets from having this value at a path.
    pub fn include(
        &mut self,
        signature: &Signature,
        role: Role,
        path: &[Feature],
        (structure, value): Sign,
        probe: &mut Probe,
    ) {
        let LearnedCheck { branches, lanes, cache, .. } = self;
        let below = |branch: &Branch, feature: &Feature| {
            branch.below.iter().find(|below| below.0 == *feature).map(|below| &branches[below.1 as usize])
        };
        if let Some(branch) = branches.first().and_then(|root| path.iter().try_fold(root, below)) {
            Prober { signature, role, structure, branches, lanes, cache, probe }.visit(branch, value);
        }
    }

    /// Whether a failure is worth looking into.
    pub fn takes_interest(&mut self) -> bool {
        let rest = self.to_skip.checked_sub(1);
        self.to_skip = rest.unwrap_or(0);
        rest.is_none()
    }

    /// Notes why a wanted and an offered sign have failed to unify, although their current probes agree.
    pub fn learn(&mut self, unifier: &Unifier, signs: [Sign; 2]) {
        let Some(reason) = Reason::find(unifier, signs) else {
            return self.to_skip = FAILURES_SKIPPED;
        };
        let misses = self.misses.entry(reason.paths.clone()).or_default();
        *misses += 1;
        // The fuller the probes are, the more often a failure must be seen to earn a bit.
        if *misses >= 2 + self.known / 16 {
            *misses = 0;
            if self.add_bit(reason).is_none() {
                self.to_skip = 10 * FAILURES_SKIPPED;
            }
        }
    }

    /// `None` if there is no room.
    fn add_bit(&mut self, Reason { paths, tests }: Reason) -> Option<()> {
        if self.branches.is_empty() {
            (self.branches, self.cache) = (vec![Branch::default()], vec![0; CACHE_SIZE]);
        }
        let (branches, is_deep) = ([self.branch(&paths[0])?, self.branch(&paths[1])?], tests[0].is_deep());
        let has_room =
            |lane: &&mut Lane| (lane.branches, lane.is_deep) == (branches, is_deep) && lane.tests.len() < 8;
        if let Some(lane) = self.lanes.iter_mut().find(has_room) {
            lane.tests.push(tests);
        } else if self.lanes.len() < LANES {
            (0..2).for_each(|role| self.branches[branches[role]].lanes[role].push(self.lanes.len() as u8));
            self.lanes.push(Lane { branches, is_deep, tests: vec![tests] });
        } else {
            return None;
        }
        self.known += 1;
        Some(())
    }

    /// It is added unless all lanes are taken.
    fn branch(&mut self, path: &[Feature]) -> Option<usize> {
        path.iter().try_fold(0, |branch, &feature| {
            let (next, below) = (self.branches.len(), &mut self.branches[branch].below);
            match below.binary_search_by_key(&feature, |below| below.0) {
                Ok(at) => Some(below[at].1 as usize),
                Err(_) if self.lanes.len() == LANES => None,
                Err(at) => {
                    below.insert(at, (feature, next as u32));
                    self.branches.push(Branch::default());
                    Some(next)
                }
            }
        })
    }
}

/// Tells apart the values that can clash, whatever lies below them.
#[inline]
fn code(cell: Cell) -> Option<u64> {
    match cell {
        Cell::Typed(ty, _) => Some(1 << 32 | u64::from(ty.0)),
        Cell::Term(functor, _) => Some(2 << 32 | u64::from(functor.0)),
        Cell::Nil => Some(3 << 32),
        Cell::Cons(..) => Some(4 << 32),
        _ => None,
    }
}

struct Prober<'a> {
    signature: &'a Signature,
    role: Role,
    structure: &'a Structure,
    branches: &'a [Branch],
    lanes: &'a [Lane],
    cache: &'a mut [u64],
    probe: &'a mut Probe,
}

impl Prober<'_> {
    fn visit(&mut self, branch: &Branch, node: Node) {
        let (cell, branches) = (self.structure.cell(node), self.branches);
        let Some(code) = code(cell) else { return };
        let lanes = &branch.lanes[self.role as usize][..];
        // The entries for one value at one path lie side by side.
        let place = code | u64::from(*lanes.first().unwrap_or(&0)) << 35 | (self.role as u64) << 47;
        let first = (place.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_SIZE.ilog2())) as usize;
        for (at, lane) in (first..).zip(lanes).map(|(at, &lane)| (at % CACHE_SIZE, usize::from(lane))) {
            let Lane { is_deep, ref tests, .. } = self.lanes[lane];
            let key = code | (lane as u64) << 35 | (tests.len() as u64) << 43 | (self.role as u64) << 47;
            if !is_deep && self.cache[at] >> 8 != key {
                self.cache[at] = key << 8 | self.bits(tests, node);
            }
            let bits = if is_deep { self.bits(tests, node) } else { self.cache[at] & 0xff };
            self.probe.words[lane / 8 % WORDS] |= bits << (lane % 8 * 8);
        }
        match cell {
            Cell::Typed(_, features) => {
                let mut links = &self.structure.links[features.range()];
                for &(feature, below) in &branch.below {
                    while let [first, rest @ ..] = links
                        && first.key <= feature.0
                    {
                        if first.key == feature.0 {
                            self.visit(&branches[below as usize], first.node);
                        }
                        links = rest;
                    }
                }
            }
            Cell::Cons(first, rest) => {
                for &(feature, below) in &branch.below {
                    match feature {
                        Feature::FIRST => self.visit(&branches[below as usize], first),
                        Feature::REST => self.visit(&branches[below as usize], rest),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn bits(&self, tests: &[[Test; 2]], value: Node) -> u64 {
        let holds =
            |test: &[Test; 2]| test[self.role as usize].holds(self.signature, (self.structure, value));
        tests.iter().rev().fold(0, |bits, test| bits << 1 | u64::from(holds(test)))
    }
}

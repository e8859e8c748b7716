//! Tells which declarations must be compiled again after a template or relation has changed.

use std::hash::BuildHasher;
use std::ops::BitOrAssign;

use rustc_hash::FxBuildHasher;

/// Which templates and relations something may depend on: a Bloom filter over their names. It may
/// claim too much, which only costs time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dependencies(u128);

impl Dependencies {
    /// Relations are numbered, so a change to one concerns the callers of all.
    pub(crate) const RELATIONS: Dependencies = Dependencies(1 << 127);

    pub(crate) fn template(name: &str) -> Dependencies {
        Dependencies(1 << (FxBuildHasher.hash_one(name) % 127))
    }

    pub(crate) fn overlap(self, other: Dependencies) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOrAssign for Dependencies {
    fn bitor_assign(&mut self, other: Dependencies) {
        self.0 |= other.0;
    }
}

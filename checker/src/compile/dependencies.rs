//! Tells which declarations must be compiled again after something in the library has changed.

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

    /// Any constraint may hold of any value.
    pub(crate) const CONSTRAINTS: Dependencies = Dependencies(1 << 126);
    pub(crate) const PRINCIPLES: Dependencies = Dependencies(1 << 125);
    /// Lexical rules, spellings and classes of letters.
    pub(crate) const MORPHOLOGY: Dependencies = Dependencies(1 << 124);

    pub(crate) fn template(name: &str) -> Dependencies {
        Dependencies(1 << (FxBuildHasher.hash_one(name) % 124))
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

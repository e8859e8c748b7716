//! The signs from which derivations start.

use std::ops::Range;

use smallvec::SmallVec;

use super::Lexicon;
use crate::positions::PositionSet;
use crate::types::{Feature, ValueType};
use crate::unification::{Attempt, Fail, Node, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Seed {
    Entry(u32),
    /// A word that lexical rules have made of an entry.
    Derived(u32),
    /// A bare string of a rule.
    Bare(u32),
    /// Any sign, without words. It is a placeholder for a phrase that the sentence lacks, and counts as a
    /// relaxation.
    Missing,
}

impl Seed {
    /// The sign and, for a derived word, the sign before each lexical rule, the last first.
    pub fn thaw(self, lexicon: &Lexicon, unifier: &mut Unifier) -> Attempt<SmallVec<[Node; 8]>> {
        if let Some(entry) = lexicon.entry(self) {
            let signs = unifier.thaw(&*lexicon.sign(self).ok_or(Fail)?);
            // In a DELPH-IN grammar a stem stands in the sentence as it is.
            if entry.is_stem {
                let words = unifier.literal(signs[0]);
                unifier.unify_at(signs[0], &[Feature::PHON], words)?;
            }
            return Ok(signs);
        }
        let sign = unifier.fresh(ValueType::Type(unifier.signature.top()));
        if self != Seed::Missing {
            let words = if lexicon.literals(self).is_empty() { Node::SILENCE } else { unifier.literal(sign) };
            let phon = unifier.feature(sign, Feature::PHON)?;
            unifier.unify(phon, words)?;
        }
        Ok([sign][..].into())
    }
}

/// An occurrence of a seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leaf {
    pub seed: Seed,
    /// Where each of its literals starts. Empty in generation.
    pub starts: SmallVec<[u16; 4]>,
}

impl Leaf {
    /// Where its literals stand.
    pub fn places(&self, lexicon: &Lexicon) -> impl Iterator<Item = Range<usize>> {
        lexicon.literals(self.seed).iter().enumerate().map(|(at, words)| {
            self.starts.get(at).map_or(0..0, |&start| usize::from(start)..usize::from(start) + words.len())
        })
    }

    pub fn cover<W: PositionSet>(&self, lexicon: &Lexicon) -> W {
        self.places(lexicon).fold(W::EMPTY, |cover, place| cover | W::run(place))
    }
}

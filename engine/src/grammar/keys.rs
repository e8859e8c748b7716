//! Index keys of signs: the cheapest test of whether a phrase can be a wanted daughter.

use crate::positions::Positions;
use crate::types::{Signature, Type};
use crate::unification::{Cell, Node, Structure};

/// A sign's most specific type, or its bare string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SignKey(pub u32);

impl SignKey {
    /// A sign whose type is still open.
    pub const ANY: SignKey = SignKey(0);
    const BARE: u32 = 1 << 31;

    pub fn of(signature: &Signature, structure: &Structure, sign: Node) -> SignKey {
        match structure.cell(sign) {
            Cell::Typed(ty, _) if signature.is_leaf(ty) => SignKey::leaf(ty),
            _ => SignKey::ANY,
        }
    }

    pub fn leaf(ty: Type) -> SignKey {
        SignKey(ty.0 + 1)
    }

    pub fn bare(id: u32) -> SignKey {
        SignKey(SignKey::BARE | id)
    }

    pub fn bare_id(self) -> Option<u32> {
        self.is_bare().then_some(self.0 & !SignKey::BARE)
    }

    /// A small number that tells keys apart.
    #[inline]
    pub fn index(self) -> usize {
        self.0.rotate_left(1) as usize
    }

    pub fn is_bare(self) -> bool {
        self.0 & SignKey::BARE != 0
    }

    pub fn matches(self, other: SignKey) -> bool {
        self == other
            || (self == SignKey::ANY && !other.is_bare())
            || (other == SignKey::ANY && !self.is_bare())
    }
}

/// An approximate set of keys. Several keys share a bit, so it may contain too many, never too few.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SignKeys([u64; SignKeys::BITS / 64]);

impl SignKeys {
    pub const BITS: usize = 512;
    pub const ALL: SignKeys = SignKeys([u64::MAX; SignKeys::BITS / 64]);

    /// The set of all keys that match one of these.
    pub fn matching(keys: impl Iterator<Item = SignKey>) -> SignKeys {
        let mut set = SignKeys::default();
        for key in keys {
            if key == SignKey::ANY {
                return SignKeys::ALL;
            }
            [key, SignKey::ANY]
                .map(SignKeys::bit)
                .into_iter()
                .for_each(|bit| set.0[bit / 64] |= 1 << (bit % 64));
        }
        set
    }

    #[inline]
    pub fn bit(key: SignKey) -> usize {
        key.0 as usize % SignKeys::BITS
    }

    #[inline]
    pub fn contains(&self, key: SignKey) -> bool {
        self.0[SignKeys::bit(key) / 64] >> (key.0 % 64) & 1 == 1
    }

    /// A still coarser set, in which a key's bit is its remainder by 64.
    pub fn folded(&self) -> u64 {
        self.0.iter().fold(0, |all, word| all | word)
    }

    /// Adds the keys of another set, and returns the bits that were not set before.
    pub fn include(&mut self, others: &SignKeys) -> impl Iterator<Item = usize> + use<> {
        let (own, others) = (Positions(self.0), Positions(others.0));
        self.0 = (own | others).0;
        (others - own).iter()
    }
}

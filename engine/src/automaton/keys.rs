//! The cheapest test of a daughter.

use crate::positions::Positions;
use crate::signature::{Signature, Type};
use crate::structure::{Cell, Node, Structure};

/// A sign's most specific type, or its bare string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(pub u32);

impl Key {
    /// A sign whose type is still open.
    pub const ANY: Key = Key(0);
    const BARE: u32 = 1 << 31;

    pub fn of(signature: &Signature, structure: &Structure, sign: Node) -> Key {
        match structure.cell(sign) {
            Cell::Typed(ty, _) if signature.is_leaf(ty) => Key::leaf(ty),
            _ => Key::ANY,
        }
    }

    pub fn leaf(ty: Type) -> Key {
        Key(ty.0 + 1)
    }

    pub fn bare(id: u32) -> Key {
        Key(Key::BARE | id)
    }

    pub fn bare_id(self) -> Option<u32> {
        self.is_bare().then_some(self.0 & !Key::BARE)
    }

    /// A small number that tells keys apart.
    #[inline]
    pub fn index(self) -> usize {
        self.0.rotate_left(1) as usize
    }

    pub fn is_bare(self) -> bool {
        self.0 & Key::BARE != 0
    }

    pub fn matches(self, other: Key) -> bool {
        self == other || (self == Key::ANY && !other.is_bare()) || (other == Key::ANY && !self.is_bare())
    }
}

/// A set of keys that may hold too many, since several share a bit.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Keys([u64; Keys::BITS / 64]);

impl Keys {
    pub const BITS: usize = 512;
    pub const ALL: Keys = Keys([u64::MAX; Keys::BITS / 64]);

    /// All that match one of these.
    pub fn matching(keys: impl Iterator<Item = Key>) -> Keys {
        let mut set = Keys::default();
        for key in keys {
            if key == Key::ANY {
                return Keys::ALL;
            }
            [key, Key::ANY].map(Keys::bit).into_iter().for_each(|bit| set.0[bit / 64] |= 1 << (bit % 64));
        }
        set
    }

    #[inline]
    pub fn bit(key: Key) -> usize {
        key.0 as usize % Keys::BITS
    }

    #[inline]
    pub fn contains(&self, key: Key) -> bool {
        self.0[Keys::bit(key) / 64] >> (key.0 % 64) & 1 == 1
    }

    /// Adds others, and returns the bits that are new.
    pub fn include(&mut self, others: &Keys) -> impl Iterator<Item = usize> + use<> {
        let (own, others) = (Positions(self.0), Positions(others.0));
        self.0 = (own | others).0;
        (others - own).iter()
    }
}

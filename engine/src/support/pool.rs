//! Gives equal items one id.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Room;

pub(crate) struct Pool<T> {
    items: Vec<T>,
    /// Each id with a half of its hash.
    ids: HashTable<(u32, u32)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool { items: Vec::new(), ids: HashTable::new() }
    }
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// A hash table uses both the high and the low bits, so a 32-bit hash fills both halves.
#[inline]
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T> Pool<T> {
    pub fn find(&self, hash: u64, is_it: impl Fn(&T) -> bool) -> Option<u32> {
        let hash = hash as u32;
        self.ids
            .find(spread(hash), |&(own, id)| own == hash && is_it(&self.items[id as usize]))
            .map(|&(_, id)| id)
    }

    pub fn add(&mut self, hash: u64, item: T) -> u32 {
        let id = self.items.len() as u32;
        self.items.add(item);
        self.ids.insert_unique(spread(hash as u32), (hash as u32, id), |&(hash, _)| spread(hash));
        id
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T: Clone + Eq + Hash> Pool<T> {
    pub fn intern(&mut self, item: &T) -> u32 {
        let hash = hash(item);
        self.find(hash, |known| known == item).unwrap_or_else(|| self.add(hash, item.clone()))
    }
}

impl<T> std::ops::Index<u32> for Pool<T> {
    type Output = T;
    #[inline]
    fn index(&self, id: u32) -> &T {
        &self.items[id as usize]
    }
}

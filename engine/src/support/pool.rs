//! Gives equal items one id.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::{Ids, Room};

pub(crate) struct Pool<T> {
    items: Vec<T>,
    ids: Ids,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool { items: Vec::new(), ids: Ids::default() }
    }
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl<T> Pool<T> {
    pub fn find(&self, hash: u64, is_it: impl Fn(&T) -> bool) -> Option<u32> {
        self.ids.find(hash, |id| is_it(&self.items[id as usize]))
    }

    pub fn add(&mut self, hash: u64, item: T) -> u32 {
        let id = self.items.len() as u32;
        self.items.add(item);
        self.ids.add(hash, id);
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

//! Finds the id of an item that is stored elsewhere.

use hashbrown::HashTable;

/// Each id is kept with a half of its item's hash, so that few items are fetched, and none when the table grows.
#[derive(Default)]
pub(crate) struct Ids(HashTable<(u32, u32)>);

/// A hash table uses both the high and the low bits, so a 32-bit hash fills both halves.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Ids {
    pub fn with_capacity(capacity: usize) -> Ids {
        Ids(HashTable::with_capacity(capacity))
    }

    #[inline]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        let hash = hash as u32;
        self.0.find(spread(hash), |&(own, id)| own == hash && is_it(id)).map(|&(_, id)| id)
    }

    #[inline]
    pub fn add(&mut self, hash: u64, id: u32) {
        self.0.insert_unique(spread(hash as u32), (hash as u32, id), |&(hash, _)| spread(hash));
    }
}

//! Gives equal items one id, behind a shared reference.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// It can grow while it is shared, so ids stay valid across threads and across edits.
pub(crate) struct Interner<T> {
    pub items: boxcar::Vec<T>,
    ids: Mutex<FxHashMap<T, u32>>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn new() -> Self {
        Interner { items: boxcar::Vec::new(), ids: Mutex::default() }
    }

    pub fn intern(&self, item: T) -> u32 {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(item).or_insert_with_key(|item| self.items.push(item.clone()) as u32)
    }
}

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

    /// Each item gets its position as its id. `None` leaves a gap, which no item is found in.
    pub fn with_gaps(items: Vec<Option<T>>) -> Self
    where
        T: Default,
    {
        let ids = (0..).zip(&items).filter_map(|(id, item)| Some((item.clone()?, id))).collect();
        Interner { items: items.into_iter().map(Option::unwrap_or_default).collect(), ids: Mutex::new(ids) }
    }

    pub fn intern(&self, item: T) -> u32 {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(item).or_insert_with_key(|item| self.items.push(item.clone()) as u32)
    }
}

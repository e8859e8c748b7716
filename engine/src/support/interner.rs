//! Gives equal items one id, behind a shared reference.

use std::borrow::{Borrow, Cow};
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use super::Ids;
use super::pool::hash;

/// It can grow while it is shared, so ids stay valid across threads and across edits.
pub(crate) struct Interner<T> {
    pub items: boxcar::Vec<T>,
    ids: Mutex<Ids>,
}

impl<T: Eq + Hash> Interner<T> {
    pub fn new() -> Self {
        Interner { items: boxcar::Vec::new(), ids: Mutex::default() }
    }

    /// Each item gets its position as its id. `None` leaves a gap, which no item is found in.
    pub fn with_gaps(items: Vec<Option<T>>) -> Self
    where
        T: Default,
    {
        let mut ids = Ids::with_capacity(items.len());
        for (own, id) in items.iter().zip(0..).filter_map(|(item, id)| Some((hash(item.as_ref()?), id))) {
            ids.add(own, id);
        }
        Interner { items: items.into_iter().map(Option::unwrap_or_default).collect(), ids: Mutex::new(ids) }
    }

    pub fn intern<B: ToOwned<Owned = T> + Eq + Hash + ?Sized>(&self, item: Cow<B>) -> u32
    where
        T: Borrow<B>,
    {
        let (own, mut ids) = (hash(&*item), self.ids.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(id) = ids.find(own, |id| self.items[id as usize].borrow() == &*item) {
            return id;
        }
        let id = self.items.push(item.into_owned()) as u32;
        ids.add(own, id);
        id
    }
}

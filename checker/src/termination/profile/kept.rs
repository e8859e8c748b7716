//! What is known of one class of entries. It is kept from one proof to the next, so that a new class does not make
//! the proof read all others again.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::entry::EntryProfile;
use crate::termination::abstraction::abstractor::{Bounds, Detail};
use crate::termination::abstraction::{Category, Selected};

/// A proof seldom tries more precisions than this.
const DETAILS_KEPT: usize = 4;

/// The categories of a chart, by their digests. Most of them come again in the next.
pub(crate) type Categories = FxHashMap<u64, SmallVec<[Arc<Category>; 1]>>;

pub(crate) struct KeptClass {
    pub(super) profile: EntryProfile,
    pub(super) bounds: Bounds,
    /// What reading it has cost. It is charged again to each proof, so that none depends on those before.
    pub(super) effort: usize,
    pub(super) categories: Mutex<Vec<Arc<ClassCategories>>>,
}

/// The note on each argument, and the number of the class if its open lists are noted with that.
pub(crate) type ClassNotes = (Vec<Option<Selected>>, Option<usize>);

/// What a class brings into a chart that has this detail and these notes.
pub(crate) struct ClassCategories {
    pub(crate) detail: Detail,
    pub(crate) notes: ClassNotes,
    pub(crate) entry: Arc<Category>,
    pub(crate) arguments: Vec<Arc<Category>>,
    pub(crate) effort: usize,
}

impl KeptClass {
    pub(crate) fn categories(&self, detail: &Detail, notes: &ClassNotes) -> Option<Arc<ClassCategories>> {
        let all = self.categories.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().find(|it| it.detail == *detail && it.notes == *notes).cloned()
    }

    pub(crate) fn keep(&self, categories: ClassCategories) -> Arc<ClassCategories> {
        let mut all = self.categories.lock().unwrap_or_else(PoisonError::into_inner);
        all.truncate(DETAILS_KEPT - 1);
        all.insert(0, Arc::new(categories));
        all[0].clone()
    }
}

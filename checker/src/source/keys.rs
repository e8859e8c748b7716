//! Finds the declaration that a key names.

use std::sync::Arc;

use super::{DeclId, DeclKey, File, FileId};

/// Runs of consecutive keys, sorted. Keys are given out in text order, so there are few: one for each block,
/// and two more for each place that has been edited.
pub(crate) struct KeyIndex(Vec<KeyRun>);

struct KeyRun {
    first: DeclKey,
    length: u32,
    id: DeclId,
}

impl KeyIndex {
    pub(crate) fn new(files: &[Arc<File>]) -> KeyIndex {
        let mut runs = Vec::new();
        for (file, id) in files.iter().zip((0..).map(FileId)) {
            let mut index = 0;
            for &(first, length) in file.blocks().iter().flat_map(|placed| &placed.block.keys) {
                runs.push(KeyRun { first, length, id: DeclId { file: id, index } });
                index += length;
            }
        }
        runs.sort_unstable_by_key(|run| run.first);
        KeyIndex(runs)
    }

    pub(crate) fn get(&self, key: DeclKey) -> Option<DeclId> {
        let run = self.0[..self.0.partition_point(|run| run.first <= key)].last()?;
        (key < run.first.plus(run.length)).then(|| run.id.plus((key.0 - run.first.0) as u32))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|run| run.length as usize).sum()
    }

    /// How many of the keys `other` has too.
    pub(crate) fn shared_with(&self, other: &KeyIndex) -> usize {
        let end = |run: &KeyRun| run.first.plus(run.length);
        let shared = |run: &KeyRun| -> u64 {
            let from = other.0.partition_point(|other| end(other) <= run.first);
            let overlapping = other.0[from..].iter().take_while(|other| other.first < end(run));
            overlapping.map(|other| end(run).min(end(other)).0 - run.first.max(other.first).0).sum()
        };
        self.0.iter().map(shared).sum::<u64>() as usize
    }
}

//! The signature of a closed hierarchy after an edit. Types keep their ids, so that what was compiled stays valid.
//!
//! A leaf that comes or goes has *companions*: the leaves that stay, and that are below all its ancestors. A set keeps
//! its id if it has that leaf just when it has all the companions. Such sets meet after the edit as they did before.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Signature, Type};

/// Each costs a pass over all sets.
const MAX_EDITED_LEAVES: usize = 64;

pub struct EditedLeaves {
    /// It has no features, and no names for its sets, yet.
    pub signature: Signature,
    /// One for each name.
    pub leaves: Vec<Type>,
    /// The old types whose ids are no longer valid.
    pub gone: FxHashSet<Type>,
    /// Those that have gained or lost a leaf.
    pub resized: FxHashSet<Type>,
}

impl Signature {
    /// As [`Signature::new`]. `ancestors` gives the old types that are above a leaf which comes or goes. A name that
    /// gets its old id again, unless that is gone, can be used as before. None if the ids cannot be kept.
    pub fn with_leaves(
        &self,
        names: Vec<String>,
        ancestors: impl Fn(&str) -> Vec<Type>,
    ) -> Option<EditedLeaves> {
        let width = self.leaves.len();
        let known: FxHashMap<&str, u32> = self.leaves.iter().map(String::as_str).zip(0..).skip(2).collect();
        let before: Vec<Option<Type>> =
            names.iter().map(|name| known.get(&**name).copied().map(Type)).collect();
        let mut kept = FixedBitSet::with_capacity(width);
        kept.extend(before.iter().flatten().map(|leaf| leaf.0 as usize));
        let (slots, leaves) = self.leaves_for(names, before.iter().copied())?;
        let removed: Vec<usize> =
            (2..width).filter(|&leaf| !kept[leaf] && !self.leaves[leaf].is_empty()).collect();
        let added: Vec<usize> = leaves.iter().copied().filter(|&leaf| !kept[leaf]).collect();
        if removed.len() + added.len() > MAX_EDITED_LEAVES {
            return None;
        }
        let with_companions = |leaf: usize, name: &str| {
            let above = ancestors(name).into_iter().filter(|&ty| !self.is_leaf(ty)).map(|ty| self.set(ty));
            // A single companion would not do, since a leaf cannot become a set and keep its id.
            let above = above.filter(|set| set.intersection_count(&kept) > 1);
            let companions = above.fold(kept.clone(), |all, set| &all & set);
            (companions.count_ones(..) > 1).then_some((leaf, companions))
        };
        let removed: Vec<_> =
            removed.iter().map(|&it| with_companions(it, &self.leaves[it])).collect::<Option<_>>()?;
        let added: Vec<_> = added.iter().map(|&it| with_companions(it, &slots[it])).collect::<Option<_>>()?;

        let mut gone: FxHashSet<Type> = removed.iter().map(|&(leaf, _)| Type(leaf as u32)).collect();
        let (mut resized, mut sets) = (FxHashSet::default(), Vec::new());
        for index in 0..self.sets.items.count() {
            let ty = Type((width + index) as u32);
            let is_regular = |set: &&FixedBitSet| {
                !set.is_empty()
                    && removed.iter().all(|(leaf, companions)| set[*leaf] == companions.is_subset(set))
            };
            sets.push(self.sets.items.get(index).filter(is_regular).map(|old| {
                let mut set = old.clone();
                removed.iter().for_each(|&(leaf, _)| set.remove(leaf));
                added.iter().for_each(|(leaf, companions)| set.set(*leaf, companions.is_subset(old)));
                resized.extend(removed.iter().chain(&added).any(|(_, all)| all.is_subset(old)).then_some(ty));
                set
            }));
            gone.extend(sets[index].is_none().then_some(ty));
        }
        let counted = self.all_counted().flat_map(|pattern| pattern.alternatives.iter().flatten());
        let mut signature = self.successor(slots, sets);
        signature.leaf_ranks = (0..width as u32).collect();
        leaves.iter().zip(2..).for_each(|(&leaf, rank)| signature.leaf_ranks[leaf] = rank);
        let is_valid =
            signature.top() == self.top() && counted.map(|(_, ty)| ty).all(|ty| !gone.contains(ty));
        let leaves = leaves.into_iter().map(|leaf| Type(leaf as u32)).collect();
        is_valid.then_some(EditedLeaves { signature, leaves, gone, resized })
    }
}

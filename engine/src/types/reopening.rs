//! The signature of an open hierarchy after an edit. Types keep their ids, so that what was compiled stays valid.
//!
//! A type has *moved* if it is new, if it has other parents than before, or if one of them has moved. All other
//! types have the ancestors that they had. But their meets may have changed: where `a` and `b` met in `x`, a new
//! type below both makes them meet above `x`.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::open::OpenHierarchy;
use super::{Signature, Type, TypeSet};

/// Each moved type with several parents costs a pass over all types. With more, starting afresh is faster.
const MAX_MOVED_JOINS: usize = 100;

/// The edited hierarchy. All lists are in the order of its types.
struct Edited<'a> {
    parents: &'a [Vec<usize>],
    /// The index in the old hierarchy of each type that has not moved.
    stayed: Vec<Option<usize>>,
    moved: Vec<usize>,
    leaves: Vec<usize>,
    /// None for a type without subtypes.
    members: Vec<Option<FixedBitSet>>,
}

impl Signature {
    /// As [`Signature::open`], with the index that each type had `before`. It also gives the types of this signature
    /// that are gone or have moved, or that some types no longer meet in. All others are valid in the new one. None if
    /// the ids cannot be kept.
    pub fn reopened(
        &self,
        names: Vec<String>,
        before: &[Option<usize>],
        parents: Arc<[Vec<usize>]>,
        string: usize,
    ) -> Option<(Signature, TypeSet)> {
        let old = self.open.as_ref()?;
        let (slots, leaves) =
            self.leaves_for(names, before.iter().map(|index| Some(old.leaves[(*index)?])))?;
        let new = Edited::new(old, before, &parents, leaves, slots.len());
        let joins: Vec<usize> = new.moved.iter().copied().filter(|&index| parents[index].len() > 1).collect();
        if joins.len() > MAX_MOVED_JOINS
            || old.declared[new.stayed[string]?] != old.string
            || new.stayed[0] != Some(0)
        {
            return None;
        }

        let mut after = vec![None; old.declared.len()];
        before
            .iter()
            .enumerate()
            .for_each(|(index, old)| old.iter().for_each(|&old| after[old] = Some(index)));
        let has_stayed = |index: usize| after[index].is_some_and(|index: usize| new.stayed[index].is_some());
        let gone: Vec<usize> = (0..after.len()).filter(|&index| !has_stayed(index)).collect();
        let mut changed: TypeSet = gone.iter().map(|&index| old.declared[index]).collect();
        let ids = (self.leaves.len() as u32..).map(Type).take(self.sets.items.count());
        let mut sets: Vec<Option<FixedBitSet>> = Vec::new();
        for ty in ids {
            // Another thread may be adding the last set just now.
            let members = self.sets.items.get(sets.len()).filter(|members| !members.is_empty());
            let members = match old.indices.get(&ty) {
                Some(&index) => after[index].and_then(|index| new.members[index].clone()),
                None => members.and_then(|members| new.unnamed(old, members, &gone)),
            };
            changed.extend(members.is_none().then_some(ty));
            sets.push(members);
        }
        for join in joins {
            let above =
                new.ancestors(join).into_iter().filter_map(|index| Some(old.declared[new.stayed[index]?]));
            let above: Vec<&FixedBitSet> =
                above.filter(|&ty| !self.is_leaf(ty)).map(|ty| self.set(ty)).collect();
            let named = (0..after.len())
                .filter(|&index| old.parents[index].len() > 1)
                .map(|index| old.declared[index]);
            for ty in named.filter(|&ty| self.is_leaf(ty)) {
                changed.extend(self.is_meet_of_some(ty, &above).then_some(ty));
            }
            for (ty, members) in (self.leaves.len() as u32..).map(Type).zip(&mut sets) {
                let index = old.indices.get(&ty);
                let lacks_it = members.as_ref().is_some_and(|members| !members.contains(new.leaves[join]));
                if lacks_it
                    && index.is_none_or(|&at| old.parents[at].len() > 1)
                    && self.is_meet_of_some(ty, &above)
                {
                    changed.insert(ty);
                    members.take_if(|_| index.is_none());
                }
            }
        }

        let mut signature = self.successor(slots, sets);
        let leaves: Vec<Type> = new.leaves.iter().map(|&leaf| Type(leaf as u32)).collect();
        let id = |((members, leaf), before): ((Option<FixedBitSet>, &Type), &Option<usize>)| {
            let before = before.map(|index| old.declared[index]);
            let ty = match members {
                Some(members) => {
                    before.filter(|&ty| !self.is_leaf(ty)).or_else(|| signature.of_bits(members))?
                }
                None => *leaf,
            };
            changed.extend(before.filter(|&before| before != ty));
            Some(ty)
        };
        let declared = new.members.into_iter().zip(&leaves).zip(before).map(id).collect::<Option<_>>()?;
        signature.open = Some(OpenHierarchy::new(declared, leaves, parents, string));
        Some((signature, changed))
    }

    /// The names of all leaves of a successor, and the leaf for each name. One that had none gets a spare one.
    pub(super) fn leaves_for(
        &self,
        names: Vec<String>,
        before: impl Iterator<Item = Option<Type>> + Clone,
    ) -> Option<(Vec<String>, Vec<usize>)> {
        let mut is_taken = vec![false; self.leaves.len()];
        before.clone().flatten().for_each(|leaf| is_taken[leaf.0 as usize] = true);
        let mut spare = (2..is_taken.len() - 1).filter(|&leaf| !is_taken[leaf]);
        let leaves: Vec<usize> = before
            .map(|leaf| leaf.map(|leaf| leaf.0 as usize).or_else(|| spare.next()))
            .collect::<Option<_>>()?;
        let mut slots = self.leaves[..2].to_vec();
        slots.resize(self.leaves.len(), String::new());
        names.into_iter().zip(&leaves).for_each(|(name, &leaf)| slots[leaf] = name);
        Some((slots, leaves))
    }

    /// Whether those of the sets that are above a type meet in just that type.
    fn is_meet_of_some(&self, ty: Type, sets: &[&FixedBitSet]) -> bool {
        let own = (!self.is_leaf(ty)).then(|| self.set(ty));
        let member = own.map_or(Some(ty.0 as usize), FixedBitSet::minimum).unwrap_or_default();
        let mut above =
            sets.iter().filter(|set| set.contains(member) && own.is_none_or(|own| own.is_subset(set)));
        let Some(mut meet) = above.next().map(|&set| set.clone()) else { return false };
        above.for_each(|set| meet.intersect_with(set));
        own.map_or_else(|| meet.count_ones(..) == 1, |own| meet == *own)
    }
}

impl<'a> Edited<'a> {
    fn new(
        old: &OpenHierarchy,
        before: &[Option<usize>],
        parents: &'a [Vec<usize>],
        leaves: Vec<usize>,
        width: usize,
    ) -> Edited<'a> {
        let mut stayed: Vec<Option<usize>> = Vec::with_capacity(before.len());
        for (index, own) in before.iter().zip(parents) {
            let now = own.iter().map(|&parent| stayed[parent]);
            let index = index.filter(|&index| now.eq(old.parents[index].iter().copied().map(Some)));
            stayed.push(index);
        }
        let mut members: Vec<Option<FixedBitSet>> = vec![None; before.len()];
        for index in (0..before.len()).rev() {
            let (above, rest) = members.split_at_mut(index);
            rest[0].iter_mut().for_each(|own| own.insert(leaves[index]));
            for &parent in &parents[index] {
                let all = above[parent].get_or_insert_with(|| FixedBitSet::with_capacity(width));
                all.insert(leaves[index]);
                rest[0].iter().for_each(|own| all.union_with(own));
            }
        }
        let moved = (0..before.len()).filter(|&index| stayed[index].is_none()).collect();
        Edited { parents, stayed, moved, leaves, members }
    }

    /// The members of a type that the grammar does not name. None if one of its most general ones is `gone`.
    fn unnamed(&self, old: &OpenHierarchy, before: &FixedBitSet, gone: &[usize]) -> Option<FixedBitSet> {
        let (mut members, leaf) = (before.clone(), |index: usize| old.leaves[index].0 as usize);
        for &index in gone.iter().filter(|&&index| before.contains(leaf(index))) {
            old.parents[index].iter().find(|&&parent| before.contains(leaf(parent)))?;
            members.remove(leaf(index));
        }
        for &index in &self.moved {
            if self.parents[index].iter().any(|&parent| members.contains(self.leaves[parent])) {
                members.insert(self.leaves[index]);
            }
        }
        Some(members)
    }

    fn ancestors(&self, index: usize) -> FxHashSet<usize> {
        let (mut found, mut waiting) = (FxHashSet::default(), vec![index]);
        while let Some(index) = waiting.pop() {
            waiting.extend(self.parents[index].iter().filter(|&&parent| found.insert(parent)));
        }
        found
    }
}

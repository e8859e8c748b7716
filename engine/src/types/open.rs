//! Open type hierarchies, as TDL has them.
//!
//! A type stands for a set of most specific types here too, but every declared type has a member of its own. The
//! meet of two sets is then their greatest lower bound, whether it is declared or not.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Feature, Signature, Type};

pub(super) struct OpenHierarchy {
    pub declared: Vec<Type>,
    /// The member that each declared type has of its own.
    pub leaves: Vec<Type>,
    /// For each declared type and each such member, its place in these lists.
    pub indices: FxHashMap<Type, usize>,
    leaf_indices: FxHashMap<Type, usize>,
    pub parents: Arc<[Vec<usize>]>,
    /// Each string is below this type. Strings are stored as atoms.
    pub string: Type,
    lists: Option<TypedLists>,
}

impl OpenHierarchy {
    pub fn new(
        declared: Vec<Type>,
        leaves: Vec<Type>,
        parents: Arc<[Vec<usize>]>,
        string: usize,
    ) -> OpenHierarchy {
        let [indices, leaf_indices] =
            [&declared, &leaves].map(|types| types.iter().copied().zip(0..).collect());
        OpenHierarchy {
            string: declared[string],
            declared,
            leaves,
            indices,
            leaf_indices,
            parents,
            lists: None,
        }
    }
}

/// The types and features that lists are made of.
#[derive(Clone, Copy, Debug)]
pub struct TypedLists {
    pub null: Type,
    pub first: Feature,
    pub rest: Feature,
}

impl Signature {
    /// Each type has a name and the indices of its parents, which come before it. The first type is above all others.
    pub fn open(names: Vec<String>, parents: Arc<[Vec<usize>]>, string: usize) -> Signature {
        let mut signature = Signature::new(names);
        let mut members: Vec<Vec<Type>> =
            (0..parents.len()).map(|index| vec![signature.leaf(index)]).collect();
        let mut declared = vec![signature.top(); parents.len()];
        for index in (0..parents.len()).rev() {
            declared[index] = signature.union(std::mem::take(&mut members[index])).unwrap_or(signature.top());
            parents[index].iter().for_each(|&parent| members[parent].push(declared[index]));
        }
        let leaves = (0..parents.len()).map(|index| signature.leaf(index)).collect();
        signature.open = Some(OpenHierarchy::new(declared, leaves, parents, string));
        signature
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// The type at this index of the list given to [`Signature::open`].
    pub fn declared(&self, index: usize) -> Type {
        self.open.as_ref().map_or(self.leaf(index), |open| open.declared[index])
    }

    pub(crate) fn declared_types(&self) -> impl Iterator<Item = Type> {
        self.open.iter().flat_map(|open| &open.declared).copied()
    }

    /// False for a greatest lower bound that the grammar does not name.
    pub fn is_declared(&self, ty: Type) -> bool {
        self.open.as_ref().is_some_and(|open| open.indices.contains_key(&ty))
    }

    pub fn declare_lists(&mut self, lists: TypedLists) {
        self.open.iter_mut().for_each(|open| open.lists = Some(lists));
    }

    pub fn typed_lists(&self) -> Option<TypedLists> {
        self.open.as_ref()?.lists
    }

    pub(crate) fn string_type(&self) -> Option<Type> {
        Some(self.open.as_ref()?.string)
    }

    /// Whether a value of this type can be a string.
    pub(crate) fn admits_strings(&self, ty: Type) -> bool {
        self.string_type().is_some_and(|string| self.meet(string, ty) == Some(string))
    }

    /// The declared parents of a type. Those of an unnamed one are the most specific declared types above it.
    pub(crate) fn parents(&self, ty: Type) -> Vec<Type> {
        let Some(open) = &self.open else { return Vec::new() };
        if let Some(&index) = open.indices.get(&ty) {
            return open.parents[index].iter().map(|&parent| open.declared[parent]).collect();
        }
        // All types above this one are above its first member.
        let first =
            if self.is_leaf(ty) { Some(ty) } else { self.set(ty).minimum().map(|leaf| Type(leaf as u32)) };
        let mut waiting = Vec::from_iter(first.and_then(|leaf| open.leaf_indices.get(&leaf).copied()));
        let (mut seen, mut above) = (FxHashSet::default(), Vec::new());
        while let Some(index) = waiting.pop() {
            waiting.extend(open.parents[index].iter().filter(|&&parent| seen.insert(parent)));
            above.extend(self.is_subtype(ty, open.declared[index]).then_some(index));
        }
        let general: FxHashSet<usize> =
            above.iter().flat_map(|&index| &open.parents[index]).copied().collect();
        above.sort_unstable();
        above.into_iter().filter(|index| !general.contains(index)).map(|index| open.declared[index]).collect()
    }

    /// The declared name, or else `a & b`.
    pub(super) fn open_type_name(&self, ty: Type) -> Option<String> {
        let open = self.open.as_ref()?;
        Some(match open.indices.get(&ty) {
            Some(&index) => self.leaf_name(open.leaves[index]).into(),
            None => self
                .parents(ty)
                .into_iter()
                .map(|parent| self.type_name(parent))
                .collect::<Vec<_>>()
                .join(" & "),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meet_that_is_not_declared_is_named_by_its_parents() {
        let types = [
            ("top", vec![]),
            ("a", vec![0]),
            ("b", vec![0]),
            ("x", vec![1, 2]),
            ("y", vec![1, 2]),
            ("s", vec![0]),
        ];
        let names = types.iter().map(|(name, _)| name.to_string()).collect();
        let signature = Signature::open(names, types.map(|(_, parents)| parents).into(), 5);
        let [top, a, b, x, y, string] = [0, 1, 2, 3, 4, 5].map(|index| signature.declared(index));
        let both = signature.meet(a, b).unwrap();
        assert_eq!((signature.type_name(both), signature.type_name(a)), ("a & b".into(), "a".into()));
        assert_eq!(
            (signature.meet(both, x), signature.meet(x, y), signature.meet(a, string)),
            (Some(x), None, None)
        );
        assert!(signature.admits_strings(top) && !signature.admits_strings(a));
    }
}

//! Sets of type ids, which say nothing of the hierarchy.

use fixedbitset::FixedBitSet;

use super::Type;

#[derive(Clone, Debug, Default)]
pub struct TypeSet(FixedBitSet);

impl TypeSet {
    #[inline]
    pub fn insert(&mut self, ty: Type) {
        self.0.grow_and_insert(ty.0 as usize);
    }

    #[inline]
    pub fn contains(&self, ty: Type) -> bool {
        self.0.contains(ty.0 as usize)
    }

    pub fn has_any(&self, types: &[Type]) -> bool {
        types.iter().any(|&ty| self.contains(ty))
    }

    pub fn meets(&self, other: &TypeSet) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn include(&mut self, other: &TypeSet) {
        self.0.union_with(&other.0);
    }
}

impl Extend<Type> for TypeSet {
    fn extend<I: IntoIterator<Item = Type>>(&mut self, types: I) {
        types.into_iter().for_each(|ty| self.insert(ty));
    }
}

impl FromIterator<Type> for TypeSet {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> TypeSet {
        let mut set = TypeSet::default();
        set.extend(types);
        set
    }
}

//! Values that the type declarations leave no choice about.
//!
//! With `type act = rain.`, every `act` is `rain`. A structure does not store such a value, since it says nothing
//! new. Meanings and matrices still show it, or replacing `rain` by `snow` would seem to change nothing.

use rustc_hash::FxHashSet;

use super::{Feature, Signature, Type, ValueType};

/// No more features than this are looked at below one feature.
const MAX_NESTED: usize = 100;

/// A feature whose declared type has only one value, or has such features itself.
#[derive(Debug)]
pub(crate) struct FixedValue {
    pub feature: Feature,
    pub ty: Type,
    pub inner: Vec<FixedValue>,
}

/// The fixed values of all features, in the order of the features.
pub(super) fn find(signature: &Signature) -> Vec<FixedValue> {
    let typed = |feature| match signature.value_type(feature) {
        ValueType::Type(ty) => Some((feature, ty)),
        _ => None,
    };
    let (mut relevant, mut others): (Vec<_>, Vec<_>) =
        signature.features().filter_map(typed).partition(|&(_, ty)| signature.is_only_value(ty));
    let mut done = 0;
    while let Some(&(inner, _)) = relevant.get(done) {
        relevant
            .extend(others.extract_if(.., |&mut (_, ty)| signature.is_subtype(ty, signature.bearers(inner))));
        done += 1;
    }
    relevant.sort_unstable();
    let expand = |&(feature, ty): &(Feature, Type)| {
        Expansion { signature, relevant: &relevant, open: FxHashSet::default(), room: MAX_NESTED }
            .of(feature, ty)
    };
    relevant.iter().filter_map(expand).collect()
}

struct Expansion<'a> {
    signature: &'a Signature,
    relevant: &'a [(Feature, Type)],
    /// The features above the present one. A recursive feature is not followed again.
    open: FxHashSet<Feature>,
    room: usize,
}

impl Expansion<'_> {
    fn of(&mut self, feature: Feature, ty: Type) -> Option<FixedValue> {
        let Expansion { signature, relevant, .. } = *self;
        let (is_only, bears) =
            (signature.is_only_value(ty), |feature| signature.is_subtype(ty, signature.bearers(feature)));
        // A feature such as `mod: sign` would repeat all of a sign's fixed values.
        if self.room == 0 || (bears(feature) && !is_only) || !self.open.insert(feature) {
            return None;
        }
        self.room -= 1;
        let below = relevant.iter().filter(|&&(inner, _)| bears(inner));
        let inner: Vec<_> = below.filter_map(|&(inner, ty)| self.of(inner, ty)).collect();
        self.open.remove(&feature);
        (is_only || !inner.is_empty()).then_some(FixedValue { feature, ty, inner })
    }
}

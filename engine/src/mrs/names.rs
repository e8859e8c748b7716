//! Finds the types that the names in an MRS stand for.

use rustc_hash::FxHashMap;

use super::short_predicate;
use crate::types::{Signature, Type};

/// Tools differ in case, quotes and the ending `_rel`, so predicates are compared in this form.
pub(crate) fn normal_predicate(predicate: &str) -> String {
    short_predicate(&predicate.to_lowercase()).to_owned()
}

pub(crate) struct TypeNames(FxHashMap<String, Type>);

impl TypeNames {
    pub fn new(signature: &Signature) -> TypeNames {
        TypeNames(signature.declared_types().map(|ty| (signature.type_name(ty).to_lowercase(), ty)).collect())
    }

    /// An MRS shows a greatest lower bound without a name as `a&b`.
    pub fn get(&self, signature: &Signature, name: &str) -> Option<Type> {
        let name = name.to_lowercase();
        let meet = |all: Type, part: &str| signature.meet(all, *self.0.get(part)?);
        self.0.get(&name).copied().or_else(|| name.split('&').try_fold(signature.top(), meet))
    }

    pub fn of_predicate(&self, signature: &Signature, predicate: &str) -> Option<Type> {
        let normal = normal_predicate(predicate);
        let written = (normal.len() < predicate.len()).then_some(predicate);
        let names = written.into_iter().map(String::from).chain([format!("{normal}_rel"), normal]);
        names.into_iter().find_map(|name| self.get(signature, &name))
    }
}

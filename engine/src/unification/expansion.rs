//! The whole constraint of a type in an open hierarchy: what its definition says, all that it inherits, and the
//! constraints of the values inside. It is worked out once, when a value first has that type.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::{Attempt, Cell, Fail, LinkRange, Node, Structure, Unifier};
use crate::types::Type;

/// So many expansions may wait for each other. A longer chain counts as endless.
const MAX_NESTED_EXPANSIONS: usize = 300;

/// Why no value can have a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defect {
    /// Values clash in the constraint of this type.
    Clash(Type),
    /// Each value of this type would have to contain another.
    Endless(Type),
}

/// `None` if the type asks nothing of its values.
type Expansion = Result<Option<Arc<Structure>>, Defect>;

pub struct Expansions {
    /// What the definitions of each type say, with no constraints applied inside.
    written: FxHashMap<Type, Vec<Structure>>,
    known: RwLock<FxHashMap<Type, Expansion>>,
}

impl Expansions {
    pub fn new(written: FxHashMap<Type, Vec<Structure>>) -> Expansions {
        Expansions { written, known: RwLock::default() }
    }
}

impl<'g> Unifier<'g> {
    /// As [`Unifier::with_constraints`], for an open hierarchy.
    pub fn with_expansions(mut self, expansions: Option<&'g Expansions>) -> Self {
        self.expansions = expansions;
        self
    }

    /// Copies in a description that was made without constraints, applies them, and returns its first root.
    pub fn expand(&mut self, written: &Structure) -> Result<Node, Fail> {
        let root = self.thaw_unconstrained(written)[0];
        self.settle().map(|()| root)
    }

    /// Gives a value the constraint of a type that it has gained.
    pub(super) fn apply_expansion(&mut self, node: Node, ty: Type) -> Attempt {
        match self.expansion(ty) {
            Ok(None) => Ok(()),
            Ok(Some(expansion)) => {
                self.count_call()?;
                let root = self.thaw(&expansion)[0];
                self.unify(node, root)
            }
            Err(defect) => {
                self.unfolding.defect = Some(defect);
                Err(Fail)
            }
        }
    }

    pub(crate) fn expansion(&self, ty: Type) -> Expansion {
        let Some(expansions) = self.expansions else { return Ok(None) };
        if let Some(known) = expansions.known.read().unwrap_or_else(PoisonError::into_inner).get(&ty) {
            return known.clone();
        }
        let waiting = &self.unfolding.expanding;
        if waiting.contains(&ty) || waiting.len() > MAX_NESTED_EXPANSIONS {
            return Err(Defect::Endless(ty));
        }
        let mut unifier = Box::new(Unifier::new(self.signature, &[]).with_expansions(self.expansions));
        unifier.unfolding.expanding = [&waiting[..], &[ty]].concat();
        let expansion = match unifier.build_expansion(ty).and_then(|root| unifier.freeze(&[root])) {
            Ok(structure) => Ok((structure.links.len() > 1).then(|| Arc::new(structure))),
            Err(Fail) if unifier.has_overflowed() => Err(Defect::Endless(ty)),
            Err(Fail) => Err(unifier.unfolding.defect.unwrap_or(Defect::Clash(ty))),
        };
        expansions.known.write().unwrap_or_else(PoisonError::into_inner).insert(ty, expansion.clone());
        expansion
    }

    /// The unifier must be empty. The value is its first node.
    pub(crate) fn build_expansion(&mut self, ty: Type) -> Attempt<Node> {
        let root = self.push(Cell::Typed(ty, LinkRange::EMPTY));
        self.unfolding.take_new(root);
        for parent in self.signature.parents(ty) {
            self.apply_expansion(root, parent)?;
        }
        for written in
            self.expansions.and_then(|expansions| expansions.written.get(&ty)).into_iter().flatten()
        {
            let own = self.thaw_unconstrained(written)[0];
            self.unify(root, own)?;
        }
        self.settle().map(|()| root)
    }

    /// The type that made the last attempt fail, if no value can have it.
    pub(crate) fn defect(&self) -> Option<Defect> {
        self.unfolding.defect
    }
}

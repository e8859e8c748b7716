//! The whole constraint of a type in an open hierarchy: what its definition says, all that it inherits, and the
//! constraints of the values inside. It is worked out once, when a value first has that type.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::{Attempt, Cell, Fail, LinkRange, Node, Structure, Unifier};
use crate::types::{Type, TypeSet};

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
    written: FxHashMap<Type, Arc<[Structure]>>,
    known: RwLock<KnownExpansions>,
}

/// The expansions that have been worked out, each with the types whose expansions went into it.
#[derive(Clone, Default)]
pub struct KnownExpansions(FxHashMap<Type, (Expansion, Arc<[Type]>)>);

impl Expansions {
    /// `known` may come from an earlier state of the grammar.
    pub fn new(written: FxHashMap<Type, Arc<[Structure]>>, known: KnownExpansions) -> Expansions {
        Expansions { written, known: RwLock::new(known) }
    }

    pub fn known(&self) -> KnownExpansions {
        self.known.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl KnownExpansions {
    pub fn uses(&self) -> impl Iterator<Item = (Type, &[Type])> {
        self.0.iter().map(|(&ty, (_, uses))| (ty, &uses[..]))
    }

    /// Drops those of these types, and all that have failed.
    pub fn forget(&mut self, types: &TypeSet) {
        self.0.retain(|ty, (expansion, _)| expansion.is_ok() && !types.contains(*ty));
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

    /// The whole constraint of a type. None if no value can have that type.
    pub fn whole_constraint(&mut self, ty: Type) -> Option<Structure> {
        self.begin();
        self.build_expansion(ty).and_then(|root| self.freeze(&[root])).ok()
    }

    /// From now on, notes the types whose constraints are applied. An edit to any other changes no result.
    pub fn note_uses(&mut self) {
        self.unfolding.uses = Some(Vec::new());
    }

    pub fn take_uses(&mut self) -> Vec<Type> {
        let mut uses = self.unfolding.uses.take().unwrap_or_default();
        uses.sort_unstable();
        uses.dedup();
        uses
    }

    /// Gives a value the constraint of a type that it has gained. The occurs check is left to [`Unifier::settle`].
    pub(super) fn apply_expansion(&mut self, node: Node, ty: Type) -> Attempt {
        if let Some(uses) = &mut self.unfolding.uses {
            uses.push(ty);
        }
        match self.expansion(ty) {
            Ok(None) => Ok(()),
            Ok(Some(expansion)) => {
                self.count_call()?;
                let root = self.thaw(&expansion)[0];
                self.unify_unchecked(node, root)?;
                self.unfolding.unchecked.push(node);
                Ok(())
            }
            Err(defect) => {
                self.unfolding.defect = Some(defect);
                Err(Fail)
            }
        }
    }

    pub(crate) fn expansion(&self, ty: Type) -> Expansion {
        let Some(expansions) = self.expansions else { return Ok(None) };
        if let Some((known, _)) = expansions.known.read().unwrap_or_else(PoisonError::into_inner).0.get(&ty) {
            return known.clone();
        }
        let waiting = &self.unfolding.expanding;
        if waiting.contains(&ty) || waiting.len() > MAX_NESTED_EXPANSIONS {
            return Err(Defect::Endless(ty));
        }
        let mut unifier = Box::new(Unifier::new(self.signature, &[]).with_expansions(self.expansions));
        unifier.unfolding.expanding = [&waiting[..], &[ty]].concat();
        unifier.note_uses();
        let expansion = match unifier.build_expansion(ty).and_then(|root| unifier.freeze(&[root])) {
            Ok(structure) => Ok((structure.links.len() > 1).then(|| Arc::new(structure))),
            Err(Fail) if unifier.has_overflowed() => Err(Defect::Endless(ty)),
            Err(Fail) => Err(unifier.unfolding.defect.unwrap_or(Defect::Clash(ty))),
        };
        let known = (expansion.clone(), unifier.take_uses().into());
        expansions.known.write().unwrap_or_else(PoisonError::into_inner).0.insert(ty, known);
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
            self.expansions.and_then(|expansions| expansions.written.get(&ty)).map_or(&[][..], |all| all)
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

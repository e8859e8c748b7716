//! Says why the constraints of an open hierarchy cannot be applied to a type or to a description.

use crate::notation::Clash;
use crate::types::Type;
use crate::unification::{Defect, Node, Unifier};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unexpandable {
    Clash(Clash),
    /// A value would have a type that the grammar does not name, and the constraints of its parents clash.
    ClashingParents(Type, Clash),
    /// Applying the constraints does not end.
    Endless,
    /// A value has a declared type that is unexpandable itself.
    Consequence,
}

impl Unexpandable {
    /// `None` if the type can have values. It leaves the unifier in no useful state.
    pub fn of_type(unifier: &mut Unifier, ty: Type) -> Option<Unexpandable> {
        Some(Unexpandable::of_defect(unifier, unifier.expansion(ty).err()?, Some(ty)))
    }

    /// After a failure of [`Unifier::expand`] in an empty unifier.
    pub fn of_failure(unifier: &mut Unifier) -> Unexpandable {
        match unifier.defect() {
            Some(defect) => Unexpandable::of_defect(unifier, defect, None),
            None => last_clash(unifier).map_or(Unexpandable::Endless, Unexpandable::Clash),
        }
    }

    fn of_defect(unifier: &mut Unifier, defect: Defect, own: Option<Type>) -> Unexpandable {
        let (Defect::Clash(ty) | Defect::Endless(ty)) = defect;
        if Some(ty) != own && unifier.signature.is_declared(ty) {
            return Unexpandable::Consequence;
        }
        unifier.begin();
        let clash = (defect == Defect::Clash(ty) && unifier.build_expansion(ty).is_err())
            .then(|| last_clash(unifier));
        match clash.flatten() {
            Some(clash) if Some(ty) == own => Unexpandable::Clash(clash),
            Some(clash) => Unexpandable::ClashingParents(ty, clash),
            None => Unexpandable::Endless,
        }
    }
}

fn last_clash(unifier: &Unifier) -> Option<Clash> {
    Some(Clash::new(unifier, &[Node(0)], *unifier.clashes.last()?, &[]))
}

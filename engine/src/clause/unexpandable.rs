//! Says why the constraints of an open hierarchy cannot be applied to a type or to a description.

use crate::notation::Clash;
use crate::types::Type;
use crate::unification::{Defect, Machine, Node};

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
    /// `None` if the type can have values. It leaves the machine in no useful state.
    pub fn of_type(machine: &mut Machine, ty: Type) -> Option<Unexpandable> {
        Some(Unexpandable::of_defect(machine, machine.expansion(ty).err()?, Some(ty)))
    }

    /// After a failure of [`Machine::expand`] in an empty machine.
    pub fn of_failure(machine: &mut Machine) -> Unexpandable {
        match machine.defect() {
            Some(defect) => Unexpandable::of_defect(machine, defect, None),
            None => last_clash(machine).map_or(Unexpandable::Endless, Unexpandable::Clash),
        }
    }

    fn of_defect(machine: &mut Machine, defect: Defect, own: Option<Type>) -> Unexpandable {
        let (Defect::Clash(ty) | Defect::Endless(ty)) = defect;
        if Some(ty) != own && machine.signature.is_declared(ty) {
            return Unexpandable::Consequence;
        }
        machine.begin();
        let clash = (defect == Defect::Clash(ty) && machine.build_expansion(ty).is_err())
            .then(|| last_clash(machine));
        match clash.flatten() {
            Some(clash) if Some(ty) == own => Unexpandable::Clash(clash),
            Some(clash) => Unexpandable::ClashingParents(ty, clash),
            None => Unexpandable::Endless,
        }
    }
}

fn last_clash(machine: &Machine) -> Option<Clash> {
    Some(Clash::new(machine, &[Node(0)], *machine.clashes.last()?, &[]))
}

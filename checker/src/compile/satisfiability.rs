//! Finds the types whose constraints contradict each other, so that no value can have them.

use std::sync::atomic::{AtomicBool, Ordering};

use vorfeld_engine::{Clash, Clause, Constraint, DefaultValue, Origin, Statement, Theory, Type, Unsolved};

use super::Fault;
use crate::source::Origins;

/// The search ends after so many contradictions, since each takes a pass over the types that still fail.
const MAX_CONTRADICTIONS: usize = 50;

/// The constraints of a grammar, without those that have a part in a contradiction.
pub(super) struct SoundConstraints {
    constraints: Vec<Constraint>,
    defaults: Vec<Vec<Vec<DefaultValue>>>,
}

impl SoundConstraints {
    pub(super) fn theory<'a>(&'a self, whole: Theory<'a>) -> Theory<'a> {
        Theory { constraints: &self.constraints, defaults: &self.defaults, ..whole }
    }

    fn remove_owners_of(&mut self, origins: &[Origin]) -> bool {
        let is_owner =
            |it: &Constraint| origins.iter().any(|&of| Origins::owner(of) == Origins::owner(it.origin));
        let before = self.constraints.len();
        while let Some(index) = self.constraints.iter().position(is_owner) {
            self.constraints.remove(index);
            self.defaults.remove(index);
        }
        self.constraints.len() < before
    }
}

/// Gives a fault for each contradiction, at the most general type that has it. `types` are the declared ones with
/// their names, each before its subtypes. None if all can be satisfied.
pub(super) fn find_contradictions(
    mut types: Vec<(&str, Type)>,
    theory: Theory,
    faults: &mut Vec<Fault>,
    cancel: &AtomicBool,
) -> Option<SoundConstraints> {
    let mut sound =
        SoundConstraints { constraints: theory.constraints.to_vec(), defaults: theory.defaults.to_vec() };
    types.retain(|&(_, ty)| theory.constraints.iter().any(|it| theory.signature.is_subtype(ty, it.ty)));
    for _ in 0..MAX_CONTRADICTIONS {
        let mut failures: Vec<(&str, Type, Origin, Option<Clash>)> = Vec::new();
        for &(name, ty) in types.iter().take_while(|_| !cancel.load(Ordering::Relaxed)) {
            let statements = vec![(Statement::Type(0, ty), Origin::NONE)];
            match (Clause { variables: 1, roots: vec![0], statements, ..Clause::default() })
                .solve_under(sound.theory(theory))
            {
                Ok(_) => {}
                Err(Unsolved::Inconsistent { origin, clash }) => failures.push((name, ty, origin, clash)),
                // Constraints that unfold without end have a check of their own, and would do so for many types.
                Err(_) => break,
            }
        }
        types = failures.iter().map(|&(name, ty, ..)| (name, ty)).collect();
        // A type also fails if it contains one that does. The clash then lies deeper, so the shallowest is the cause.
        let depth = |clash: &Clash| clash.path.split('.').filter(|step| !step.is_empty()).count();
        let Some((name, _, origin, clash)) =
            failures.into_iter().min_by_key(|it| it.3.as_ref().map_or(0, depth))
        else {
            break;
        };
        let values = clash.iter().flat_map(|clash| &clash.values).map(|(_, origin)| *origin);
        let has_culprit = sound.remove_owners_of(&values.chain([origin]).collect::<Vec<_>>());
        faults.push(Fault::UnsatisfiableType { name: name.into(), origin, clash });
        if !has_culprit {
            break;
        }
    }
    (sound.constraints.len() < theory.constraints.len()).then_some(sound)
}

//! Whether the input to generation subsumes the meaning of a sentence.
//!
//! It does if its variables can be renamed, no two alike, so that the sentence says all that it says: the same
//! predications or more specific ones, each handle constraint, and a compatible form of each individual constraint.

use super::{Mrs, MrsConstraint, Predication, RoleValue, TypeNames, Vpm, normal_predicate};
use crate::support::{Meter, Stop};
use crate::types::Signature;

pub(crate) struct Subsumption<'a> {
    pub signature: &'a Signature,
    pub types: &'a TypeNames,
    pub vpm: &'a Vpm,
    pub input: &'a Mrs,
    pub result: &'a Mrs,
}

/// One way in which the result can say what a part of the input says.
struct Counterpart {
    /// Tells apart the parts of the result, each of which is used once.
    part: usize,
    /// A variable of the input, and the variable of the result that it becomes.
    pairs: Vec<(usize, usize)>,
}

impl Mrs {
    /// The handle that the top stands for, whether the top is that handle or `qeq` to it, and the index of that
    /// constraint. A top that nothing else mentions says nothing.
    pub fn top_label(&self) -> Option<(usize, Option<usize>)> {
        let top = self.top?;
        if self.predications.iter().flat_map(Predication::variables).any(|variable| variable == top) {
            return Some((top, None));
        }
        let at = self.handle_constraints.iter().position(|constraint| constraint.left == top)?;
        Some((self.handle_constraints[at].right, Some(at)))
    }
}

impl Predication {
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.roles.iter().filter_map(|(_, value)| match *value {
            RoleValue::Variable(variable) => Some(variable),
            RoleValue::Constant(_) => None,
        })
    }
}

impl Subsumption<'_> {
    /// For each variable of the input, its counterpart if it has one. Only pairs that `may_become` allows are used.
    pub fn renaming(
        &self,
        may_become: impl Fn(usize, usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Option<usize>>>, Stop> {
        let mut parts = self.counterparts();
        for options in &mut parts {
            options.retain(|option| option.pairs.iter().all(|&(own, other)| may_become(own, other)));
        }
        let mut renaming = vec![None; self.input.variables.len()];
        let is_found = self.input.predications.len() == self.result.predications.len()
            && search(&mut parts.iter().collect(), &mut renaming, &mut Vec::new(), meter)?;
        Ok(is_found.then_some(renaming))
    }

    /// The first thing that the input says of a variable and the result does not, and what the result says instead.
    pub fn shortfall(&self, own: usize, other: usize) -> Option<(String, Option<String>)> {
        let (own, other) = (&self.input.variables[own], &self.result.variables[other]);
        if !self.vpm.is_within_sort(self.signature, &other.sort, &own.sort) {
            return Some((format!("the sort {}", own.sort), Some(format!("the sort {}", other.sort))));
        }
        own.properties.iter().find_map(|(name, wanted)| {
            let section = self.vpm.sections.iter().find(|section| section.properties.contains(name))?;
            let found = other.properties.iter().find(|(known, _)| known == name).map(|(_, value)| value);
            let ty = |value: &str| section.type_of(value).or_else(|| self.types.get(self.signature, value));
            let is_within = |found: &String| {
                found.to_lowercase() == wanted.to_lowercase()
                    || ty(found).zip(ty(wanted)).is_some_and(|(a, b)| self.signature.is_subtype(a, b))
            };
            (!found.is_some_and(is_within))
                .then(|| (format!("{name}: {wanted}"), found.map(|found| format!("{name}: {found}"))))
        })
    }

    /// For each part of the input, the parts of the result that fit it, whatever the other parts need.
    fn counterparts(&self) -> Vec<Vec<Counterpart>> {
        let (input, result) = (self.input, self.result);
        let mut parts: Vec<Vec<Counterpart>> = Vec::new();
        let mut first = 0;
        let mut add = |wanted: usize, offered: usize, pairs: &dyn Fn(usize, usize) -> Option<Vec<_>>| {
            parts.extend((0..wanted).map(|own| {
                let counterpart =
                    |other| Some(Counterpart { part: first + other, pairs: pairs(own, other)? });
                (0..offered).filter_map(counterpart).collect()
            }));
            first += offered;
        };
        let top = |mrs: &Mrs| mrs.top_label().map(|(label, _)| label);
        for [own, other] in [[input.index, result.index], [top(input), top(result).or(result.top)]] {
            add(usize::from(own.is_some()), 1, &|_, _| Some(vec![own.zip(other)?]));
        }
        add(input.predications.len(), result.predications.len(), &|own, other| {
            self.roles(&input.predications[own], &result.predications[other])
        });

        let sides = |own: &MrsConstraint, other: &MrsConstraint| {
            vec![(own.left, other.left), (own.right, other.right)]
        };
        let of_top = input.top_label().and_then(|(_, constraint)| constraint);
        let handles: Vec<_> =
            (0..input.handle_constraints.len()).filter(|&constraint| Some(constraint) != of_top).collect();
        add(handles.len(), result.handle_constraints.len(), &|own, other| {
            let (own, other) = (&input.handle_constraints[handles[own]], &result.handle_constraints[other]);
            own.name.eq_ignore_ascii_case(&other.name).then(|| sides(own, other))
        });
        // A grammar without ICONS passes them over.
        if let (Some(own), Some(other)) = (&input.individual_constraints, &result.individual_constraints) {
            add(own.len(), other.len(), &|mine, theirs| {
                let [a, b] = [&own[mine], &other[theirs]].map(|it| self.types.get(self.signature, &it.name));
                self.signature.meet(a?, b?).map(|_| sides(&own[mine], &other[theirs]))
            });
        }
        parts
    }

    fn roles(&self, own: &Predication, other: &Predication) -> Option<Vec<(usize, usize)>> {
        let ty = |predication: &Predication| self.types.of_predicate(self.signature, &predication.predicate);
        if normal_predicate(&own.predicate) != normal_predicate(&other.predicate)
            && (other.is_string || !self.signature.is_subtype(ty(other)?, ty(own)?))
        {
            return None;
        }
        let mut pairs = Vec::new();
        for (role, value) in &own.roles {
            match (value, &other.roles.iter().find(|(known, _)| known == role)?.1) {
                (&RoleValue::Variable(own), &RoleValue::Variable(other)) => pairs.push((own, other)),
                (own, other) if own == other => {}
                _ => return None,
            }
        }
        Some(pairs)
    }
}

/// Always goes on with the part that has the fewest counterparts left.
fn search(
    open: &mut Vec<&Vec<Counterpart>>,
    renaming: &mut Vec<Option<usize>>,
    used: &mut Vec<usize>,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    meter.tick(100 * open.len())?;
    let extended = |option: &Counterpart| {
        let mut renaming = (!used.contains(&option.part)).then(|| renaming.clone())?;
        for &(own, other) in &option.pairs {
            if renaming[own] != Some(other) && (renaming[own].is_some() || renaming.contains(&Some(other))) {
                return None;
            }
            renaming[own] = Some(other);
        }
        Some((option.part, renaming))
    };
    let mut best: Option<(usize, Vec<_>)> = None;
    for (at, options) in open.iter().enumerate() {
        let left: Vec<_> = options.iter().filter_map(extended).collect();
        if best.as_ref().is_none_or(|(_, fewest)| left.len() < fewest.len()) {
            best = Some((at, left));
        }
        if best.as_ref().is_some_and(|(_, fewest)| fewest.len() <= 1) {
            break;
        }
    }
    let Some((at, options)) = best else { return Ok(true) };
    let chosen = open.remove(at);
    for (part, mut extended) in options {
        used.push(part);
        if search(open, &mut extended, used, meter)? {
            *renaming = extended;
            return Ok(true);
        }
        used.pop();
    }
    open.insert(at, chosen);
    Ok(false)
}

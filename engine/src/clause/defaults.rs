//! Settles the defaults of one alternative of an entry or a rule. Nothing is defeasible afterwards.

use super::solver::{Frame, Solver};
use super::{Statement, Theory, Variable};
use crate::notation;
use crate::types::{Feature, Pattern, Signature, ValueType};
use crate::unification::{Attempt, Cell, Fail, Node, Origin, Unifier};

/// `[feature: /D]`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefaultValue {
    pub bearer: Variable,
    pub feature: Feature,
    /// Set if `D` is just this variable.
    pub variable: Option<Variable>,
    /// They say that the feature's value fits `D`.
    pub statements: Vec<(Statement, Origin)>,
    /// What the constraint or principle that gives it holds of. `None` if only a template gives it.
    pub scope: Option<DefaultScope>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefaultScope {
    pub pattern: Pattern,
    /// How many types are declared above its type. A type and its only subtype differ in nothing else.
    pub depth: usize,
}

/// A default that is still to be settled.
#[derive(Clone)]
pub(super) struct Pending<'c> {
    pub default: &'c DefaultValue,
    frame: Frame,
}

impl<'c> Pending<'c> {
    pub fn new(default: &'c DefaultValue, frame: Frame) -> Self {
        Pending { default, frame }
    }

    /// A template's defaults go first, and then the more specific before the more general.
    fn precedes(&self, other: &Pending, signature: &Signature) -> bool {
        match (&self.default.scope, &other.default.scope) {
            (None, Some(_)) => true,
            (Some(own), Some(other)) => {
                other.pattern.subsumes(&own.pattern, signature)
                    && (own.depth > other.depth || !own.pattern.subsumes(&other.pattern, signature))
            }
            (_, None) => false,
        }
    }

    /// Makes the default hold, or fails if it must give way. Returns the defaults that are written inside it.
    fn impose(
        &self,
        unifier: &mut Unifier,
        roots: &[Node],
        literals: &mut Vec<u32>,
    ) -> Attempt<Vec<Pending<'c>>> {
        let DefaultValue { bearer, feature, variable, ref statements, .. } = *self.default;
        if let Some(variable) = variable {
            let value = unifier.feature(self.frame.node(bearer), feature)?;
            if value != unifier.resolve(self.frame.node(variable))
                && !is_vacant(unifier, roots, value, feature)?
            {
                return Err(Fail);
            }
        }
        let mut solver = Solver::new(unifier, self.frame.clone(), literals.clone());
        solver.state(statements)?;
        solver.attach_strings()?;
        solver.unifier.settle()?;
        *literals = solver.literals;
        Ok(solver.defaults)
    }
}

/// Whether a value is no narrower than its feature demands, is not shared, and is left to no goal.
fn is_vacant(unifier: &mut Unifier, roots: &[Node], value: Node, feature: Feature) -> Attempt<bool> {
    let declared = unifier.signature.value_type(feature);
    let is_plain = match unifier.cell(value) {
        Cell::Variable(own) => own == declared,
        Cell::Typed(ty, features) if ValueType::Type(ty) == declared => {
            features.len == 0 || is_like_new(unifier, value, declared)?
        }
        _ => false,
    };
    let arguments = unifier.waiting().into_iter().flat_map(|goal| goal.arguments);
    let users: Vec<Node> = roots.iter().copied().chain(arguments).collect();
    Ok(is_plain && notation::uses(unifier, &users).get(&value).is_none_or(|&uses| uses == 1))
}

/// Whether a value says only what the constraints of its declared type say of every value.
fn is_like_new(unifier: &mut Unifier, value: Node, declared: ValueType) -> Attempt<bool> {
    unifier.allows(|trial| {
        let new = trial.fresh(declared);
        trial.settle()?;
        if notation::write(trial, new) == notation::write(trial, value) { Ok(()) } else { Err(Fail) }
    })
}

impl<'c> Solver<'_, '_, 'c> {
    /// With a `theory`, the constraints that hold of the first root add their defaults.
    pub(super) fn settle_defaults(&mut self, roots: &[Node], theory: Option<Theory<'c>>) -> Attempt {
        let signature = self.unifier.signature;
        let mut taken = Vec::new();
        // The unifier before the defaults that have held since, so that another order can be tried.
        let (mut before, mut held) = (None, Vec::new());
        if !self.defaults.is_empty() || !self.unifier.applications().is_empty() {
            self.unifier.settle()?;
        }
        loop {
            if theory.is_some_and(|theory| self.inherit_defaults(roots[0], theory, &mut taken)) {
                (before, held) = (None, Vec::new());
            }
            let open = &self.defaults;
            let ready =
                (0..open.len()).filter(|&at| !open.iter().any(|other| other.precedes(&open[at], signature)));
            // `/X` gives way to any value, so it goes last: only then does it show whether the order matters.
            let Some(next) = ready.min_by_key(|&at| open[at].default.variable.is_some()) else {
                return Ok(());
            };
            let pending = self.defaults.remove(next);
            let literals = &self.literals;
            if self.unifier.allows(|trial| pending.impose(trial, roots, &mut literals.clone()).map(drop))? {
                before.get_or_insert_with(|| (self.unifier.clone(), self.literals.clone()));
                let inner = pending.impose(self.unifier, roots, &mut self.literals)?;
                self.defaults.extend(inner);
                held.push(pending);
            } else if let Some((unifier, literals)) = &mut before
                && let Some(rival) = rival(&pending, &held, unifier, roots, literals)?
            {
                self.competing = Some([rival, pending.default.origin]);
                return Err(Fail);
            }
        }
    }

    /// Adds the defaults of the constraints that have come to hold of a sign. Returns whether there are any.
    fn inherit_defaults(&mut self, sign: Node, theory: Theory<'c>, taken: &mut Vec<usize>) -> bool {
        let (unifier, before) = (&*self.unifier, self.defaults.len());
        for applied in unifier.applications() {
            if unifier.resolve(applied.roots[0]) == unifier.resolve(sign)
                && !taken.contains(&applied.constraint)
            {
                taken.push(applied.constraint);
                let frame = Frame(Some(applied.roots[1..].into()));
                let defaults = theory.defaults.get(applied.constraint).map(|all| &all[applied.alternative]);
                self.defaults
                    .extend(defaults.into_iter().flatten().map(|it| Pending::new(it, frame.clone())));
            }
        }
        self.defaults.len() > before
    }
}

/// The default that has made another give way without having the right to go first, if there is one.
fn rival(
    refused: &Pending,
    held: &[Pending],
    before: &mut Unifier,
    roots: &[Node],
    literals: &[u32],
) -> Attempt<Option<Origin>> {
    let (first, others): (Vec<_>, Vec<_>) =
        held.iter().partition(|it| it.precedes(refused, before.signature));
    let mut holds_after = |other: Option<&Pending>| {
        before.allows(|trial| {
            let mut literals = literals.to_vec();
            let mut all = first.iter().copied().chain(other).chain([refused]);
            all.try_for_each(|pending| pending.impose(trial, roots, &mut literals).map(drop))
        })
    };
    if others.is_empty() || !holds_after(None)? {
        return Ok(None);
    }
    for other in &others {
        if !holds_after(Some(other))? {
            return Ok(Some(other.default.origin));
        }
    }
    Ok(Some(others[0].default.origin))
}

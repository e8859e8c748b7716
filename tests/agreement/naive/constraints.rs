//! Constraints on types. Every value is simply tested against every constraint, again and again.
//!
//! A constraint must count once for a value, however many descriptions meet there. One that offers no choice may
//! be applied twice without harm. One that may is applied early only to the sign of an entry or to a mother, since
//! no two of those meet. For all other values it waits until the derivation is finished.

use vorfeld_syntax::ast::{self, Desc, DescKind, Op};

use super::Grammar;
use super::defaults::Rank;
use super::describe::{Describer, Scope};
use super::order::Pattern;
use super::store::{Id, Kind, Node, Store};
use super::types::{Sort, Types};

pub struct Constraint {
    rank: Rank,
    then: Then,
    may_choose: bool,
}

enum Then {
    Described(Desc, Vec<ast::Goal>),
    /// From a type that declares an inherited feature again.
    Narrowed(String, Sort),
}

impl Grammar {
    pub(super) fn add_constraints(&mut self, written: Vec<ast::Constraint>) {
        let mut all = Vec::new();
        for (owner, feature, sort) in &self.types.narrowings {
            let rank = Rank { condition: Pattern::of_type(self.types.named[owner]), depth: 0 };
            all.push(Constraint {
                rank,
                then: Then::Narrowed(feature.clone(), sort.clone()),
                may_choose: false,
            });
        }
        for ast::Constraint { condition, consequence, goals } in written {
            let may_choose = !goals.is_empty() || self.may_choose(&consequence);
            let rank = Rank { condition: self.pattern(&condition), depth: self.depth_of(&condition) };
            all.push(Constraint { rank, then: Then::Described(consequence, goals), may_choose });
        }
        assert!(all.len() <= 128, "the naive parser is for small grammars");
        self.constraints = all;
    }

    fn may_choose(&self, desc: &Desc) -> bool {
        let here = match &desc.kind {
            _ if self.as_type(desc).is_some() => return false,
            DescKind::Chain(op, _) => matches!(op, Op::Or | Op::Concat),
            DescKind::Template(name, _) => match &self.templates[&name.text][..] {
                [only] => !only.goals.is_empty() || self.may_choose(&only.body),
                _ => true,
            },
            _ => false,
        };
        here || desc.children().any(|child| self.may_choose(child))
    }
}

/// Whether a value is already known to be all that `wanted` says. Without a value, only its sort is known.
pub fn is_within(
    types: &Types,
    (store, value, sort): (&Store, Option<Id>, &Sort),
    (pattern, wanted): (&Store, Id),
) -> bool {
    let Node { kind: Kind::Structure(allowed, names), children } = pattern.node(wanted) else { return true };
    let leaves = match (value.map(|value| store.kind(value)), sort) {
        (Some(Kind::Structure(leaves, _)), _) | (None, Sort::Typed(leaves)) => *leaves,
        _ => return false,
    };
    leaves & !allowed == 0
        && names.iter().zip(children).all(|(name, &wanted)| {
            let inner = value.and_then(|value| store.given(value, name));
            is_within(types, (store, inner, &types.features[&**name].value), (pattern, wanted))
        })
}

impl Describer<'_> {
    /// Applies each constraint that has come to hold of a value. Returns whether there was one.
    pub fn apply_constraints(&mut self) -> Option<bool> {
        let (grammar, mut has_applied) = (self.grammar, false);
        for id in 0..if grammar.constraints.is_empty() { 0 } else { self.store.nodes.len() } {
            for (index, constraint) in grammar.constraints.iter().enumerate() {
                let store = &self.store;
                if !matches!(store.nodes[id].kind, Kind::Structure(..)) {
                    break;
                }
                let is_due = store.applied[id] >> index & 1 == 0
                    && constraint.rank.condition.holds_of(&grammar.types, store, id)
                    && (!constraint.may_choose
                        || self.is_final
                        || store.signs.iter().any(|&it| store.find(it) == id));
                if is_due {
                    self.store.applied[id] |= 1 << index;
                    self.apply(constraint, id)?;
                    has_applied = true;
                }
            }
        }
        Some(has_applied)
    }

    fn apply(&mut self, constraint: &Constraint, value: Id) -> Option<()> {
        match &constraint.then {
            Then::Narrowed(feature, sort) => {
                let inner = self.store.feature(&self.grammar.types, value, feature)?;
                self.store.constrain(inner, sort)
            }
            Then::Described(desc, goals) => {
                let (first, scope) = (self.defaults.len(), &mut Scope::new());
                let described = self.value(desc, scope)?;
                self.goals(goals, scope)?;
                match self.own.is_some_and(|own| self.store.find(own) == self.store.find(value)) {
                    true => self.rank_defaults(first, &constraint.rank),
                    false => self.defaults.truncate(first),
                }
                self.store.unify(value, described)
            }
        }
    }
}

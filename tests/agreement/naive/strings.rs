//! Works out the strings of a finished derivation, and collects what they demand of the word order.

use std::collections::BTreeMap;

use super::choices::require;
use super::goals::{Goal, Wait};
use super::order::{Conditions, Fit, Pattern, Precedence};
use super::store::{Expression, Id, Kind, Node, Store};
use super::{Grammar, Words};

#[derive(Clone, Copy, PartialEq)]
struct Unit {
    words: Words,
    label: Id,
}

fn words(units: &[Unit]) -> Words {
    units.iter().fold(0, |all, unit| all | unit.words)
}

struct Strings<'a> {
    grammar: &'a Grammar,
    store: Store,
    /// `None` while a string is being worked out, so that one that contains itself fails.
    known: BTreeMap<Id, Option<Vec<Unit>>>,
    conditions: Conditions,
}

/// The conditions on the order of `all` the words, unless no order can be right.
pub fn conditions(grammar: &Grammar, mut store: Store, root: Id, all: Words) -> Option<Conditions> {
    let phon = store.feature(&grammar.types, root, "phon")?;
    let goals = std::mem::take(&mut store.goals);
    let mut strings = Strings { grammar, store, known: BTreeMap::new(), conditions: Conditions::default() };
    for id in 0..strings.store.nodes.len() {
        if let Kind::String(_) = strings.store.nodes[id].kind {
            strings.units(id)?;
        }
    }
    for goal in &goals {
        strings.goal(goal)?;
    }
    strings.goal(&Goal { wait: Wait::Precedes, arguments: strings.store.members(phon).0 })?;
    require(words(&strings.units(phon)?) == all)?;
    Some(strings.conditions)
}

impl Strings<'_> {
    fn goal(&mut self, goal: &Goal) -> Option<()> {
        if let Wait::Concat | Wait::Call(_) | Wait::Apply | Wait::Repeat(..) = goal.wait {
            return Some(());
        }
        let strings: Vec<Vec<Unit>> =
            goal.arguments.iter().map(|&id| self.units(id)).collect::<Option<_>>()?;
        match &goal.wait {
            Wait::SameWords => require(words(&strings[0]) == words(&strings[1]))?,
            Wait::Contiguous => self.conditions.contiguous.push(words(&strings.concat())),
            Wait::Count(pattern, number) => {
                let fits = strings[0].iter().map(|unit| self.fit(unit, pattern)).collect();
                self.conditions.counts.push((fits, *number));
            }
            _ => self.in_order(&Vec::from_iter(strings.iter().map(|units| words(units)))),
        }
        Some(())
    }

    fn in_order(&mut self, chain: &[Words]) {
        for (index, &earlier) in chain.iter().enumerate() {
            self.conditions.precedes.extend(chain[index + 1..].iter().map(|&later| (earlier, later)));
        }
    }

    fn fit(&mut self, unit: &Unit, pattern: &Pattern) -> Fit {
        pattern.fit(&self.grammar.types, &mut self.store, unit.label, &mut self.conditions.open)
    }

    fn units(&mut self, id: Id) -> Option<Vec<Unit>> {
        let id = self.store.find(id);
        if let Some(units) = self.known.get(&id) {
            return units.clone();
        }
        self.known.insert(id, None);
        let Node { kind, children } = self.store.nodes[id].clone();
        let units = match kind {
            Kind::Unknown(_) | Kind::Nil => Vec::new(),
            Kind::Structure(..) => {
                self.store.given(id, "phon").map_or(Some(vec![]), |phon| self.units(phon))?
            }
            Kind::Cons => [self.units(children[0])?, self.units(children[1])?].concat(),
            Kind::String(expression) => self.evaluate(&expression, &children)?,
            Kind::Term(_) | Kind::Same => return None,
        };
        self.known.insert(id, Some(units.clone()));
        Some(units)
    }

    fn evaluate(&mut self, expression: &Expression, operands: &[Id]) -> Option<Vec<Unit>> {
        match expression {
            Expression::Literal(single_words) => {
                self.in_order(single_words);
                Some(self.compact(single_words.iter().sum(), operands))
            }
            Expression::Compact => {
                let words = words(&self.units(operands[0])?);
                Some(self.compact(words, operands))
            }
            Expression::Members => self.units(operands[0]),
            Expression::Without => {
                let (left, right) = (self.units(operands[0])?, words(&self.units(operands[1])?));
                let rest = left.into_iter().map(|unit| Unit { words: unit.words & !right, ..unit });
                Some(rest.filter(|unit| unit.words != 0).collect())
            }
            Expression::Concat | Expression::Shuffle => {
                let (left, right) = (self.units(operands[0])?, self.units(operands[1])?);
                require(words(&left) & words(&right) == 0)?;
                if let Expression::Concat = expression {
                    require(
                        !operands.iter().any(|&id| matches!(self.store.kind(id), Kind::Nil | Kind::Cons)),
                    )?;
                    self.conditions.precedes.push((words(&left), words(&right)));
                    self.conditions.contiguous.push(words(&left) | words(&right));
                } else {
                    self.apply_order_rules(&left, &right);
                    self.apply_order_rules(&right, &left);
                }
                Some([left, right].concat())
            }
        }
    }

    fn compact(&mut self, words: Words, label: &[Id]) -> Vec<Unit> {
        self.conditions.contiguous.push(words);
        if words == 0 { Vec::new() } else { vec![Unit { words, label: label[0] }] }
    }

    fn apply_order_rules(&mut self, these: &[Unit], those: &[Unit]) {
        for (earlier, later) in &self.grammar.order {
            for (this, that) in these.iter().flat_map(|this| those.iter().map(move |that| (this, that))) {
                let fits = [self.fit(this, earlier), self.fit(that, later)];
                if fits.iter().all(Fit::is_possible) {
                    self.conditions.order.push(Precedence { fits, words: (this.words, that.words) });
                }
            }
        }
    }
}

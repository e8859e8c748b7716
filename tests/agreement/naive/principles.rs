//! Principles, and daughters that are written `...List`.

use vorfeld_syntax::ast::{self, Desc, DescKind, Op};

use super::Grammar;
use super::defaults::Rank;
use super::describe::{Describer, Scope};
use super::goals::Wait;
use super::order::Pattern;
use super::store::{Expression, Id, Kind};
use super::types::{ALL, Leaves, Sort};

/// The list of `...List`.
pub fn members_of(desc: &Desc) -> Option<&Desc> {
    if let DescKind::Members(list) = &desc.kind { Some(list) } else { None }
}

/// The list of `...List` or `{...List}`, and whether its members are compacted.
pub fn repeated(operand: &Desc) -> Option<(&Desc, bool)> {
    match &operand.kind {
        DescKind::Compact(inner) => Some((members_of(inner)?, true)),
        _ => Some((members_of(operand)?, false)),
    }
}

impl Grammar {
    fn leading_type(&self, desc: &Desc) -> Option<Leaves> {
        self.as_type(desc).or_else(|| match &desc.kind {
            DescKind::Chain(Op::And, parts) => {
                self.leading_type(parts.iter().find(|part| !matches!(part.kind, DescKind::Variable(..)))?)
            }
            DescKind::Template(name, _) => self.leading_type(&self.templates[&name.text][0].body),
            _ => None,
        })
    }
}

impl Describer<'_> {
    /// Adds the principles for a mother that is written with these types. `signs` are the daughters that are no
    /// plain words, each with whether it is a list.
    pub fn add_principles(
        &mut self,
        (mother, written): (Id, Leaves),
        head: Option<Id>,
        signs: &[(Id, bool)],
    ) -> Option<()> {
        let grammar = self.grammar;
        for ast::Rule { mother: desc, daughters, goals, .. } in &grammar.principles {
            let leaves = grammar.leading_type(desc).unwrap_or(ALL);
            let needs_head = daughters.len() == 2;
            if written & !leaves != 0 || needs_head && head.is_none() {
                continue;
            }
            let (first, scope) = (self.defaults.len(), &mut Scope::new());
            let mut others = signs.to_vec();
            self.describe(mother, desc, scope)?;
            if needs_head {
                self.describe(head?, &daughters[0].desc, scope)?;
                others.remove(signs.iter().position(|&(sign, _)| Some(sign) == head)?);
            }
            let list =
                others.into_iter().rev().fold(self.store.list(&[], None), |rest, (daughter, is_list)| {
                    if !is_list {
                        return self.store.list(&[daughter], Some(rest));
                    }
                    let both = self.store.unknown();
                    self.store.wait(Wait::Concat, vec![daughter, rest, both]);
                    both
                });
            self.describe(list, members_of(&daughters.last()?.desc)?, scope)?;
            self.goals(goals, scope)?;
            self.rank_defaults(
                first,
                &Rank { condition: Pattern::of_type(leaves), depth: grammar.depth_of(desc) },
            );
        }
        Some(())
    }

    /// A chain of `~` or `++` in which some operands are lists.
    pub fn repetition(&mut self, op: Op, operands: &[Desc], scope: &mut Scope) -> Option<Id> {
        let expression = if op == Op::Shuffle { Expression::Shuffle } else { Expression::Concat };
        let mut whole = self.store.add(Kind::String(Expression::Literal(Vec::new())), Vec::new());
        for operand in operands {
            let (list, compacts) = match repeated(operand) {
                Some((list, compacts)) => (self.value(list, scope)?, compacts),
                None => {
                    let only = self.value(operand, scope)?;
                    (self.store.list(&[only], None), false)
                }
            };
            let result = self.store.unknown();
            self.store.constrain(result, &Sort::String)?;
            self.store.wait(Wait::Repeat(expression.clone(), compacts), vec![list, whole, result]);
            whole = result;
        }
        Some(whole)
    }

    /// Runs a [`Wait::Repeat`], whose list is closed.
    pub fn repeat(&mut self, expression: &Expression, compacts: bool, arguments: &[Id]) -> Option<()> {
        let mut whole = arguments[1];
        for mut member in self.store.closed(arguments[0])? {
            if compacts {
                member = self.store.add(Kind::String(Expression::Compact), vec![member]);
            }
            whole = self.store.add(Kind::String(expression.clone()), vec![whole, member]);
        }
        self.store.unify(arguments[2], whole)
    }
}

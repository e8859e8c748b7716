//! The goals after `where`.

use vorfeld_engine::{Statement, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, DescKind, Goal, GoalKind, Name};

use super::Lowerer;
use super::pattern::Argument;
use crate::compile::{Dependencies, Fault};

impl<'a> Lowerer<'a> {
    pub(crate) fn goals(&mut self, goals: &'a [Goal]) {
        let side = self.side.take();
        for goal in goals {
            match &goal.kind {
                GoalKind::Equal(left, right) => {
                    let value = self.value(left);
                    self.describe(right, value);
                }
                GoalKind::Precedes(chain) => self.precedes(chain),
                GoalKind::Call(name, arguments) => self.call(name, arguments, goal.span),
                GoalKind::Incomplete(_) => self.has_failed = true,
            }
        }
        self.side = side;
    }

    fn values(&mut self, descs: &'a [Desc]) -> Vec<Variable> {
        descs.iter().map(|desc| self.value(desc)).collect()
    }

    /// Every pair is ordered, so that the chain holds across a member that has no words.
    fn precedes(&mut self, chain: &'a [Desc]) {
        let values = self.values(chain);
        for distance in 1..chain.len() {
            for (before, after) in (0..).zip(distance..chain.len()) {
                if !self.spend() {
                    return;
                }
                let span = chain[before].span.to(chain[after].span);
                self.emit(Statement::Precede(values[before], values[after]), span);
            }
        }
    }

    fn call(&mut self, name: &'a Name, arguments: &'a [Desc], span: Span) {
        let anchor = self.scopes[self.scope].key.at(name.span);
        match (name.text.as_str(), arguments) {
            ("count", [string, label, number]) => self.count(string, label, number, span),
            ("count", _) | ("contiguous", []) => {
                self.fail(Fault::BuiltInArity { at: anchor, name: name.text.clone(), given: arguments.len() })
            }
            ("contiguous", _) => {
                let values = self.values(arguments);
                self.emit(Statement::Contiguous(values), span);
            }
            _ => {
                let values = self.values(arguments);
                if let Some(relation) = self.relation(name, arguments.len()) {
                    self.emit(Statement::Call(relation, values), span);
                }
            }
        }
    }

    fn relation(&mut self, name: &Name, arguments: usize) -> Option<u32> {
        self.dependencies |= Dependencies::RELATIONS;
        let anchor = self.scopes[self.scope].key.at(name.span);
        let Some((index, definition)) = self.library.relations.get(&name.text) else {
            self.fail(Fault::UnknownRelation { at: anchor, name: name.text.clone(), arguments });
            return None;
        };
        self.is_partial |= definition.is_partial;
        match definition.arity {
            Some((wanted, _))
                if wanted == arguments && !(definition.is_compiled && definition.usable.is_empty()) =>
            {
                self.calls.push(index as u32);
                return Some(index as u32);
            }
            Some(wanted) if !definition.admits(arguments) => self.fail(Fault::RelationArity {
                at: anchor,
                name: name.text.clone(),
                given: arguments,
                wanted,
            }),
            _ => self.has_failed = true,
        }
        None
    }

    fn count(&mut self, string: &'a Desc, label: &'a Desc, number: &'a Desc, span: Span) {
        let string = self.value(string);
        if let (Some(pattern), Some(number)) = (self.pattern(label), self.number(number)) {
            self.emit(Statement::Count(string, pattern, number), span);
        }
    }

    /// None if it is no number. In a template that is compiled alone, a parameter gives None without a fault.
    fn number(&mut self, desc: &'a Desc) -> Option<u32> {
        match (&desc.kind, self.argument(desc)) {
            (_, Some(Argument::Given(scope, argument))) => {
                return self.in_scope(scope, |this| this.number(argument));
            }
            (_, Some(Argument::Open)) => return None,
            (DescKind::Name(name), _) if name.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                // A number that overflows can be replaced by the largest one, since no string has so many units.
                return Some(name.text.parse().unwrap_or(u32::MAX));
            }
            _ => {}
        }
        self.fail(Fault::NotANumber(self.scopes[self.scope].key.at(desc.span)));
        None
    }
}

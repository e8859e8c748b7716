//! Lambda terms and the application of functions.

use vorfeld_engine::{Statement, Symbol, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, DescKind};

use super::Lowerer;

impl<'a> Lowerer<'a> {
    /// The bound variable becomes an atom, so that unification cannot fill it in.
    pub(super) fn lambda(&mut self, [bound, body]: &'a [Desc; 2], span: Span, value: Variable) {
        let DescKind::Variable(name, _) = &bound.kind else { return };
        let (key, atom) = ((self.scope, &*name.text), self.fresh());
        let shadowed = self.named.insert(key, atom);
        self.emit(Statement::Term(atom, Symbol::bound_variable(self.lambdas), Vec::new()), bound.span);
        let slot = self.slot(body);
        self.emit(Statement::Term(value, Symbol::LAMBDA, vec![atom, slot]), span);
        (self.lambdas, self.has_lambda) = (self.lambdas + 1, true);
        self.fill(body, slot);
        self.lambdas -= 1;
        match shadowed {
            Some(outer) => self.named.insert(key, outer),
            None => self.named.remove(&key),
        };
    }

    /// `parts` are the function and its arguments.
    pub(super) fn application(&mut self, parts: &'a [Desc], span: Span, value: Variable) {
        let slots = self.slots(parts);
        self.emit(Statement::Apply(value, slots[0], slots[1..].to_vec()), span);
        self.fill_all(parts, &slots);
    }
}

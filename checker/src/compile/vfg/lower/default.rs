//! Defaults: `[path: /D]`.

use vorfeld_engine::{DefaultValue, Statement, Variable};
use vorfeld_syntax::ast::{Desc, DescKind, Field};

use super::Lowerer;
use super::pattern::Argument;
use crate::compile::Malformation;
use crate::source::DeclarationKind::{Constraint, Principle, Template};

impl<'a> Lowerer<'a> {
    /// The path is there in any case. Only its value is a default.
    pub(super) fn default(&mut self, field: &'a Field, desc: &'a Desc, value: Variable) {
        if self.scope == 0 && !matches!(self.kind, Constraint | Principle | Template) {
            return self.malformed(field.value.span, Malformation::DefaultOutOfPlace);
        }
        let (before, last) = field.path.features.split_at(field.path.features.len() - 1);
        let bearer = if before.is_empty() { value } else { self.fresh() };
        let unsaid = self.fresh();
        self.path(value, before, bearer);
        self.path(bearer, last, unsaid);
        let Some(feature) = self.schema.vocabulary.feature_id(&last[0].text) else { return };

        let outer = self.begin_group();
        let slot = self.slot(desc);
        self.on_side(None, |this| {
            this.path(bearer, last, slot);
            this.fill(desc, slot);
        });
        let statements = self.end_group(outer);
        let (variable, origin) = (self.is_variable(desc).then_some(slot), self.origin(field.value.span));
        let default =
            DefaultValue { bearer, feature, variable, statements, scope: self.default_scope.clone(), origin };
        self.emit(Statement::Default(Box::new(default)), field.value.span);
    }

    /// Whether a description is just a variable, with templates expanded.
    fn is_variable(&mut self, desc: &'a Desc) -> bool {
        match self.argument(desc) {
            Some(Argument::Given(scope, given)) => self.in_scope(scope, |this| this.is_variable(given)),
            _ => matches!(&desc.kind, DescKind::Variable(_, path) if path.is_empty()),
        }
    }
}

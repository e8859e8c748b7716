//! Compiles constraints on types. A `type` that narrows an inherited feature is one too.

use std::sync::Arc;

use vorfeld_engine::{
    Constraint, DefaultScope, DefaultValue, Pattern, Purpose, Statement, Structure, Type, Variable,
};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{self, Desc, DescKind};

use super::declaration::Compiler;
use super::lower::first_conjunct;

/// A constraint, and the defaults of each of its alternatives.
type WithDefaults = (Constraint, Vec<Vec<DefaultValue>>);

fn of_type(ty: Type) -> Pattern {
    Pattern { alternatives: vec![vec![(Vec::new(), ty)]] }
}

impl<'a> Compiler<'a> {
    pub(super) fn constraint(&mut self, constraint: &'a ast::Constraint) -> Option<WithDefaults> {
        let condition = self.lowerer.pattern(&constraint.condition);
        let (signature, value) = (self.schema.signature(), self.lowerer.fresh());
        if let Some((ty, pattern)) =
            condition.as_ref().and_then(|it| Some((it.root_type(signature)?, it.clone())))
        {
            self.lowerer.default_scope =
                Some(DefaultScope { pattern, ..self.scope_of_type(ty, &constraint.condition) });
            self.lowerer.emit(Statement::Type(value, ty), constraint.condition.span);
        }
        self.lowerer.describe(&constraint.consequence, value);
        self.lowerer.goals(&constraint.goals);
        self.solve_constraint(condition, value, constraint.condition.span)
    }

    pub(super) fn narrowing(&mut self, decl: &'a ast::TypeDecl) -> Option<WithDefaults> {
        let vocabulary = &self.schema.vocabulary;
        let (ty, value) = (vocabulary.type_id(&decl.name.text)?, self.lowerer.fresh());
        self.lowerer.emit(Statement::Type(value, ty), decl.name.span);
        for (feature, narrower) in vocabulary.narrowings(decl) {
            let (id, inner) = (vocabulary.feature_id(&feature.name.text)?, self.lowerer.fresh());
            self.lowerer.emit(Statement::Feature(value, id, inner), feature.name.span);
            self.lowerer.emit(Statement::Narrow(inner, narrower), feature.value.span);
        }
        self.solve_constraint(Some(of_type(ty)), value, decl.name.span)
    }

    /// The type, and the most general values that it has under all constraints and their defaults.
    pub(crate) fn most_general(&mut self, name: &str) -> Option<(Type, Vec<Structure>)> {
        let (ty, value) = (self.schema.vocabulary.type_id(name)?, self.lowerer.fresh());
        self.lowerer.emit(Statement::Type(value, ty), Span::default());
        Some((ty, self.structures(vec![value], Purpose::Sign).unwrap_or_default()))
    }

    fn solve_constraint(
        &mut self,
        condition: Option<Pattern>,
        value: Variable,
        span: Span,
    ) -> Option<WithDefaults> {
        let alternatives = self.solve(vec![value], Purpose::Constraint)?.into_iter();
        let (structures, defaults) = alternatives.map(|it| (Arc::new(it.structure), it.defaults)).unzip();
        let origin = self.lowerer.origin(span);
        Some((Constraint::new(condition?, structures, origin, self.schema.signature()), defaults))
    }

    /// The scope of defaults that are given for a type. `desc` begins with that type, if it names it.
    pub(super) fn scope_of_type(&self, ty: Type, desc: &Desc) -> DefaultScope {
        let depth = match &first_conjunct(desc).kind {
            DescKind::Name(name) => self.schema.vocabulary.types.ancestors(&name.text).len() + 1,
            _ => 0,
        };
        DefaultScope { pattern: of_type(ty), depth }
    }
}

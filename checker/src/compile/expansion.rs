//! Templates, principles and types in full, for an editor to show. The grammar itself does not keep them so.

use std::cmp::Reverse;

use vorfeld_engine::{Clause, Structure};
use vorfeld_syntax::ast::{Decl, DeclKind};

use super::Compilation;
use super::vfg::{Compiler, clauses};
use crate::source::{DeclId, Namespace};

/// What the constraints say of one type.
#[derive(Default)]
pub struct Inheritance {
    /// The constraints on it or on a type above it, and the `type` declarations among these that narrow a feature.
    /// One with a longer condition is among them, although it holds only of some values. The most specific come first.
    pub constraints: Vec<DeclId>,
    /// Its most general values, with the defaults filled in. There are none if nothing can have this type.
    pub values: Vec<Structure>,
}

impl Compilation {
    /// What a declaration of either language says, before it is solved.
    pub(crate) fn clauses(&self, id: DeclId) -> Vec<Clause> {
        let decl = self.declaration(id);
        match decl.vfg().filter(|_| self.compiled(id).is_some()) {
            Some(ast) => clauses(ast, decl.key, &self.schema, &self.library),
            None => Vec::from_iter(self.tdl_clause(id)),
        }
    }

    /// The alternatives of a template. Their roots are the value described, and then the parameters.
    pub fn expand_template(&self, id: DeclId) -> Vec<Structure> {
        let decl = self.declaration(id);
        let (Some(ast @ Decl { kind: DeclKind::Template(template), .. }), Some(_)) =
            (decl.vfg(), self.compiled(id))
        else {
            return Vec::new();
        };
        Compiler::of(ast, decl.key, &self.schema, &self.library).template(template).unwrap_or_default()
    }

    /// The alternatives of a principle. Their roots are the mother and then the daughters as they are written.
    pub fn expand_principle(&self, id: DeclId) -> Vec<Structure> {
        let decl = self.declaration(id);
        let (Some(ast @ Decl { kind: DeclKind::Principle(principle), .. }), Some(_)) =
            (decl.vfg(), self.compiled(id))
        else {
            return Vec::new();
        };
        Compiler::of(ast, decl.key, &self.schema, &self.library).principle(principle).unwrap_or_default()
    }

    pub fn inheritance(&self, type_name: &str) -> Inheritance {
        let Some((ty, values)) = Compiler::detached(&self.schema, &self.library).most_general(type_name)
        else {
            return Inheritance::default();
        };
        let is_within = |ty, wider| self.schema.signature().meet(ty, wider) == Some(ty);
        let above = || self.library.constraints.iter().filter(|constraint| is_within(ty, constraint.ty));
        let declared =
            above().filter_map(|constraint| Some((constraint.ty, self.site(constraint.origin)?.decl)));
        let mut sorted: Vec<_> = declared.collect();
        sorted.sort_by_cached_key(|&(ty, id)| {
            // A type with a single subtype has the same values as that, so the declared hierarchy must decide.
            let names = self.declaration(id).occurrences(self);
            let leading = names.iter().find(|name| name.namespace == Namespace::Type);
            let depth = leading.map_or(0, |name| self.types().ancestors(name.name).len());
            (above().filter(|other| other.ty != ty && is_within(other.ty, ty)).count(), Reverse(depth))
        });
        let constraints = sorted.into_iter().map(|(_, id)| id).collect();
        Inheritance { constraints, values }
    }
}

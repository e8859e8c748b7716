//! What the checks and the editors may ask about a compiled DELPH-IN grammar.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Clause, Entry, Feature, Structure, Type};

use super::lower::Lowered;
use super::{CompiledTdl, Vocabulary};
use crate::compile::{Compilation, Compiled};
use crate::source::{DeclId, Declaration, DeclarationKind};

impl CompiledTdl {
    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        &self.types.vocabulary
    }

    pub(in crate::compile) fn compiled(&self, decl: Declaration) -> Option<&Compiled> {
        match decl.kind() {
            DeclarationKind::Test => Some(&self.test),
            _ => self.instances.get(self.instances.definition_of(decl.id)?)?.0.compiled.as_ref(),
        }
    }
}

impl Compilation {
    /// The name is in lower case.
    pub fn tdl_type(&self, name: &str) -> Option<Type> {
        self.compiled_tdl.as_ref()?.vocabulary().type_id(name)
    }

    /// The name is in upper case.
    pub fn tdl_feature(&self, name: &str) -> Option<Feature> {
        self.compiled_tdl.as_ref()?.vocabulary().features.get(name).copied()
    }

    /// The definition that a TDL declaration is or adds to, and then all its addenda. Empty if it is replaced.
    pub fn with_addenda(&self, id: DeclId) -> Vec<Declaration<'_>> {
        let (Some(tdl), decl) = (&self.compiled_tdl, self.declaration(id)) else { return Vec::new() };
        let by_key = |&key| self.declaration_by_key(key);
        if decl.kind() == DeclarationKind::Type {
            let index = decl.name().and_then(|(name, _)| self.types().type_index(name));
            let keys = index
                .map(|index| &tdl.types.hierarchy.definitions[index])
                .filter(|keys| keys.contains(&decl.key));
            return keys.into_iter().flatten().filter_map(by_key).collect();
        }
        let definition = tdl.instances.definition_of(id).map(|id| self.declaration(id));
        let Some(definition) = definition.filter(|it| it.definition().is_some_and(|it| !it.is_addendum))
        else {
            return Vec::new();
        };
        [definition]
            .into_iter()
            .chain(tdl.instances.addenda_of(&definition).iter().filter_map(by_key))
            .collect()
    }

    /// What a TDL definition and its addenda say, before it is solved. That of a type does not name its parents.
    pub fn tdl_clause(&self, id: DeclId) -> Option<Clause> {
        Some(self.lowered(id)?.clause)
    }

    fn lowered(&self, id: DeclId) -> Option<Lowered> {
        let own = self.type_defined_by(id);
        Lowered::new(self.compiled_tdl.as_ref()?.vocabulary(), &self.with_addenda(id), own)
    }

    fn type_defined_by(&self, id: DeclId) -> Option<Type> {
        let decl = Some(self.declaration(id)).filter(|decl| decl.kind() == DeclarationKind::Type)?;
        self.tdl_type(decl.name()?.0)
    }

    /// The whole constraint of a TDL type or instance, with one root. None if it cannot hold.
    pub fn expanded(&self, id: DeclId) -> Option<Structure> {
        let tdl = self.compiled_tdl.as_ref()?;
        if let Some(ty) = self.type_defined_by(id) {
            return tdl.types.unifier().whole_constraint(ty);
        }
        let mut unifier = tdl.types.unifier();
        let root = unifier.expand(&self.lowered(id)?.solve(tdl.vocabulary())?).ok()?;
        unifier.freeze(&[root]).ok()
    }

    /// The same for a type that is given by its name.
    pub fn expanded_type(&self, name: &str) -> Option<Structure> {
        self.compiled_tdl.as_ref()?.types.unifier().whole_constraint(self.tdl_type(name)?)
    }

    /// One TDL entry for each set of those that differ only in strings which no type mentions.
    pub fn entry_classes(&self) -> impl Iterator<Item = (DeclId, &Arc<Entry>)> {
        let mut seen = FxHashSet::default();
        let shapes = self.compiled_tdl.iter().flat_map(|tdl| {
            tdl.instances.blocks.iter().flat_map(move |(start, block)| {
                let counting =
                    block.shapes.iter().filter(move |(_, at)| tdl.instances.counts(start.plus(*at)));
                counting.map(move |&(shape, at)| (shape, start.plus(at), &block.instances[at as usize]))
            })
        });
        let first = shapes.filter(move |(shape, ..)| seen.insert(*shape));
        first.filter_map(|(_, id, instance)| {
            Some((id, instance.as_ref()?.compiled.as_ref()?.entries.first()?))
        })
    }
}

//! The declarations that others are compiled with: templates, relations, constraints, principles and morphology.
//!
//! Each is first compiled alone. If it has a fault, that is reported once, and the declarations that use it are
//! left out without a message of their own.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Constraint, DefaultValue, Feature, LexicalRule, Relation, Theory};
use vorfeld_syntax::ast::{Decl, DeclKind, DescKind, Op};

use super::declaration::compile;
use super::definitions::{Definition, Definitions, name_and_arity};
use super::schema::Schema;
use super::type_edit::TypeEdit;
use crate::compile::satisfiability::{SoundConstraints, find_contradictions};
use crate::compile::unfolding::endless_group;
use crate::compile::{CachedDecl, Dependencies, Fault, shrinking_arguments};
use crate::graph::{GraphEdge, break_cycles, components};
use crate::limits::MAX_GRAMMAR_SIZE;
use crate::source::{BUILT_IN_GOALS, DeclHandle, DeclKey, DeclarationKind, Namespace, declared, kind_of};

#[derive(Default)]
pub(crate) struct Library {
    pub(crate) declarations: Vec<DeclHandle>,
    pub(crate) templates: Definitions,
    /// In the order of `compiled`.
    pub(crate) relations: Definitions,
    pub(crate) compiled: Vec<Relation>,
    pub(crate) constraints: Vec<Constraint>,
    /// For each alternative of each constraint, its defaults.
    pub(super) defaults: Vec<Vec<Vec<DefaultValue>>>,
    /// Set if some constraints contradict each other.
    pub(super) sound_constraints: Option<SoundConstraints>,
    /// The features that take any value, and that a constraint passes into a meaning, such as `pred`.
    pub(super) meaning_features: Vec<Feature>,
    /// Those without a fault.
    pub(super) principles: Vec<DeclHandle>,
    pub(crate) lexical_rules: Vec<Arc<LexicalRule>>,
    /// The first declaration of each class of letters, spelling and lexical rule.
    pub(super) named: FxHashMap<(Namespace, String), DeclHandle>,
    pub(crate) decls: FxHashMap<DeclKey, Arc<CachedDecl>>,
    pub(crate) faults: Vec<Fault>,
    /// The size of what is compiled so far. Past the limit on a grammar's size nothing more is compiled.
    pub(crate) size: usize,
    /// The declaration that passed that limit.
    pub(crate) over_limit: Option<DeclKey>,
}

impl Library {
    /// None if it was cancelled.
    pub(crate) fn new(
        declarations: Vec<DeclHandle>,
        schema: &Schema,
        cancel: &AtomicBool,
    ) -> Option<Library> {
        let mut faults = Vec::new();
        let of_kind =
            |kind| declarations.iter().filter(|handle| kind_of(handle.ast()) == kind).collect::<Vec<_>>();
        let (templates, mut relations) =
            (of_kind(DeclarationKind::Template), of_kind(DeclarationKind::Relation));
        relations.retain(|handle| {
            let built_in = name_and_arity(handle)
                .map(|(name, _)| name)
                .filter(|name| BUILT_IN_GOALS.contains(&&*name.text));
            faults.extend(built_in.map(|name| Fault::BuiltInRelation {
                at: handle.key.at(name.span),
                name: name.text.clone(),
            }));
            built_in.is_none()
        });
        let templates = Definitions::new("template", templates.into_iter(), &mut faults);
        let relations = Definitions::new("relation", relations.into_iter(), &mut faults);
        let mut library = Library { declarations, templates, relations, faults, ..Library::default() };

        // Templates and relations may use each other, so templates with calls are compiled a second time.
        let order = library.template_order();
        for &index in &order {
            library.compile_template(index, schema, cancel);
        }
        library.compile_relations(schema, cancel);
        for &index in &order {
            let calls = |handle: &DeclHandle| {
                library.decls[&handle.key].dependencies.overlap(Dependencies::RELATIONS)
            };
            if library.templates.list[index].usable.iter().any(calls) {
                library.compile_template(index, schema, cancel);
            }
        }
        library.compile_others(schema, cancel);
        (!cancel.load(Ordering::Relaxed)).then_some(library)
    }

    /// Compiles all but templates and relations, each kind after those that it uses.
    fn compile_others(&mut self, schema: &Schema, cancel: &AtomicBool) {
        for handle in &self.declarations {
            for namespace in [Namespace::Letters, Namespace::Spelling, Namespace::LexicalRule] {
                for name in declared(handle.ast(), namespace) {
                    self.named.entry((namespace, name.text.clone())).or_insert_with(|| handle.clone());
                }
            }
        }
        use DeclarationKind::{Constraint, Letters, LexicalRule, Principle, Spelling, Type};
        for kinds in [&[Type, Constraint][..], &[Principle, Letters, Spelling], &[LexicalRule]] {
            let handles = self.declarations.iter().filter(|handle| kinds.contains(&kind_of(handle.ast())));
            let (mut usable, _) = self.compile_alternatives(handles.cloned().collect(), None, schema, cancel);
            self.leave_out_endless_constraints(&mut usable, schema);
            for handle in usable {
                let Some(compiled) = &self.decls[&handle.key].compiled else { continue };
                if let Some((constraint, defaults)) = compiled.constraint.as_deref() {
                    self.constraints.push(constraint.clone());
                    self.defaults.push(defaults.clone());
                    self.meaning_features.extend(&compiled.meaning_features);
                }
                self.lexical_rules.extend(compiled.lexical_rule.clone());
                self.principles.extend((kind_of(handle.ast()) == Principle).then_some(handle));
            }
            if kinds.contains(&Constraint) && !self.constraints.is_empty() {
                let (mut faults, types) = (Vec::new(), schema.vocabulary.top_down());
                self.sound_constraints = find_contradictions(types, self.theory(schema), &mut faults, cancel);
                self.faults.extend(faults);
            }
        }
    }

    /// Otherwise each entry would unfold them until it reaches a limit.
    fn leave_out_endless_constraints(&mut self, usable: &mut Vec<DeclHandle>, schema: &Schema) {
        let constraint = |handle: &DeclHandle| {
            let (constraint, _) = self.decls[&handle.key].compiled.as_ref()?.constraint.as_deref()?;
            let at = match &handle.ast().kind {
                DeclKind::Constraint(constraint) => constraint.condition.span,
                _ => handle.ast().keyword,
            };
            let is_allowed = handle.ast().allows.iter().any(|code| code.text == "termination-constraint");
            Some((constraint.clone(), (handle.key.at(at), is_allowed)))
        };
        let (mut constraints, mut places): (Vec<_>, Vec<_>) = usable.iter().filter_map(constraint).unzip();
        loop {
            let group = endless_group(&constraints, &self.compiled, schema.signature());
            // The last one is the likeliest mistake, unless the user has vouched for another.
            let Some(&culprit) = group.iter().find(|&&it| places[it].1).or(group.last()) else { return };
            let others = group.iter().filter(|&&it| it != culprit).map(|&it| places[it].0).collect();
            constraints.remove(culprit);
            let (at, is_allowed) = places.remove(culprit);
            if !is_allowed {
                self.faults.push(Fault::EndlessConstraint { at, others });
                usable.retain(|handle| handle.key != at.key);
                if let Some(cached) = self.decls.get_mut(&at.key).and_then(Arc::get_mut) {
                    cached.leave_out();
                }
            }
        }
    }

    pub(super) fn theory<'a>(&'a self, schema: &'a Schema) -> Theory<'a> {
        Theory {
            signature: schema.signature(),
            relations: &self.compiled,
            constraints: &self.constraints,
            defaults: &self.defaults,
        }
    }

    /// Whether a constraint or a principle is left out.
    pub(crate) fn lacks_generalisation(&self) -> bool {
        use DeclarationKind::{Constraint, Principle, Type};
        let mut general =
            self.declarations.iter().filter(|it| matches!(kind_of(it.ast()), Constraint | Principle | Type));
        general.any(|handle| self.decls.get(&handle.key).is_none_or(|cached| cached.compiled.is_none()))
    }

    /// The templates, each after those that it uses. A template that closes a cycle comes too early, and
    /// is left out because what it uses is not compiled yet.
    fn template_order(&mut self) -> Vec<usize> {
        let mut edges = Vec::new();
        for handle in self.declarations.iter().filter(|handle| !handle.ast().broken) {
            let DeclKind::Template(template) = &handle.ast().kind else { continue };
            let Some((from, _)) = self.templates.get(&template.name.text) else { continue };
            for desc in handle.ast().descs() {
                desc.walk(&mut |desc| {
                    if let DescKind::Template(name, _) = &desc.kind
                        && let Some((to, _)) = self.templates.get(&name.text)
                    {
                        edges.push(GraphEdge { from, to, label: handle.key.at(name.span) });
                    }
                });
            }
        }
        let count = self.templates.list.len();
        for cycle in break_cycles(count, &mut edges) {
            let steps = cycle.iter().map(|edge| (self.templates.list[edge.from].name.clone(), edge.label));
            self.faults.push(Fault::TemplateCycle(steps.collect()));
        }
        components(count, edges.iter().map(|edge| (edge.from, edge.to))).concat()
    }

    /// Compiles a definition's declarations, and returns the usable ones and whether an alternative is missing.
    fn compile_alternatives(
        &mut self,
        candidates: Vec<DeclHandle>,
        arity: Option<usize>,
        schema: &Schema,
        cancel: &AtomicBool,
    ) -> (Vec<DeclHandle>, bool) {
        let mut usable = Vec::new();
        let mut is_partial = false;
        for handle in candidates {
            if self.over_limit.is_some() || cancel.load(Ordering::Relaxed) {
                return (usable, true);
            }
            let mut cached = compile(handle.ast(), handle.key, schema, self);
            if name_and_arity(&handle).map(|(_, found)| found) != arity {
                cached.leave_out();
            }
            self.size += cached.size;
            self.over_limit = (self.size > MAX_GRAMMAR_SIZE).then_some(handle.key);
            is_partial |= cached.is_partial;
            usable.extend(cached.compiled.is_some().then(|| handle.clone()));
            self.decls.insert(handle.key, Arc::new(cached));
        }
        (usable, is_partial)
    }

    fn compile_template(&mut self, index: usize, schema: &Schema, cancel: &AtomicBool) {
        let definition = &mut self.templates.list[index];
        let usable = std::mem::take(&mut definition.usable);
        let candidates = if definition.is_compiled { usable } else { definition.declarations.clone() };
        let arity = definition.arity.map(|(arity, _)| arity);
        let (usable, is_partial) = self.compile_alternatives(candidates, arity, schema, cancel);
        let definition = &mut self.templates.list[index];
        let kept: FxHashSet<DeclKey> = usable.iter().map(|handle| handle.key).collect();
        let keys = definition.declarations.iter().map(|handle| handle.key);
        definition.left_out = keys.filter(|key| !kept.contains(key)).collect();
        (definition.usable, definition.is_compiled) = (usable, true);
        definition.is_partial |= is_partial;
    }

    fn compile_relations(&mut self, schema: &Schema, cancel: &AtomicBool) {
        // Calls may come from templates, so they are known only after a first compilation.
        let mut calls = Vec::new();
        for index in 0..self.relations.list.len() {
            let declarations = self.relations.list[index].declarations.clone();
            self.compile_alternatives(declarations.clone(), None, schema, cancel);
            let cached = declarations.iter().filter_map(|handle| self.decls.get(&handle.key));
            calls.extend(
                cached.flat_map(|cached| cached.calls.iter().map(|&callee| (index, callee as usize))),
            );
        }
        calls.sort_unstable();
        // Until a relation is compiled, it is marked as recursive without a shrinking argument. The engine then
        // leaves calls of it waiting.
        let waiting = |definition: &Definition| Relation {
            name: definition.name.clone(),
            recursive: true,
            ..Relation::default()
        };
        self.compiled = self.relations.list.iter().map(waiting).collect();
        for component in components(self.compiled.len(), calls.iter().copied()) {
            let mut done = Vec::new();
            for &index in &component {
                let definition = &self.relations.list[index];
                let (declarations, arity) =
                    (definition.declarations.clone(), definition.arity.map(|(arity, _)| arity));
                done.push(self.compile_alternatives(declarations, arity, schema, cancel));
            }
            for (&index, (usable, is_partial)) in component.iter().zip(done) {
                let compiled = usable.iter().filter_map(|handle| self.decls[&handle.key].compiled.as_ref());
                let relation = &mut self.compiled[index];
                relation.clauses = compiled.flat_map(|compiled| compiled.clauses.iter().cloned()).collect();
                relation.recursive = component.len() > 1 || calls.binary_search(&(index, index)).is_ok();
                if relation.recursive && component.len() == 1 {
                    relation.shrinking =
                        shrinking_arguments(index as u32, &relation.clauses, schema.signature());
                }
                let definition = &mut self.relations.list[index];
                (definition.usable, definition.is_partial, definition.is_compiled) =
                    (usable, is_partial, true);
            }
        }
    }

    /// See [`Compilation::templates_describing`](crate::compile::Compilation::templates_describing).
    pub(crate) fn templates_describing(&self, entry: &Decl) -> Vec<DeclKey> {
        let DeclKind::Entry(entry) = &entry.kind else { return Vec::new() };
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut queue = VecDeque::from([&entry.desc]);
        while let Some(desc) = queue.pop_front() {
            match &desc.kind {
                DescKind::Chain(Op::And | Op::Or, parts) => queue.extend(parts),
                DescKind::Template(name, _) if seen.insert(&name.text) => {
                    for handle in self.templates.get(&name.text).into_iter().flat_map(|(_, it)| &it.usable) {
                        if let DeclKind::Template(template) = &handle.ast().kind {
                            found.push(handle.key);
                            queue.push_back(&template.body);
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// The templates and relations that differ in `old`. All that depends on them must be compiled again.
    pub(crate) fn changes_since(&self, old: &Library, edit: Option<&TypeEdit>) -> Dependencies {
        let mut changed = Dependencies::default();
        let is_retyped = |handle: &DeclHandle| {
            edit.is_some_and(|edit| match (old.decls.get(&handle.key), self.decls.get(&handle.key)) {
                (Some(before), Some(now)) => {
                    before.is_partial || now.is_partial || edit.concerns(handle.key, before)
                }
                _ => true,
            })
        };
        if let Some(edit) = edit {
            let all = [
                (edit.changes_features, Dependencies::PRINCIPLES),
                (edit.changes_features, Dependencies::MORPHOLOGY),
                (
                    self.sound_constraints.is_some() || old.sound_constraints.is_some(),
                    Dependencies::CONSTRAINTS,
                ),
            ];
            all.into_iter().filter(|&(is_changed, _)| is_changed).for_each(|(_, users)| changed |= users);
        }
        for (these, those) in [(self, old), (old, self)] {
            for definition in &these.templates.list {
                if those.templates.get(&definition.name).map(|(_, other)| other) != Some(definition)
                    || definition.declarations.iter().any(is_retyped)
                {
                    changed |= Dependencies::template(&definition.name);
                }
            }
        }
        let mut clauses = self.relations.list.iter().flat_map(|definition| &definition.declarations);
        let is_changed = |handle: &DeclHandle| {
            is_retyped(handle)
                || self.decls.get(&handle.key).is_none_or(|cached| cached.dependencies.overlap(changed))
        };
        if self.relations != old.relations || clauses.any(is_changed) {
            changed |= Dependencies::RELATIONS;
        }
        use DeclarationKind::{Constraint, Letters, LexicalRule, Principle, Spelling, Type};
        for (kinds, users) in [
            (&[Type, Constraint][..], Dependencies::CONSTRAINTS),
            (&[Principle], Dependencies::PRINCIPLES),
            (&[Letters, Spelling, LexicalRule], Dependencies::MORPHOLOGY),
        ] {
            let [now, before] = [self, old].map(|library| {
                library
                    .declarations
                    .iter()
                    .filter(|handle| kinds.contains(&kind_of(handle.ast())))
                    .collect::<Vec<_>>()
            });
            let is_changed = |handle: &&DeclHandle| {
                is_retyped(handle)
                    || self.decls.get(&handle.key).is_none_or(|cached| cached.dependencies.overlap(changed))
            };
            if now != before || now.iter().any(is_changed) {
                changed |= users;
            }
        }
        changed
    }
}

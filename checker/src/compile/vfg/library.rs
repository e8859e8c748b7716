//! Templates and relations: the declarations that others use by name.
//!
//! Each is compiled alone first. One with a fault is reported there, and its users are left out in silence.

use std::hash::BuildHasher;
use std::ops::BitOrAssign;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use vorfeld_engine::Relation;
use vorfeld_syntax::ast::{DeclKind, DescKind, Name};

use crate::checks::Fault;
use crate::checks::{arity, duplicate_name, template_cycle};
use crate::compile::vfg::{BUILT_IN_GOALS, Schema, compile};
use crate::compile::{CachedDecl, shrinking_arguments};
use crate::graph::{Edge, break_cycles, components};
use crate::limits::MAX_GRAMMAR_SIZE;
use crate::source::{Anchor, Held, Key};

/// Which templates and relations something may depend on: a Bloom filter over their names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Uses(u128);

impl Uses {
    /// Relations are numbered, so a change to one concerns the callers of all.
    pub(crate) const RELATIONS: Uses = Uses(1 << 127);

    pub(crate) fn template(name: &str) -> Uses {
        Uses(1 << (FxBuildHasher.hash_one(name) % 127))
    }

    pub(crate) fn meets(self, other: Uses) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Uses) {
        self.0 |= other.0;
    }
}

/// The declarations that share a name.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) declarations: Vec<Held>,
    /// The number of parameters that most of them have, and where it can be seen.
    pub(crate) arity: Option<(usize, Anchor)>,
    /// All their numbers of parameters, unless one is too broken to tell.
    arities: Option<FxHashSet<usize>>,
    /// Those without a fault, once they are compiled.
    pub(crate) usable: Vec<Held>,
    pub(crate) is_compiled: bool,
    /// Whether some alternative is missing, here or in what it uses.
    pub(crate) is_partial: bool,
}

impl Group {
    /// Whether one of the declarations may have this many parameters.
    pub(crate) fn admits(&self, arguments: usize) -> bool {
        self.arities.as_ref().is_none_or(|arities| arities.contains(&arguments))
    }
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Groups {
    pub(crate) list: Vec<Group>,
    index: FxHashMap<String, usize>,
}

impl Groups {
    pub(crate) fn get(&self, name: &str) -> Option<(usize, &Group)> {
        self.index.get(name).map(|&index| (index, &self.list[index]))
    }

    fn new<'a>(
        kind: &'static str,
        declarations: impl Iterator<Item = &'a Held>,
        faults: &mut Vec<Fault>,
    ) -> Groups {
        let mut named: Vec<(&Name, &Held)> =
            declarations.filter_map(|held| Some((signature(held)?.0, held))).collect();
        named.sort_by_key(|(name, _)| &name.text);
        let mut groups = Groups::default();
        for members in named.chunk_by(|a, b| a.0.text == b.0.text) {
            let name = members[0].0.text.clone();
            let intact = members.iter().filter(|(_, held)| !held.ast().broken);
            let arities: Vec<(usize, Anchor)> = intact
                .filter_map(|(name, held)| Some((signature(held)?.1, held.key.at(name.span))))
                .collect();
            let mut votes: FxHashMap<usize, usize> = FxHashMap::default();
            arities.iter().for_each(|(arity, _)| *votes.entry(*arity).or_default() += 1);
            let usual = arities.iter().rev().max_by_key(|(arity, _)| votes[arity]).copied();
            if let Some(usual) = usual {
                let deviant = arities.iter().filter(|(arity, _)| *arity != usual.0);
                faults.extend(deviant.map(|&found| arity::declaration(kind, &name, found, usual)));
            }
            groups.index.insert(name.clone(), groups.list.len());
            let declarations = members.iter().map(|(_, held)| (*held).clone()).collect();
            let arities = (arities.len() == members.len()).then(|| votes.into_keys().collect());
            groups.list.push(Group { name, declarations, arity: usual, arities, ..Group::default() });
        }
        groups
    }
}

/// The name and the number of parameters.
fn signature(held: &Held) -> Option<(&Name, usize)> {
    match &held.ast().kind {
        DeclKind::Template(template) => Some((&template.name, template.params.len())),
        DeclKind::Relation(relation) => Some((&relation.name, relation.args.len())),
        _ => None,
    }
}

#[derive(Default)]
pub(crate) struct Library {
    pub(crate) declarations: Vec<Held>,
    pub(crate) templates: Groups,
    /// In the order of `compiled`.
    pub(crate) relations: Groups,
    pub(crate) compiled: Vec<Relation>,
    pub(crate) units: FxHashMap<Key, Arc<CachedDecl>>,
    pub(crate) faults: Vec<Fault>,
    /// The work spent so far. Past the limit on a grammar's size nothing more is compiled.
    pub(crate) weight: usize,
    /// The declaration that passed that limit.
    pub(crate) last_straw: Option<Key>,
}

impl Library {
    pub(crate) fn new(declarations: Vec<Held>, schema: &Schema) -> Library {
        let mut faults = Vec::new();
        let (templates, mut relations): (Vec<_>, Vec<_>) =
            declarations.iter().partition(|held| matches!(held.ast().kind, DeclKind::Template(_)));
        relations.retain(|held| {
            let built_in =
                signature(held).map(|(name, _)| name).filter(|name| BUILT_IN_GOALS.contains(&&*name.text));
            faults.extend(
                built_in.map(|name| duplicate_name::built_in_goal(held.key.at(name.span), &name.text)),
            );
            built_in.is_none()
        });
        let templates = Groups::new("template", templates.into_iter(), &mut faults);
        let relations = Groups::new("relation", relations.into_iter(), &mut faults);
        let mut library = Library { declarations, templates, relations, faults, ..Library::default() };

        // Templates and relations may use each other, so calls in templates are judged in a second round.
        let order = library.template_order();
        for &index in &order {
            library.compile_template(index, schema);
        }
        library.compile_relations(schema);
        for &index in &order {
            let calls = |held: &Held| library.units[&held.key].uses.meets(Uses::RELATIONS);
            if library.templates.list[index].usable.iter().any(calls) {
                library.compile_template(index, schema);
            }
        }
        library
    }

    /// The templates, each after those that it uses. A use that closes a cycle finds nothing usable yet.
    fn template_order(&mut self) -> Vec<usize> {
        let mut edges = Vec::new();
        for held in self.declarations.iter().filter(|held| !held.ast().broken) {
            let DeclKind::Template(template) = &held.ast().kind else { continue };
            let Some((from, _)) = self.templates.get(&template.name.text) else { continue };
            for desc in held.ast().descs() {
                desc.walk(&mut |desc| {
                    if let DescKind::Template(name, _) = &desc.kind
                        && let Some((to, _)) = self.templates.get(&name.text)
                    {
                        edges.push(Edge { from, to, label: held.key.at(name.span) });
                    }
                });
            }
        }
        let count = self.templates.list.len();
        for cycle in break_cycles(count, &mut edges) {
            let steps = cycle.iter().map(|edge| (self.templates.list[edge.from].name.clone(), edge.label));
            self.faults.push(template_cycle::fault(steps.collect()));
        }
        components(count, edges.iter().map(|edge| (edge.from, edge.to))).concat()
    }

    /// Compiles a group's declarations, and returns the usable ones and whether an alternative is missing.
    fn compile_group(
        &mut self,
        candidates: Vec<Held>,
        arity: Option<usize>,
        schema: &Schema,
    ) -> (Vec<Held>, bool) {
        let mut usable = Vec::new();
        let mut is_partial = false;
        for held in candidates {
            if self.last_straw.is_some() {
                return (usable, true);
            }
            let mut unit = compile(held.ast(), held.key, schema, self);
            if signature(&held).map(|(_, found)| found) != arity {
                unit.leave_out();
            }
            self.weight += unit.weight;
            self.last_straw = (self.weight > MAX_GRAMMAR_SIZE).then_some(held.key);
            is_partial |= unit.is_partial;
            usable.extend(unit.compiled.is_some().then(|| held.clone()));
            self.units.insert(held.key, Arc::new(unit));
        }
        (usable, is_partial)
    }

    fn compile_template(&mut self, index: usize, schema: &Schema) {
        let group = &mut self.templates.list[index];
        let usable = std::mem::take(&mut group.usable);
        let candidates = if group.is_compiled { usable } else { group.declarations.clone() };
        let arity = group.arity.map(|(arity, _)| arity);
        let (usable, is_partial) = self.compile_group(candidates, arity, schema);
        let group = &mut self.templates.list[index];
        (group.usable, group.is_compiled) = (usable, true);
        group.is_partial |= is_partial;
    }

    fn compile_relations(&mut self, schema: &Schema) {
        // Calls may come from templates, so they are known only after a first compilation.
        let mut calls = Vec::new();
        for index in 0..self.relations.list.len() {
            let declarations = self.relations.list[index].declarations.clone();
            self.compile_group(declarations.clone(), None, schema);
            let units = declarations.iter().filter_map(|held| self.units.get(&held.key));
            calls.extend(units.flat_map(|unit| unit.calls.iter().map(|&callee| (index, callee as usize))));
        }
        calls.sort_unstable();
        // Until a relation is done it looks recursive and has no shrinking argument, so calls of it wait.
        let waiting =
            |group: &Group| Relation { name: group.name.clone(), recursive: true, ..Relation::default() };
        self.compiled = self.relations.list.iter().map(waiting).collect();
        for component in components(self.compiled.len(), calls.iter().copied()) {
            let mut done = Vec::new();
            for &index in &component {
                let group = &self.relations.list[index];
                let (declarations, arity) = (group.declarations.clone(), group.arity.map(|(arity, _)| arity));
                done.push(self.compile_group(declarations, arity, schema));
            }
            for (&index, (usable, is_partial)) in component.iter().zip(done) {
                let compiled = usable.iter().filter_map(|held| self.units[&held.key].compiled.as_ref());
                let relation = &mut self.compiled[index];
                relation.clauses = compiled.flat_map(|compiled| compiled.clauses.iter().cloned()).collect();
                relation.recursive = component.len() > 1 || calls.binary_search(&(index, index)).is_ok();
                if relation.recursive && component.len() == 1 {
                    relation.shrinking =
                        shrinking_arguments(index as u32, &relation.clauses, schema.signature());
                }
                let group = &mut self.relations.list[index];
                (group.usable, group.is_partial, group.is_compiled) = (usable, is_partial, true);
            }
        }
    }

    /// What must be compiled again if it was compiled with `old`.
    pub(crate) fn changes_since(&self, old: &Library) -> Uses {
        let mut changed = Uses::default();
        for (these, those) in [(self, old), (old, self)] {
            for group in &these.templates.list {
                if those.templates.get(&group.name).map(|(_, other)| other) != Some(group) {
                    changed |= Uses::template(&group.name);
                }
            }
        }
        let mut clauses = self.relations.list.iter().flat_map(|group| &group.declarations);
        let is_changed = |held: &Held| self.units.get(&held.key).is_none_or(|unit| unit.uses.meets(changed));
        if self.relations != old.relations || clauses.any(is_changed) {
            changed |= Uses::RELATIONS;
        }
        changed
    }
}

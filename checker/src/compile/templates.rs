//! Which declarations use which templates, constraints and principles. The checks ask this to report a mistake in
//! one of those only once.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Unifier, View};

use super::{CachedDecl, Compilation, Compiled, Dependencies};
use crate::source::{DeclId, DeclKey, Declaration, DeclarationKind, Origins};

impl Compilation {
    /// The templates that describe an entry as a whole, outermost first. In `word "w": @verb(<@np>)` these are
    /// `verb` and those that `verb` is built from, but not `np`.
    pub(crate) fn templates_describing(&self, entry: Declaration) -> impl Iterator<Item = Declaration<'_>> {
        let keys = entry.vfg().into_iter().flat_map(|ast| self.library.templates_describing(ast));
        keys.filter_map(|key| Some(self.declaration(self.find(key)?)))
    }

    /// The compiled declarations that contain a template, directly or through others, that a principle applies
    /// to, or that have got a value from a constraint.
    pub(crate) fn users_of(&self, used: Declaration) -> impl Iterator<Item = DeclId> {
        let (id, key, kind) = (used.id, used.key, used.kind());
        let dependents = self.dependents(match kind {
            DeclarationKind::Template => Dependencies::template(used.name().map_or("", |(name, _)| name)),
            DeclarationKind::Principle => Dependencies::PRINCIPLES,
            _ => Dependencies::CONSTRAINTS,
        });
        let uses_it = move |cached: &CachedDecl| {
            let Some(compiled) = &cached.compiled else { return false };
            let rewrites =
                compiled.lexical_rule.iter().flat_map(|rule| rule.rewrites()).map(|it| &it.structure);
            let structures = compiled
                .entries
                .iter()
                .map(|it| &it.structure)
                .chain(compiled.rules.iter().map(|it| &it.structure));
            let mut origins = structures.chain(rewrites).flat_map(|structure| structure.origins());
            match kind {
                DeclarationKind::Template => cached.origins.has_site_in(key),
                DeclarationKind::Principle => {
                    cached.origins.has_site_in(key) && self.is_within_principle(compiled, id)
                }
                _ => origins.any(|&origin| Origins::owner(origin) == key),
            }
        };
        dependents.filter(move |(_, cached)| uses_it(cached)).map(|(id, _)| id)
    }

    /// Whether the mother of a rule is within the leading type of a principle. Every rule is lowered with every
    /// principle, so a place in a principle does not show that it applies.
    pub(crate) fn is_within_principle(&self, compiled: &Compiled, principle: DeclId) -> bool {
        let Some(leading) = self.compiled(principle).and_then(|it| it.leading_type) else { return false };
        let mut unifier = Unifier::new(self.schema.signature(), &[]);
        compiled.rules.iter().any(|rule| {
            let mother = unifier.thaw(&rule.structure)[0];
            matches!(unifier.view(mother), View::Typed(ty, _) if unifier.signature().is_subtype(ty, leading))
        })
    }

    /// For each of these templates, which are left out, the number of entries that would have used it.
    pub(crate) fn count_entries_lacking(&self, templates: &[Declaration]) -> FxHashMap<DeclId, usize> {
        // A template that uses a missing one is left out too, and entries may know only of that one.
        let mut users: FxHashMap<DeclKey, Vec<DeclKey>> = FxHashMap::default();
        for (&user, cached) in &self.library.decls {
            cached.missing_templates.iter().for_each(|&key| users.entry(key).or_default().push(user));
        }
        let count = |template: &Declaration| {
            let (mut reached, mut open) = (FxHashSet::from_iter([template.key]), vec![template.key]);
            while let Some(key) = open.pop() {
                open.extend(users.get(&key).into_iter().flatten().filter(|&&user| reached.insert(user)));
            }
            let lacking = self.blocks().flat_map(|(_, block)| &block.entries_lacking);
            lacking
                .filter(|(keys, _)| keys.iter().any(|key| reached.contains(key)))
                .map(|(_, count)| count)
                .sum()
        };
        templates.iter().map(|template| (template.id, count(template))).collect()
    }

    /// All declarations that depend on one of these, and perhaps a few more.
    fn dependents(&self, wanted: Dependencies) -> impl Iterator<Item = (DeclId, &CachedDecl)> {
        let blocks = self.blocks().filter(move |(_, block)| block.dependencies.overlap(wanted));
        let decls = blocks.flat_map(|(start, block)| {
            let numbered = (0..).zip(&block.decls);
            numbered.filter_map(move |(index, cached)| Some((start.plus(index), cached.as_deref()?)))
        });
        decls.filter(move |(_, cached)| cached.dependencies.overlap(wanted))
    }
}

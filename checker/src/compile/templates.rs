//! Which declarations use which templates. The checks ask this to report a template's mistake only once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CachedDecl, Compilation, Dependencies};
use crate::source::{DeclId, DeclKey, Declaration};

impl Compilation {
    /// The templates that describe an entry as a whole, outermost first. In `word "w": @verb(<@np>)` these are
    /// `verb` and those that `verb` is built from, but not `np`.
    pub(crate) fn templates_describing(&self, entry: Declaration) -> impl Iterator<Item = Declaration<'_>> {
        let keys = self.library.templates_describing(entry.ast).into_iter();
        keys.filter_map(|key| Some(self.declaration(self.find(key)?)))
    }

    /// The compiled declarations that contain a template, directly or through others.
    pub(crate) fn users_of(&self, template: Declaration) -> impl Iterator<Item = DeclId> {
        let key = template.key;
        let dependents =
            self.dependents(Dependencies::template(template.name().map_or("", |(name, _)| name)));
        dependents
            .filter(move |(_, it)| it.compiled.is_some() && it.origins.has_site_in(key))
            .map(|(id, _)| id)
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

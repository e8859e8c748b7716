//! Which declarations a declaration, a derivation or a sentence depends on.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::Origin;

use crate::compile::Compilation;
use crate::source::{DeclId, DeclarationKind, FileId, Namespace, Usage};

pub(super) type Declarations = BTreeSet<DeclId>;

pub(super) struct Dependencies<'a> {
    grammar: &'a Compilation,
    /// For each type of a `.vfg` grammar, the constraints whose condition begins with it.
    constraints: FxHashMap<String, Vec<DeclId>>,
    /// The principles and order rules, and the constraints on no particular type.
    general: Vec<DeclId>,
    direct: FxHashMap<DeclId, Arc<[DeclId]>>,
    /// All but the entries, and what only they use.
    shared: Option<Declarations>,
}

impl<'a> Dependencies<'a> {
    pub fn new(grammar: &'a Compilation) -> Self {
        let (mut constraints, mut general) = (FxHashMap::<String, Vec<DeclId>>::default(), Vec::new());
        for decl in grammar.declarations().filter(|_| !grammar.is_tdl()) {
            let names = (decl.kind() == DeclarationKind::Constraint).then(|| decl.occurrences(grammar));
            match (decl.kind(), names.iter().flatten().next().filter(|it| it.namespace == Namespace::Type)) {
                (_, Some(ty)) => constraints.entry(ty.name.into()).or_default().push(decl.id),
                (DeclarationKind::Constraint | DeclarationKind::Principle | DeclarationKind::Order, _) => {
                    general.push(decl.id)
                }
                _ => {}
            }
        }
        Dependencies { grammar, constraints, general, direct: FxHashMap::default(), shared: None }
    }

    fn direct(&mut self, id: DeclId) -> Arc<[DeclId]> {
        let (grammar, constraints) = (self.grammar, &self.constraints);
        let find = || {
            let mut used = Vec::new();
            for name in grammar.declaration(id).occurrences(grammar) {
                match name.namespace {
                    Namespace::Type if !grammar.is_tdl() => {
                        let types = grammar.types().ancestors(name.name).into_iter().chain([name.name]);
                        used.extend(types.filter_map(|ty| constraints.get(ty)).flatten());
                    }
                    Namespace::Template if name.usage == Usage::Declares => {}
                    Namespace::Type | Namespace::Instance | Namespace::Template | Namespace::Relation => {
                        used.extend(grammar.definers(name.namespace, name.name).iter().map(|decl| decl.id))
                    }
                    _ => {}
                }
            }
            used.into()
        };
        self.direct.entry(id).or_insert_with(find).clone()
    }

    /// These declarations, and the templates, relations, types and constraints that they use, however indirectly.
    pub fn closure(&mut self, roots: impl IntoIterator<Item = DeclId>) -> Declarations {
        let (mut open, mut all) = (Vec::from_iter(roots), Declarations::new());
        while let Some(id) = open.pop() {
            if all.insert(id) {
                open.extend(self.direct(id).iter());
            }
        }
        all
    }

    pub fn of_origins(&mut self, origins: impl IntoIterator<Item = Origin>) -> Declarations {
        let grammar = self.grammar;
        self.closure(origins.into_iter().filter_map(|origin| Some(grammar.site(origin)?.decl)))
    }

    /// All that has a part in a derivation with these entries and rules.
    pub fn of_derivation(&mut self, origins: impl IntoIterator<Item = Origin>) -> Declarations {
        let mut all = self.of_origins(origins);
        all.extend(self.closure(self.general.clone()));
        all
    }

    /// All that could have a part in a reading of these words.
    pub fn of_words(&mut self, words: &[String]) -> Declarations {
        let grammar = self.grammar.grammar();
        let entries = words.iter().flat_map(|word| grammar.entries_spelled_in(word));
        let mut all = self.of_origins(entries.map(|entry| entry.origin));
        if self.shared.is_none() {
            let silent =
                grammar.entries.iter().filter(|entry| entry.form.is_empty()).map(|entry| entry.origin);
            let rules = grammar.rules.iter().map(|rule| rule.origin);
            let lexical = grammar.lexical_rules.iter().map(|rule| rule.origin);
            let starts = grammar.starts.iter().map(|start| start.origin);
            self.shared = Some(self.of_derivation(silent.chain(rules).chain(lexical).chain(starts)));
        }
        all.extend(self.shared.iter().flatten());
        all
    }
}

/// The templates or TDL types that nothing uses. Those of a file with many such are left out: it is a library.
pub(super) fn unused_names(grammar: &Compilation) -> FxHashSet<String> {
    let namespace = if grammar.is_tdl() { Namespace::Type } else { Namespace::Template };
    let names = grammar.declarations().flat_map(|decl| decl.occurrences(grammar));
    let used: FxHashSet<&str> = names
        .filter(|it| it.namespace == namespace && it.usage != Usage::Declares)
        .map(|it| it.name)
        .collect();
    let mut by_file: FxHashMap<FileId, Vec<&str>> = FxHashMap::default();
    for name in grammar.names(namespace) {
        // A value need not be mentioned to be of use.
        if used.contains(name) || (grammar.is_tdl() && grammar.types().features_of(name).is_empty()) {
            continue;
        }
        if let Some(place) = grammar.definitions(namespace, name).first() {
            by_file.entry(place.file).or_default().push(name);
        }
    }
    const MOST: usize = 12;
    by_file.into_values().filter(|names| names.len() <= MOST).flatten().map(String::from).collect()
}

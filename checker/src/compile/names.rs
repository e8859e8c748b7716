//! Where each name is declared.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use vorfeld_syntax::ast::{Decl, DeclKind, DescKind, Name};

use crate::compile::Compilation;
use crate::source::{Place, Sorts};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Type,
    Feature,
    Template,
    Relation,
    Rule,
    Marker,
    /// The single words in the literals of entries, rules and templates.
    Word,
}

/// A table for each namespace, made when it is first needed.
#[derive(Default)]
pub(crate) struct Names([OnceLock<FxHashMap<String, Vec<Place>>>; 7]);

impl Compilation {
    /// The places that declare a name, in text order. A type is also declared by naming it as a subtype.
    pub fn definitions(&self, namespace: Namespace, name: &str) -> Vec<Place> {
        self.table(namespace).get(name).cloned().unwrap_or_default()
    }

    /// All declared names, sorted. Those of broken declarations are among them.
    pub fn names(&self, namespace: Namespace) -> Vec<&str> {
        let mut names: Vec<&str> = self.table(namespace).keys().map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    pub(crate) fn table(&self, namespace: Namespace) -> &FxHashMap<String, Vec<Place>> {
        self.names.0[namespace as usize].get_or_init(|| {
            let mut table: FxHashMap<String, Vec<Place>> = FxHashMap::default();
            let declarations: Vec<_> = match namespace {
                Namespace::Type | Namespace::Feature => self.declarations_of(Sorts::SCHEMA).collect(),
                Namespace::Template | Namespace::Relation => self.declarations_of(Sorts::LIBRARY).collect(),
                Namespace::Rule | Namespace::Marker => self.declarations_of(Sorts::RULE_OR_MARKER).collect(),
                Namespace::Word => self.declarations().collect(),
            };
            for decl in declarations {
                for name in declared(decl.ast, namespace).into_iter().filter(|name| !name.text.is_empty()) {
                    table.entry(name.text.clone()).or_default().push(decl.place(name.span));
                }
            }
            table
        })
    }
}

pub(crate) fn declared(decl: &Decl, namespace: Namespace) -> Vec<&Name> {
    match (namespace, &decl.kind) {
        (Namespace::Type, DeclKind::Type(ty)) => [&ty.name].into_iter().chain(&ty.subtypes).collect(),
        (Namespace::Feature, DeclKind::Type(ty)) => ty.features.iter().map(|feature| &feature.name).collect(),
        (Namespace::Template, DeclKind::Template(template)) => vec![&template.name],
        (Namespace::Relation, DeclKind::Relation(relation)) => vec![&relation.name],
        (Namespace::Rule, DeclKind::Rule(rule)) => vec![&rule.name],
        (Namespace::Marker, DeclKind::Entry(entry)) => entry.marker.iter().collect(),
        (Namespace::Word, kind @ (DeclKind::Entry(_) | DeclKind::Rule(_) | DeclKind::Template(_))) => {
            let mut words = Vec::new();
            if let DeclKind::Entry(entry) = kind {
                words.extend(entry.forms.iter().flat_map(|form| &form.words));
            }
            for desc in decl.descs() {
                desc.walk(&mut |desc| {
                    if let DescKind::Words(literal) = &desc.kind {
                        words.extend(&literal.words);
                    }
                });
            }
            words
        }
        _ => Vec::new(),
    }
}

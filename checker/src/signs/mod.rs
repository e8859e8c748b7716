//! The signs that the entries and rules of a TDL grammar build, and how they fit together. It is the ground for the
//! warnings that concern a grammar as a whole, and returns plain data; `checks` puts that into words.

mod lists;
mod unfilled;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use vorfeld_engine::{Grammar, Node, Origin, Structure, Unifier};

pub(crate) use lists::{Gap, ListFault, Lists};
pub(crate) use unfilled::{Miss, Unfilled, unfilled};

use crate::compile::Compilation;

/// Unifying structures of this size takes about as long as one quick comparison.
const UNIT_SIZE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Entry,
    LexicalRule,
    AffixRule,
    Rule,
}

/// A rule, or an entry that stands for all of its shape.
pub(crate) struct Producer {
    pub kind: Kind,
    pub name: String,
    pub origin: Origin,
    /// Its roots are the sign that it builds, and then the daughters.
    pub structure: Arc<Structure>,
    pub daughters: usize,
}

impl Producer {
    /// Whether what `other` builds may be a daughter of this one.
    pub fn takes(&self, other: &Producer) -> bool {
        self.kind == Kind::Rule || other.kind != Kind::Rule
    }
}

pub(crate) struct Signs<'a> {
    pub grammar: &'a Grammar,
    /// The entries, then the lexical rules, then the other rules.
    pub producers: Vec<Producer>,
    cancel: &'a AtomicBool,
    /// In quick comparisons. Searches end by this count and not by time, so that every run gives the same.
    work: Cell<usize>,
}

impl<'a> Signs<'a> {
    pub fn new(compilation: &'a Compilation, cancel: &'a AtomicBool) -> Signs<'a> {
        let grammar = compilation.without_entries();
        let (mut unifier, mut producers) = (grammar.unifier(), Vec::new());
        let mut add = |kind, name: &str, origin, structure, daughters| {
            producers.push(Producer { kind, name: name.into(), origin, structure, daughters })
        };
        for (_, entry) in compilation.entry_classes().take_while(|_| !cancel.load(Ordering::Relaxed)) {
            unifier.begin();
            if let Ok(sign) = unifier.expand(&entry.structure).and_then(|sign| unifier.freeze(&[sign])) {
                add(Kind::Entry, entry.name.as_deref().unwrap_or_default(), entry.origin, Arc::new(sign), 0);
            }
        }
        for rule in &grammar.lexical_rules {
            let has_affix = rule.cells.iter().any(|cell| cell.spelling.is_some());
            let kind = if has_affix { Kind::AffixRule } else { Kind::LexicalRule };
            rule.rewrites().for_each(|it| add(kind, &rule.name, rule.origin, it.structure.clone(), 1));
        }
        for rule in &grammar.rules {
            add(Kind::Rule, &rule.name, rule.origin, rule.structure.clone(), rule.words.len());
        }
        Signs { grammar, producers, cancel, work: Cell::new(0) }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    pub fn is_ignored_in_generation(&self, producer: &Producer) -> bool {
        self.grammar.generation.as_ref().is_some_and(|it| it.ignored.contains(&producer.name.to_lowercase()))
    }

    /// A test of whether so much further work has been done.
    pub fn allowance(&self, work: usize) -> impl Fn() -> bool + Copy + '_ {
        let end = self.work.get() + work;
        move || self.work.get() > end || self.is_cancelled()
    }

    /// Unifies one root of each of two structures in the emptied unifier, and gives the roots of both.
    pub fn join(
        &self,
        unifier: &mut Unifier,
        (left, own): (&Structure, usize),
        (right, other): (&Structure, usize),
    ) -> Option<[Vec<Node>; 2]> {
        self.work.set(self.work.get() + 1);
        if left.surely_clashes(own, right, other, &self.grammar.signature) {
            return None;
        }
        self.work.set(self.work.get() + 1 + (left.size() + right.size()) / UNIT_SIZE);
        unifier.begin();
        let roots = [left, right].map(|structure| unifier.thaw(structure).to_vec());
        unifier.unify(roots[0][own], roots[1][other]).and_then(|()| unifier.settle()).ok()?;
        Some(roots)
    }
}

/// A copy without words, which equals every other copy of the same values.
pub(crate) fn copy(unifier: &mut Unifier, roots: &[Node]) -> Option<Structure> {
    unifier.restrict(roots, u8::MAX).ok()
}

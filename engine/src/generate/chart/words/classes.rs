//! Applies lexical rules to classes of entries, to tell which entries can lead to a wanted word.
//!
//! A class is an entry without its spelling, approximated, and with one placeholder for all the atoms and functors
//! that nothing looks for. So the classes are few, and finitely many even where the rules feed themselves.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::WordFinder;
use crate::generate::chart::approximation::approximate;
use crate::generate::chart::completeness::Completeness;
use crate::grammar::{DerivedEntry, Entry, Grammar};
use crate::support::{Meter, Pool, Stop};
use crate::types::{Symbol, ValueType};
use crate::unification::{Cell, Origin, Structure};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Class {
    sign: Structure,
    is_stem: bool,
}

pub(super) struct Classes {
    all: Pool<Class>,
    /// For each class that has been looked at, those that one lexical rule makes of it.
    successors: FxHashMap<u32, Rc<[u32]>>,
    /// The atoms and functors that applying a lexical rule can look for.
    tested: FxHashSet<Symbol>,
    /// Stands for all others.
    other: Symbol,
}

/// A search for the classes of one subgoal's words.
pub(super) struct Search<'a> {
    wanted: &'a Structure,
    tested: FxHashSet<Symbol>,
    /// For each class of entries, the classes of the wanted words that it leads to.
    found: FxHashMap<u32, Rc<[u32]>>,
}

impl<'a> Search<'a> {
    pub fn new(wanted: &'a Structure) -> Self {
        Search { wanted, tested: symbols(wanted).collect(), found: FxHashMap::default() }
    }
}

fn symbols(structure: &Structure) -> impl Iterator<Item = Symbol> {
    structure
        .cells
        .iter()
        .filter_map(|cell| if let Cell::Term(functor, _) = *cell { Some(functor) } else { None })
}

impl Classes {
    pub fn new(grammar: &Grammar) -> Classes {
        let mut tested = FxHashSet::from_iter([Symbol::LAMBDA, Symbol::APPLY]);
        let rewrites = grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites());
        tested.extend(rewrites.flat_map(|rewrite| symbols(&rewrite.structure)));
        tested.extend(grammar.relations.iter().flat_map(|it| &it.clauses).flat_map(|it| symbols(it)));
        tested.extend(grammar.constraints.iter().flat_map(|it| &it.alternatives).flat_map(|it| symbols(it)));
        let other = grammar.signature.symbol("\0");
        Classes { all: Pool::default(), successors: FxHashMap::default(), tested, other }
    }

    /// A sign that is more general than all entries of a class.
    pub fn placeholder(&self, class: u32) -> Structure {
        let mut sign = self.all[class].sign.clone();
        for cell in &mut sign.cells {
            if matches!(*cell, Cell::Term(functor, _) if functor == self.other) {
                *cell = Cell::Variable(ValueType::Any);
            }
        }
        sign
    }
}

impl WordFinder<'_> {
    /// The classes of the wanted words that one or more lexical rules may make of an entry.
    pub(super) fn word_classes(
        &mut self,
        entry: &Entry,
        search: &mut Search,
        meter: &mut Meter,
    ) -> Result<Rc<[u32]>, Stop> {
        let first = self.class_of(entry, Some(&search.tested))?;
        if let Some(found) = search.found.get(&first) {
            return Ok(found.clone());
        }
        let (mut open, mut seen, mut words) = (vec![first], FxHashSet::default(), Vec::new());
        while let Some(class) = open.pop() {
            for &next in self.successors(class, meter)?.iter().filter(|&&next| seen.insert(next)) {
                meter.tick(100 * search.wanted.size())?;
                let Class { sign, is_stem } = &self.classes.all[next];
                self.unifier.begin();
                let (own, wanted) = (self.unifier.thaw(sign)[0], self.unifier.thaw(search.wanted)[0]);
                words.extend((!is_stem && self.unifier.unify(own, wanted).is_ok()).then_some(next));
                open.push(next);
            }
        }
        Ok(search.found.entry(first).or_insert(words.into()).clone())
    }

    /// `tested` are the symbols to keep, besides those of the grammar. Without it, all are kept.
    fn class_of(&mut self, entry: &Entry, tested: Option<&FxHashSet<Symbol>>) -> Result<u32, Stop> {
        self.unifier.begin();
        let sign = self.unifier.thaw(&entry.structure)[0];
        for cell in &mut self.unifier.cells {
            if let (Cell::Term(functor, _), Some(tested)) = (cell, tested)
                && !(tested.contains(functor) || self.classes.tested.contains(functor))
                && functor.as_choice().is_none()
            {
                *functor = self.classes.other;
            }
        }
        if let Some(&semantics) = self.semantics.last() {
            approximate(
                &mut self.unifier,
                &[sign],
                semantics,
                self.precision.class_detail(),
                &mut Completeness::default(),
            );
        }
        let sign = self.copy(&[sign])?;
        Ok(self.classes.all.intern(&Class { sign, is_stem: entry.is_stem }))
    }

    fn successors(&mut self, class: u32, meter: &mut Meter) -> Result<Rc<[u32]>, Stop> {
        if let Some(successors) = self.classes.successors.get(&class) {
            return Ok(successors.clone());
        }
        let Class { sign, is_stem } = self.classes.all[class].clone();
        meter.occupy(Meter::EDGE + sign.size());
        // A lexical rule needs a form for its `self`. Any will do.
        let entry = Entry {
            name: None,
            form: "x".into(),
            literals: vec![vec!["x".into()]],
            marker: None,
            structure: Arc::new(Structure { registers: 1, ..sign }),
            is_stem,
            exceptions: Arc::default(),
            weight: 1.0,
            origin: Origin::NONE,
        };
        let (from, mut successors) = (DerivedEntry { entry, steps: Vec::new() }, Vec::new());
        for rule in 0..self.grammar.lexical_rules.len() {
            for derived in self.deriver.apply_without_spelling(&from, rule)? {
                meter.tick(200 * derived.entry.structure.size())?;
                successors.push(self.class_of(&derived.entry, None)?);
            }
        }
        Ok(self.classes.successors.entry(class).or_insert(successors.into()).clone())
    }
}

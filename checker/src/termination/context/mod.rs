//! What all parts of the proof need to know of a grammar's signature, paths and relations.

mod inequality;
mod signs;
mod values;

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Feature, Grammar, Machine, Symbol, Type, ValueType};

pub(crate) use inequality::{Inequalities, Inequality, Norm};
pub(crate) use values::{future_members, list_goals, parts, reachable};

/// A set of lists is a bit mask, so only this many lists are told apart.
pub(crate) const MAX_LISTS: usize = 64;

pub(crate) struct Context<'g> {
    pub(crate) grammar: &'g Grammar,
    /// The atoms and functors that some rule, relation, `start` or valence list asks for. Only these are told
    /// apart.
    pub(crate) tested: FxHashSet<Symbol>,
    /// Stands for any term whose functor is not tested.
    pub(crate) other: Symbol,
    /// For each relation and norm that has been asked about.
    pub(crate) inequalities: RefCell<FxHashMap<(u32, Norm), Inequalities>>,
    /// The steps taken in size comparisons since the chart last charged them to its budget.
    pub(crate) effort: Cell<usize>,
    pub(crate) cancel: Option<&'g AtomicBool>,
    /// The path from a sign to the part of it that the valence lists hold.
    member_path: &'g [Feature],
    /// The features below which there can be a list or a meaning.
    unbounded: Vec<Feature>,
    type_facts: RefCell<FxHashMap<Type, TypeFacts>>,
}

#[derive(Clone, Copy)]
pub(crate) struct TypeFacts {
    /// How many features, strings aside, a value of the type can have.
    pub(crate) features: usize,
    pub(crate) is_unbounded: bool,
}

impl<'g> Context<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        let signature = &grammar.signature;
        let mut unbounded = Vec::new();
        loop {
            let leads_on = |feature: &Feature| match signature.value_type(*feature) {
                ValueType::Type(ty) => {
                    unbounded.iter().any(|&below| signature.meet(ty, signature.bearers(below)).is_some())
                }
                ValueType::Any => generates(grammar),
                value => !is_string(value),
            };
            let more: Vec<_> = signature.features().filter(leads_on).collect();
            if more.len() == unbounded.len() {
                break;
            }
            unbounded = more;
        }
        Context {
            grammar,
            tested: FxHashSet::default(),
            other: signature.symbol("\0"),
            inequalities: RefCell::default(),
            cancel: None,
            effort: Cell::default(),
            member_path: member_path(grammar).unwrap_or_default(),
            unbounded,
            type_facts: RefCell::default(),
        }
    }

    pub(crate) fn machine(&self) -> Machine<'g> {
        Machine::new(&self.grammar.signature, &self.grammar.relations)
    }

    pub(crate) fn facts_of(&self, ty: Type) -> TypeFacts {
        let signature = &self.grammar.signature;
        let can_bear = |feature: &Feature| signature.meet(ty, signature.bearers(*feature)).is_some();
        *self.type_facts.borrow_mut().entry(ty).or_insert_with(|| TypeFacts {
            features: signature
                .features()
                .filter(|&feature| !self.is_string(feature))
                .filter(can_bear)
                .count(),
            is_unbounded: self.unbounded.iter().any(can_bear),
        })
    }

    /// Whether two values of this type are always alike.
    pub(crate) fn is_atomic(&self, ty: Type) -> bool {
        self.grammar.signature.is_leaf(ty) && self.facts_of(ty).features == 0
    }

    pub(crate) fn is_string(&self, feature: Feature) -> bool {
        is_string(self.grammar.signature.value_type(feature))
    }

    /// Whether the feature can hold neither a list nor a meaning, as case and agreement cannot.
    pub(crate) fn is_plain(&self, feature: Feature) -> bool {
        !self.unbounded.contains(&feature) && !self.is_declared_path(feature) && !self.is_string(feature)
    }

    /// Whether the feature is on a valence path or the path to the meaning.
    pub(crate) fn is_declared_path(&self, feature: Feature) -> bool {
        let mut paths = self.grammar.valence_paths.iter().chain(&self.grammar.semantics_path);
        paths.any(|path| path.contains(&feature))
    }

    pub(crate) fn holds_list(&self, feature: Feature) -> bool {
        self.grammar.signature.value_type(feature).is_list()
    }

    /// Whether a chain of features can lead from a value of `outer` to `inner`, without passing a list.
    pub(crate) fn can_lead_to(&self, outer: Feature, inner: Feature) -> bool {
        let signature = &self.grammar.signature;
        let (mut open, mut seen) = (vec![outer], FxHashSet::default());
        while let Some(feature) = open.pop() {
            let ValueType::Type(ty) = signature.value_type(feature) else { continue };
            let below =
                signature.features().filter(|&it| signature.meet(ty, signature.bearers(it)).is_some());
            open.extend(below.filter(|&it| seen.insert(it)));
        }
        seen.contains(&inner)
    }

    /// Whether the feature's value is a structure that groups other features, as `synsem` is, and cannot nest.
    pub(crate) fn only_groups(&self, feature: Feature) -> bool {
        matches!(self.grammar.signature.value_type(feature), ValueType::Type(ty) if self.facts_of(ty).features > 0)
            && !self.can_lead_to(feature, feature)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed))
    }

    /// Whether it must be proved that generation ends.
    pub(crate) fn proves_generation(&self) -> bool {
        generates(self.grammar)
    }
}

fn member_path(grammar: &Grammar) -> Option<&[Feature]> {
    let (signature, path) = (&grammar.signature, grammar.valence_paths.first()?);
    let ValueType::ListOf(member) = signature.value_type(*path.last()?) else { return None };
    let at = path.iter().position(|&feature| signature.meet(member, signature.bearers(feature)).is_some())?;
    Some(&path[..at])
}

fn generates(grammar: &Grammar) -> bool {
    grammar.semantics_path.is_some() && !grammar.parse_only
}

pub(crate) fn bit(index: usize) -> u64 {
    1 << (index % MAX_LISTS)
}

pub(crate) fn is_string(value: ValueType) -> bool {
    matches!(value, ValueType::String | ValueType::Phon | ValueType::Strings)
}

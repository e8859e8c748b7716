//! What all parts of the proof need to know of a grammar's signature, paths and relations.

mod bags;
mod inequality;
mod signs;
mod values;
mod wanted;

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{
    Clause, Feature, Grammar, Origin, Statement, Structure, Symbol, Type, Unifier, ValueType,
};

pub(crate) use inequality::{Inequalities, Inequality, Norm};
pub(crate) use values::{future_members, list_goals, reachable, size_goals};
pub(crate) use wanted::{Erasable, Wanted};

/// A set of lists is a bit mask, so only this many lists are told apart.
pub(crate) const MAX_LISTS: usize = 64;

pub(crate) struct Context<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) wanted: Wanted,
    measure: MeaningMeasure,
    /// The paths of the bags within the meaning.
    meaning_bags: Vec<&'g [Feature]>,
    /// Stands for any term whose functor nothing asks for.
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

/// What must get smaller from a phrase to its daughters, so that generation ends.
#[derive(Clone, Copy, PartialEq)]
enum MeaningMeasure {
    /// The grammar has no meanings, or is parse-only.
    None,
    Size,
    /// The meaning is or holds a bag.
    Predications,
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
        let is_in_meaning =
            |path: &&Vec<Feature>| grammar.semantics_path.as_ref().is_some_and(|it| path.starts_with(it));
        let meaning_bags: Vec<&[Feature]> =
            grammar.bag_paths.iter().filter(is_in_meaning).map(Vec::as_slice).collect();
        let measure = match grammar.semantics_path {
            Some(_) if !grammar.parse_only && meaning_bags.is_empty() => MeaningMeasure::Size,
            Some(_) if !grammar.parse_only => MeaningMeasure::Predications,
            _ => MeaningMeasure::None,
        };
        let mut unbounded = Vec::new();
        loop {
            let leads_on = |feature: &Feature| match signature.value_type(*feature) {
                ValueType::Type(ty) => {
                    unbounded.iter().any(|&below| signature.meet(ty, signature.bearers(below)).is_some())
                }
                _ if is_bag(&meaning_bags, *feature) => false,
                ValueType::Any => measure == MeaningMeasure::Size,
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
            wanted: Wanted::default(),
            measure,
            meaning_bags,
            other: signature.symbol("\0"),
            inequalities: RefCell::default(),
            cancel: None,
            effort: Cell::default(),
            member_path: member_path(grammar).unwrap_or_default(),
            unbounded,
            type_facts: RefCell::default(),
        }
    }

    pub(crate) fn unifier(&self) -> Unifier<'g> {
        self.grammar.unifier()
    }

    /// The empty list; and a list with one member, with its rest as a second root.
    pub(crate) fn list_structures(&self) -> Option<(Structure, Structure)> {
        let solve = |roots: Vec<u32>, statements: Vec<Statement>| {
            let statements = statements.into_iter().map(|it| (it, Origin::NONE)).collect();
            let clause = Clause { variables: 4, roots, statements, ..Clause::default() };
            Some(clause.solve(&self.grammar.signature, &[]).ok()?.pop()?.structure)
        };
        let longer = vec![Statement::List(2, vec![3]), Statement::Join(0, vec![2, 1])];
        Some((solve(vec![0], vec![Statement::List(0, Vec::new())])?, solve(vec![0, 1], longer)?))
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

    /// Whether no abstraction keeps the feature. Flags say what matters of strings and of bags.
    pub(crate) fn is_left_out(&self, feature: Feature) -> bool {
        self.is_string(feature) || is_bag(&self.meaning_bags, feature)
    }

    /// Whether the feature can hold neither a list nor a meaning, as case and agreement cannot.
    pub(crate) fn is_plain(&self, feature: Feature) -> bool {
        !self.unbounded.contains(&feature) && !self.is_declared_path(feature) && !self.is_left_out(feature)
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

    pub(crate) fn compares_sizes(&self) -> bool {
        self.measure == MeaningMeasure::Size
    }

    pub(crate) fn counts_predications(&self) -> bool {
        self.measure == MeaningMeasure::Predications
    }

    /// The path of the meaning, unless that is or holds a bag. Its other parts are then ordinary features.
    pub(crate) fn term_path(&self) -> Option<&'g [Feature]> {
        self.grammar.semantics_path.as_deref().filter(|_| self.meaning_bags.is_empty())
    }
}

fn member_path(grammar: &Grammar) -> Option<&[Feature]> {
    let (signature, path) = (&grammar.signature, grammar.valence_paths.first()?);
    let ValueType::ListOf(member) = signature.value_type(*path.last()?) else { return None };
    let at = path.iter().position(|&feature| signature.meet(member, signature.bearers(feature)).is_some())?;
    Some(&path[..at])
}

fn is_bag(bags: &[&[Feature]], feature: Feature) -> bool {
    bags.iter().any(|path| path.last() == Some(&feature))
}

pub(crate) fn bit(index: usize) -> u64 {
    1 << (index % MAX_LISTS)
}

pub(crate) fn is_string(value: ValueType) -> bool {
    matches!(value, ValueType::String | ValueType::Phon | ValueType::Strings)
}

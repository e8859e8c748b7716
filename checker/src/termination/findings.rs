//! What the proof has found, for each class of entries and each rule. It holds no places in the text, so it
//! stays valid when text moves.

use std::sync::Arc;

use super::profile::entry::EntryProfile;
use super::profile::rule::Daughter;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) classes: Vec<ClassFindings>,
    pub(crate) rules: Vec<RuleFindings>,
    /// The grammar has too many categories, so only its single entries and rules have been looked at.
    pub(crate) is_unfinished: bool,
}

/// What builds a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Producer {
    Class(usize),
    Rule(usize),
}

/// A chain of daughters that leads from a phrase down to one of the same category.
#[derive(Debug)]
pub(crate) struct Loop {
    pub(crate) steps: Vec<Step>,
    /// Whether the measure can grow on the way down.
    pub(crate) grows: bool,
    pub(crate) has_marker: bool,
    /// Whether all its steps keep the seed or are an entry's, so that markers would stop it.
    pub(crate) suits_markers: bool,
    /// The entry or rule that first builds a phrase on the loop.
    pub(crate) first_producer: Option<Producer>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) rule: usize,
    /// The entry that selects the lower phrase.
    pub(crate) class: Option<usize>,
    pub(crate) above: String,
    pub(crate) below: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Risk {
    Loop(Arc<Loop>),
    /// The meaning of a phrase is not bounded, and this loop gives it infinitely many derivations.
    Infinite(Arc<Loop>),
}

/// An argument that is not smaller than its entry.
#[derive(Clone, Debug)]
pub(crate) struct Violation {
    pub(crate) argument: usize,
    pub(crate) risk: Option<Risk>,
}

/// The index of an argument or a valence path, and the rule that makes it a fault.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RuleUse {
    pub(crate) index: usize,
    pub(crate) rule: usize,
}

pub(crate) struct ClassFindings {
    pub(crate) profile: EntryProfile,
    pub(crate) meaning: Option<Violation>,
    /// For each argument, whether the entry may have no words but that argument's.
    pub(crate) has_no_other_words: Vec<bool>,
    pub(crate) silence: Option<Violation>,
    pub(crate) left_out: Option<RuleUse>,
    pub(crate) copied: Option<RuleUse>,
    pub(crate) open_list: Option<RuleUse>,
    pub(crate) stutter: Option<Arc<Loop>>,
    /// An argument that nothing can fill.
    pub(crate) unfilled: Option<usize>,
}

#[derive(Default)]
pub(crate) struct RuleFindings {
    pub(crate) daughters: Vec<Daughter>,
    /// For each daughter, whether only silent phrases fill it.
    pub(crate) is_always_silent: Vec<bool>,
    pub(crate) parsing: Option<Arc<Loop>>,
    pub(crate) generation: Option<Arc<Loop>>,
    /// A daughter whose meaning is not bounded, and the loop that gives it infinitely many derivations.
    pub(crate) infinite: Option<(Option<usize>, Arc<Loop>)>,

    pub(crate) shortens_list: bool,
    pub(crate) unfilled: Option<Unfilled>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfilled {
    pub(crate) daughter: usize,
    /// It depends on another rule or an entry that never applies, and only that one is reported.
    pub(crate) is_consequence: bool,
}

//! What the proof has found, for each class of entries and each rule. It holds no places in the text, so it
//! stays valid when text moves.

use std::sync::Arc;

use vorfeld_engine::Feature;

use super::measure::words::Placement;
use super::profile::entry::{Argument, EntryProfile};
use super::profile::rule::{Daughter, is_left_to_entry};

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) classes: Vec<ClassFindings>,
    /// For the grammar's rules, and then for each way in which a lexical rule can apply.
    pub(crate) rules: Vec<RuleFindings>,
    /// The features that the chart has left out to stay small. One of them may rule out a reported loop.
    pub(crate) omitted: Vec<Feature>,
    /// If the proof has given up. Entries and rules have then only been looked at one by one.
    pub(crate) overflow: Option<Overflow>,
}

/// Why a chart has too many categories.
#[derive(Clone, Debug)]
pub(crate) struct Overflow {
    /// The rules that build most of them, the busiest first.
    pub(crate) rules: Vec<usize>,
    /// The feature in which they differ most.
    pub(crate) feature: Option<Feature>,
}

impl Findings {
    /// Drops the violations that are not known to be on a loop.
    pub(super) fn forget_harmless(&mut self) {
        for class in &mut self.classes {
            class.meaning.take_if(|it| it.risk.is_none());
            class.silence.take_if(|it| it.risk.is_none());
        }
    }

    pub(super) fn refuses_generation(&self) -> bool {
        self.classes.iter().any(|class| {
            class.derived.is_some() || class.meaning.as_ref().is_some_and(|it| it.risk.is_some())
        }) || self.rules.iter().any(|rule| rule.generation.is_some() || rule.infinite.is_some())
    }

    /// How many findings there are that a more precise chart could remove.
    pub(super) fn faults(&self) -> usize {
        let of_class = |class: &ClassFindings| {
            let risks = [&class.meaning, &class.silence].into_iter().flatten().filter(|it| it.risk.is_some());
            let uses = [class.left_out, class.copied, class.open_list].into_iter().flatten();
            risks.count() + class.derived.iter().count() + uses.count() + class.stutter.iter().count()
        };
        let of_rule = |rule: &RuleFindings| {
            let is_misplaced = |&at: &usize| rule.erases(at) || rule.copies(at);
            rule.parsing.iter().chain(&rule.generation).count()
                + rule.infinite.iter().count()
                + rule.unclosed.iter().count()
                + (0..rule.daughters.len()).filter(is_misplaced).count()
        };
        self.classes.iter().map(of_class).chain(self.rules.iter().map(of_rule)).sum()
    }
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
    /// Of a stem: a word that is made of it selects a sign that does not mean less.
    pub(crate) derived: Option<Risk>,
    /// Of a stem: no word can be made of it.
    pub(crate) is_never_inflected: bool,
    /// For each argument, whether the entry may have no words but that argument's.
    pub(crate) has_no_other_words: Vec<bool>,
    pub(crate) silence: Option<Violation>,
    pub(crate) left_out: Option<RuleUse>,
    pub(crate) copied: Option<RuleUse>,
    pub(crate) open_list: Option<RuleUse>,
    pub(crate) stutter: Option<Arc<Loop>>,
    /// An argument that nothing can fill, and that no rule does without.
    pub(crate) unfilled: Option<usize>,
}

#[derive(Default)]
pub(crate) struct RuleFindings {
    /// The index of the lexical rule, if this is one way in which that applies.
    pub(crate) lexical_rule: Option<usize>,
    pub(crate) daughters: Vec<Daughter>,
    /// For each daughter, whether only silent phrases fill it.
    pub(crate) is_always_silent: Vec<bool>,
    pub(crate) parsing: Option<Arc<Loop>>,
    pub(crate) generation: Option<Arc<Loop>>,
    /// A daughter whose meaning is not bounded, and the loop that gives it infinitely many derivations.
    pub(crate) infinite: Option<(Option<usize>, Arc<Loop>)>,

    pub(crate) shortens_list: bool,
    pub(crate) unfilled: Option<Unfilled>,
    pub(crate) unclosed: Option<Unclosed>,
}

/// A `...List` that is not closed once the head is found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unclosed {
    pub(crate) list: usize,
    /// What builds such a head.
    pub(crate) producer: Option<Producer>,
}

impl ClassFindings {
    /// An argument that generation may never finish, because its meaning can be larger than the entry's.
    pub(crate) fn unlimited_argument(&self) -> Option<&Argument> {
        let violation = self.meaning.as_ref().filter(|it| it.risk.is_some())?;
        Some(&self.profile.arguments[violation.argument]).filter(|argument| argument.margin < Some(0))
    }
}

impl RuleFindings {
    /// Whether its only fault is that generation may never finish a daughter that means more than the mother.
    pub(crate) fn is_unlimited(&self) -> bool {
        self.parsing.is_none() && self.generation.as_ref().map_or(self.infinite.is_some(), |it| it.grows)
    }

    /// Whether the mother's `phon` lacks words of this daughter, and no entry is there to place them.
    pub(crate) fn erases(&self, daughter: usize) -> bool {
        matches!(self.daughters[daughter].placed, Placement::Never | Placement::Partly)
            && !self.is_always_silent[daughter]
            && !is_left_to_entry(&self.daughters, daughter)
    }

    /// Whether the mother's `phon` has words of this daughter twice.
    pub(crate) fn copies(&self, daughter: usize) -> bool {
        self.daughters[daughter].placed == Placement::Twice && !self.is_always_silent[daughter]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfilled {
    pub(crate) daughter: usize,
    /// It depends on another rule or an entry that never applies, and only that one is reported.
    pub(crate) is_consequence: bool,
}

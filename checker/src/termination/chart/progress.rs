//! A rule with some of its daughters found, in the unifier or put aside.

use std::rc::Rc;
use std::sync::Arc;

use vorfeld_engine::{Node, Structure, Unifier};

use super::{Budgeted, TooLarge};
use crate::termination::abstraction::Noted;
use crate::termination::profile::rule::{Layout, RuleProfile};

/// Daughters are known by their number in the `layout`.
#[derive(Clone)]
pub(super) struct Progress {
    pub(super) rule: usize,
    pub(super) layout: Rc<Layout>,
    /// The mother, and then the daughters.
    pub(super) roots: Vec<Node>,
    pub(super) notes: Vec<Noted>,
    /// The fillers so far, in the order of the layout.
    pub(super) found: Vec<usize>,
    /// The rule as it was compiled, for as long as no daughter has added anything to it.
    pub(super) unchanged: Option<Arc<Structure>>,
}

pub(super) struct Suspended {
    rule: usize,
    layout: Rc<Layout>,
    /// Its roots are those of the progress, the further values that were kept, and the noted values.
    pub(super) structure: Arc<Structure>,
    is_unchanged: bool,
    notes: Vec<Noted<usize>>,
    found: Vec<usize>,
}

impl Progress {
    /// The number of the next daughter, if one is still to be found.
    pub(super) fn next(&self) -> Option<usize> {
        self.layout.order.get(self.found.len()).copied()
    }

    pub(super) fn suspend(self, unifier: &mut Unifier, kept: Vec<Node>) -> Budgeted<Suspended> {
        let Progress { rule, layout, roots: mut handles, notes, found, unchanged } = self;
        let unchanged = unchanged.filter(|_| kept.is_empty() && notes.is_empty());
        let is_unchanged = unchanged.is_some();
        handles.extend(kept);
        let mut handle = |node| {
            handles.push(node);
            handles.len() - 1
        };
        let notes = notes.into_iter().map(|noted| noted.map(&mut handle)).collect();
        let structure =
            unchanged.map_or_else(|| unifier.freeze(&handles).map(Arc::new), Ok).map_err(|_| TooLarge)?;
        Ok(Suspended { rule, layout, structure, is_unchanged, notes, found })
    }
}

impl Suspended {
    /// A rule to which these fillers have added nothing.
    pub(super) fn unchanged(rule: usize, profile: &RuleProfile, found: Vec<usize>) -> Suspended {
        let (layout, structure) = (profile.layout.clone(), profile.structure.clone());
        Suspended { rule, layout, structure, is_unchanged: true, notes: Vec::new(), found }
    }

    /// Its fillers, unless one of them has added to the rule.
    pub(super) fn fillers_if_unchanged(&self) -> Option<&[usize]> {
        self.is_unchanged.then_some(&self.found)
    }

    /// The progress, and a list that starts with the further values that were kept.
    pub(super) fn revive(&self, unifier: &mut Unifier) -> (Progress, Vec<Node>) {
        let mut roots = unifier.thaw(&self.structure).into_vec();
        let notes = self.notes.iter().map(|noted| noted.map(|at| roots[at])).collect();
        let kept = roots.split_off(self.layout.written.len() + 1);
        (
            Progress {
                rule: self.rule,
                layout: self.layout.clone(),
                roots,
                notes,
                found: self.found.clone(),
                unchanged: self.is_unchanged.then(|| self.structure.clone()),
            },
            kept,
        )
    }
}

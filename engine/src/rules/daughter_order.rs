//! In generation, the meaning decides which daughter of a rule is looked for next.

use super::Progress;
use crate::grammar::Grammar;
use crate::notation;
use crate::unification::{Cell, Node, Unifier};

/// The variables in a sign's meaning; `None` if it has no meaning so far.
fn unknowns(unifier: &Unifier, grammar: &Grammar, sign: Node) -> Option<Vec<Node>> {
    let meaning = unifier.follow(sign, grammar.semantics_path.as_ref()?)?;
    let is_unknown = |node: &Node| match unifier.cell(*node) {
        Cell::Variable(_) => true,
        Cell::Typed(ty, features) => features.len == 0 && !unifier.signature.is_leaf(ty),
        _ => false,
    };
    Some(notation::uses(unifier, &[meaning]).into_keys().filter(is_unknown).collect())
}

/// Which open daughter to generate next. `None` if there is none, or if all are postponed until a phrase
/// further up supplies their meaning, as a controller is until the controlled verb is found.
pub(crate) fn next_daughter(
    unifier: &Unifier,
    grammar: &Grammar,
    progress: &Progress,
    mother: Node,
    open: &[Node],
    postpones: bool,
) -> Option<usize> {
    let head = grammar.rules.get(progress.rule as usize).map(|rule| rule.head as u32);
    let mut candidates: Vec<usize> = (0..open.len()).collect();
    candidates.sort_by_key(|&at| Some(progress.open[at]) != head);
    let unknown: Vec<_> = open.iter().map(|&daughter| unknowns(unifier, grammar, daughter)).collect();
    let is_known =
        |at: usize| unknown[at].as_ref().is_some_and(Vec::is_empty) || progress.words(grammar, at).is_some();
    if let Some(&at) = candidates.iter().find(|&&at| is_known(at)) {
        return Some(at);
    }
    // A partly known meaning goes before a wholly unknown one, since fewer phrases fit it.
    let is_wholly_unknown = |at: usize| {
        let meaning = grammar.semantics_path.as_ref().and_then(|path| unifier.follow(open[at], path));
        meaning.is_none_or(|meaning| unknown[at].as_deref() == Some(&[meaning]))
    };
    // So does a daughter that selects another, since it says what that one must be.
    let uses = notation::uses(unifier, open);
    let is_selected = |at: usize| uses[&unifier.resolve(open[at])] > 1;
    candidates.sort_by_cached_key(|&at| (is_wholly_unknown(at), is_selected(at)));

    let above = notation::uses(unifier, &[mother]);
    let postpones = postpones
        && head.is_some()
        && unknowns(unifier, grammar, mother).is_some_and(|unknown| unknown.is_empty());
    // The don't-stutter principle needs the seeds of the head, and of all sisters of a marker.
    let has_marker = progress.found.iter().any(|found| found.is_marker());
    let is_needed = |at: usize| match progress.open[at] {
        Progress::INHERITED => false,
        daughter => has_marker || Some(daughter) == head,
    };
    let can_become_known = |at: usize| match &unknown[at] {
        Some(unknown) => unknown.iter().any(|node| above.contains_key(node)) || !unifier.goals.is_empty(),
        None => above.contains_key(&unifier.resolve(open[at])),
    };
    candidates.into_iter().find(|&at| !postpones || is_needed(at) || !can_become_known(at))
}

//! How the meaning guides a derivation.

use crate::automaton::Progress;
use crate::grammar::Grammar;
use crate::machine::Machine;
use crate::notation::{self, CONSTANT};
use crate::signature::{Feature, ValueType};
use crate::structure::{Cell, Link, Node, Span, Structure};

/// The meaning, closed so that nothing in the grammar can add to it: each variable becomes a new
/// atom, and each feature that it does not have becomes opaque.
pub(super) fn closed(grammar: &Grammar, meaning: &Structure) -> Structure {
    let signature = &*grammar.signature;
    let mut input = Structure { goals: Vec::new(), origins: Vec::new(), ..meaning.clone() };
    let mut constants =
        (0..).map(|index| signature.symbol(&format!("{CONSTANT}{}", notation::variable_name(index))));
    for at in 0..input.cells.len() {
        input.cells[at] = match input.cells[at] {
            Cell::Variable(ValueType::Any) => {
                constants.next().map_or(Cell::Nil, |name| Cell::Term(name, Span::EMPTY))
            }
            Cell::Variable(_) => Cell::Opaque(Span::EMPTY),
            Cell::Typed(ty, _) => {
                let start = input.links.len() as u32;
                let can_have = |&feature: &Feature| {
                    feature != Feature::PHON && signature.meet(ty, signature.bearers(feature)).is_some()
                };
                for feature in signature.features().filter(can_have) {
                    let node = input.get(Node(at as u32), feature).unwrap_or_else(|| {
                        input.cells.push(Cell::Opaque(Span::EMPTY));
                        Node(input.cells.len() as u32 - 1)
                    });
                    input.links.push(Link { key: feature.0, node });
                }
                Cell::Typed(ty, Span { start, len: input.links.len() as u32 - start })
            }
            other => other,
        };
    }
    input
}

/// The variables in a sign's meaning; `None` if it has no meaning so far.
fn unknowns(machine: &Machine, grammar: &Grammar, sign: Node) -> Option<Vec<Node>> {
    let meaning = machine.follow(sign, grammar.semantics_path.as_ref()?)?;
    let is_unknown = |node: &Node| match machine.cell(*node) {
        Cell::Variable(_) => true,
        Cell::Typed(ty, features) => features.len == 0 && !machine.signature.is_leaf(ty),
        _ => false,
    };
    Some(notation::uses(machine, &[meaning]).into_keys().filter(is_unknown).collect())
}

/// Which open daughter to generate next. `None` if there is none, or if all must wait for a phrase
/// further up to supply their meaning, as a controller waits for the verb that it controls.
pub(crate) fn next_daughter(
    machine: &Machine,
    grammar: &Grammar,
    progress: &Progress,
    mother: Node,
    open: &[Node],
) -> Option<usize> {
    let head = grammar.rules.get(progress.rule as usize).map(|rule| rule.head as u32);
    let mut candidates: Vec<usize> = (0..open.len()).collect();
    candidates.sort_by_key(|&at| Some(progress.open[at]) != head);
    let unknown: Vec<_> = open.iter().map(|&daughter| unknowns(machine, grammar, daughter)).collect();
    let is_known =
        |at: usize| unknown[at].as_ref().is_some_and(Vec::is_empty) || progress.words(grammar, at).is_some();
    if let Some(&at) = candidates.iter().find(|&&at| is_known(at)) {
        return Some(at);
    }
    // The more of a meaning is known, the less is generated in vain.
    let is_blank = |at: usize| {
        let meaning = grammar.semantics_path.as_ref().and_then(|path| machine.follow(open[at], path));
        meaning.is_none_or(|meaning| unknown[at].as_deref() == Some(&[meaning]))
    };
    candidates.sort_by_key(|&at| is_blank(at));

    let above = notation::uses(machine, &[mother]);
    let may_wait = head.is_some()
        && unknowns(machine, grammar, mother).is_some_and(|unknown| unknown.is_empty())
        && !progress.found.iter().any(|found| found.is_marker());
    let can_learn = |at: usize| match &unknown[at] {
        Some(unknown) => unknown.iter().any(|node| above.contains_key(node)) || !machine.goals.is_empty(),
        None => above.contains_key(&machine.resolve(open[at])),
    };
    candidates.into_iter().find(|&at| !may_wait || Some(progress.open[at]) == head || !can_learn(at))
}

//! Prepares the meaning that is to be generated.

use crate::grammar::Grammar;
use crate::notation::{self, CONSTANT};
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Link, LinkRange, Node, Structure};

/// A copy of the meaning to which unification can add nothing. Each variable becomes a new atom, and each
/// feature that the meaning lacks gets an opaque value.
pub(super) fn closed(grammar: &Grammar, meaning: &Structure) -> Structure {
    let signature = &*grammar.signature;
    let mut input = Structure { goals: Vec::new(), origins: Vec::new(), ..meaning.clone() };
    let mut constants =
        (0..).map(|index| signature.symbol(&format!("{CONSTANT}{}", notation::variable_name(index))));
    for at in 0..input.cells.len() {
        input.cells[at] = match input.cells[at] {
            Cell::Variable(ValueType::Any) => {
                constants.next().map_or(Cell::Nil, |name| Cell::Term(name, LinkRange::EMPTY))
            }
            Cell::Variable(_) => Cell::Opaque(LinkRange::EMPTY, ValueType::Any),
            Cell::Typed(ty, _) => {
                let start = input.links.len() as u32;
                let can_have = |&feature: &Feature| {
                    feature != Feature::PHON && signature.meet(ty, signature.bearers(feature)).is_some()
                };
                for feature in signature.features().filter(can_have) {
                    let node = input.get(Node(at as u32), feature).unwrap_or_else(|| {
                        input.cells.push(Cell::Opaque(LinkRange::EMPTY, ValueType::Any));
                        Node(input.cells.len() as u32 - 1)
                    });
                    input.links.push(Link { key: feature.0, node });
                }
                Cell::Typed(ty, LinkRange { start, len: input.links.len() as u32 - start })
            }
            other => other,
        };
    }
    input
}

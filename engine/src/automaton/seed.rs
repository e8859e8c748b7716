//! The signs from which derivations start.

use super::fault::Fault;
use super::stutter::Marks;
use crate::grammar::Grammar;
use crate::machine::{Machine, Outcome};
use crate::signature::{Feature, ValueType};
use crate::structure::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Seed {
    Entry(u32),
    /// A bare string of a rule.
    Bare(u32),
    /// Any sign, without words. It stands in for what a sentence lacks, and counts as a fault.
    Missing,
}

impl Seed {
    /// Every entry and every bare string.
    pub fn all(grammar: &Grammar) -> impl Iterator<Item = Seed> + use<> {
        let entries = (0..grammar.entries.len() as u32).map(Seed::Entry);
        entries.chain((0..grammar.lexicon().bare.len() as u32).map(Seed::Bare))
    }

    /// The words that it brings. Each literal is one register of the thawed sign.
    pub fn literals(self, grammar: &Grammar) -> &[Vec<String>] {
        match self {
            Seed::Entry(entry) => &grammar.entries[entry as usize].literals,
            Seed::Bare(id) => match &grammar.lexicon().bare[id as usize] {
                words if words.is_empty() => &[],
                words => std::slice::from_ref(words),
            },
            Seed::Missing => &[],
        }
    }

    pub fn marks(self, grammar: &Grammar) -> Marks {
        match self {
            Seed::Entry(entry) => {
                Marks { marker: grammar.entries[entry as usize].marker, ..Marks::default() }
            }
            Seed::Bare(id) => Marks { bare: Some(id), ..Marks::default() },
            Seed::Missing => Marks { fault: Fault::Missing, is_missing: true, ..Marks::default() },
        }
    }

    pub fn thaw(self, grammar: &Grammar, machine: &mut Machine) -> Outcome<Node> {
        if let Seed::Entry(entry) = self {
            return Ok(machine.thaw(&grammar.entries[entry as usize].structure)[0]);
        }
        let sign = machine.fresh(ValueType::Type(grammar.signature.top()));
        if self != Seed::Missing {
            let words = if self.literals(grammar).is_empty() { Node::SILENCE } else { machine.literal(sign) };
            let phon = machine.feature(sign, Feature::PHON)?;
            machine.unify(phon, words)?;
        }
        Ok(sign)
    }
}

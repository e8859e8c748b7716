//! Whether one stored structure says all that another does.

use super::{Cell, Node, Structure};
use crate::types::Signature;

/// It is kept from test to test, to save allocations.
#[derive(Default)]
pub(crate) struct SubsumptionTest {
    /// For each value of the general structure that has been visited, its partner in the specific one.
    partners: Vec<Option<Node>>,
    pairs: Vec<(Node, Node)>,
}

impl SubsumptionTest {
    /// If true, whatever unifies with the first root of `specific` also unifies with that of `general`. Both must be
    /// canonical copies. It may say no where only a goal or an opaque value stands in the way.
    pub fn holds(&mut self, signature: &Signature, general: &Structure, specific: &Structure) -> bool {
        if !general.goals.is_empty() {
            return false;
        }
        self.partners.clear();
        self.partners.resize(general.cells.len(), None);
        self.pairs.clear();
        self.pairs.push((general.root(0), specific.root(0)));
        while let Some((own, other)) = self.pairs.pop() {
            let is_within = match self.partners.get_mut(own.index()).and_then(|it| it.replace(other)) {
                Some(partner) => partner == other,
                None => self.visit(signature, (general, own), (specific, other)),
            };
            if !is_within {
                return false;
            }
        }
        true
    }

    /// Compares the top level of two values, and queues their parts.
    #[inline]
    fn visit(
        &mut self,
        signature: &Signature,
        (general, own): (&Structure, Node),
        (specific, other): (&Structure, Node),
    ) -> bool {
        match (general.cell(own), specific.cell(other)) {
            (Cell::Typed(wide, features), Cell::Typed(narrow, theirs)) => {
                let mut theirs = specific.links[theirs.range()].iter();
                signature.meet(wide, narrow) == Some(narrow)
                    && general.links[features.range()].iter().all(|link| {
                        let same = theirs.find(|it| it.key >= link.key).filter(|it| it.key == link.key);
                        same.map(|it| self.pairs.push((link.node, it.node))).is_some()
                    })
            }
            (Cell::Typed(wide, features), Cell::Term(..)) => {
                features.len == 0 && signature.admits_strings(wide)
            }
            (Cell::Term(text, parts), Cell::Term(other, theirs)) => {
                text == other && parts.len + theirs.len == 0
            }
            (Cell::String(words, units), Cell::String(other, _)) => words == other && units.len == 0,
            _ => false,
        }
    }
}

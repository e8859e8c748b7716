//! Reads and builds values in an open hierarchy, where lists and strings are typed values.
//!
//! A stored structure leaves out each feature whose value is just what the feature demands. Reading one puts it back.

use smallvec::SmallVec;

use super::{Attempt, Cell, Fail, GoalKind, Link, LinkRange, Node, Unifier};
use crate::types::{Feature, Type, ValueType};

impl<'g> Unifier<'g> {
    pub fn type_of(&self, node: Node) -> Option<Type> {
        if let Cell::Typed(ty, _) = self.cell(node) { Some(ty) } else { None }
    }

    /// The text of a string.
    pub fn text_of(&self, node: Node) -> Option<&'g str> {
        if let Cell::Term(symbol, _) = self.cell(node) {
            Some(self.signature.symbol_name(symbol))
        } else {
            None
        }
    }

    /// The value at a path, if the types on the way are known to have its features.
    pub fn appropriate(&mut self, mut node: Node, path: &[Feature]) -> Option<Node> {
        for &feature in path {
            if let Some(value) = self.get(node, feature) {
                node = value;
                continue;
            }
            let ty = self.type_of(node)?;
            if self.signature.meet(ty, self.signature.bearers(feature)) != Some(ty) {
                return None;
            }
            node = self.feature(node, feature).ok()?;
            self.unfold_constraints().ok()?;
        }
        Some(self.resolve(node))
    }

    /// The members of a list as far as they are known, and whether it ends there.
    pub fn typed_members(&mut self, mut list: Node) -> (Vec<Node>, bool) {
        let mut members = Vec::new();
        let Some(lists) = self.signature.typed_lists() else { return (members, false) };
        // With a type whose rest is of that type again, the list would never end.
        let most = self.cells.len();
        while let Some((first, rest)) =
            self.appropriate(list, &[lists.first]).zip(self.appropriate(list, &[lists.rest]))
            && members.len() < most
        {
            members.push(first);
            list = rest;
        }
        (members, self.type_of(list).is_some_and(|end| self.signature.is_subtype(end, lists.null)))
    }

    /// Makes a list begin with these members, and returns its rest.
    pub(crate) fn begin_list(&mut self, mut list: Node, members: &[Node]) -> Attempt<Node> {
        let lists = self.signature.typed_lists().ok_or(Fail)?;
        for &member in members {
            let first = self.feature(list, lists.first)?;
            self.unify(first, member)?;
            list = self.feature(list, lists.rest)?;
        }
        Ok(list)
    }

    pub(crate) fn end_list(&mut self, rest: Node) -> Attempt {
        self.narrow(rest, ValueType::Type(self.signature.typed_lists().ok_or(Fail)?.null))
    }

    pub(crate) fn new_text(&mut self, text: &str) -> Node {
        self.push(Cell::Term(self.signature.symbol(text), LinkRange::EMPTY))
    }

    pub(crate) fn unify_at(&mut self, node: Node, path: &[Feature], value: Node) -> Attempt {
        let own = self.path(node, path)?;
        self.unify(own, value)
    }

    /// Cuts features off a value.
    pub fn remove_features(&mut self, node: Node, features: &[Feature]) {
        self.retain_features(node, |feature| !features.contains(&feature));
    }

    pub(crate) fn retain_features(&mut self, node: Node, is_kept: impl Fn(Feature) -> bool) {
        let (node, Cell::Typed(ty, links @ LinkRange { len: 1.., .. })) = self.look(node) else { return };
        let links = self.links[links.range()].iter().copied();
        let kept: SmallVec<[Link; 16]> = links.filter(|link| is_kept(Feature(link.key))).collect();
        self.cells[node.index()] = Cell::Typed(ty, self.push_links(kept));
    }

    /// Says that the words of a mother are those of its daughters in a row.
    pub fn concatenate_daughters(&mut self, mother: Node, daughters: &[Node]) -> Result<(), Fail> {
        let phon = self.feature(mother, Feature::PHON)?;
        if let [only] = *daughters {
            return self.unify_at(only, &[Feature::PHON], phon);
        }
        self.push_goal(GoalKind::Concatenate, daughters.iter().copied().chain([phon]));
        self.expect_string(phon)?;
        self.settle()
    }
}

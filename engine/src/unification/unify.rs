//! Typed unification with the occurs check.

use super::{Attempt, Cell, Fail, Link, LinkRange, MAX_DEPTH, Node, Strings, Unifier};
use crate::positions::{Register, Test};
use crate::types::{Feature, Type, ValueType};

impl Unifier<'_> {
    /// Makes two values one. Goals that this wakes are run by [`Unifier::settle`].
    pub fn unify(&mut self, a: Node, b: Node) -> Result<(), Fail> {
        self.unify_unchecked(a, b)?;
        self.check_acyclic(&[a])
    }

    /// Without the occurs check. A copy fails on the cycles in what it keeps.
    pub(crate) fn unify_unchecked(&mut self, a: Node, b: Node) -> Attempt {
        self.pairs.clear();
        self.pairs.push((a, b));
        while let Some((a, b)) = self.pairs.pop() {
            let ((a, left), (b, right)) = (self.look(a), self.look(b));
            if a != b && !self.merge(a, left, b, right) {
                // Different choices of one constraint are no clash that a grammar writer could mend.
                if self.recorded(a).is_some() {
                    return Err(Fail);
                }
                if !self.clashes.contains(&(a, b)) {
                    self.clashes.push((a, b));
                }
                if self.clashes.len() > self.tolerance {
                    return Err(Fail);
                }
            }
        }
        Ok(())
    }

    /// Narrows a value to a value type.
    pub fn narrow(&mut self, node: Node, value: ValueType) -> Result<(), Fail> {
        if value == ValueType::Any {
            return Ok(());
        }
        // A value without parts can close no cycle.
        let bound = self.fresh(value);
        self.unify_unchecked(node, bound)
    }

    /// The value of a feature, which is added if need be. That narrows `node` to the feature's bearers.
    pub fn feature(&mut self, node: Node, feature: Feature) -> Result<Node, Fail> {
        if let Some(value) = self.get(node, feature) {
            return Ok(value);
        }
        let value = self.fresh(self.signature.value_type(feature));
        let features = self.push_links([Link { key: feature.0, node: value }]);
        let bearer = self.push(Cell::Typed(self.signature.bearers(feature), features));
        let ((node, left), right) = (self.look(node), self.cell(bearer));
        // The value is new, so nothing below needs unifying and no cycle can arise.
        if self.merge(node, left, bearer, right) {
            return Ok(value);
        }
        self.clashes.push((node, bearer));
        if self.clashes.len() > self.tolerance { Err(Fail) } else { Ok(value) }
    }

    /// The value at a path, which is added if need be.
    pub fn path(&mut self, node: Node, path: &[Feature]) -> Result<Node, Fail> {
        path.iter().try_fold(node, |node, &feature| self.feature(node, feature))
    }

    #[inline]
    fn forward(&mut self, from: Node, to: Node) {
        if !from.is_immediate() {
            self.cells[from.index()] = Cell::Forward(to);
        }
    }

    /// Unifies the top level of two distinct nodes, and queues their parts.
    fn merge(&mut self, a: Node, left: Cell, b: Node, right: Cell) -> bool {
        match (left, right) {
            (Cell::Typed(s, mine), Cell::Typed(t, theirs)) => {
                let Some(ty) = self.signature.meet(s, t) else {
                    // If the clash is let pass, the features must still meet, above all `phon`.
                    if self.tolerance > 0 && !a.is_immediate() {
                        self.cells[a.index()] = Cell::Typed(s, self.merge_features(mine, theirs));
                    }
                    return false;
                };
                // Keep the node that had the more specific type, so that the result has that type's origin.
                let (kept, lost) = if ty == s && !b.is_immediate() { (a, b) } else { (b, a) };
                if mine.len == 0 && theirs.len == 0 && kept.is_immediate() {
                    self.forward(lost, kept);
                    return true;
                }
                let (kept, lost) = if kept.is_immediate() { (lost, kept) } else { (kept, lost) };
                let features = self.merge_features(mine, theirs);
                self.cells[kept.index()] = Cell::Typed(ty, features);
                if self.has_constraints() {
                    let [own, other] = if kept == a { [s, t] } else { [t, s] };
                    self.unfolding.merge((kept, own), (lost, other), ty);
                }
                self.forward(lost, kept);
            }
            (_, Cell::Variable(value)) => return self.bind(b, value, a, left),
            (Cell::Variable(value), _) => return self.bind(a, value, b, right),
            (Cell::Opaque(..), other) if self.opaque_is_closed => return self.close(b, other, a),
            (other, Cell::Opaque(..)) if self.opaque_is_closed => return self.close(a, other, b),
            (Cell::Opaque(_, ValueType::Type(own)), Cell::Typed(ty, features)) => {
                return self.cover((a, own), b, ty, features);
            }
            (Cell::Typed(ty, features), Cell::Opaque(_, ValueType::Type(own))) => {
                return self.cover((b, own), a, ty, features);
            }
            (Cell::Opaque(..), _) | (_, Cell::Opaque(..)) => self.needs_meaning = true,
            (Cell::Term(f, mine), Cell::Term(g, theirs)) if f == g && mine.len == theirs.len => {
                self.forward(b, a);
                let arguments = self.links[mine.range()].iter().zip(&self.links[theirs.range()]);
                self.pairs.extend(arguments.map(|(mine, theirs)| (mine.node, theirs.node)));
            }
            (Cell::Typed(ty, _), Cell::Term(..)) if self.signature.admits_strings(ty) => self.forward(a, b),
            (Cell::Term(..), Cell::Typed(ty, _)) if self.signature.admits_strings(ty) => self.forward(b, a),
            (Cell::Nil, Cell::Nil) => self.forward(b, a),
            (Cell::Cons(first, rest), Cell::Cons(other_first, other_rest)) => {
                self.forward(b, a);
                self.pairs.extend([(rest, other_rest), (first, other_first)]);
            }
            (Cell::String(mine, _), Cell::String(theirs, _)) => return self.equate(mine, theirs),
            _ => return false,
        }
        true
    }

    /// A feature that the input to generation lacks unifies only with a value that has no features of its
    /// own.
    fn close(&mut self, node: Node, cell: Cell, opaque: Node) -> bool {
        let fits = matches!(cell, Cell::Opaque(..) | Cell::Typed(_, LinkRange { len: 0, .. }));
        if fits {
            self.forward(node, opaque);
        }
        fits
    }

    /// An opaque value of a known type takes the place of a value that adds nothing to that type.
    fn cover(&mut self, (opaque, own): (Node, Type), node: Node, ty: Type, features: LinkRange) -> bool {
        let Some(meet) = self.signature.meet(own, ty) else { return false };
        if meet == own && features.len == 0 {
            self.forward(node, opaque);
        } else {
            self.needs_meaning = true;
        }
        true
    }

    /// Equal strings are not merged, because each keeps its own units.
    fn equate(&mut self, a: Register, b: Register) -> bool {
        match self.strings {
            // Only literals are known then, and no two of them share a word.
            Strings::Held => a == b,
            Strings::Ignored => (a == Register::EMPTY) == (b == Register::EMPTY),
            Strings::Packed | Strings::Exact => {
                self.require(Test::Same(a, b));
                true
            }
        }
    }

    fn merge_features(&mut self, mine: LinkRange, theirs: LinkRange) -> LinkRange {
        if mine.len == 0 || theirs.len == 0 {
            return if mine.len == 0 { theirs } else { mine };
        }
        let (own, other) = (&self.links[mine.range()], &self.links[theirs.range()]);
        let (mut a, mut b) = (0, 0);
        // Two values of one type mostly have the same features, and then no new run of links is needed.
        while let (Some(left), Some(right)) = (own.get(a), other.get(b))
            && left.key <= right.key
        {
            if left.key == right.key && left.node != right.node {
                self.pairs.push((left.node, right.node));
            }
            a += 1;
            b += usize::from(left.key == right.key);
        }
        if b == other.len() {
            return mine;
        }
        // The new run starts as a copy of `mine`, so its first links are right already.
        let start = self.links.len();
        self.links.extend_from_within(mine.range());
        self.links.extend_from_within(theirs.range());
        let (old, new) = self.links.split_at_mut(start);
        let (own, other, mut len) = (&old[mine.range()], &old[theirs.range()], a);
        while let (Some(&left), Some(&right)) = (own.get(a), other.get(b)) {
            if left.key == right.key && left.node != right.node {
                self.pairs.push((left.node, right.node));
            }
            new[len] = if left.key <= right.key { left } else { right };
            a += usize::from(left.key <= right.key);
            b += usize::from(right.key <= left.key);
            len += 1;
        }
        let rest = if a < own.len() { &own[a..] } else { &other[b..] };
        new[len..][..rest.len()].copy_from_slice(rest);
        len += rest.len();
        self.links.truncate(start + len);
        LinkRange { start: start as u32, len: len as u32 }
    }

    fn bind(&mut self, variable: Node, value: ValueType, node: Node, cell: Cell) -> bool {
        match cell {
            _ if value == ValueType::Any => {}
            Cell::Variable(other) => match self.meet_values(value, other) {
                Some(both) if both == value && both != other => {
                    self.forward(node, variable);
                    return true;
                }
                Some(both) => self.cells[node.index()] = Cell::Variable(both),
                // Lists whose members cannot agree can still both be empty.
                None if value.member().is_some() && other.member().is_some() => {
                    self.cells[node.index()] = Cell::Nil;
                }
                None => return false,
            },
            Cell::Opaque(..) => self.needs_meaning |= self.closed_list_type(node, value) != Some(value),
            Cell::String(..) if matches!(value, ValueType::String | ValueType::Phon) => {}
            Cell::Nil | Cell::Cons(..) => {
                let Some(member) = value.member() else { return false };
                self.narrow_members(node, value, member, variable);
            }
            _ => return false,
        }
        self.forward(variable, node);
        true
    }

    fn meet_values(&self, a: ValueType, b: ValueType) -> Option<ValueType> {
        use ValueType::*;
        match (a, b) {
            _ if a == b => Some(a),
            (Any, other) | (other, Any) => Some(other),
            (Phon, String) | (String, Phon) => Some(String),
            (Phon, List | Strings) | (List | Strings, Phon) => Some(Strings),
            (List, other) | (other, List) => other.is_list().then_some(other),
            (ListOf(s), ListOf(t)) => self.signature.meet(s, t).map(ListOf),
            _ => None,
        }
    }

    fn narrow_members(&mut self, list: Node, value: ValueType, member: ValueType, cause: Node) {
        if member == ValueType::Any {
            return;
        }
        let cause = self.source_of(cause);
        let source = std::mem::replace(&mut self.source, cause);
        let mut rest = list;
        // The list may be cyclic until the occurs check has run.
        for _ in 0..self.cells.len() {
            match self.cell(rest) {
                Cell::Cons(first, next) => {
                    let fits = match (self.cell(first), member) {
                        (Cell::Typed(ty, _), ValueType::Type(bound)) => self.signature.is_subtype(ty, bound),
                        (cell, _) => member == ValueType::String && matches!(cell, Cell::String(..)),
                    };
                    if !fits {
                        let bound = self.fresh(member);
                        self.pairs.push((first, bound));
                    }
                    rest = next;
                }
                Cell::Nil => break,
                _ => {
                    let bound = self.fresh(if value == ValueType::Phon { ValueType::Strings } else { value });
                    self.pairs.push((rest, bound));
                    break;
                }
            }
        }
        self.source = source;
    }

    /// Starts a walk, in which [`Unifier::first_visit`] is true once for each node.
    pub(super) fn begin_walk(&mut self) {
        if self.visit > u32::MAX - 4 {
            self.visits.clear();
            self.visit = 0;
        }
        self.visit += 2;
        if self.visits.len() < self.cells.len() {
            self.visits.resize(self.cells.len(), 0);
        }
    }

    pub(super) fn was_visited(&self, node: Node) -> bool {
        !node.is_immediate() && self.visits[node.index()] >= self.visit
    }

    pub(super) fn first_visit(&mut self, node: Node) -> bool {
        let first = !node.is_immediate() && self.visits[node.index()] < self.visit;
        if first {
            self.visits[node.index()] = self.visit;
        }
        first
    }

    /// Any new cycle passes through what was just unified, so it is found from there.
    pub(crate) fn check_acyclic(&mut self, nodes: &[Node]) -> Attempt {
        self.begin_walk();
        nodes.iter().try_for_each(|&node| self.descend(node, 0))
    }

    /// Most values have no parts, and need no call.
    #[inline(always)]
    fn descend(&mut self, node: Node, depth: u32) -> Attempt {
        match self.look(node) {
            (node, Cell::Typed(_, links) | Cell::Term(_, links) | Cell::Opaque(links, _))
                if links.len > 0 =>
            {
                self.descend_into(node, links, None, depth)
            }
            (node, Cell::Cons(first, rest)) => {
                self.descend_into(node, LinkRange::EMPTY, Some([first, rest]), depth)
            }
            _ => Ok(()),
        }
    }

    fn descend_into(&mut self, node: Node, links: LinkRange, pair: Option<[Node; 2]>, depth: u32) -> Attempt {
        let (open, done) = (self.visit, self.visit + 1);
        match self.visits[node.index()] {
            state if state == done => return Ok(()),
            state if state == open => {
                self.clashes.push((node, node));
                return Err(Fail);
            }
            _ if depth > MAX_DEPTH => return self.overflow(),
            _ => self.visits[node.index()] = open,
        }
        for index in links.range() {
            let part = self.links[index].node;
            if !part.is_immediate() {
                self.descend(part, depth + 1)?;
            }
        }
        if let Some([first, rest]) = pair {
            self.descend(first, depth + 1)?;
            self.descend(rest, depth + 1)?;
        }
        self.visits[node.index()] = done;
        Ok(())
    }
}

//! The first pass of a copy: what is kept of each value, and how often it is used.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Copier, Cut, Keep, Mark, UNCOPIED, WHOLE};
use crate::types::Feature;
use crate::unification::{Cell, LinkRange, MAX_DEPTH, Node};

impl Copier<'_, '_> {
    pub(super) fn mark_all(&mut self, roots: &[Node], labels: &[Node]) {
        let unifier = self.unifier;
        self.scratch.marks.clear();
        self.scratch.marks.resize(
            unifier.cells.len(),
            Mark { keep: Keep::Nothing, uses: 0, is_open: false, copy: UNCOPIED },
        );
        self.scratch.labels.clear();
        self.scratch.labels.extend(labels);
        for (index, &root) in roots.iter().enumerate() {
            let levels = match self.cut {
                Cut::Restriction { roots, levels } if index < roots => levels,
                _ => WHOLE,
            };
            if self.cut == Cut::Nothing { self.mark_whole(root, 0) } else { self.mark(root, levels, 0) }
        }
        for goal in &unifier.goals[..self.goals()] {
            for (position, link) in unifier.links[goal.arguments.range()].iter().enumerate() {
                if goal.kind.is_label(position) {
                    self.scratch.labels.push(link.node);
                } else {
                    self.mark(link.node, WHOLE, 0);
                }
            }
        }
        while let Some(label) = self.scratch.labels.pop() {
            self.mark_label(label);
        }
        // A variable within a meaning must stay, since unifying it could close a cycle.
        while let Some(meaning) = self.scratch.meanings.pop() {
            for inner in self.kept_within(meaning) {
                self.scratch.marks[inner.index()].uses = u8::MAX;
            }
        }
    }

    /// As [`Copier::mark`] where nothing is cut, with a short way for typed values, which are most of a sign.
    #[inline(always)]
    fn mark_whole(&mut self, node: Node, depth: u32) {
        let (node, cell) = self.unifier.look(node);
        let Some(mark) = self.scratch.marks.get_mut(node.index()) else { return };
        let Cell::Typed(_, features) = cell else { return self.mark(node, WHOLE, depth) };
        mark.uses = mark.uses.saturating_add(1);
        self.has_cycle |= mark.is_open;
        if std::mem::replace(&mut mark.keep, Keep::Levels(WHOLE)) == Keep::Nothing && features.len > 0 {
            self.mark_features(node, features, depth);
        }
    }

    fn mark_features(&mut self, node: Node, features: LinkRange, depth: u32) {
        if depth > MAX_DEPTH {
            self.too_deep = true;
            return;
        }
        self.scratch.marks[node.index()].is_open = true;
        for link in &self.unifier.links[features.range()] {
            if !link.node.is_immediate() && !self.is_in_restrictor(link.key) {
                self.mark_whole(link.node, depth + 1);
            }
        }
        self.scratch.marks[node.index()].is_open = false;
    }

    fn mark(&mut self, node: Node, levels: u8, depth: u32) {
        let (node, cell) = self.unifier.look(node);
        if node.is_immediate() {
            return;
        }
        let mark = &mut self.scratch.marks[node.index()];
        mark.uses = mark.uses.saturating_add(1);
        if matches!(mark.keep, Keep::Levels(kept) if kept >= levels) {
            return;
        }
        mark.keep = Keep::Levels(levels);
        self.too_deep |= depth > MAX_DEPTH;
        if (levels == 0 || matches!(cell, Cell::Opaque(..)))
            && matches!(self.cut, Cut::Meaning(..) | Cut::Insides { .. })
        {
            self.scratch.meanings.push(node);
        }
        if levels == 0 || self.too_deep {
            return;
        }
        let below = if levels == WHOLE { WHOLE } else { levels - 1 };
        let unifier = self.unifier;
        match cell {
            Cell::Typed(_, features) => {
                for link in unifier.links[features.range()].iter().filter(|link| !link.node.is_immediate()) {
                    match self.cut {
                        Cut::Insides { whole: false } if self.is_in_restrictor(link.key) => {
                            self.mark(link.node, below.min(1), depth + 1)
                        }
                        _ if self.is_restricted(link.key) => {}
                        Cut::Meaning(feature, kept) if feature.0 == link.key => {
                            self.mark(link.node, below.min(kept), depth + 1);
                        }
                        Cut::Restriction { .. } if link.key == Feature::PHON.0 => {}
                        _ => self.mark(link.node, below, depth + 1),
                    }
                }
            }
            Cell::Term(_, arguments) => {
                unifier.links[arguments.range()]
                    .iter()
                    .for_each(|link| self.mark(link.node, below, depth + 1));
            }
            Cell::Cons(first, rest) => {
                self.mark(first, below, depth + 1);
                self.mark(rest, below, depth + 1);
            }
            Cell::String(_, units) if !matches!(self.cut, Cut::Restriction { .. }) => {
                self.scratch.labels.extend(unifier.links[units.range()].iter().map(|unit| unit.node));
            }
            _ => {}
        }
    }

    fn mark_label(&mut self, label: Node) {
        let Some(packing) = self.packing else { return self.mark(label, WHOLE, 0) };
        let (label, cell) = self.unifier.look(label);
        let Some(mark) = self.scratch.marks.get_mut(label.index()) else { return };
        mark.uses = mark.uses.saturating_add(1);
        if matches!(mark.keep, Keep::Nothing | Keep::Levels(0)) {
            match cell {
                Cell::Typed(_, features) if mark.keep == Keep::Nothing => {
                    mark.keep = Keep::Label;
                    let features = self.unifier.links[features.range()].iter();
                    let judged = features.filter(|link| packing.is_judged(link.key));
                    self.scratch.labels.extend(judged.map(|link| link.node));
                }
                _ => self.mark(label, WHOLE, 0),
            }
        }
    }

    /// The nodes inside a meaning that the copy keeps anyway, because something else refers to them.
    pub(super) fn kept_within(&self, meaning: Node) -> SmallVec<[Node; 8]> {
        let unifier = self.unifier;
        let (mut kept, mut open) = (SmallVec::new(), SmallVec::<[Node; 8]>::from_slice(&[meaning]));
        let mut seen = FxHashSet::default();
        while let Some(node) = open.pop() {
            let (node, cell) = unifier.look(node);
            match cell {
                _ if node.is_immediate() || (node != meaning && !seen.insert(node)) => {}
                _ if node != meaning && self.scratch.marks[node.index()].keep != Keep::Nothing => {
                    kept.push(node)
                }
                Cell::Typed(_, links) | Cell::Term(_, links) | Cell::Opaque(links, _) => {
                    open.extend(unifier.links[links.range()].iter().map(|link| link.node));
                }
                Cell::Cons(first, rest) => open.extend([first, rest]),
                _ => {}
            }
        }
        kept
    }
}

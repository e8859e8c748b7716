//! Takes a structure out of the unifier. For the chart the copy is canonical and forgets all that
//! cannot affect a later unification, so that edges which differ only in that are packed.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Attempt, Cell, Link, LinkRange, MAX_DEPTH, Node, Strings, Structure, Unifier};
use crate::positions::Register;
use crate::types::{Feature, ValueType};

/// What a copy leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Nothing,
    /// Below this feature only so many levels are kept, and the rest becomes opaque.
    Meaning(Feature, u8),
    /// The restricted features stay, and unless `whole`, all becomes opaque that is over one level below them.
    Insides {
        whole: bool,
    },
    /// Of the first roots only so many levels are kept, and the rest becomes unknown. The goals go too.
    Restriction {
        roots: usize,
        levels: u8,
    },
}

/// What a canonical copy may leave out, which depends on the grammar.
#[derive(Debug, Default)]
pub(crate) struct Packing {
    /// For each most specific type: whether it has no features and is no sign, so that sharing a value of it
    /// makes no difference.
    pub atomic: Vec<bool>,
    /// For each feature: whether some `order` or `count` looks at it.
    pub judged: Vec<bool>,
    /// The declared types of the lists in meanings. A list that is left out remembers which of them it fits.
    pub list_types: Vec<ValueType>,
    /// For each feature: whether it is left out although it can make a unification fail. It may be empty.
    pub restricted: Vec<bool>,
}

impl Packing {
    pub fn is_judged(&self, feature: u32) -> bool {
        self.judged.get(feature as usize) == Some(&true)
    }
}

const WHOLE: u8 = u8::MAX;
const UNCOPIED: Node = Node(u32::MAX - 2);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Nothing,
    /// Only what `order` and `count` look at.
    Label,
    Levels(u8),
}

#[derive(Clone, Copy)]
struct Mark {
    keep: Keep,
    uses: u8,
    /// Whether the walk is below it now.
    is_open: bool,
    copy: Node,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    marks: Vec<Mark>,
    labels: Vec<Node>,
    meanings: Vec<Node>,
    pending: Vec<Link>,
    registers: Vec<Register>,
    structure: Structure,
}

struct Copier<'a, 'g> {
    unifier: &'a Unifier<'g>,
    scratch: &'a mut Scratch,
    packing: Option<&'a Packing>,
    cut: Cut,
    too_deep: bool,
    has_cycle: bool,
    /// That of the packing, if there is one.
    restricted: &'a [bool],
}

impl Unifier<'_> {
    /// An exact copy of these values and of all waiting goals, with origins.
    pub fn freeze(&mut self, roots: &[Node]) -> Result<Structure, super::Fail> {
        self.copy(roots, &[], None, Cut::Nothing)?;
        Ok(self.frozen().clone())
    }

    /// A canonical copy that is more general: it has no goals, no `phon`, and only so many levels.
    /// There are finitely many such copies, and equal ones compare equal.
    pub fn restrict(&mut self, roots: &[Node], levels: u8) -> Result<Structure, super::Fail> {
        self.copy(roots, &[], Some(&Packing::default()), Cut::Restriction { roots: roots.len(), levels })?;
        Ok(self.frozen().clone())
    }

    /// The last copy made. It stays in the unifier's buffer, because most copies turn out to exist already
    /// and need not be cloned.
    pub(crate) fn frozen(&self) -> &Structure {
        &self.copier.structure
    }

    /// The unifier's registers for those of the last canonical copy, from its register 1 on.
    pub(crate) fn frozen_registers(&self) -> &[Register] {
        &self.copier.registers
    }

    /// `labels` become roots too, after `roots`, but keep only their identity.
    pub(crate) fn copy(
        &mut self,
        roots: &[Node],
        labels: &[Node],
        packing: Option<&Packing>,
        cut: Cut,
    ) -> Attempt {
        let mut scratch = std::mem::take(&mut self.copier);
        let restricted = packing.map_or(&[][..], |packing| &packing.restricted);
        let mut copier = Copier {
            unifier: self,
            scratch: &mut scratch,
            packing,
            cut,
            too_deep: false,
            has_cycle: false,
            restricted,
        };
        copier.mark_all(roots, labels);
        if !copier.too_deep && !copier.has_cycle {
            copier.emit_all(roots, labels);
        }
        let (too_deep, has_cycle) = (copier.too_deep, copier.has_cycle);
        self.copier = scratch;
        if too_deep {
            self.overflow()
        } else if has_cycle {
            Err(super::Fail)
        } else {
            Ok(())
        }
    }
}

impl Copier<'_, '_> {
    fn goals(&self) -> usize {
        if let Cut::Restriction { .. } = self.cut { 0 } else { self.unifier.goals.len() }
    }

    #[inline]
    fn is_in_restrictor(&self, feature: u32) -> bool {
        self.restricted.get(feature as usize) == Some(&true)
    }

    #[inline]
    fn is_restricted(&self, feature: u32) -> bool {
        !matches!(self.cut, Cut::Insides { .. }) && self.is_in_restrictor(feature)
    }

    fn mark_all(&mut self, roots: &[Node], labels: &[Node]) {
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

    fn emit_all(&mut self, roots: &[Node], labels: &[Node]) {
        let unifier = self.unifier;
        let count = roots.len() + labels.len();
        let out = &mut self.scratch.structure;
        out.cells.clear();
        out.goals.clear();
        out.origins.clear();
        out.links.clear();
        out.links.resize(count, Link::to(Node::NIL));
        out.roots = count as u32;
        self.scratch.registers.clear();
        for (index, &root) in roots.iter().chain(labels).enumerate() {
            self.scratch.structure.links[index].node = self.emit(root, 0);
        }
        for goal in &unifier.goals[..self.goals()] {
            let arguments = self.emit_units(goal.arguments, 0);
            self.scratch.structure.goals.push((goal.kind, arguments));
        }
        while let Some(meaning) = self.scratch.meanings.pop() {
            let copy = self.scratch.marks[meaning.index()].copy;
            self.scratch.structure.cells[copy.index()] = self.emit_opaque(meaning);
        }
        let out = &mut self.scratch.structure;
        if self.packing.is_some() {
            out.registers = self.scratch.registers.len() as u32;
        } else {
            out.registers = unifier.definitions.len() as u32 - 1;
            out.origins.extend(unifier.goals.iter().map(|goal| goal.source.origin));
        }
    }

    fn register(&mut self, register: Register) -> Register {
        if register == Register::EMPTY || self.packing.is_none() {
            return register;
        }
        let registers = &mut self.scratch.registers;
        // Without positions, all that matters of a string is whether it has words.
        let ignored = self.unifier.strings == Strings::Ignored;
        let index = registers.iter().position(|&known| ignored || known == register).unwrap_or_else(|| {
            registers.push(register);
            registers.len() - 1
        });
        Register(index as u32 + 1)
    }

    /// Copies arguments or units. An argument's key is the empty register.
    fn emit_units(&mut self, units: LinkRange, depth: u32) -> LinkRange {
        let start = self.scratch.pending.len();
        for link in &self.unifier.links[units.range()] {
            let link =
                Link { key: self.register(Register(link.key)).0, node: self.emit(link.node, depth + 1) };
            self.scratch.pending.push(link);
        }
        self.flush(start)
    }

    fn flush(&mut self, start: usize) -> LinkRange {
        let Scratch { pending, structure, .. } = &mut *self.scratch;
        let span = LinkRange { start: structure.links.len() as u32, len: (pending.len() - start) as u32 };
        pending[start..].iter().for_each(|&link| structure.links.push(link));
        pending.truncate(start);
        if span.len == 0 { LinkRange::EMPTY } else { span }
    }

    fn emit_features(&mut self, features: LinkRange, keep: Keep, depth: u32) -> LinkRange {
        let (start, unifier) = (self.scratch.pending.len(), self.unifier);
        let (is_open, restricts) = (unifier.signature.is_open(), matches!(self.cut, Cut::Restriction { .. }));
        for link in &unifier.links[features.range()] {
            let is_dropped = self.is_restricted(link.key)
                || (keep == Keep::Label && self.packing.is_some_and(|packing| !packing.is_judged(link.key)))
                || (restricts && link.key == Feature::PHON.0);
            if is_dropped {
                continue;
            }
            let (value, cell) = unifier.look(link.node);
            let node = match self.scratch.marks.get(value.index()) {
                None => value,
                Some(mark) if mark.copy != UNCOPIED => mark.copy,
                Some(&mark) => {
                    let is_alone = mark.uses <= 1 && !Feature(link.key).is_record();
                    let declared = is_alone.then(|| unifier.signature.value_type(Feature(link.key)));
                    let says_nothing = declared.is_some_and(|declared| match cell {
                        Cell::Variable(own) => own == declared,
                        Cell::Typed(ty, LinkRange { len: 0, .. }) => ValueType::Type(ty) == declared,
                        _ => restricts && mark.keep == Keep::Levels(0),
                    });
                    if says_nothing && self.packing.is_some() {
                        continue;
                    }
                    let copy = self.emit_new(value, cell, mark.keep, depth + 1);
                    if is_open && declared.is_some_and(|declared| self.take_back(copy, declared)) {
                        continue;
                    }
                    copy
                }
            };
            self.scratch.pending.push(Link { key: link.key, node });
        }
        self.flush(start)
    }

    /// Removes the copy of a feature's value if, with its own features left out, it says no more than the feature's
    /// declaration. The constraints of an open hierarchy fill in every feature, and most stay like that.
    #[inline]
    fn take_back(&mut self, copy: Node, declared: ValueType) -> bool {
        let structure = &mut self.scratch.structure;
        let is_plain = copy.index() + 1 == structure.cells.len()
            && matches!(structure.cells[copy.index()], Cell::Typed(ty, LinkRange { len: 0, .. })
                if declared == ValueType::Type(ty));
        if is_plain {
            structure.cells.pop();
            structure.origins.truncate(structure.cells.len());
        }
        is_plain
    }

    /// The nodes inside a meaning that the copy keeps anyway, because something else refers to them.
    fn kept_within(&self, meaning: Node) -> SmallVec<[Node; 8]> {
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

    /// Opaque values are copied last, so that the order of what is inside them makes no difference to the copy.
    fn postpone(&mut self, meaning: Node) -> Cell {
        self.scratch.meanings.push(meaning);
        Cell::Nil
    }

    fn emit_opaque(&mut self, meaning: Node) -> Cell {
        let start = self.scratch.pending.len();
        for inner in self.kept_within(meaning) {
            let inner = self.emit(inner, 0);
            if !inner.is_immediate() {
                self.scratch.pending.push(Link::to(inner));
            }
        }
        self.scratch.pending[start..].sort_unstable_by_key(|link| link.node);
        if let Some(string) = self.unifier.signature.string_type() {
            let ty = match self.unifier.cell(meaning) {
                Cell::Typed(ty, _) | Cell::Opaque(_, ValueType::Type(ty)) => ty,
                _ => string,
            };
            return Cell::Opaque(self.flush(start), ValueType::Type(ty));
        }
        let list_type = |wanted: ValueType| self.unifier.closed_list_type(meaning, wanted);
        let declared = self.packing.iter().flat_map(|packing| &packing.list_types);
        let known =
            declared.copied().find(|&ty| list_type(ty) == Some(ty)).or_else(|| list_type(ValueType::List));
        Cell::Opaque(self.flush(start), known.unwrap_or(ValueType::Any))
    }

    fn emit(&mut self, node: Node, depth: u32) -> Node {
        let (node, cell) = self.unifier.look(node);
        let Some(&mark) = self.scratch.marks.get(node.index()) else { return node };
        if mark.copy != UNCOPIED {
            return mark.copy;
        }
        self.emit_new(node, cell, mark.keep, depth)
    }

    /// The commonest cases come first, and need no call.
    #[inline(always)]
    fn emit_new(&mut self, node: Node, cell: Cell, keep: Keep, depth: u32) -> Node {
        let (Cell::Typed(ty, features), Some(packing), Keep::Levels(1..), ..=MAX_DEPTH) =
            (cell, self.packing, keep, depth)
        else {
            return self.emit_any(node, cell, keep, depth);
        };
        if features.len == 0 && packing.atomic.get(ty.0 as usize) == Some(&true) {
            return Node::atomic(ty);
        }
        let copy = Node(self.scratch.structure.cells.len() as u32);
        self.scratch.structure.cells.push(Cell::Typed(ty, LinkRange::EMPTY));
        self.scratch.marks[node.index()].copy = copy;
        if features.len > 0 {
            self.scratch.structure.cells[copy.index()] =
                Cell::Typed(ty, self.emit_features(features, keep, depth));
        }
        copy
    }

    fn emit_any(&mut self, node: Node, cell: Cell, keep: Keep, depth: u32) -> Node {
        if let Some(packing) = self.packing {
            match cell {
                Cell::Nil => return Node::NIL,
                Cell::String(Register::EMPTY, _) => return Node::SILENCE,
                Cell::Typed(ty, LinkRange { len: 0, .. })
                    if packing.atomic.get(ty.0 as usize) == Some(&true) =>
                {
                    return Node::atomic(ty);
                }
                _ => {}
            }
        }
        self.too_deep |= depth > MAX_DEPTH;
        if self.too_deep {
            return Node::NIL;
        }
        let out = &mut self.scratch.structure;
        let copy = Node(out.cells.len() as u32);
        out.cells.push(Cell::Nil);
        if self.packing.is_none() {
            out.origins.push(self.unifier.origin(node));
        }
        self.scratch.marks[node.index()].copy = copy;
        let restricting = matches!(self.cut, Cut::Restriction { .. });
        self.scratch.structure.cells[copy.index()] = match cell {
            Cell::Variable(_) | Cell::Nil | Cell::Forward(_) => cell,
            Cell::Typed(ty, LinkRange { len: 0, .. }) => Cell::Typed(ty, LinkRange::EMPTY),
            Cell::String(..) if restricting => Cell::Variable(ValueType::String),
            _ if restricting && keep == Keep::Levels(0) => Cell::Variable(ValueType::Any),
            Cell::Opaque(..) => self.postpone(node),
            _ if keep == Keep::Levels(0) => self.postpone(node),
            Cell::Typed(ty, features) => Cell::Typed(ty, self.emit_features(features, keep, depth)),
            Cell::Term(functor, arguments) => Cell::Term(functor, self.emit_units(arguments, depth)),
            Cell::Cons(first, rest) => Cell::Cons(self.emit(first, depth + 1), self.emit(rest, depth + 1)),
            Cell::String(words, units) => Cell::String(self.register(words), self.emit_units(units, depth)),
        };
        copy
    }
}

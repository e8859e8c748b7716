//! The second pass of a copy, which writes the values that the first has marked.

use super::{Copier, Cut, Keep, Scratch, UNCOPIED};
use crate::positions::Register;
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Link, LinkRange, MAX_DEPTH, Node, Strings};

impl Copier<'_, '_> {
    pub(super) fn emit_all(&mut self, roots: &[Node], labels: &[Node]) {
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

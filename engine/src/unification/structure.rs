//! Feature structures with their waiting goals, as flat arrays that can be copied, hashed and compared.

use std::ops::Range;

use crate::positions::Register;
use crate::types::{Symbol, Type, ValueType};

/// Stands for a place in the grammar's text. The engine only hands it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin(pub u64);

impl Origin {
    /// The origin of a value that is not written in any file.
    pub const NONE: Origin = Origin(u64::MAX);
}

/// A value in a [`crate::Unifier`]. Values whose identity cannot matter, such as `<>`, are encoded in the id
/// and need no cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(crate) u32);

impl Node {
    const IMMEDIATE: u32 = 1 << 31;
    pub(crate) const NIL: Node = Node(u32::MAX);
    pub(crate) const SILENCE: Node = Node(u32::MAX - 1);

    pub(crate) fn atomic(leaf: Type) -> Node {
        Node(Node::IMMEDIATE | leaf.0)
    }

    #[inline]
    pub(crate) fn atomic_type(self) -> Option<Type> {
        (Node::IMMEDIATE..Node::SILENCE.0).contains(&self.0).then_some(Type(self.0 & !Node::IMMEDIATE))
    }

    #[inline]
    pub(crate) fn is_immediate(self) -> bool {
        self.0 & Node::IMMEDIATE != 0
    }

    #[inline]
    pub(crate) fn immediate(self) -> Cell {
        match self {
            Node::NIL => Cell::Nil,
            Node::SILENCE => Cell::String(Register::EMPTY, LinkRange::EMPTY),
            _ => Cell::Typed(Type(self.0 & !Node::IMMEDIATE), LinkRange::EMPTY),
        }
    }

    #[inline]
    pub(crate) fn shifted(self, by: u32) -> Node {
        // Without a branch, many are shifted at once.
        Node(self.0 + (by & !((self.0 as i32 >> 31) as u32)))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A run of [`Link`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LinkRange {
    pub start: u32,
    pub len: u32,
}

impl LinkRange {
    pub const EMPTY: LinkRange = LinkRange { start: 0, len: 0 };

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    #[inline]
    pub fn shifted(self, by: u32) -> LinkRange {
        LinkRange { start: self.start + by, len: self.len }
    }
}

/// A feature with its value, a unit's register with its label, or just an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub key: u32,
    pub node: Node,
}

impl Link {
    pub fn to(node: Node) -> Link {
        Link { key: 0, node }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    /// Was unified with another node, which now stands for both.
    Forward(Node),
    /// Never of `ValueType::Type`: that is a `Typed` without features.
    Variable(ValueType),
    /// Its features are sorted.
    Typed(Type, LinkRange),
    Term(Symbol, LinkRange),
    Nil,
    Cons(Node, Node),
    /// Its words and its units.
    String(Register, LinkRange),
    /// A meaning that was left out so that edges pack. It lists the nodes within it that are
    /// still in use, which is all that the occurs check needs. Its value type is `Any`, unless it is known
    /// to be a closed list of that type. In an open hierarchy it is the type of the value.
    Opaque(LinkRange, ValueType),
}

/// What a goal asks. An operator's result is its last argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GoalKind {
    /// `A ++ B ++ …`, while nothing shows whether it joins lists or strings.
    Join,
    /// `A ++ B` on lists.
    Append,
    /// A call of the relation with this index.
    Call(u32),
    /// `F(A, B)`, until `F` or the result is known. Its arguments are `F`, `A`, `B` and the result.
    Apply,
    /// The constraint with this index may come to hold of the one argument.
    Constrain(u32),
    /// `A ~ ...List` or `A ++ ...List`, until the list is closed. Its arguments are `A`, the list and the result.
    Repeat {
        shuffles: bool,
        /// The list is written `{...List}`.
        compacts: bool,
    },
    /// The result is the `phon` of a mother that has this list of daughters and says nothing of its `phon`.
    DefaultPhon,
    /// The result lists the strings of the first argument's members.
    Spell,
    /// `A ++ B ++ …` on strings and signs.
    Concatenate,
    /// `A ~ B`; with one operand, just its words.
    Shuffle,
    /// `A \ B`.
    Without,
    /// `{S}`. Its arguments are the sign twice, for the words and for the label.
    Compact,
    /// `A < B`.
    Precede,
    Contiguous,
    Count {
        pattern: u32,
        wanted: u32,
    },
    /// Two shuffled units. Their positions must say whether the first precedes the second.
    OrderUnits,
    /// No order rule may put the first label before the second.
    NotOrdered,
    /// The units of a `count`. Their positions must say which of them have words.
    CountUnits {
        pattern: u32,
        wanted: u32,
    },
    /// So many of these labels must fit.
    CountLabels {
        pattern: u32,
        wanted: u32,
    },
    /// In generation, marks the meaning of a phrase that was approximated. It never runs.
    Approximate,
}

impl GoalKind {
    pub fn has_result(self) -> bool {
        use GoalKind::*;
        matches!(self, Join | Append | Apply | Spell | Concatenate | Shuffle | Without | Compact)
            || matches!(self, Repeat { .. } | DefaultPhon)
    }

    /// Whether it waits for words.
    pub fn is_on_strings(self) -> bool {
        use GoalKind::*;
        matches!(self, Concatenate | Shuffle | Without | Compact | Precede | Contiguous | Count { .. })
    }

    /// Whether a goal of this kind can take over the operands of another that feeds it.
    pub(crate) fn is_associative(self) -> bool {
        matches!(self, GoalKind::Concatenate | GoalKind::Shuffle)
    }

    /// Whether all its arguments are units.
    pub(crate) fn is_on_labels(self) -> bool {
        matches!(
            self,
            GoalKind::OrderUnits
                | GoalKind::NotOrdered
                | GoalKind::CountUnits { .. }
                | GoalKind::CountLabels { .. }
        )
    }

    pub(crate) fn is_label(self, argument: usize) -> bool {
        self.is_on_labels() || (self == GoalKind::Compact && argument == 1)
    }
}

/// Some values with their parts and waiting goals, copied out of a [`crate::Unifier`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Structure {
    pub(crate) cells: Vec<Cell>,
    /// The first `roots` of them are the roots.
    pub(crate) links: Vec<Link>,
    pub(crate) goals: Vec<(GoalKind, LinkRange)>,
    pub(crate) roots: u32,
    /// It uses the registers from 1 up to this one.
    pub(crate) registers: u32,
    /// One for each cell and then for each goal, or none at all.
    pub(crate) origins: Vec<Origin>,
}

impl Structure {
    /// Hashes whole words at a time, with multiplications that do not wait for each other. The derived hash does neither.
    pub(crate) fn digest(&self) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let add = |sum: u64, word: u64| sum.rotate_left(23).wrapping_add(word.wrapping_mul(ODD));
        let of_link = |link: &Link| u64::from(link.node.0) << 32 | u64::from(link.key);
        let of_cell = |cell: &Cell| match cell {
            Cell::Typed(ty, _) => ty.0.into(),
            other => crate::support::pool::hash(other),
        };
        self.links.iter().map(of_link).chain(self.cells.iter().map(of_cell)).fold(0, add)
    }

    /// The number of nodes, links and goals.
    pub fn size(&self) -> usize {
        self.cells.len() + self.links.len() + self.goals.len()
    }

    /// The type of each of its typed values.
    pub fn types(&self) -> impl Iterator<Item = Type> {
        self.cells.iter().filter_map(|cell| if let Cell::Typed(ty, _) = *cell { Some(ty) } else { None })
    }

    /// The same with one type for all and without origins. Structures that differ only in those have one shape.
    pub fn shape(&self) -> Structure {
        let untyped =
            |&cell: &Cell| if let Cell::Typed(_, links) = cell { Cell::Typed(Type(0), links) } else { cell };
        let (cells, links, goals) =
            (self.cells.iter().map(untyped).collect(), self.links.clone(), self.goals.clone());
        Structure { cells, links, goals, origins: Vec::new(), ..*self }
    }

    /// The type of a root that has one.
    pub fn root_type(&self, index: usize) -> Option<Type> {
        if let Cell::Typed(ty, _) = self.cell(self.root(index)) { Some(ty) } else { None }
    }

    /// Whether it has an atom or another term, or waits to make one.
    pub fn has_terms(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell, Cell::Term(..)))
            || self.goals.iter().any(|(kind, _)| *kind == GoalKind::Apply)
    }

    /// Where its values and goals were written, if that is kept.
    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// Whether this string or atom occurs anywhere in it.
    pub(crate) fn has_text(&self, text: Symbol) -> bool {
        self.cells.iter().any(|cell| matches!(*cell, Cell::Term(own, _) if own == text))
    }

    pub(crate) fn root(&self, index: usize) -> Node {
        self.links[index].node
    }

    #[inline]
    pub(crate) fn cell(&self, node: Node) -> Cell {
        if node.is_immediate() { node.immediate() } else { self.cells[node.index()] }
    }

    pub(crate) fn get(&self, node: Node, feature: crate::types::Feature) -> Option<Node> {
        let Cell::Typed(_, features) = self.cell(node) else { return None };
        self.links[features.range()].iter().find(|link| link.key == feature.0).map(|link| link.node)
    }

    pub(crate) fn follow(&self, node: Node, path: &[crate::types::Feature]) -> Option<Node> {
        path.iter().try_fold(node, |node, &feature| self.get(node, feature))
    }

    /// The members of a list, as far as they are known.
    pub(crate) fn members(&self, mut list: Node) -> impl Iterator<Item = Node> {
        std::iter::from_fn(move || {
            let Cell::Cons(first, rest) = self.cell(list) else { return None };
            list = rest;
            Some(first)
        })
    }
}

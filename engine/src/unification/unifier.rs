//! The workspace in which structures are unified and goals are run. Compiling, checking, parsing
//! and generating all use this one unifier.
//!
//! Unification is destructive and nothing is undone. To see every solution, run the same steps again:
//!
//! ```text
//! unifier.begin();
//! loop {
//!     thaw, unify, settle; use the result if all went well
//!     if !unifier.retry() { break }
//! }
//! ```

use smallvec::SmallVec;

use super::constraints::Unfolding;
use super::copy::Scratch;
use super::{Cell, GoalKind, Link, LinkRange, Node, Order, Origin, Relation, Structure};
use super::{Constraint, Expansions};
use crate::positions::{Definition, Register, Test};
use crate::support::Choices;
use crate::types::{Feature, Signature, Symbol, Type, ValueType};

/// No structure is nested deeper, so that walking one cannot overflow the stack.
pub(crate) const MAX_DEPTH: u32 = 2500;

/// The attempt has failed. [`Unifier::has_overflowed`] tells a limit from a true failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fail;

pub(crate) type Attempt<T = ()> = Result<T, Fail>;

/// Where a value or a goal was written, and which node of the derivation brought it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Provenance {
    pub origin: Origin,
    pub owner: u32,
}

impl Provenance {
    pub const NONE: Provenance = Provenance { origin: Origin::NONE, owner: u32::MAX };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub kind: GoalKind,
    pub arguments: LinkRange,
    pub source: Provenance,
}

/// How goals on strings are treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strings {
    /// They keep waiting, as in a compiled declaration.
    Held,
    /// They are dropped, as in the generator's chart.
    Ignored,
    /// They become tests on registers, and units that no rule can tell apart are merged.
    Packed,
    /// They become tests on registers, and every unit is kept.
    Exact,
}

/// A value, one level deep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum View {
    Variable(ValueType),
    Typed(Type, Vec<(Feature, Node)>),
    Term(Symbol, Vec<Node>),
    Nil,
    Cons(Node, Node),
    /// `""`, or the `self` of a silent entry.
    Silence,
    /// The words of a literal. The literals of all thawed structures are numbered in turn, from 0.
    Literal(usize),
}

/// A goal that is still waiting.
#[derive(Clone, Debug)]
pub struct Waiting {
    pub kind: GoalKind,
    pub arguments: Vec<Node>,
    pub origin: Origin,
}

#[derive(Clone)]
pub struct Unifier<'g> {
    pub(crate) signature: &'g Signature,
    pub(super) relations: &'g [Relation],
    pub(crate) constraints: &'g [Constraint],
    pub(super) expansions: Option<&'g Expansions>,
    pub(super) unfolding: Unfolding,
    pub(crate) orders: &'g [Order],
    pub(crate) strings: Strings,
    /// Whether units matter: to an order rule, to a count, or to a picture.
    pub(crate) has_units: bool,
    pub(crate) cells: Vec<Cell>,
    pub(crate) links: Vec<Link>,
    pub(crate) goals: Vec<Goal>,
    /// Parallel to `cells` while tracing.
    pub(super) sources: Vec<Provenance>,
    pub(super) tracing: bool,
    /// The provenance of the values and goals that are made from now on.
    pub(crate) source: Provenance,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) tests: Vec<(Test, Provenance)>,
    pub(crate) choices: Choices,
    /// The pairs that did not unify. All but the last of a failed attempt were tolerated.
    pub(crate) clashes: Vec<(Node, Node)>,
    /// How many clashes to pass over, when looking for what stops a parse.
    pub(crate) tolerance: usize,
    /// The outcome depends on a meaning that was left out.
    pub(crate) needs_meaning: bool,
    /// In generation, an opaque value stands for a feature that the input lacks, and not for a meaning that
    /// was left out.
    pub(crate) opaque_is_closed: bool,
    pub(super) overflowed: bool,
    pub(super) steps: u32,
    /// Roughly how many patterns were tested while labels were narrowed. The caller charges it to the budget.
    pub(crate) work: usize,
    pub(super) pairs: Vec<(Node, Node)>,
    pub(super) visits: Vec<u32>,
    pub(super) visit: u32,
    pub(super) copier: Scratch,
}

impl<'g> Unifier<'g> {
    /// A unifier that keeps origins, and lets goals on strings wait.
    pub fn new(signature: &'g Signature, relations: &'g [Relation]) -> Self {
        Unifier {
            signature,
            relations,
            constraints: &[],
            expansions: None,
            unfolding: Unfolding::default(),
            orders: &[],
            strings: Strings::Held,
            has_units: true,
            cells: Vec::new(),
            links: Vec::new(),
            goals: Vec::new(),
            sources: Vec::new(),
            tracing: true,
            source: Provenance::NONE,
            definitions: vec![Definition::Input],
            tests: Vec::new(),
            choices: Choices::default(),
            clashes: Vec::new(),
            tolerance: 0,
            needs_meaning: false,
            opaque_is_closed: false,
            overflowed: false,
            steps: 0,
            work: 0,
            pairs: Vec::new(),
            visits: Vec::new(),
            visit: 0,
            copier: Scratch::default(),
        }
    }

    /// Lets these constraints hold of every value that is made or narrowed from now on. A structure that is
    /// thawed is taken to satisfy them already.
    pub fn with_constraints(self, constraints: &'g [Constraint]) -> Self {
        Unifier { constraints, ..self }
    }

    /// A unifier for parsing or generation, which treats goals on strings as `strings` says.
    pub(crate) fn running(self, orders: &'g [Order], strings: Strings) -> Self {
        let judged = !orders.is_empty() || self.signature.all_counted().next().is_some();
        Unifier {
            orders,
            strings,
            has_units: strings == Strings::Exact || (strings == Strings::Packed && judged),
            tracing: strings == Strings::Exact,
            ..self
        }
    }

    pub fn signature(&self) -> &'g Signature {
        self.signature
    }

    /// Makes room for a problem of about so many values.
    pub(crate) fn reserve(&mut self, values: usize) {
        self.cells.reserve(values);
        self.links.reserve(values);
        self.sources.reserve(values);
        self.copier.reserve(values);
    }

    /// Whether some solution of `attempt` exists. The unifier itself is left as it is.
    pub(crate) fn allows(&mut self, mut attempt: impl FnMut(&mut Self) -> Attempt) -> Attempt<bool> {
        let mut choices = Choices::default();
        loop {
            let mut trial = Unifier { choices, ..self.clone() };
            if attempt(&mut trial).is_ok() {
                return Ok(true);
            }
            self.count_call()?;
            if trial.overflowed {
                return self.overflow();
            }
            choices = trial.choices;
            if !choices.advance() {
                return Ok(false);
            }
        }
    }

    /// Empties the unifier for a new problem.
    pub fn begin(&mut self) {
        self.choices.clear();
        self.overflowed = false;
        self.clear();
    }

    /// Empties the unifier so that the same steps find the next solution; false if there is none.
    pub fn retry(&mut self) -> bool {
        self.clear();
        self.choices.advance()
    }

    fn clear(&mut self) {
        self.cells.clear();
        self.links.clear();
        self.goals.clear();
        self.sources.clear();
        self.definitions.truncate(1);
        self.tests.clear();
        self.clashes.clear();
        self.unfolding.clear();
        self.source = Provenance::NONE;
        self.needs_meaning = false;
        self.steps = 0;
    }

    /// Whether, since [`Unifier::begin`], an attempt was given up as too deep or too long.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed
    }

    pub(super) fn overflow<T>(&mut self) -> Attempt<T> {
        self.overflowed = true;
        Err(Fail)
    }

    /// Copies a structure in, with its goals, and returns its roots.
    pub fn thaw(&mut self, structure: &Structure) -> SmallVec<[Node; 8]> {
        let (nodes, links) = (self.cells.len() as u32, self.links.len() as u32);
        let first_register = self.definitions.len() as u32 - 1;
        let shift = |register: u32| if register == 0 { 0 } else { register + first_register };
        self.definitions.extend((0..structure.registers).map(|_| Definition::Input));
        self.links.extend(
            structure.links.iter().map(|link| Link { key: link.key, node: link.node.shifted(nodes) }),
        );
        let all_links = &mut self.links;
        let mut shift_units = |units: LinkRange| {
            all_links[units.range()].iter_mut().for_each(|unit| unit.key = shift(unit.key));
            units
        };
        let has_units = self.has_units;
        // A stored structure is seldom in the processor's cache, and a plain copy fetches it fastest.
        self.cells.extend_from_slice(&structure.cells);
        for cell in &mut self.cells[nodes as usize..] {
            if let Cell::Typed(_, features) = cell {
                features.start += links;
                continue;
            }
            match cell {
                Cell::Term(_, parts) | Cell::Opaque(parts, _) => parts.start += links,
                Cell::Cons(first, rest) => (*first, *rest) = (first.shifted(nodes), rest.shifted(nodes)),
                Cell::String(words, units) => {
                    words.0 = shift(words.0);
                    *units = if has_units { shift_units(units.shifted(links)) } else { LinkRange::EMPTY };
                }
                _ => {}
            }
        }
        let owner = self.source.owner;
        let source = |index: usize| Provenance {
            origin: structure.origins.get(index).copied().unwrap_or(Origin::NONE),
            owner,
        };
        for (index, &(kind, arguments)) in structure.goals.iter().enumerate() {
            let arguments = shift_units(arguments.shifted(links));
            self.goals.push(Goal { kind, arguments, source: source(structure.cells.len() + index) });
        }
        if self.tracing {
            self.sources.extend((0..structure.cells.len()).map(source));
        }
        self.links[links as usize..][..structure.roots as usize].iter().map(|link| link.node).collect()
    }

    #[inline]
    pub(crate) fn push(&mut self, cell: Cell) -> Node {
        self.cells.push(cell);
        if self.tracing {
            self.sources.push(self.source);
        }
        let node = Node(self.cells.len() as u32 - 1);
        if self.has_constraints() && matches!(cell, Cell::Typed(..)) {
            self.unfolding.add_new(node);
        }
        node
    }

    pub(crate) fn push_links(&mut self, links: impl IntoIterator<Item = Link>) -> LinkRange {
        let start = self.links.len() as u32;
        self.links.extend(links);
        LinkRange { start, len: self.links.len() as u32 - start }
    }

    pub(crate) fn push_goal(&mut self, kind: GoalKind, arguments: impl IntoIterator<Item = Node>) {
        let arguments = self.push_links(arguments.into_iter().map(Link::to));
        self.goals.push(Goal { kind, arguments, source: self.source });
    }

    /// A new value about which only this is known.
    pub fn fresh(&mut self, value: ValueType) -> Node {
        self.push(match value {
            ValueType::Type(ty) => Cell::Typed(ty, LinkRange::EMPTY),
            other => Cell::Variable(other),
        })
    }

    /// The node that stands for this one now. Two values are shared if they resolve alike.
    #[inline]
    pub fn resolve(&self, node: Node) -> Node {
        self.look(node).0
    }

    #[inline]
    pub(crate) fn look(&self, mut node: Node) -> (Node, Cell) {
        loop {
            if node.is_immediate() {
                return (node, node.immediate());
            }
            match self.cells[node.index()] {
                Cell::Forward(next) => node = next,
                cell => return (node, cell),
            }
        }
    }

    #[inline]
    pub(crate) fn cell(&self, node: Node) -> Cell {
        self.look(node).1
    }

    pub(crate) fn nodes(&self, span: LinkRange) -> SmallVec<[Node; 8]> {
        self.links[span.range()].iter().map(|link| self.resolve(link.node)).collect()
    }

    /// The nodes in a view are resolved.
    pub fn view(&self, node: Node) -> View {
        match self.cell(node) {
            Cell::Variable(value) => View::Variable(value),
            Cell::Forward(_) | Cell::Opaque(..) => View::Variable(ValueType::Any),
            Cell::Typed(ty, features) => {
                let features =
                    self.links[features.range()].iter().filter(|link| !Feature(link.key).is_record());
                View::Typed(ty, features.map(|link| (Feature(link.key), self.resolve(link.node))).collect())
            }
            Cell::Term(functor, arguments) => View::Term(functor, self.nodes(arguments).into_vec()),
            Cell::Nil => View::Nil,
            Cell::Cons(first, rest) => View::Cons(self.resolve(first), self.resolve(rest)),
            Cell::String(Register::EMPTY, _) => View::Silence,
            Cell::String(words, _) => View::Literal(words.0 as usize - 1),
        }
    }

    /// Hands on the nodes of a value's view, without making that.
    pub fn for_each_part(&self, node: Node, mut each: impl FnMut(Node)) {
        match self.cell(node) {
            Cell::Typed(_, links) | Cell::Term(_, links) => {
                let parts = self.links[links.range()].iter().filter(|link| !Feature(link.key).is_record());
                parts.for_each(|link| each(self.resolve(link.node)));
            }
            Cell::Cons(first, rest) => [first, rest].into_iter().for_each(|part| each(self.resolve(part))),
            _ => {}
        }
    }

    /// The goals that wait, with resolved arguments. Constraints whose condition is still open are not listed.
    pub fn waiting(&self) -> Vec<Waiting> {
        self.waiting_of(|kind| !matches!(kind, GoalKind::Constrain(_)))
    }

    /// The same for some kinds of goal.
    pub fn waiting_of(&self, is_wanted: impl Fn(GoalKind) -> bool) -> Vec<Waiting> {
        let waiting = |goal: &Goal| Waiting {
            kind: goal.kind,
            arguments: self.nodes(self.written_arguments(goal)).into_vec(),
            origin: goal.source.origin,
        };
        self.goals.iter().filter(|goal| is_wanted(goal.kind)).map(waiting).collect()
    }

    pub(crate) fn source_of(&self, node: Node) -> Provenance {
        self.sources.get(self.resolve(node).index()).copied().unwrap_or(Provenance::NONE)
    }

    /// Where the most specific part of a value was written.
    pub fn origin(&self, node: Node) -> Origin {
        self.source_of(node).origin
    }

    /// The resolved value of a feature, if it has been mentioned.
    #[inline]
    pub fn get(&self, node: Node, feature: Feature) -> Option<Node> {
        let Cell::Typed(_, features) = self.cell(node) else { return None };
        self.links[features.range()]
            .iter()
            .find(|link| link.key == feature.0)
            .map(|link| self.resolve(link.node))
    }

    /// The resolved value at a path, if it has been mentioned.
    pub fn follow(&self, node: Node, path: &[Feature]) -> Option<Node> {
        path.iter().try_fold(self.resolve(node), |node, &feature| self.get(node, feature))
    }

    /// The resolved members of a list, and what ends it: `Nil` if it is closed.
    pub fn members(&self, list: Node) -> (SmallVec<[Node; 8]>, Node) {
        let mut members = SmallVec::new();
        let mut rest = self.resolve(list);
        while let Cell::Cons(first, next) = self.cell(rest) {
            members.push(self.resolve(first));
            rest = self.resolve(next);
        }
        (members, rest)
    }
}

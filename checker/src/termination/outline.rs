//! Draws the shape of values in a machine. A shape is more general than its values, and there are finitely many.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, Node, ValueType, View};

use super::context::{future_members, reachable};
use super::knowledge::Knowledge;
use super::shape::{Cell, Note, Shape};

/// A shape keeps so many waiting goals.
const MAX_GOALS: usize = 2;

/// How much of a category a shape keeps, or would need to keep.
#[derive(Clone, Debug, Default)]
pub(super) struct Extent {
    pub(super) depth: usize,
    /// Of the lists under each feature.
    pub(super) lengths: FxHashMap<Feature, usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Detail {
    /// None keeps everything.
    pub(super) extent: Option<Extent>,
    /// Whether terms are kept outside of meanings.
    pub(super) has_terms: bool,
    /// Larger gaps between meanings are noted as this one.
    pub(super) greatest_gap: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Only its top is kept.
    Meaning,
    /// What is under this feature.
    Value(Feature),
    /// The rest of a list that is kept member by member.
    Rest(Feature),
}

pub(super) struct Outline<'k, 'a, 'g> {
    pub(super) known: &'k mut Knowledge<'a, 'g>,
    detail: &'k Detail,
    pub(super) shape: Shape,
    /// What each cell stands for; None for the parts of a meaning.
    pub(super) nodes: Vec<Option<Node>>,
    cells: FxHashMap<Node, u32>,
    meanings: Vec<u32>,
    open: VecDeque<(u32, Node, Role, usize)>,
    /// The closed lists that have become variables.
    summaries: Vec<(u32, Node)>,
    pub(super) reached: Extent,
}

impl<'k, 'a, 'g> Outline<'k, 'a, 'g> {
    /// `meaning` is that of the sign that the shape is about.
    pub(super) fn new(known: &'k mut Knowledge<'a, 'g>, detail: &'k Detail, meaning: Option<Node>) -> Self {
        let (shape, nodes, cells, meanings, open, summaries, reached) = Default::default();
        let mut outline = Outline { known, detail, shape, nodes, cells, meanings, open, summaries, reached };
        outline.shape.meaning = meaning.map(|meaning| outline.visit(meaning, Role::Meaning, 1));
        outline.fill_cells();
        outline
    }

    pub(super) fn add_root(&mut self, node: Node) {
        let cell = self.draw(node);
        self.shape.roots.push(cell);
    }

    pub(super) fn add_noted(&mut self, node: Node, note: Note) {
        let cell = self.draw(node);
        self.shape.notes.push((cell, note));
    }

    pub(super) fn shows(&self, node: Node) -> bool {
        self.cells.contains_key(&self.known.machine.resolve(node))
    }

    fn draw(&mut self, node: Node) -> u32 {
        let root = self.visit(node, Role::Value(Feature::PHON), 0);
        self.fill_cells();
        root
    }

    /// Breadth first, so that a shared value is cut according to its shortest path.
    fn fill_cells(&mut self) {
        while let Some((cell, node, role, depth)) = self.open.pop_front() {
            self.shape.cells[cell as usize] = match role {
                Role::Meaning => self.meaning(node),
                Role::Value(under) | Role::Rest(under) => self.value(cell, node, role, under, depth),
            };
        }
    }

    fn blank(&mut self, node: Option<Node>) -> u32 {
        self.shape.cells.push(Cell::Variable);
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn visit(&mut self, node: Node, role: Role, depth: usize) -> u32 {
        let node = self.known.machine.resolve(node);
        if let Some(&cell) = self.cells.get(&node) {
            return cell;
        }
        let cell = self.blank(Some(node));
        self.cells.insert(node, cell);
        self.open.push_back((cell, node, role, depth));
        if role == Role::Meaning {
            self.meanings.push(cell);
        }
        cell
    }

    fn meaning(&mut self, node: Node) -> Cell {
        let context = self.known.context;
        match self.known.machine.view(node) {
            View::Typed(ty, _) => Cell::Typed(ty, Vec::new()),
            View::Term(functor, arguments) if context.tested.contains(&functor) => {
                Cell::Term(functor, arguments.iter().map(|_| self.blank(None)).collect())
            }
            View::Term(..) => Cell::Term(context.other, Vec::new()),
            View::Nil => Cell::Nil,
            // That a list has a member is what makes a concatenation larger than its other part.
            View::Cons(..) => Cell::Cons(self.blank(None), self.blank(None)),
            View::Variable(_) if self.known.gets_member(node) => {
                Cell::Cons(self.blank(None), self.blank(None))
            }
            _ => Cell::Variable,
        }
    }

    fn value(&mut self, cell: u32, node: Node, role: Role, under: Feature, depth: usize) -> Cell {
        let (context, view) = (self.known.context, self.known.machine.view(node));
        let is_cut = self.detail.extent.as_ref().is_some_and(|extent| depth >= extent.depth);
        self.reached.depth = self.reached.depth.max(depth);
        match view {
            View::Typed(ty, _) if is_cut => Cell::Typed(ty, Vec::new()),
            View::Typed(ty, mut features) => {
                let semantics = context.grammar.semantics_path.as_ref().and_then(|path| path.last());
                features.retain(|&(feature, _)| !context.is_string(feature));
                let features = features.into_iter().map(|(feature, value)| {
                    let role = if semantics == Some(&feature) { Role::Meaning } else { Role::Value(feature) };
                    (feature, self.feature_value(value, role, depth + 1))
                });
                Cell::Typed(ty, features.collect())
            }
            View::Term(..) if !self.detail.has_terms => Cell::Variable,
            View::Term(functor, _) if !context.tested.contains(&functor) => {
                Cell::Term(context.other, Vec::new())
            }
            View::Term(_, arguments) if is_cut && !arguments.is_empty() => Cell::Variable,
            View::Term(functor, arguments) => {
                let arguments =
                    arguments.into_iter().map(|part| self.visit(part, Role::Value(under), depth + 1));
                Cell::Term(functor, arguments.collect())
            }
            View::Nil => Cell::Nil,
            View::Cons(first, rest) if role == Role::Rest(under) || self.keeps_list(node, under, is_cut) => {
                let first = self.visit(first, Role::Value(under), depth + 1);
                Cell::Cons(first, self.visit(rest, Role::Rest(under), depth))
            }
            View::Cons(..) | View::Variable(_) => {
                self.summarise(cell, node);
                Cell::Variable
            }
            View::Silence | View::Literal(_) => Cell::Variable,
        }
    }

    /// Sharing a constant says nothing, so it must not tell two shapes apart.
    fn feature_value(&mut self, node: Node, role: Role, depth: usize) -> u32 {
        let constant = match self.known.machine.view(node) {
            _ if role == Role::Meaning => None,
            View::Typed(ty, _) if self.known.context.is_atomic(ty) => Some(Cell::Typed(ty, Vec::new())),
            View::Nil => Some(Cell::Nil),
            _ => None,
        };
        let Some(constant) = constant else { return self.visit(node, role, depth) };
        self.reached.depth = self.reached.depth.max(depth);
        let cell = self.blank(None);
        self.shape.cells[cell as usize] = constant;
        cell
    }

    fn keeps_list(&mut self, list: Node, under: Feature, is_cut: bool) -> bool {
        let (members, end) = self.known.machine.members(list);
        let longest = self.reached.lengths.entry(under).or_default();
        *longest = members.len().max(*longest);
        let Some(extent) = &self.detail.extent else { return true };
        let ends_in_summary = self.known.machine.view(end) != View::Nil && self.known.is_closed(end);
        !is_cut && !ends_in_summary && members.len() <= extent.lengths.get(&under).copied().unwrap_or(1)
    }

    /// Notes what is known of a list that is drawn as a variable.
    fn summarise(&mut self, cell: u32, list: Node) {
        let end = self.known.machine.members(list).1;
        let is_raised = end != list && self.known.notes_on(end).any(|note| note == Note::Raised);
        if is_raised || self.known.is_closed(list) {
            self.shape.notes.push((cell, Note::Closed));
            self.summaries.push((cell, list));
        } else {
            let kept =
                self.known.notes_on(end).filter(|note| matches!(note, Note::Open { .. } | Note::Raised));
            self.shape.notes.extend(kept.map(|note| (cell, note)));
        }
    }

    /// The members that the valence lists of this sign have lost. The caller must account for their meanings.
    pub(super) fn take_lost_members(&mut self, sign: Node) -> Vec<Node> {
        let Knowledge { context, machine, goals, .. } = &*self.known;
        let valence = context.valence(machine, sign);
        let mut lost = Vec::new();
        self.summaries.retain(|&(cell, list)| {
            let is_valence = valence.iter().any(|&(_, own)| own == list);
            if is_valence {
                lost.extend(future_members(machine, goals, list));
                self.shape.notes.push((cell, Note::Paid));
            }
            !is_valence
        });
        lost
    }

    /// Keeps the goals that may yet close a list, or say what is on it.
    pub(super) fn add_goals(&mut self) {
        let mut goals = self.known.goals.clone();
        while self.shape.goals.len() < MAX_GOALS {
            let is_open_cell = |node: &Node| {
                self.cells.get(&self.known.machine.members(*node).1).is_some_and(|cell| {
                    self.shape.cells[*cell as usize] == Cell::Variable
                        && !self.meanings.contains(cell)
                        && !self.shape.notes.contains(&(*cell, Note::Closed))
                })
            };
            let Some(at) = goals.iter().position(|goal| goal.arguments.iter().any(is_open_cell)) else {
                break;
            };
            let goal = goals.remove(at);
            let arguments = goal.arguments.iter().map(|&argument| self.draw(argument)).collect();
            self.shape.goals.push((goal.kind, arguments));
        }
    }

    /// The shape, with all that is known of its values.
    pub(super) fn finish(mut self) -> Shape {
        for at in 0..self.known.notes.len() {
            let noted = self.known.notes[at];
            let Some(&cell) = self.cells.get(&noted.node) else { continue };
            let is_sign = matches!(self.shape.cells[cell as usize], Cell::Typed(..));
            match noted.note {
                Note::Selected(_) => self.shape.notes.push((cell, noted.note)),
                Note::Open { .. } if is_sign => self.shape.notes.push((cell, noted.note)),
                _ => {}
            }
        }
        if self.known.context.has_semantics() {
            self.note_sizes();
        }
        self.shape.notes.sort_unstable();
        self.shape.notes.dedup();
        self.shape
    }

    fn note_sizes(&mut self) {
        let whole = self.shape.meaning.and_then(|cell| self.nodes[cell as usize]);
        for cell in 0..self.nodes.len() as u32 {
            let Some(node) = self.nodes[cell as usize].filter(|&node| Some(node) != whole) else { continue };
            let has_unknown_size = match &self.shape.cells[cell as usize] {
                _ if self.meanings.contains(&cell) => true,
                Cell::Variable => true,
                Cell::Term(functor, _) => *functor == self.known.context.other,
                Cell::Typed(ty, features) => features.is_empty() && self.known.context.kind(*ty).features > 0,
                _ => false,
            };
            let is_summary = self.summaries.contains(&(cell, node));
            if self.known.is_paid(node) || is_summary && self.has_smaller_members(node, whole) {
                self.shape.notes.push((cell, Note::Paid));
            } else if let Some(whole) = whole.filter(|_| has_unknown_size)
                && let Some(gap) = self.known.sizes.gap(whole, node)
            {
                self.shape.notes.push((cell, Note::Within(gap.min(self.detail.greatest_gap))));
            }
        }
    }

    /// Whether all that could be a meaning on a list, such as that of a gap, is smaller than `whole`.
    fn has_smaller_members(&mut self, list: Node, whole: Option<Node>) -> bool {
        let (context, machine) = (self.known.context, self.known.machine);
        let is_meaning =
            |node: &Node| matches!(machine.view(*node), View::Variable(ValueType::Any) | View::Term(..));
        let mut meanings = Vec::new();
        for member in future_members(machine, &self.known.goals, list) {
            match context.meaning(machine, member) {
                Some(meaning) => meanings.push(meaning),
                None => meanings.extend(reachable(machine, [member], None).into_iter().filter(is_meaning)),
            }
        }
        let ends = self.known.goals.iter().flat_map(|goal| &goal.arguments).chain([&list]);
        let ends: Vec<Node> = ends.map(|&list| machine.members(list).1).collect();
        let unpaid = |end: Node| {
            let notes: Vec<Note> = self.known.notes_on(end).collect();
            notes.contains(&Note::Closed) && !notes.contains(&Note::Paid)
        };
        !ends.into_iter().any(unpaid)
            && meanings.into_iter().all(|meaning| {
                self.known.is_paid(meaning)
                    || whole.and_then(|whole| self.known.sizes.gap(whole, meaning)).is_some_and(|gap| gap > 0)
            })
    }
}

//! Makes the abstraction of values in a unifier. It is at least as general as they are, and only finitely
//! many abstractions fit any given bounds.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Feature, Node, View};

use super::facts::Facts;
use super::{AbstractValue, Abstraction, Note, Selected};
use crate::termination::context::future_members;

/// An abstraction keeps at most this many waiting goals.
const MAX_GOALS: usize = 2;

/// How deep an abstraction goes, and how long its lists may be.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) depth: usize,
    /// The greatest length of a list, by the feature that it is under.
    pub(crate) lengths: FxHashMap<Feature, usize>,
}

impl Bounds {
    fn length(&self, under: Feature) -> usize {
        self.lengths.get(&under).copied().unwrap_or(1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Detail {
    /// None keeps everything.
    pub(crate) bounds: Option<Bounds>,
    /// The features that are left out wherever they occur.
    pub(crate) omitted: FxHashSet<Feature>,
    /// Whether terms are kept outside of meanings.
    pub(crate) has_terms: bool,
    /// A larger margin between two meanings is recorded as this one.
    pub(crate) greatest_margin: i32,
}

impl Detail {
    /// Cuts nothing but meanings.
    pub(crate) fn whole() -> Detail {
        Detail { bounds: None, omitted: FxHashSet::default(), has_terms: true, greatest_margin: 1 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A meaning, of which only the functor or type is kept.
    Meaning,
    /// The value of this feature, or a part of that value.
    Value(Feature),
    /// The rest of a list that is kept member by member.
    Rest(Feature),
}

pub(crate) struct Abstractor<'k, 'a, 'g> {
    pub(crate) known: &'k mut Facts<'a, 'g>,
    pub(super) detail: &'k Detail,
    pub(crate) abstraction: Abstraction,
    /// The node that each abstract value stands for; None for constants and for the parts of a meaning.
    pub(crate) nodes: Vec<Option<Node>>,
    values: FxHashMap<Node, u32>,
    pub(super) meanings: Vec<u32>,
    open: VecDeque<(u32, Node, Role, usize)>,
    /// The closed lists that were too long to keep, and have become variables.
    pub(super) cut_lists: Vec<(u32, Node)>,
    pub(crate) reached: Bounds,
    /// Whether a list was cut whose tail is still to be raised from an argument.
    pub(crate) cuts_raised_tail: bool,
    /// Whether a list with members and an open end was cut, so that what shares its end has lost track of it.
    pub(crate) cuts_open_list: bool,
}

impl<'k, 'a, 'g> Abstractor<'k, 'a, 'g> {
    /// `meaning` is that of the sign that the abstraction is about.
    pub(crate) fn new(known: &'k mut Facts<'a, 'g>, detail: &'k Detail, meaning: Option<Node>) -> Self {
        /// So many values are usual. Growing to that would cost more than the abstracting.
        const USUAL: usize = 14;
        let (abstraction, meanings, cut_lists, reached) = Default::default();
        let (nodes, open) = (Vec::with_capacity(USUAL), VecDeque::with_capacity(USUAL));
        let values = FxHashMap::with_capacity_and_hasher(USUAL, Default::default());
        let mut abstractor = Abstractor {
            known,
            detail,
            abstraction,
            nodes,
            values,
            meanings,
            open,
            cut_lists,
            reached,
            cuts_raised_tail: false,
            cuts_open_list: false,
        };
        abstractor.abstraction.meaning = meaning.map(|meaning| abstractor.visit(meaning, Role::Meaning, 1));
        abstractor.fill_values();
        abstractor
    }

    pub(crate) fn add_root(&mut self, node: Node) {
        let id = self.add_value(node);
        self.abstraction.roots.push(id);
    }

    pub(crate) fn add_noted(&mut self, node: Node, note: Note) {
        let id = self.add_value(node);
        self.abstraction.notes.push((id, note));
    }

    pub(crate) fn shows(&self, node: Node) -> bool {
        self.values.contains_key(&self.known.unifier.resolve(node))
    }

    fn add_value(&mut self, node: Node) -> u32 {
        let root = self.visit(node, Role::Value(Feature::PHON), 0);
        self.fill_values();
        root
    }

    /// Breadth first, so that a shared value is cut according to its shortest path.
    fn fill_values(&mut self) {
        while let Some((id, node, role, depth)) = self.open.pop_front() {
            self.abstraction.values[id as usize] = match role {
                Role::Meaning => self.meaning(node),
                Role::Value(under) | Role::Rest(under) => self.value(id, node, role, under, depth),
            };
        }
    }

    fn blank(&mut self, node: Option<Node>) -> u32 {
        self.abstraction.values.push(AbstractValue::Variable);
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn visit(&mut self, node: Node, role: Role, depth: usize) -> u32 {
        let node = self.known.unifier.resolve(node);
        if let Some(&id) = self.values.get(&node) {
            return id;
        }
        let id = self.blank(Some(node));
        self.values.insert(node, id);
        self.open.push_back((id, node, role, depth));
        if role == Role::Meaning {
            self.meanings.push(id);
        }
        id
    }

    /// A term whose functor nothing asks for. Where it may be applied to arguments, nothing is kept of it, since
    /// the result would not unify with the stand-in.
    fn other_term(&self) -> AbstractValue {
        let context = self.known.context;
        if context.wanted.has_applications {
            AbstractValue::Variable
        } else {
            AbstractValue::Term(context.other, Vec::new())
        }
    }

    fn meaning(&mut self, node: Node) -> AbstractValue {
        let context = self.known.context;
        match self.known.unifier.view(node) {
            View::Typed(ty, _) => AbstractValue::Typed(ty, Vec::new()),
            View::Term(functor, arguments) if context.wanted.symbols.contains(&functor) => {
                AbstractValue::Term(functor, arguments.iter().map(|_| self.blank(None)).collect())
            }
            View::Term(..) => self.other_term(),
            View::Nil => AbstractValue::Nil,
            // A concatenation is larger than one operand only if the other has a member, so that is kept.
            View::Cons(..) => AbstractValue::Cons(self.blank(None), self.blank(None)),
            View::Variable(_) if self.known.gets_member(node) => {
                AbstractValue::Cons(self.blank(None), self.blank(None))
            }
            _ => AbstractValue::Variable,
        }
    }

    fn value(&mut self, id: u32, node: Node, role: Role, under: Feature, depth: usize) -> AbstractValue {
        let (context, view) = (self.known.context, self.known.unifier.view(node));
        let is_cut = self.detail.bounds.as_ref().is_some_and(|bounds| depth >= bounds.depth);
        self.reached.depth = self.reached.depth.max(depth);
        match view {
            View::Typed(ty, _) if is_cut => AbstractValue::Typed(ty, Vec::new()),
            View::Typed(ty, mut features) => {
                let semantics = context.term_path().and_then(|path| path.last());
                features.retain(|&(feature, _)| {
                    !context.is_left_out(feature) && !self.detail.omitted.contains(&feature)
                });
                let features = features.into_iter().map(|(feature, value)| {
                    let role = if semantics == Some(&feature) { Role::Meaning } else { Role::Value(feature) };
                    (feature, self.feature_value(value, role, depth + 1))
                });
                AbstractValue::Typed(ty, features.collect())
            }
            View::Term(..) if !self.detail.has_terms => AbstractValue::Variable,
            View::Term(functor, _) if !context.wanted.symbols.contains(&functor) => self.other_term(),
            View::Term(_, arguments) if is_cut && !arguments.is_empty() => AbstractValue::Variable,
            View::Term(functor, arguments) => {
                let arguments =
                    arguments.into_iter().map(|part| self.visit(part, Role::Value(under), depth + 1));
                AbstractValue::Term(functor, arguments.collect())
            }
            View::Nil => AbstractValue::Nil,
            View::Cons(first, rest) if role == Role::Rest(under) || self.keeps_list(node, under, is_cut) => {
                let first = self.visit(first, Role::Value(under), depth + 1);
                AbstractValue::Cons(first, self.visit(rest, Role::Rest(under), depth))
            }
            View::Cons(..) if !is_cut && !context.is_declared_path(under) && self.known.is_closed(node) => {
                self.blank_list(id, node, under)
            }
            View::Cons(..) | View::Variable(_) => {
                self.summarise_list(id, node);
                AbstractValue::Variable
            }
            View::Silence | View::Literal(_) => AbstractValue::Variable,
        }
    }

    /// Whether two equal constants are shared makes no difference, so each use gets its own copy.
    fn feature_value(&mut self, node: Node, role: Role, depth: usize) -> u32 {
        let constant = match self.known.unifier.view(node) {
            _ if role == Role::Meaning => None,
            View::Typed(ty, _) if self.known.context.is_atomic(ty) => {
                Some(AbstractValue::Typed(ty, Vec::new()))
            }
            View::Nil => Some(AbstractValue::Nil),
            _ => None,
        };
        let Some(constant) = constant else { return self.visit(node, role, depth) };
        self.reached.depth = self.reached.depth.max(depth);
        let id = self.blank(None);
        self.abstraction.values[id as usize] = constant;
        id
    }

    fn keeps_list(&mut self, list: Node, under: Feature, is_cut: bool) -> bool {
        let (members, end) = self.known.unifier.members(list);
        let longest = self.reached.lengths.entry(under).or_default();
        *longest = members.len().max(*longest);
        let Some(bounds) = &self.detail.bounds else { return true };
        let ends_in_cut_list = self.known.unifier.view(end) != View::Nil && self.known.is_closed(end);
        !is_cut && !ends_in_cut_list && members.len() <= bounds.length(under)
    }

    /// A closed list that is too long, such as one of gaps, with nothing said of its members. It stays too long
    /// for a rule that wants a short one.
    fn blank_list(&mut self, id: u32, list: Node, under: Feature) -> AbstractValue {
        let longest = self.detail.bounds.as_ref().map_or(0, |bounds| bounds.length(under));
        let mut rest = self.blank(None);
        self.abstraction.notes.push((rest, Note::Closed));
        self.cut_lists.push((id, list));
        for _ in 1..self.known.unifier.members(list).0.len().min(longest + 1) {
            let (first, longer) = (self.blank(None), self.blank(None));
            self.abstraction.values[longer as usize] = AbstractValue::Cons(first, rest);
            rest = longer;
        }
        AbstractValue::Cons(self.blank(None), rest)
    }

    /// Notes what is known of a list that is replaced by a variable.
    fn summarise_list(&mut self, id: u32, list: Node) {
        let end = self.known.unifier.members(list).1;
        let is_raised = end != list && self.known.notes_on(end).any(|note| note == Note::Raised);
        self.cuts_raised_tail |= is_raised;
        self.cuts_open_list |= end != list && !self.known.is_closed(list);
        if is_raised || self.known.is_closed(list) {
            self.abstraction.notes.push((id, Note::Closed));
            self.cut_lists.push((id, list));
        } else {
            let kept =
                self.known.notes_on(end).filter(|note| matches!(note, Note::Open { .. } | Note::Raised));
            self.abstraction.notes.extend(kept.map(|note| (id, note)));
        }
    }

    /// The members of this sign's valence lists that were cut off. The caller must compare their meanings
    /// with the sign's, since no later step can.
    pub(crate) fn take_lost_members(&mut self, sign: Node) -> Vec<Node> {
        let Facts { context, unifier, goals, .. } = &*self.known;
        let valence = context.valence(unifier, sign);
        let mut lost = Vec::new();
        self.cut_lists.retain(|&(id, list)| {
            let is_valence = valence.iter().any(|&(_, own)| own == list);
            if is_valence {
                lost.extend(future_members(unifier, goals, list));
                self.abstraction.notes.push((id, Note::Compared));
            }
            !is_valence
        });
        lost
    }

    /// Keeps the goals that may yet close a list, or say what is on it.
    pub(crate) fn add_goals(&mut self) {
        let mut goals = self.known.goals.clone();
        while self.abstraction.goals.len() < MAX_GOALS {
            let is_open_end = |node: &Node| {
                self.values.get(&self.known.unifier.members(*node).1).is_some_and(|id| {
                    self.abstraction.values[*id as usize] == AbstractValue::Variable
                        && !self.meanings.contains(id)
                        && !self.abstraction.notes.contains(&(*id, Note::Closed))
                })
            };
            let Some(at) = goals.iter().position(|goal| goal.arguments.iter().any(is_open_end)) else {
                break;
            };
            let goal = goals.remove(at);
            let arguments = goal.arguments.iter().map(|&argument| self.add_value(argument)).collect();
            self.abstraction.goals.push((goal.kind, arguments));
        }
    }

    /// The abstraction, with the notes on its values.
    pub(crate) fn finish(mut self) -> Abstraction {
        for at in 0..self.known.notes.len() {
            let noted = self.known.notes[at];
            let Some(&id) = self.values.get(&noted.node) else { continue };
            let is_sign = matches!(self.abstraction.values[id as usize], AbstractValue::Typed(..));
            match noted.note {
                Note::Selected(_) => self.abstraction.notes.push((id, noted.note)),
                Note::Open { .. } if is_sign => self.abstraction.notes.push((id, noted.note)),
                _ => {}
            }
        }
        if self.known.context.compares_sizes() {
            self.note_sizes();
        }
        self.abstraction.notes.sort_unstable();
        self.abstraction.notes.dedup();
        // Raising and coordination make one sign an argument of many entries. Noting them all would make a
        // category for each set of entries, so the first stands for the others of its group.
        let mut groups = FxHashSet::default();
        self.abstraction.notes.retain(|&(id, note)| match note {
            Note::Selected(Selected { group: Some(group), .. }) => groups.insert((id, group)),
            _ => true,
        });
        self.abstraction
    }
}

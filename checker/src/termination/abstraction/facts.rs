//! What follows about sizes and list lengths from the notes and the waiting goals in a unifier.

use vorfeld_engine::{GoalKind, Node, Unifier, View, Waiting};

use super::{Note, Noted};
use crate::termination::context::Norm;
use crate::termination::context::{Context, size_goals};
use crate::termination::measure::size::{Bounded, Sizes};

pub(crate) struct Facts<'a, 'g> {
    pub(crate) context: &'a Context<'g>,
    pub(crate) unifier: &'a Unifier<'g>,
    /// Their nodes are resolved.
    pub(crate) notes: Vec<Noted>,
    /// The waiting goals on lists, and each `F(X)` that waits.
    pub(crate) goals: Vec<Waiting>,
    pub(crate) applications: Vec<Waiting>,
    pub(crate) sizes: Sizes<'a, 'g>,
    compared: Option<Bounded>,
    /// None if no list is noted as closed.
    lengths: Option<(Sizes<'a, 'g>, Bounded)>,
}

impl<'a, 'g> Facts<'a, 'g> {
    pub(crate) fn new(context: &'a Context<'g>, unifier: &'a Unifier<'g>, notes: &[Noted]) -> Self {
        let resolve = |noted: &Noted| match noted.note {
            // A rule may have said what the first raised members are, as one for clitic climbing does.
            Note::Raised => noted.map(|end| unifier.members(end).1),
            _ => noted.map(|node| unifier.resolve(node)),
        };
        let notes: Vec<Noted> = notes.iter().map(resolve).collect();
        let mut goals = size_goals(unifier);
        let mut sizes = Sizes::new(context, unifier, Norm::Nodes, &goals);
        let applications = goals.extract_if(.., |goal| goal.kind == GoalKind::Apply).collect();
        for noted in &notes {
            if let (Note::Within(by), Some(whole)) = (noted.note, noted.whole) {
                sizes.assume(whole, noted.node, by);
            }
        }
        let with = |note: Note| {
            let nodes: Vec<Node> = notes.iter().filter(|it| it.note == note).map(|it| it.node).collect();
            (!nodes.is_empty()).then_some(nodes)
        };
        let compared = with(Note::Compared).map(|nodes| sizes.bounded_by(nodes));
        let lengths = with(Note::Closed).map(|lists| {
            let mut lengths = Sizes::new(context, unifier, Norm::Length, &goals);
            let closed = lengths.bounded_by(lists);
            (lengths, closed)
        });
        Facts { context, unifier, notes, goals, applications, sizes, compared, lengths }
    }

    /// By at least how many nodes the meaning of one sign is larger than that of another.
    pub(crate) fn margin(&mut self, larger: Node, smaller: Node) -> Option<i32> {
        let meaning = |sign| self.context.meaning(self.unifier, sign);
        self.sizes.margin(meaning(larger)?, meaning(smaller)?)
    }

    /// Assumes that these signs mean more than the signs that they select, by `margin` nodes at least. Control
    /// and raising rely on that. Returns whether anything is assumed.
    pub(crate) fn assume_control(&mut self, signs: &[Node], margin: Option<i32>) -> bool {
        let Some(margin) = margin else { return false };
        let mut is_assumed = false;
        let (context, unifier) = (self.context, self.unifier);
        let mut hosts = signs.to_vec();
        let mut next = 0;
        while let Some(&host) = hosts.get(next) {
            next += 1;
            for inner in context.selected(unifier, host) {
                if let (Some(whole), Some(part)) =
                    (context.meaning(unifier, host), context.meaning(unifier, inner))
                {
                    self.sizes.assume(whole, part, margin);
                    is_assumed = true;
                }
                if !hosts.contains(&inner) {
                    hosts.push(inner);
                }
            }
        }
        is_assumed
    }

    pub(crate) fn is_compared(&mut self, node: Node) -> bool {
        self.compared
            .as_ref()
            .is_some_and(|compared| self.sizes.is_bounded(compared, node) && !self.sizes.is_fixed(node))
    }

    /// Whether a sign with the same meaning has been compared with a phrase further down.
    pub(crate) fn is_meaning_compared(&mut self, sign: Node) -> bool {
        self.context.meaning(self.unifier, sign).is_some_and(|meaning| self.is_compared(meaning))
    }

    pub(crate) fn is_closed(&mut self, list: Node) -> bool {
        self.unifier.view(self.unifier.members(list).1) == View::Nil
            || self.lengths.as_mut().is_some_and(|(lengths, closed)| lengths.is_bounded(closed, list))
    }

    /// Whether the waiting goals will make it a list with a member.
    pub(crate) fn gets_member(&self, list: Node) -> bool {
        self.goals.iter().any(|goal| goal.arguments.contains(&list))
            && Sizes::new(self.context, self.unifier, Norm::Length, &self.goals).minimum(list) > 0
    }

    pub(crate) fn has_closed_lists(&self) -> bool {
        self.lengths.is_some()
    }

    /// By at least how many members a closed list is longer than another list.
    pub(crate) fn length_margin(&mut self, longer: Node, shorter: Node) -> Option<i32> {
        self.is_closed(longer).then_some(())?;
        self.lengths.as_mut()?.0.margin(longer, shorter)
    }

    pub(crate) fn notes_on(&self, node: Node) -> impl Iterator<Item = Note> {
        let node = self.unifier.resolve(node);
        self.notes.iter().filter(move |noted| noted.node == node).map(|noted| noted.note)
    }
}

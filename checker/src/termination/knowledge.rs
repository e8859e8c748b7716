//! What follows from the notes and waiting goals on the values in a machine.

use vorfeld_engine::{Machine, Node, View, Waiting};

use super::context::{Context, list_goals};
use super::shape::{Note, Noted};
use super::size::{Bounded, Norm, Sizes};

pub(super) struct Knowledge<'a, 'g> {
    pub(super) context: &'a Context<'g>,
    pub(super) machine: &'a Machine<'g>,
    /// Their nodes are resolved.
    pub(super) notes: Vec<Noted>,
    pub(super) goals: Vec<Waiting>,
    pub(super) sizes: Sizes<'a, 'g>,
    paid: Option<Bounded>,
    /// None if no list is noted as closed.
    lengths: Option<(Sizes<'a, 'g>, Bounded)>,
}

impl<'a, 'g> Knowledge<'a, 'g> {
    pub(super) fn new(context: &'a Context<'g>, machine: &'a Machine<'g>, notes: &[Noted]) -> Self {
        let notes: Vec<Noted> = notes.iter().map(|noted| noted.map(|node| machine.resolve(node))).collect();
        let goals = list_goals(machine);
        let mut sizes = Sizes::new(context, machine, Norm::Nodes, &goals);
        for noted in &notes {
            if let (Note::Within(by), Some(whole)) = (noted.note, noted.whole) {
                sizes.assume(whole, noted.node, by);
            }
        }
        let with = |note: Note| {
            let nodes: Vec<Node> = notes.iter().filter(|it| it.note == note).map(|it| it.node).collect();
            (!nodes.is_empty()).then_some(nodes)
        };
        let paid = with(Note::Paid).map(|nodes| sizes.bounded_by(nodes));
        let lengths = with(Note::Closed).map(|lists| {
            let mut lengths = Sizes::new(context, machine, Norm::Length, &goals);
            let closed = lengths.bounded_by(lists);
            (lengths, closed)
        });
        Knowledge { context, machine, notes, goals, sizes, paid, lengths }
    }

    /// By how much the meaning of one sign exceeds that of another, at least.
    pub(super) fn gap(&mut self, larger: Node, smaller: Node) -> Option<i32> {
        let meaning = |sign| self.context.meaning(self.machine, sign);
        self.sizes.gap(meaning(larger)?, meaning(smaller)?)
    }

    /// Assumes that what these signs select means less than they do, as in control and raising.
    pub(super) fn assume_control(&mut self, signs: &[Node]) {
        let (context, machine) = (self.context, self.machine);
        let mut hosts = signs.to_vec();
        let mut next = 0;
        while let Some(&host) = hosts.get(next) {
            next += 1;
            for inner in context.selected(machine, host) {
                if let (Some(whole), Some(part)) =
                    (context.meaning(machine, host), context.meaning(machine, inner))
                {
                    self.sizes.assume(whole, part, 1);
                }
                if !hosts.contains(&inner) {
                    hosts.push(inner);
                }
            }
        }
    }

    pub(super) fn is_paid(&mut self, node: Node) -> bool {
        self.paid.as_ref().is_some_and(|paid| self.sizes.is_bounded(paid, node) && !self.sizes.is_fixed(node))
    }

    /// Whether the sign, or its meaning, has been paid for.
    pub(super) fn is_settled(&mut self, sign: Node) -> bool {
        self.is_paid(sign)
            || self.context.meaning(self.machine, sign).is_some_and(|meaning| self.is_paid(meaning))
    }

    pub(super) fn is_closed(&mut self, list: Node) -> bool {
        self.machine.view(self.machine.members(list).1) == View::Nil
            || self.lengths.as_mut().is_some_and(|(lengths, closed)| lengths.is_bounded(closed, list))
    }

    /// Whether the waiting goals will make it a list with a member.
    pub(super) fn gets_member(&self, list: Node) -> bool {
        self.goals.iter().any(|goal| goal.arguments.contains(&list))
            && Sizes::new(self.context, self.machine, Norm::Length, &self.goals).minimum(list) > 0
    }

    pub(super) fn has_summaries(&self) -> bool {
        self.lengths.is_some()
    }

    /// By how many members a closed list exceeds another, at least.
    pub(super) fn length_gap(&mut self, longer: Node, shorter: Node) -> Option<i32> {
        self.is_closed(longer).then_some(())?;
        self.lengths.as_mut()?.0.gap(longer, shorter)
    }

    pub(super) fn notes_on(&self, node: Node) -> impl Iterator<Item = Note> {
        let node = self.machine.resolve(node);
        self.notes.iter().filter(move |noted| noted.node == node).map(|noted| noted.note)
    }
}

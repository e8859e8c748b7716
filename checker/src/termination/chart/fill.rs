//! Tries an item in a slot, and records its effect on the rest of the rule.

use vorfeld_engine::{Node, Unifier, View};

use super::{Budgeted, Builder, Flags, OpenList, UNIFICATION};
use crate::termination::abstraction::abstractor::{Abstractor, Detail};
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Abstraction, Note, Noted, Thawed};
use crate::termination::context::{bit, reachable};

impl<'g> Builder<'_, 'g> {
    pub(super) fn fill(&mut self, unifier: &mut Unifier<'g>, slot: usize, item: usize) -> Budgeted {
        self.spend(1)?;
        let (wanted, given) = (&self.chart.slots[slot], &self.chart.items[item]);
        let Some(flags) = wanted.demand.level.admit(given.flags) else { return Ok(()) };
        if !wanted
            .category
            .abstraction
            .may_unify(&given.category.abstraction, &self.profiles.context.grammar.signature)
        {
            return Ok(());
        }
        let demand = wanted.demand;
        let (wanted, given) = (wanted.category.clone(), given.category.clone());
        let is_coarse = demand.is_coarse && !flags.is_silent;
        let has_no_effect = wanted.abstraction.meaning.is_none() && given.abstraction.notes.is_empty();
        if has_no_effect
            && (is_coarse || wanted.abstraction.values.len() == 1 && wanted.abstraction.roots.len() == 1)
        {
            return self.add_filler(slot, Abstraction::default(), flags, Some(item));
        }

        self.spend(UNIFICATION)?;
        unifier.begin();
        let (mut wanted, given) = (wanted.thaw(unifier, 0), given.thaw(unifier, 0));
        let open: Vec<_> =
            given.notes.iter().filter(|it| self.is_consumed(unifier, slot, &given, it)).collect();
        if unifier.unify(wanted.roots[0], given.roots[0]).is_err() {
            return Ok(());
        }
        let mut notes = given.notes.clone();
        for noted in open {
            let Note::Open { class, list } = noted.note else { continue };
            self.chart.open_lists.push(OpenList { class, list, slot });
            // The open list is reported. From here on it counts as closed, so that it causes no further
            // findings.
            let path = &self.profiles.context.grammar.valence_paths[list];
            if let Some(list) = unifier.follow(given.roots[0], path) {
                let end = if noted.node == given.roots[0] { list } else { noted.node };
                notes.extend([Note::Closed, Note::Compared].map(|note| Noted::plain(end, note)));
            }
        }
        if is_coarse {
            wanted.roots.truncate(1);
        }
        let abstraction = self.effect(unifier, &wanted, &notes, demand.consumed != 0);
        self.add_filler(slot, abstraction, flags, Some(item))
    }

    /// Whether this note is on the open end of a list that the slot takes apart.
    fn is_consumed(&self, unifier: &Unifier, slot: usize, given: &Thawed, noted: &Noted) -> bool {
        let Note::Open { list, .. } = noted.note else { return false };
        let (sign, path) = (given.roots[0], &self.profiles.context.grammar.valence_paths[list]);
        self.chart.slots[slot].demand.consumed & bit(list) != 0
            && noted.node == unifier.follow(sign, path).map_or(sign, |list| unifier.members(list).1)
    }

    /// What an item has made of the values that its slot shares with the rest of the rule.
    fn effect(&self, unifier: &Unifier<'g>, wanted: &Thawed, notes: &[Noted], selects: bool) -> Abstraction {
        let mut known = Facts::new(self.profiles.context, unifier, notes);
        // No bounds are needed, since the slot and the item are both cut already.
        let Detail { has_terms, greatest_margin, .. } = self.precision.detail;
        let detail = Detail { has_terms, greatest_margin, ..Detail::whole() };
        let mut abstractor = Abstractor::new(&mut known, &detail, wanted.meaning);
        wanted.roots[1..].iter().for_each(|&shared| abstractor.add_root(shared));
        for noted in notes {
            if noted.note == Note::Deferred || selects && matches!(noted.note, Note::Selected(_)) {
                abstractor.add_noted(noted.node, noted.note);
            }
        }
        abstractor.add_goals();
        abstractor.finish()
    }

    /// If nothing fills a rule's next daughter, assumes a harmless filler: it has words, its lists are
    /// closed, and its meanings need no comparing.
    pub(super) fn assume_filler(&mut self, unifier: &mut Unifier<'g>, partial: usize) -> Budgeted {
        let slot = self.chart.partials[partial].slot;
        if !self.chart.slots[slot].fillers.is_empty() {
            return Ok(());
        }
        unifier.begin();
        let wanted = self.chart.slots[slot].category.thaw(unifier, 0);
        let mut shared: Vec<Node> =
            reachable(unifier, wanted.roots[1..].iter().copied(), None).into_iter().collect();
        shared.retain(|&node| Some(node) != wanted.meaning);
        shared.sort_unstable();
        let mut notes: Vec<Noted> = shared.iter().map(|&node| Noted::plain(node, Note::Compared)).collect();
        let is_list = |node: &Node| matches!(unifier.view(*node), View::Variable(value) if value.is_list());
        notes.extend(shared.into_iter().filter(is_list).map(|list| Noted::plain(list, Note::Closed)));
        let abstraction = self.effect(unifier, &wanted, &notes, false);
        self.add_filler(
            slot,
            abstraction,
            Flags {
                is_assumed: true,
                has_predication: self.profiles.context.counts_predications(),
                ..Flags::default()
            },
            None,
        )
    }
}

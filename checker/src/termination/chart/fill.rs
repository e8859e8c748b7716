//! Tries an item in a slot, and records what that means for the rest of the rule.

use vorfeld_engine::{Machine, Node, View};

use super::{Builder, OpenList, Outcome, Traits, UNIFICATION};
use crate::termination::context::{bit, reachable};
use crate::termination::knowledge::Knowledge;
use crate::termination::outline::{Detail, Outline};
use crate::termination::shape::{Note, Noted, Shape, Thawed};

impl<'g> Builder<'_, 'g> {
    pub(super) fn fill(&mut self, machine: &mut Machine<'g>, slot: usize, item: usize) -> Outcome {
        self.spend(1)?;
        let (wanted, given) = (&self.chart.slots[slot], &self.chart.items[item]);
        if !wanted.model.shape.may_unify(&given.model.shape, &self.survey.context.grammar.signature) {
            return Ok(());
        }
        let (demand, traits) = (wanted.demand, given.traits);
        let (wanted, given) = (wanted.model.clone(), given.model.clone());
        let is_lax = demand.is_lax && !traits.is_silent;
        let has_no_effect = wanted.shape.meaning.is_none() && given.shape.notes.is_empty();
        if has_no_effect && (is_lax || wanted.shape.cells.len() == 1 && wanted.shape.roots.len() == 1) {
            return self.add_filler(slot, Shape::default(), traits, Some(item));
        }

        self.spend(UNIFICATION)?;
        machine.begin();
        let (mut wanted, given) = (wanted.thaw(machine, 0), given.thaw(machine, 0));
        let open: Vec<_> =
            given.notes.iter().filter(|it| self.is_consumed(machine, slot, &given, it)).collect();
        if machine.unify(wanted.roots[0], given.roots[0]).is_err() {
            return Ok(());
        }
        let mut notes = given.notes.clone();
        for noted in open {
            let Note::Open { class, list } = noted.note else { continue };
            self.chart.open_lists.push(OpenList { class, list, slot });
            // That is reported, so from here on the list passes for a harmless one.
            let path = &self.survey.context.grammar.valence_paths[list];
            if let Some(list) = machine.follow(given.roots[0], path) {
                let end = if noted.node == given.roots[0] { list } else { noted.node };
                notes.extend([Note::Closed, Note::Paid].map(|note| Noted::plain(end, note)));
            }
        }
        if is_lax {
            wanted.roots.truncate(1);
        }
        let shape = self.effect(machine, &wanted, &notes, demand.consumed != 0);
        self.add_filler(slot, shape, traits, Some(item))
    }

    /// Whether this note is on the open end of a list that the slot takes apart.
    fn is_consumed(&self, machine: &Machine, slot: usize, given: &Thawed, noted: &Noted) -> bool {
        let Note::Open { list, .. } = noted.note else { return false };
        let (sign, path) = (given.roots[0], &self.survey.context.grammar.valence_paths[list]);
        self.chart.slots[slot].demand.consumed & bit(list) != 0
            && noted.node == machine.follow(sign, path).map_or(sign, |list| machine.members(list).1)
    }

    /// The shape of a slot's shared values.
    fn effect(&self, machine: &Machine<'g>, wanted: &Thawed, notes: &[Noted], selects: bool) -> Shape {
        let mut known = Knowledge::new(self.survey.context, machine, notes);
        // A slot and an item are both finite already.
        let detail = Detail { extent: None, ..self.precision.detail };
        let mut outline = Outline::new(&mut known, &detail, wanted.meaning);
        wanted.roots[1..].iter().for_each(|&shared| outline.add_root(shared));
        for noted in notes {
            if noted.note == Note::Owed || selects && matches!(noted.note, Note::Selected(_)) {
                outline.add_noted(noted.node, noted.note);
            }
        }
        outline.add_goals();
        outline.finish()
    }

    /// Gives a daughter that nothing fills a filler that has words, closed lists, and no meaning to answer for.
    pub(super) fn suppose(&mut self, machine: &mut Machine<'g>, partial: usize) -> Outcome {
        let partial = &self.chart.partials[partial];
        let (slot, profile) = (partial.slot, &self.survey.rules[partial.rule]);
        let is_invented = profile.selects_with(profile.order[partial.found.len()]);
        if !self.chart.slots[slot].fillers.is_empty() {
            return Ok(());
        }
        machine.begin();
        let wanted = self.chart.slots[slot].model.thaw(machine, 0);
        let mut shared: Vec<Node> =
            reachable(machine, wanted.roots[1..].iter().copied(), None).into_iter().collect();
        shared.retain(|&node| Some(node) != wanted.meaning);
        shared.sort_unstable();
        let mut notes: Vec<Noted> = shared.iter().map(|&node| Noted::plain(node, Note::Paid)).collect();
        let is_list = |node: &Node| matches!(machine.view(*node), View::Variable(value) if value.is_list());
        notes.extend(shared.into_iter().filter(is_list).map(|list| Noted::plain(list, Note::Closed)));
        let shape = self.effect(machine, &wanted, &notes, false);
        self.add_filler(slot, shape, Traits { is_invented, ..Traits::default() }, None)
    }
}

//! Where the chart begins and ends: entries, rules without daughters found, and `start`.

use std::collections::BTreeSet;

use vorfeld_engine::{Machine, Node};

use super::step::Progress;
use super::{Builder, Demand, Gap, Link, Maker, Outcome, Target, Traits, UNIFICATION};
use crate::termination::entry::EntryProfile;
use crate::termination::knowledge::Knowledge;
use crate::termination::outline::Outline;
use crate::termination::shape::{Note, Noted, Selected};

impl<'g> Builder<'_, 'g> {
    pub(super) fn seed(&mut self, machine: &mut Machine<'g>) -> Outcome {
        for class in 0..self.survey.classes.len() {
            self.add_entry(machine, class)?;
        }
        for (rule, profile) in self.survey.rules.iter().enumerate() {
            machine.begin();
            let roots = machine.thaw(&profile.structure).into_vec();
            self.advance(machine, Progress { rule, roots, notes: Vec::new(), found: Vec::new() })?;
        }
        Ok(())
    }

    fn add_entry(&mut self, machine: &mut Machine<'g>, class: usize) -> Outcome {
        let (survey, context) = (self.survey, self.survey.context);
        let (profile, nodes) = EntryProfile::read(context, machine, survey.entries[class]);
        let traced = nodes.arguments.iter().enumerate().filter(|&(index, _)| survey.is_traced(class, index));
        let mut notes: Vec<Noted> = traced
            .map(|(index, &node)| Noted::plain(node, Note::Selected(Selected { class, index })))
            .collect();
        let open = nodes.open_ends.iter().zip(&profile.open_lists);
        notes.extend(open.map(|(&end, &list)| Noted::plain(end, Note::Open { class, list })));
        notes.extend(nodes.raised_ends.iter().map(|&end| Noted::plain(end, Note::Raised)));

        let mut known = Knowledge::new(context, machine, &notes);
        let mut outline =
            Outline::new(&mut known, &self.precision.detail, context.meaning(machine, nodes.sign));
        outline.add_root(nodes.sign);
        outline.add_goals();
        let traits = Traits {
            is_silent: profile.is_silent(),
            marker: profile.is_marker.then_some(class),
            is_invented: false,
        };
        self.add_item(outline.finish(), traits, Maker::Class(class), Some(class))?;

        let slots = nodes.arguments.iter().map(|&argument| self.plain_slot(machine, argument));
        let slots = slots.collect::<Outcome<_>>()?;
        self.chart.arguments.push(slots);
        Ok(())
    }

    /// The slot for a sign on its own.
    pub(super) fn plain_slot(&mut self, machine: &Machine<'g>, sign: Node) -> Outcome<usize> {
        let mut known = Knowledge::new(self.survey.context, machine, &[]);
        let mut outline = Outline::new(&mut known, &self.precision.detail, None);
        outline.add_root(sign);
        outline.shape.notes.clear();
        self.add_slot(outline.shape, Demand::default())
    }

    /// No phrase further up settles what is owed by a sentence, or by an argument that is accounted for on its own.
    pub(super) fn settle_last_debts(&mut self, machine: &mut Machine<'g>) -> Outcome {
        let chart = &self.chart;
        let owes = |&item: &usize| chart.items[item].model.shape.notes.iter().any(|it| it.1 == Note::Owed);
        let slots = chart
            .links
            .iter()
            .filter_map(|link| if let Target::Slot(slot) = link.to { Some(slot) } else { None });
        let mut arguments = Vec::new();
        for slot in slots.collect::<BTreeSet<_>>() {
            let items = chart.fillers_of(slot).flat_map(|filler| &filler.items).copied().filter(owes);
            arguments.extend(items.map(|item| (chart.slots[slot].model.clone(), item)));
        }
        for item in (0..chart.items.len()).filter(owes).collect::<Vec<_>>() {
            for start in &self.survey.context.grammar.starts {
                machine.begin();
                let wanted = machine.thaw(&start.structure)[0];
                self.settle(machine, wanted, item, false)?;
            }
        }
        for (slot, item) in arguments {
            machine.begin();
            let wanted = slot.thaw(machine, 0).roots[0];
            self.settle(machine, wanted, item, true)?;
        }
        self.run(machine)
    }

    /// What an argument still selects may be raised, and then bounds the meanings that it controls.
    fn settle(&mut self, machine: &mut Machine<'g>, wanted: Node, item: usize, is_argument: bool) -> Outcome {
        self.spend(UNIFICATION)?;
        let (phrase, maker) = (self.chart.items[item].model.thaw(machine, 0), self.chart.items[item].maker);
        let (Maker::Rule(rule), Ok(())) = (maker, machine.unify(wanted, phrase.roots[0])) else {
            return Ok(());
        };
        let mut known = Knowledge::new(self.survey.context, machine, &phrase.notes);
        if is_argument {
            known.assume_control(&self.survey.context.selected(machine, wanted));
        }
        for owed in phrase.notes.iter().filter(|noted| noted.note == Note::Owed) {
            let gap = known.gap(wanted, owed.node).map_or(Gap::Unbounded, Gap::AtLeast);
            let to = Target::Slot(self.plain_slot(machine, owed.node)?);
            self.chart.links.push(Link { from: item, ..self.link(&known, rule, owed.node, to, gap) });
        }
        Ok(())
    }
}

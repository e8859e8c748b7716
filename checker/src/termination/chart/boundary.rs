//! Where the chart begins and ends: entries, rules that have found no daughter yet, and `start`.

use std::collections::BTreeSet;

use vorfeld_engine::{Machine, Node};

use super::step::Progress;
use super::{Budgeted, Builder, Demand, Flags, Link, Margin, Target, UNIFICATION};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Note, Noted, Selected};
use crate::termination::findings::Producer;
use crate::termination::profile::entry::EntryProfile;

impl<'g> Builder<'_, 'g> {
    pub(super) fn begin(&mut self, machine: &mut Machine<'g>) -> Budgeted {
        for class in 0..self.profiles.classes.len() {
            self.add_entry(machine, class)?;
        }
        for (rule, profile) in self.profiles.rules.iter().enumerate() {
            machine.begin();
            let roots = machine.thaw(&profile.structure).into_vec();
            self.advance(machine, Progress { rule, roots, notes: Vec::new(), found: Vec::new() })?;
        }
        Ok(())
    }

    fn add_entry(&mut self, machine: &mut Machine<'g>, class: usize) -> Budgeted {
        let (profiles, context) = (self.profiles, self.profiles.context);
        let (profile, nodes) = EntryProfile::read(context, machine, profiles.entries[class]);
        let traced =
            nodes.arguments.iter().enumerate().filter(|&(index, _)| profiles.is_traced(class, index));
        let mut notes: Vec<Noted> = traced
            .map(|(index, &node)| Noted::plain(node, Note::Selected(Selected { class, index })))
            .collect();
        let open = nodes.open_ends.iter().zip(&profile.open_lists);
        notes.extend(open.map(|(&end, &list)| Noted::plain(end, Note::Open { class, list })));
        notes.extend(nodes.raised_ends.iter().map(|&end| Noted::plain(end, Note::Raised)));

        let mut known = Facts::new(context, machine, &notes);
        let mut abstractor =
            Abstractor::new(&mut known, &self.precision.detail, context.meaning(machine, nodes.sign));
        abstractor.add_root(nodes.sign);
        abstractor.add_goals();
        let flags = Flags {
            is_silent: profile.is_silent(),
            marker: profile.is_marker.then_some(class),
            is_assumed_selector: false,
        };
        self.add_item(abstractor.finish(), flags, Producer::Class(class), Some(class))?;

        let slots = nodes.arguments.iter().map(|&argument| self.plain_slot(machine, argument));
        let slots = slots.collect::<Budgeted<_>>()?;
        self.chart.arguments.push(slots);
        Ok(())
    }

    /// The slot for a sign that shares nothing with a rule.
    pub(super) fn plain_slot(&mut self, machine: &Machine<'g>, sign: Node) -> Budgeted<usize> {
        let mut known = Facts::new(self.profiles.context, machine, &[]);
        let mut abstractor = Abstractor::new(&mut known, &self.precision.detail, None);
        abstractor.add_root(sign);
        abstractor.abstraction.notes.clear();
        self.add_slot(abstractor.abstraction, Demand::default())
    }

    /// Compares the meanings that are still deferred where no phrase further up can do so: in a sentence, and
    /// in an argument that is compared apart from its rule.
    pub(super) fn compare_last_deferred(&mut self, machine: &mut Machine<'g>) -> Budgeted {
        let chart = &self.chart;
        let has_deferred = |&item: &usize| {
            chart.items[item].category.abstraction.notes.iter().any(|it| it.1 == Note::Deferred)
        };
        let slots = chart
            .links
            .iter()
            .filter_map(|link| if let Target::Slot(slot) = link.to { Some(slot) } else { None });
        let mut arguments = Vec::new();
        for slot in slots.collect::<BTreeSet<_>>() {
            let items = chart.fillers_of(slot).flat_map(|filler| &filler.items).copied().filter(has_deferred);
            arguments.extend(items.map(|item| (chart.slots[slot].category.clone(), item)));
        }
        for item in (0..chart.items.len()).filter(has_deferred).collect::<Vec<_>>() {
            for start in &self.profiles.context.grammar.starts {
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

    /// Compares the deferred meanings of one item. What an argument still selects may be raised, and then
    /// bounds the meanings that it controls.
    fn settle(
        &mut self,
        machine: &mut Machine<'g>,
        wanted: Node,
        item: usize,
        is_argument: bool,
    ) -> Budgeted {
        self.spend(UNIFICATION)?;
        let (phrase, producer) =
            (self.chart.items[item].category.thaw(machine, 0), self.chart.items[item].producer);
        let (Producer::Rule(rule), Ok(())) = (producer, machine.unify(wanted, phrase.roots[0])) else {
            return Ok(());
        };
        let mut known = Facts::new(self.profiles.context, machine, &phrase.notes);
        if is_argument {
            known.assume_control(&self.profiles.context.selected(machine, wanted));
        }
        for deferred in phrase.notes.iter().filter(|noted| noted.note == Note::Deferred) {
            let margin = known.margin(wanted, deferred.node).map_or(Margin::Unbounded, Margin::AtLeast);
            let to = Target::Slot(self.plain_slot(machine, deferred.node)?);
            self.chart.links.push(Link { from: item, ..self.link(&known, rule, deferred.node, to, margin) });
        }
        Ok(())
    }
}

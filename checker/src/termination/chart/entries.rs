//! Where the chart begins: entries, rules that have found no daughter yet, and `start`.

use vorfeld_engine::{Entry, Node, Unifier};

use super::flags::{Flags, LexicalFlags};
use super::progress::Progress;
use super::{Budgeted, Builder, Demand};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Note, Noted};
use crate::termination::context::bit;
use crate::termination::findings::Producer;
use crate::termination::profile::entry::EntryProfile;

impl<'g> Builder<'_, 'g> {
    pub(super) fn begin(&mut self, unifier: &mut Unifier<'g>) -> Budgeted {
        for class in 0..self.profiles.classes.len() {
            self.add_entry(unifier, class)?;
        }
        for start in &self.profiles.context.grammar.starts {
            unifier.begin();
            let sign = unifier.thaw(&start.structure)[0];
            let slot = self.plain_slot(unifier, sign)?;
            self.chart.starts.push(slot);
        }
        for (rule, profile) in self.profiles.rules.iter().enumerate() {
            unifier.begin();
            let roots = unifier.thaw(&profile.structure).into_vec();
            self.advance(
                unifier,
                Progress {
                    rule,
                    layout: profile.layout.clone(),
                    roots,
                    notes: Vec::new(),
                    found: Vec::new(),
                },
            )?;
        }
        Ok(())
    }

    fn add_entry(&mut self, unifier: &mut Unifier<'g>, class: usize) -> Budgeted {
        let (profiles, context) = (self.profiles, self.profiles.context);
        let (profile, nodes) = EntryProfile::read(context, unifier, profiles.entries[class]);
        let traced = nodes.arguments.iter().enumerate().filter_map(|(index, &node)| {
            let selected = profiles.trace(class, index, self.precision.traces_blame)?;
            Some(Noted::plain(node, Note::Selected(selected)))
        });
        let mut notes: Vec<Noted> = traced.collect();
        let open = nodes.open_ends.iter().zip(&profile.open_lists);
        notes.extend(open.map(|(&end, &list)| Noted::plain(end, Note::Open { class, list })));
        notes.extend(nodes.raised_ends.iter().map(|&end| Noted::plain(end, Note::Raised)));

        let mut known = Facts::new(context, unifier, &notes);
        let mut abstractor =
            Abstractor::new(&mut known, &self.precision.detail, context.meaning(unifier, nodes.sign));
        abstractor.add_root(nodes.sign);
        abstractor.add_goals();
        let flags = Flags {
            is_silent: profile.is_silent,
            marker: profile.is_marker.then_some(class),
            is_assumed: false,
            has_predication: profile.has_predication,
            lexical: (profile.is_stem || profiles.rules_take_words())
                .then(|| self.lexical_flags(profiles.entries[class])),
        };
        let category = self.category(abstractor.finish())?;
        let item = self.add_item(category, flags, Producer::Class(class), Some(class));
        self.chart.entries.push(item);

        let slots = nodes.arguments.iter().map(|&argument| self.plain_slot(unifier, argument));
        let slots = slots.collect::<Budgeted<_>>()?;
        self.chart.arguments.push(slots);
        Ok(())
    }

    fn lexical_flags(&self, entry: &Entry) -> LexicalFlags {
        let context = self.profiles.context;
        let keeps_form =
            |rule: &str| entry.exceptions.iter().any(|it| it.rule == rule && it.form == entry.form);
        let rules = context.grammar.lexical_rules.iter().enumerate();
        LexicalFlags {
            is_stem: entry.is_stem,
            is_erasable: context.wanted.erasable.includes(entry),
            unchanged_by: rules
                .filter(|(_, rule)| keeps_form(&rule.name))
                .fold(0, |bits, (index, _)| bits | bit(index)),
        }
    }

    /// The slot for a sign that shares nothing with a rule.
    pub(super) fn plain_slot(&mut self, unifier: &Unifier<'g>, sign: Node) -> Budgeted<usize> {
        let mut known = Facts::new(self.profiles.context, unifier, &[]);
        let mut abstractor = Abstractor::new(&mut known, &self.precision.detail, None);
        abstractor.add_root(sign);
        abstractor.abstraction.notes.clear();
        let context = self.profiles.context;
        abstractor.abstraction.embed(context.path_to(unifier, sign), &context.grammar.signature);
        self.add_slot(abstractor.abstraction, Demand::default())
    }
}

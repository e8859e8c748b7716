//! Where the chart begins: entries, rules that have found no daughter yet, and `start`.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use vorfeld_engine::{Entry, Node, Unifier};

use super::flags::{Flags, LexicalFlags};
use super::progress::Progress;
use super::{Budgeted, Builder, Demand, TooLarge, find};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Abstraction, Note, Noted};
use crate::termination::context::bit;
use crate::termination::findings::Producer;
use crate::termination::profile::entry::EntryProfile;
use crate::termination::profile::kept::{ClassCategories, ClassNotes};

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
            if let Some(ty) = self.next_type(rule, 0) {
                self.ask_for_type(rule, Vec::new(), ty)?;
                continue;
            }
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
                    unchanged: profile.is_as_compiled.then(|| profile.structure.clone()),
                },
            )?;
        }
        Ok(())
    }

    fn add_entry(&mut self, unifier: &mut Unifier<'g>, class: usize) -> Budgeted {
        let (profiles, profile) = (self.profiles, &self.profiles.classes[class]);
        let traced = (0..profile.arguments.len())
            .map(|index| profiles.trace(class, index, self.precision.traces_blame));
        let notes = (traced.collect(), (!profile.open_lists.is_empty()).then_some(class));
        let kept = &profiles.kept[class];
        let categories = match kept.categories(&self.precision.detail, &notes) {
            Some(known) => {
                profiles.context.effort.update(|effort| effort + known.effort);
                known
            }
            None => kept.keep(self.categories_of(unifier, class, notes)?),
        };
        let flags = Flags {
            is_silent: profile.is_silent,
            marker: profile.is_marker.then_some(class),
            is_assumed: false,
            has_predication: profile.has_predication,
            lexical: (profile.is_stem || profiles.rules_take_words())
                .then(|| self.lexical_flags(profiles.entries[class])),
        };
        let category = self.adopt(&categories.entry)?;
        let item = self.add_item(category, flags, Producer::Class(class), Some(class));
        self.chart.entries.push(item);

        let slot = |argument| self.adopt(argument).map(|category| self.slot_for(category, Demand::default()));
        let slots = categories.arguments.iter().map(slot).collect::<Budgeted<_>>()?;
        self.chart.arguments.push(slots);
        Ok(())
    }

    fn categories_of(
        &self,
        unifier: &mut Unifier<'g>,
        class: usize,
        notes: ClassNotes,
    ) -> Budgeted<ClassCategories> {
        let (context, detail) = (self.profiles.context, &self.precision.detail);
        let before = context.effort.get();
        let (profile, nodes) = EntryProfile::read(context, unifier, self.profiles.entries[class]);
        let traced = nodes.arguments.iter().zip(&notes.0);
        let traced =
            traced.filter_map(|(&node, selected)| Some(Noted::plain(node, Note::Selected((*selected)?))));
        let mut noted: Vec<Noted> = traced.collect();
        let open = nodes.open_ends.iter().zip(&profile.open_lists);
        noted.extend(open.map(|(&end, &list)| Noted::plain(end, Note::Open { class, list })));
        noted.extend(nodes.raised_ends.iter().map(|&end| Noted::plain(end, Note::Raised)));

        let mut known = Facts::new(context, unifier, &noted);
        let mut abstractor = Abstractor::new(&mut known, detail, context.meaning(unifier, nodes.sign));
        abstractor.add_root(nodes.sign);
        abstractor.add_goals();
        let category = |abstraction: Abstraction| {
            let digest = FxBuildHasher.hash_one(&abstraction);
            abstraction.intern(digest, &context.grammar.signature).map(Arc::new).ok_or(TooLarge)
        };
        let entry = category(abstractor.finish())?;
        let argument = |&argument: &Node| {
            let abstraction = self.plain_abstraction(unifier, argument);
            let same = find(&self.categories, &abstraction, FxBuildHasher.hash_one(&abstraction));
            same.map_or_else(|| category(abstraction), Ok)
        };
        let arguments = nodes.arguments.iter().map(argument).collect::<Budgeted<_>>()?;
        Ok(ClassCategories {
            detail: detail.clone(),
            notes,
            entry,
            arguments,
            effort: context.effort.get() - before,
        })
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
        self.add_slot(self.plain_abstraction(unifier, sign), Demand::default())
    }

    fn plain_abstraction(&self, unifier: &Unifier<'g>, sign: Node) -> Abstraction {
        let mut known = Facts::new(self.profiles.context, unifier, &[]);
        let mut abstractor = Abstractor::new(&mut known, &self.precision.detail, None);
        abstractor.add_root(sign);
        abstractor.abstraction.notes.clear();
        let context = self.profiles.context;
        abstractor.abstraction.embed(context.path_to(unifier, sign), &context.grammar.signature);
        abstractor.abstraction
    }
}

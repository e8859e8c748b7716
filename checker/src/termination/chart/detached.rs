//! Compares the meanings that no rule of the chart compares: those still deferred in a sentence, and those
//! within an argument that is detached from its rule because the list that held it was cut.
//!
//! While the chart is built, the signs that a detached argument selects are assumed to mean less than it
//! does, as they do under control and raising. Here each phrase that can fill it is linked to the signs that
//! it selects, and [`Chart::control_margin`] says whether the assumption has held.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Node, Signature, Unifier, View};

use super::{Budgeted, Builder, Chart, Link, Margin, Slot, Target, UNIFICATION};
use crate::termination::abstraction::Note;
use crate::termination::abstraction::facts::Facts;
use crate::termination::context::future_members;
use crate::termination::findings::Producer;

impl<'g> Builder<'_, 'g> {
    pub(super) fn compare_detached(&mut self, unifier: &mut Unifier<'g>) -> Budgeted {
        let (profiles, context) = (self.profiles, self.profiles.context);
        if !context.compares_sizes() {
            return Ok(());
        }
        for item in 0..self.chart.items.len() {
            let Producer::Rule(rule) = self.chart.items[item].producer else { continue };
            for start in
                if self.chart.has_note(item, Note::Deferred) { &context.grammar.starts[..] } else { &[] }
            {
                unifier.begin();
                let wanted = unifier.thaw(&start.structure)[0];
                self.compare_within(unifier, wanted, item, rule, false)?;
            }
        }

        // Each slot comes with the rule that has detached it. The members of a raised tail that was cut are
        // those of an argument of the entry that raises them.
        let mut open: Vec<(usize, usize)> = Vec::new();
        if let Some(rule) = self.cuts_raised_tail {
            let raising =
                profiles.classes.iter().zip(&self.chart.arguments).filter(|(class, _)| class.raises_tail);
            open.extend(raising.flat_map(|(_, slots)| slots).map(|&slot| (slot, rule)));
        }
        let (mut seen, mut links_seen) = (FxHashSet::default(), 0);
        loop {
            self.run(unifier)?;
            for link in &self.chart.links[links_seen..] {
                open.extend(if let Target::Slot(slot) = link.to { Some((slot, link.rule)) } else { None });
            }
            links_seen = self.chart.links.len();
            let Some((slot, rule)) = open.pop() else { return Ok(()) };
            if !seen.insert(slot) {
                continue;
            }
            unifier.begin();
            let category = self.chart.slots[slot].category.clone();
            let wanted = category.thaw(unifier, 0).roots[0];
            let selects = context.valence(unifier, wanted).iter().any(|it| unifier.view(it.1) != View::Nil);
            let mut items: Vec<usize> =
                self.chart.fillers_of(slot).flat_map(|it| &it.items).copied().collect();
            items.retain(|&item| selects || self.chart.has_note(item, Note::Deferred));
            for item in items {
                unifier.begin();
                let wanted = category.thaw(unifier, 0).roots[0];
                self.compare_within(unifier, wanted, item, rule, true)?;
            }
        }
    }

    /// Links an item to its deferred daughters. An argument is also linked to the signs on those of its
    /// valence lists that `wanted` mentions, since they may be raised or controlled.
    fn compare_within(
        &mut self,
        unifier: &mut Unifier<'g>,
        wanted: Node,
        item: usize,
        rule: usize,
        is_argument: bool,
    ) -> Budgeted {
        self.spend(UNIFICATION)?;
        let context = self.profiles.context;
        let lists = if is_argument { context.valence(unifier, wanted) } else { Vec::new() };
        let phrase = self.chart.items[item].category.thaw(unifier, 0);
        if unifier.unify(wanted, phrase.roots[0]).is_err() {
            return Ok(());
        }
        let mut known = Facts::new(context, unifier, &phrase.notes);
        if is_argument {
            self.chart.relies_on_control |=
                known.assume_control(&context.selected(unifier, wanted), self.control_margin);
        }
        let mut signs: Vec<Node> =
            lists.iter().flat_map(|it| future_members(unifier, &known.goals, it.1)).collect();
        let can_hold_meaning =
            |sign| !matches!(unifier.view(sign), View::Typed(ty, _) if !context.facts_of(ty).is_unbounded);
        signs.retain(|&sign| {
            (can_hold_meaning(sign) || context.can_have_meaning(unifier, sign)) && !known.is_compared(sign)
        });
        let members = signs.len();
        signs
            .extend(phrase.notes.iter().filter(|noted| noted.note == Note::Deferred).map(|noted| noted.node));
        for (index, sign) in signs.into_iter().enumerate() {
            let Some(margin) = self.margin(&mut known, wanted, sign) else { continue };
            let to = Target::Slot(self.plain_slot(unifier, sign)?);
            self.add_link(Link {
                from: item,
                is_to_member: index < members,
                ..self.link(&known, rule, sign, to, margin)
            });
        }
        Ok(())
    }
}

impl Chart {
    pub(crate) fn has_note(&self, item: usize, note: Note) -> bool {
        self.items[item].category.abstraction.notes.iter().any(|it| it.1 == note)
    }

    /// By how many nodes, up to 1, each detached argument means less than the phrase that selects it. None if
    /// one may mean more, or if a phrase that hands on such arguments may mean more than its mother.
    pub(crate) fn control_margin(&self, signature: &Signature) -> Option<i32> {
        let holds_compared = |&filler: &usize| {
            self.fillers[filler].items.iter().any(|&item| self.has_note(item, Note::Compared))
        };
        let hands_on_compared = |slot: &Slot| {
            slot.category.abstraction.mentions_members(signature) && slot.fillers.iter().any(holds_compared)
        };
        self.links.iter().filter(|link| link.is_real).try_fold(1, |least, link| {
            match (link.to, link.margin) {
                (Target::Slot(_), margin) if link.is_to_member || self.defers_member => match margin {
                    Margin::AtLeast(margin @ 0..) => Some(margin.min(least)),
                    _ => None,
                },
                (_, Margin::AtLeast(0..) | Margin::Elsewhere) => Some(least),
                (Target::Filler(filler), _) => (!holds_compared(&filler)).then_some(least),
                (Target::Slot(slot), _) => (!hands_on_compared(&self.slots[slot])).then_some(least),
            }
        })
    }
}

//! Builds the mother of a rule that has found its daughters, and links it to each of them.

use std::rc::Rc;

use vorfeld_engine::{Node, Unifier};

use super::flags::{Flags, after_lexical_rule};
use super::progress::Progress;
use super::{Budgeted, Builder, Link, Margin, Target, UNIFICATION};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Note, Noted, Selected};
use crate::termination::context::bit;
use crate::termination::findings::Producer;

/// A phrase may defer the meanings of at most this many daughters.
const MAX_DEFERRED: usize = 4;

/// A daughter that has been found.
#[derive(Clone, Copy)]
struct Found {
    number: usize,
    filler: usize,
    flags: Flags,
    /// If it is a marker, the number of the sister that it applies to.
    marks: Option<usize>,
}

impl<'g> Builder<'_, 'g> {
    pub(super) fn finish(&mut self, unifier: &Unifier<'g>, progress: &Progress) -> Budgeted {
        let (context, profile) = (self.profiles.context, &self.profiles.rules[progress.rule]);
        let mother = progress.roots[0];
        let mut known = Facts::new(context, unifier, &progress.notes);
        let detail = Rc::clone(&self.phrase_detail);
        let mut abstractor = Abstractor::new(&mut known, &detail, context.meaning(unifier, mother));
        abstractor.add_root(mother);
        let lost = abstractor.take_lost_members(mother);
        self.chart.relies_on_control |= abstractor.known.assume_control(&lost, self.control_margin);

        let found = progress.layout.order.iter().zip(&progress.found).map(|(&number, &filler)| {
            let flags = self.chart.fillers[filler].flags;
            Found {
                number,
                filler,
                flags,
                marks: flags.marker.and_then(|_| self.marked_by(&abstractor, progress, number)),
            }
        });
        let found: Vec<Found> = found.collect();
        let mut deferred = Vec::new();
        let mut links = self.link_daughters(&mut abstractor, progress, &found, &mut deferred);

        // The meanings that a daughter has deferred are compared in the same phrase as its own.
        let is_due = |number| {
            found.iter().zip(&links).any(|(it, link)| it.number == number && link.margin != Margin::Elsewhere)
        };
        let due =
            progress.notes.iter().filter(|noted| noted.note == Note::Deferred && is_due(noted.daughter));
        let mut seen = Vec::new();
        for sign in lost
            .iter()
            .copied()
            .chain(due.map(|noted| noted.node))
            .filter(|_| context.compares_sizes())
            .collect::<Vec<_>>()
        {
            // Each conjunct of a coordination may bring the same controller. One of them stands for all.
            let slot = self.plain_slot(unifier, sign)?;
            let key = (slot, context.meaning(unifier, sign).unwrap_or(unifier.resolve(sign)));
            if seen.contains(&key) {
                continue;
            }
            seen.push(key);
            if let Some(margin) = self.compare_meaning(&mut abstractor, mother, sign, true, &mut deferred) {
                let link = self.link(abstractor.known, progress.rule, sign, Target::Slot(slot), margin);
                links.push(Link { is_to_member: lost.contains(&sign), ..link });
            }
        }
        self.chart.defers_member |= lost.iter().any(|member| deferred.contains(member));
        deferred.into_iter().for_each(|sign| abstractor.add_noted(sign, Note::Deferred));
        abstractor.add_goals();
        self.cuts_raised_tail =
            self.cuts_raised_tail.or(abstractor.cuts_raised_tail.then_some(progress.rule));
        if abstractor.cuts_open_list && progress.notes.iter().any(|noted| noted.note == Note::Raised) {
            // The list that was cut may be the one that a tail is raised from, which would then never be closed.
            self.cuts_raised_tail.get_or_insert(progress.rule);
            let notes = progress.notes.iter().flat_map(|&noted| noted.closed_if_raised()).collect();
            return self.finish(unifier, &Progress { notes, ..progress.clone() });
        }

        let head = found.iter().find(|it| it.number == profile.head);
        let flags = Flags {
            is_silent: profile.bare_strings == 0 && found.iter().all(|it| it.flags.is_silent),
            has_predication: profile.adds_predication || found.iter().any(|it| it.flags.has_predication),
            marker: head.filter(|head| head.marks.is_none()).and_then(|head| head.flags.marker),
            is_assumed: found.first().is_some_and(|first| first.flags.is_assumed),
            lexical: None,
        };
        let variants = match &profile.lexical {
            Some(lexical) => {
                after_lexical_rule(lexical, found[0].flags, flags, self.profiles.rules_take_words())
            }
            None => vec![(flags, 0)],
        };
        let (abstraction, class) =
            (abstractor.finish(), found.first().and_then(|it| self.class_of(it.filler)));
        let category = self.category(abstraction)?;
        for (flags, growth) in variants {
            let item = self.add_item(category.clone(), flags, Producer::Rule(progress.rule), class);
            self.spend(UNIFICATION * links.len())?;
            for link in &links {
                self.add_link(Link {
                    from: item,
                    added_letters: link.added_letters.map(|_| growth),
                    ..link.clone()
                });
            }
        }
        self.chart.applies[progress.rule] |= self.is_real;
        Ok(())
    }

    /// One link for each of `found`. Their `from` is still to be set.
    fn link_daughters(
        &mut self,
        abstractor: &mut Abstractor,
        progress: &Progress,
        found: &[Found],
        deferred: &mut Vec<Node>,
    ) -> Vec<Link> {
        let (context, profile) = (self.profiles.context, &self.profiles.rules[progress.rule]);
        let (mother, written) = (progress.roots[0], &progress.layout.written);
        let seed =
            found.iter().find(|it| it.number == profile.head).and_then(|it| it.marks).unwrap_or(profile.head);
        let has_marker = found.iter().any(|it| it.flags.marker.is_some());
        let has_assumed_selector =
            found.iter().any(|it| it.flags.is_assumed && profile.selects_with(it.number));
        let mut links = Vec::new();
        for &Found { number, filler, .. } in found {
            let (sign, mut sisters) =
                (progress.roots[number + 1], found.iter().filter(move |it| it.number != number));
            let margin = if context.counts_predications() {
                let uses_one = profile.adds_predication || sisters.clone().any(|it| it.flags.has_predication);
                Margin::AtLeast(uses_one.into())
            } else {
                let may_wait = number != profile.head && !has_marker;
                self.compare_meaning(abstractor, mother, sign, may_wait, deferred)
                    .unwrap_or(Margin::Elsewhere)
            };
            let margin = if has_assumed_selector && margin == Margin::AtLeast(0) {
                Margin::AtLeast(1)
            } else {
                margin
            };
            let adds_word =
                has_assumed_selector || profile.bare_strings > 0 || sisters.any(|it| !it.flags.is_silent);
            let selector = profile.daughters[written[number]].selector;
            let selector =
                found.iter().find(|it| selector.is_some_and(|(selector, _)| selector == it.number));
            let (no_longer, shorter) = self.compare_lists(abstractor.known, mother, sign);
            links.push(Link {
                daughter: Some(written[number]),
                added_letters: (!adds_word).then_some(0),
                keeps_seed: number == seed,
                marker: found.iter().find(|it| it.marks == Some(number)).and_then(|it| it.flags.marker),
                fills: self.filled_by(abstractor, sign, number),
                selector: selector.and_then(|it| self.class_of(it.filler)),
                no_longer,
                shorter,
                ..self.link(abstractor.known, progress.rule, sign, Target::Filler(filler), margin)
            });
        }
        links
    }

    /// Compares a sign's meaning with the mother's. None if that was done further down, or if it is put off
    /// by adding the sign to `deferred`, because a phrase further up can still supply its meaning.
    fn compare_meaning(
        &mut self,
        abstractor: &mut Abstractor,
        mother: Node,
        sign: Node,
        may_wait: bool,
        deferred: &mut Vec<Node>,
    ) -> Option<Margin> {
        let (context, unifier) = (abstractor.known.context, abstractor.known.unifier);
        let sign = unifier.resolve(sign);
        if !context.compares_sizes() || deferred.contains(&sign) {
            return None;
        }
        let margin = self.margin(abstractor.known, mother, sign)?;
        let is_shown =
            abstractor.shows(sign) || context.meaning(unifier, sign).is_some_and(|it| abstractor.shows(it));
        if margin == Margin::Unbounded && may_wait && is_shown && deferred.len() < MAX_DEFERRED {
            deferred.push(sign);
            return None;
        }
        Some(margin)
    }

    /// None if a phrase further down has compared this sign, or has shown that its meaning is smaller.
    pub(super) fn margin(&mut self, known: &mut Facts, mother: Node, sign: Node) -> Option<Margin> {
        let mut margin = known.margin(mother, sign);
        if margin < Some(1) && known.is_compared(known.context.selectable(known.unifier, sign)) {
            return None;
        }
        // A controller has the meaning of a sign that was compared, but may be of another category.
        if margin < Some(1) && known.is_meaning_compared(sign) {
            self.chart.relies_on_control = true;
            if self.control_margin == Some(1) {
                return None;
            }
            margin = margin.max(self.control_margin);
        }
        Some(margin.map_or(Margin::Unbounded, Margin::AtLeast))
    }

    /// The sister that a marker applies to.
    fn marked_by(&self, abstractor: &Abstractor, progress: &Progress, marker: usize) -> Option<usize> {
        let Facts { context, unifier, notes, .. } = &*abstractor.known;
        let is_argument =
            |noted: &&Noted| matches!(noted.note, Note::Selected(_)) && noted.daughter == marker;
        let arguments: Vec<Node> = notes.iter().filter(is_argument).map(|noted| noted.node).collect();
        let sisters = progress.layout.order.iter().copied().filter(|&at| at != marker);
        let same =
            sisters.clone().filter(|&at| arguments.contains(&unifier.resolve(progress.roots[at + 1]))).min();
        // A head that gives up its argument has taken its sister, even if the rule only copies features.
        let is_given_up = marker == self.profiles.rules[progress.rule].head
            && !arguments.is_empty()
            && context.selected(unifier, progress.roots[0]).len() < arguments.len();
        same.or_else(|| sisters.min().filter(|_| is_given_up))
    }

    /// The traced arguments of its sisters that a daughter fills: it is that argument, or the rule gives it
    /// that argument's meaning.
    fn filled_by(&self, abstractor: &Abstractor, sign: Node, daughter: usize) -> Vec<Selected> {
        let Facts { context, unifier, notes, .. } = &*abstractor.known;
        let meaning = context.meaning(unifier, sign);
        let filled = notes.iter().filter(|noted| {
            let stands_in =
                || !abstractor.shows(noted.node) && context.meaning(unifier, noted.node) == meaning;
            noted.daughter != daughter
                && (noted.node == context.selectable(unifier, sign) || meaning.is_some() && stands_in())
        });
        filled.filter_map(|noted| selected(noted.note)).collect()
    }

    fn compare_lists(&self, known: &mut Facts, mother: Node, daughter: Node) -> (u64, u64) {
        let (mut no_longer, mut shorter) = (0, 0);
        // Lists of known length need no comparing: as they shrink, their categories differ, so there is no
        // cycle.
        let paths = if known.has_closed_lists() { &self.profiles.list_paths[..] } else { &[] };
        for (index, path) in paths.iter().enumerate() {
            let lists = known.unifier.follow(daughter, path).zip(known.unifier.follow(mother, path));
            let margin = lists.and_then(|(below, above)| known.length_margin(below, above));
            no_longer |= if margin >= Some(0) { bit(index) } else { 0 };
            shorter |= if margin > Some(0) { bit(index) } else { 0 };
        }
        (no_longer, shorter)
    }

    fn class_of(&self, filler: usize) -> Option<usize> {
        self.chart.items[*self.chart.fillers[filler].items.first()?].class
    }

    /// A link that compares only meanings. Its `from` is still to be set.
    pub(super) fn link(&self, known: &Facts, rule: usize, sign: Node, to: Target, margin: Margin) -> Link {
        let fills: Vec<Selected> = known.notes_on(sign).filter_map(selected).collect();
        Link {
            from: 0,
            to,
            rule,
            daughter: None,
            margin,
            added_letters: None,
            is_to_member: false,
            keeps_seed: false,
            marker: None,
            selector: fills.first().map(|first| first.class),
            fills,
            no_longer: 0,
            shorter: 0,
            is_real: self.is_real,
        }
    }
}

fn selected(note: Note) -> Option<Selected> {
    if let Note::Selected(selected) = note { Some(selected) } else { None }
}

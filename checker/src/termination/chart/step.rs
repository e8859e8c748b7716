//! Applies a rule, daughter by daughter, and links the mother to each.

use std::rc::Rc;

use vorfeld_engine::{Machine, Node, View};

use super::{Budgeted, Builder, Demand, Flags, Link, Margin, Partial, Target, TooLarge, UNIFICATION};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{AbstractValue, Abstraction, Note, Noted, Selected};
use crate::termination::context::{bit, reachable};
use crate::termination::findings::Producer;

/// A phrase may defer the meanings of at most this many daughters.
const MAX_DEFERRED: usize = 4;

/// A rule in the machine, with some daughters found.
pub(super) struct Progress {
    pub(super) rule: usize,
    pub(super) roots: Vec<Node>,
    pub(super) notes: Vec<Noted>,
    pub(super) found: Vec<usize>,
}

impl<'g> Builder<'_, 'g> {
    pub(super) fn resume(&mut self, machine: &mut Machine<'g>, partial: usize, filler: usize) -> Budgeted {
        machine.begin();
        loop {
            self.spend(UNIFICATION)?;
            if let Some(progress) = self.combine(machine, partial, filler) {
                self.advance(machine, progress)?;
            }
            if !machine.retry() {
                return if machine.has_overflowed() { Err(TooLarge) } else { Ok(()) };
            }
        }
    }

    fn combine(&mut self, machine: &mut Machine, partial: usize, filler: usize) -> Option<Progress> {
        let partial = &self.chart.partials[partial];
        let profile = &self.profiles.rules[partial.rule];
        let daughter = profile.order[partial.found.len()];
        let handles = machine.thaw(&partial.structure);
        let (roots, shared) = handles.split_at(profile.daughters.len() + 1);
        let given = self.chart.fillers[filler].category.thaw(machine, daughter);
        let meanings = self.profiles.context.meaning(machine, roots[daughter + 1]).zip(given.meaning);
        for (wanted, given) in shared.iter().copied().zip(given.roots).chain(meanings) {
            machine.unify(wanted, given).ok()?;
        }
        machine.settle().ok()?;
        let mut notes: Vec<Noted> = partial.notes.iter().map(|noted| noted.map(|at| handles[at])).collect();
        for noted in given.notes {
            // Raising from a sign that has yet to raise would nest without end, so its list is treated as
            // closed, with unknown members.
            match noted.note {
                Note::Raised if profile.daughters[daughter].selector.is_some() => {
                    self.cuts_raised_tail.get_or_insert(partial.rule);
                    notes.extend([Note::Closed, Note::Compared].map(|note| Noted { note, ..noted }));
                }
                _ => notes.push(noted),
            }
        }
        let found = [&partial.found[..], &[filler]].concat();
        Some(Progress { rule: partial.rule, roots: roots.to_vec(), notes, found })
    }

    /// Asks for the next daughter, or builds the mother.
    pub(super) fn advance(&mut self, machine: &mut Machine<'g>, progress: Progress) -> Budgeted {
        let profile = &self.profiles.rules[progress.rule];
        let Some(&daughter) = profile.order.get(progress.found.len()) else {
            return self.finish(machine, &progress);
        };
        let (abstraction, shared, is_unbounded) = self.wanted(machine, &progress, daughter);
        let consumed = profile.daughters[daughter].consumed;
        let is_coarse =
            !(self.precision.is_exact[progress.rule] || consumed != 0 || is_unbounded || shared.is_empty());
        self.chart.is_coarse[progress.rule] |= is_coarse;
        let slot = self.add_slot(abstraction, Demand { consumed, is_coarse })?;

        let Progress { rule, roots: mut handles, notes, found } = progress;
        handles.extend(shared);
        let mut handle = |node| {
            handles.push(node);
            handles.len() - 1
        };
        let notes = notes.into_iter().map(|noted| noted.map(&mut handle)).collect();
        let structure = Rc::new(machine.freeze(&handles).map_err(|_| TooLarge)?);
        self.spend(structure.size())?;
        self.add_partial(Partial { rule, slot, found, structure, notes, is_real: self.is_real });
        Ok(())
    }

    /// The abstraction of a daughter's slot, the values that it shares with the rest of the rule, and whether
    /// those can hold a list or a meaning.
    fn wanted(
        &self,
        machine: &Machine<'g>,
        progress: &Progress,
        daughter: usize,
    ) -> (Abstraction, Vec<Node>, bool) {
        let (context, roots) = (self.profiles.context, &progress.roots);
        let (sign, order) = (machine.resolve(roots[daughter + 1]), &self.profiles.rules[progress.rule].order);
        let mut known = Facts::new(context, machine, &[]);

        let (earlier, later) = order.split_at(progress.found.len());
        let mut rest = vec![roots[0]];
        rest.extend(later[1..].iter().map(|&at| roots[at + 1]));
        rest.extend(earlier.iter().filter_map(|&at| context.meaning(machine, roots[at + 1])));
        rest.extend(known.goals.iter().flat_map(|goal| &goal.arguments));
        rest.extend(
            progress.notes.iter().filter(|noted| noted.note == Note::Deferred).map(|noted| noted.node),
        );
        // A raised argument stays on a list of the mother, which need not learn what has filled it.
        let is_raised =
            daughter != context.grammar.rules[progress.rule].head && sign != machine.resolve(roots[0]);
        let rest = reachable(machine, rest, is_raised.then_some(sign));

        let mut abstractor =
            Abstractor::new(&mut known, &self.precision.detail, context.meaning(machine, sign));
        abstractor.add_root(sign);
        let Abstractor { mut abstraction, nodes, .. } = abstractor;
        abstraction.notes.clear();
        let (mut shared, mut is_unbounded) = (Vec::new(), false);
        let (mut open, mut seen) = (vec![abstraction.roots[0]], vec![false; nodes.len()]);
        while let Some(id) = open.pop() {
            let at = id as usize;
            if std::mem::replace(&mut seen[at], true) || Some(id) == abstraction.meaning {
                continue;
            }
            match (&abstraction.values[at], nodes[at].filter(|node| rest.contains(node))) {
                (AbstractValue::Nil, _) => {}
                (value, Some(node)) => {
                    is_unbounded |= match (value, machine.view(node)) {
                        (AbstractValue::Typed(ty, _), _) => context.facts_of(*ty).is_unbounded,
                        (_, View::Cons(..)) => true,
                        (_, View::Variable(value)) if value.is_list() => true,
                        _ => context.proves_generation(),
                    };
                    abstraction.roots.push(id);
                    shared.push(node);
                }
                (AbstractValue::Typed(_, features), _) => {
                    open.extend(features.iter().map(|&(_, value)| value))
                }
                (AbstractValue::Term(_, arguments), _) => open.extend(arguments),
                (AbstractValue::Cons(first, rest), _) => open.extend([first, rest]),
                (AbstractValue::Variable, _) => {}
            }
        }
        (abstraction, shared, is_unbounded)
    }

    fn finish(&mut self, machine: &Machine<'g>, progress: &Progress) -> Budgeted {
        let (profiles, context) = (self.profiles, self.profiles.context);
        let (rule, profile) = (&context.grammar.rules[progress.rule], &profiles.rules[progress.rule]);
        let mother = progress.roots[0];
        let mut known = Facts::new(context, machine, &progress.notes);
        let detail = Rc::clone(&self.phrase_detail);
        let mut abstractor = Abstractor::new(&mut known, &detail, context.meaning(machine, mother));
        abstractor.add_root(mother);
        let lost = abstractor.take_lost_members(mother);
        self.chart.relies_on_control |= abstractor.known.assume_control(&lost, self.control_margin);
        self.cuts_raised_tail =
            self.cuts_raised_tail.or(abstractor.cuts_raised_tail.then_some(progress.rule));

        let found: Vec<(usize, usize)> =
            profile.order.iter().copied().zip(progress.found.iter().copied()).collect();
        let flags: Vec<(usize, Flags)> =
            found.iter().map(|&(at, it)| (at, self.chart.fillers[it].flags)).collect();
        let markers: Vec<_> = flags.iter().filter_map(|&(at, it)| Some((at, it.marker?))).collect();
        let marked: Vec<_> =
            markers.iter().map(|&(at, _)| self.marked_by(&abstractor, progress, at)).collect();
        let head_marker = markers.iter().position(|&(at, _)| at == rule.head);
        let seed = head_marker.and_then(|at| marked[at]).unwrap_or(rule.head);
        let spoken = profile.daughters.len() - flags.iter().filter(|(_, it)| it.is_silent).count();

        let is_assumed_selector = flags.iter().any(|&(at, it)| it.is_assumed && profile.selects_with(at));

        let (mut links, mut deferred) = (Vec::<Link>::new(), Vec::new());
        for (&(daughter, filler), (_, own)) in found.iter().zip(&flags) {
            let sign = progress.roots[daughter + 1];
            let may_wait = daughter != rule.head && markers.is_empty();
            let margin = self
                .compare_meaning(&mut abstractor, mother, sign, may_wait, &mut deferred)
                .unwrap_or(Margin::Elsewhere);
            let margin =
                if is_assumed_selector && margin == Margin::AtLeast(0) { Margin::AtLeast(1) } else { margin };
            let selector = profile.daughters[daughter].selector;
            let selector = found.iter().find(|(at, _)| selector.is_some_and(|(selector, _)| selector == *at));
            let (no_longer, shorter) = self.compare_lists(abstractor.known, mother, sign);
            links.push(Link {
                daughter: Some(daughter),
                adds_no_word: !is_assumed_selector && spoken == usize::from(!own.is_silent),
                keeps_seed: daughter == seed,
                marker: marked.iter().position(|&at| at == Some(daughter)).map(|at| markers[at].1),
                fills: self.filled_by(&abstractor, sign, daughter),
                selector: selector.and_then(|&(_, filler)| self.class_of(filler)),
                no_longer,
                shorter,
                ..self.link(abstractor.known, progress.rule, sign, Target::Filler(filler), margin)
            });
        }
        // The meanings that a daughter has deferred are compared in the same phrase as its own.
        let is_due = |daughter| {
            links.iter().any(|link| link.daughter == Some(daughter) && link.margin != Margin::Elsewhere)
        };
        let due =
            progress.notes.iter().filter(|noted| noted.note == Note::Deferred && is_due(noted.daughter));
        let mut seen = Vec::new();
        for sign in due.map(|noted| noted.node).chain(lost).collect::<Vec<_>>() {
            // Each conjunct of a coordination may bring the same controller. One of them stands for all.
            let slot = self.plain_slot(machine, sign)?;
            let key = (slot, context.meaning(machine, sign).unwrap_or(machine.resolve(sign)));
            if seen.contains(&key) {
                continue;
            }
            seen.push(key);
            if let Some(margin) = self.compare_meaning(&mut abstractor, mother, sign, true, &mut deferred) {
                links.push(self.link(abstractor.known, progress.rule, sign, Target::Slot(slot), margin));
            }
        }

        deferred.into_iter().for_each(|sign| abstractor.add_noted(sign, Note::Deferred));
        abstractor.add_goals();
        let marker = head_marker.filter(|&at| marked[at].is_none()).map(|at| markers[at].1);
        let class = progress.found.first().and_then(|&filler| self.class_of(filler));
        let is_assumed = flags.first().is_some_and(|(_, first)| first.is_assumed);
        let flags = Flags { is_silent: spoken == 0, marker, is_assumed };
        let item = self.add_item(abstractor.finish(), flags, Producer::Rule(progress.rule), class)?;
        self.spend(UNIFICATION * links.len())?;
        links.into_iter().for_each(|link| self.add_link(Link { from: item, ..link }));
        self.chart.applies[progress.rule] |= self.is_real;
        Ok(())
    }

    /// Compares a sign's meaning with the mother's. None if that was done further down, or if it is put off
    /// by adding the sign to `deferred`. The generator does the same while a phrase further up can still
    /// supply the meaning.
    fn compare_meaning(
        &mut self,
        abstractor: &mut Abstractor,
        mother: Node,
        sign: Node,
        may_wait: bool,
        deferred: &mut Vec<Node>,
    ) -> Option<Margin> {
        let (context, machine) = (abstractor.known.context, abstractor.known.machine);
        let sign = machine.resolve(sign);
        if !context.proves_generation() || deferred.contains(&sign) {
            return None;
        }
        let margin = self.margin(abstractor.known, mother, sign)?;
        let is_shown =
            abstractor.shows(sign) || context.meaning(machine, sign).is_some_and(|it| abstractor.shows(it));
        if margin == Margin::Unbounded && may_wait && is_shown && deferred.len() < MAX_DEFERRED {
            deferred.push(sign);
            return None;
        }
        Some(margin)
    }

    /// None if a phrase further down has compared this sign, or has shown that its meaning is smaller.
    pub(super) fn margin(&mut self, known: &mut Facts, mother: Node, sign: Node) -> Option<Margin> {
        let mut margin = known.margin(mother, sign);
        if margin < Some(1) && known.is_compared(known.context.selectable(known.machine, sign)) {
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
        let Facts { context, machine, notes, .. } = &*abstractor.known;
        let is_argument =
            |noted: &&Noted| matches!(noted.note, Note::Selected(_)) && noted.daughter == marker;
        let arguments: Vec<Node> = notes.iter().filter(is_argument).map(|noted| noted.node).collect();
        let sisters = self.profiles.rules[progress.rule].order.iter().copied().filter(|&at| at != marker);
        let same =
            sisters.clone().filter(|&at| arguments.contains(&machine.resolve(progress.roots[at + 1]))).min();
        // A head that gives up its argument has taken its sister, even if the rule only copies features.
        let is_given_up = marker == context.grammar.rules[progress.rule].head
            && !arguments.is_empty()
            && context.selected(machine, progress.roots[0]).len() < arguments.len();
        same.or_else(|| sisters.min().filter(|_| is_given_up))
    }

    /// The traced arguments of its sisters that a daughter fills: it is that argument, or the rule gives it
    /// that argument's meaning.
    fn filled_by(&self, abstractor: &Abstractor, sign: Node, daughter: usize) -> Vec<Selected> {
        let Facts { context, machine, notes, .. } = &*abstractor.known;
        let meaning = context.meaning(machine, sign);
        let filled = notes.iter().filter(|noted| {
            let stands_in =
                || !abstractor.shows(noted.node) && context.meaning(machine, noted.node) == meaning;
            noted.daughter != daughter
                && (noted.node == context.selectable(machine, sign) || meaning.is_some() && stands_in())
        });
        filled.filter_map(|noted| selected(noted.note)).collect()
    }

    fn compare_lists(&self, known: &mut Facts, mother: Node, daughter: Node) -> (u64, u64) {
        let (mut no_longer, mut shorter) = (0, 0);
        // Lists of known length need no comparing: as they shrink, their categories differ, so there is no
        // cycle.
        let paths = if known.has_closed_lists() { &self.profiles.list_paths[..] } else { &[] };
        for (index, path) in paths.iter().enumerate() {
            let lists = known.machine.follow(daughter, path).zip(known.machine.follow(mother, path));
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
            adds_no_word: false,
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

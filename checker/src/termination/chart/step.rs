//! Applies a rule, daughter by daughter, and links the mother to each.

use std::rc::Rc;

use vorfeld_engine::{Machine, Node, View};

use super::{Builder, Demand, Gap, Link, Maker, Outcome, Partial, Target, TooLarge, Traits, UNIFICATION};
use crate::termination::context::{bit, reachable};
use crate::termination::knowledge::Knowledge;
use crate::termination::outline::Outline;
use crate::termination::shape::{Cell, Note, Noted, Selected, Shape};

/// A phrase may owe the meanings of so many daughters.
const MAX_OWED: usize = 4;

/// A rule in the machine, with some daughters found.
pub(super) struct Progress {
    pub(super) rule: usize,
    pub(super) roots: Vec<Node>,
    pub(super) notes: Vec<Noted>,
    pub(super) found: Vec<usize>,
}

impl<'g> Builder<'_, 'g> {
    pub(super) fn resume(&mut self, machine: &mut Machine<'g>, partial: usize, filler: usize) -> Outcome {
        machine.begin();
        loop {
            self.spend(UNIFICATION)?;
            if let Some(progress) = self.combine(machine, &self.chart.partials[partial], filler) {
                self.advance(machine, progress)?;
            }
            if !machine.retry() {
                return if machine.has_overflowed() { Err(TooLarge) } else { Ok(()) };
            }
        }
    }

    fn combine(&self, machine: &mut Machine, partial: &Partial, filler: usize) -> Option<Progress> {
        let profile = &self.survey.rules[partial.rule];
        let daughter = profile.order[partial.found.len()];
        let handles = machine.thaw(&partial.structure);
        let (roots, shared) = handles.split_at(profile.daughters.len() + 1);
        let given = self.chart.fillers[filler].model.thaw(machine, daughter);
        let meanings = self.survey.context.meaning(machine, roots[daughter + 1]).zip(given.meaning);
        for (wanted, given) in shared.iter().copied().zip(given.roots).chain(meanings) {
            machine.unify(wanted, given).ok()?;
        }
        machine.settle().ok()?;
        let mut notes: Vec<Noted> = partial.notes.iter().map(|noted| noted.map(|at| handles[at])).collect();
        for noted in given.notes {
            // Raising from a sign that itself has yet to raise would nest without end, so it makes a summary.
            match noted.note {
                Note::Raised if profile.daughters[daughter].selector.is_some() => {
                    notes.extend([Note::Closed, Note::Paid].map(|note| Noted { note, ..noted }));
                }
                _ => notes.push(noted),
            }
        }
        let found = [&partial.found[..], &[filler]].concat();
        Some(Progress { rule: partial.rule, roots: roots.to_vec(), notes, found })
    }

    /// Asks for the next daughter, or builds the mother.
    pub(super) fn advance(&mut self, machine: &mut Machine<'g>, progress: Progress) -> Outcome {
        let profile = &self.survey.rules[progress.rule];
        let Some(&daughter) = profile.order.get(progress.found.len()) else {
            return self.finish(machine, &progress);
        };
        let (shape, shared, is_unbounded) = self.wanted(machine, &progress, daughter);
        let consumed = profile.daughters[daughter].consumed;
        let is_lax =
            !(self.precision.is_exact[progress.rule] || consumed != 0 || is_unbounded || shared.is_empty());
        self.chart.is_lax[progress.rule] |= is_lax;
        let slot = self.add_slot(shape, Demand { consumed, is_lax })?;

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

    /// The shape of a daughter's slot, the values that it shares, and whether those can hold a list or a meaning.
    fn wanted(
        &self,
        machine: &Machine<'g>,
        progress: &Progress,
        daughter: usize,
    ) -> (Shape, Vec<Node>, bool) {
        let (context, roots) = (self.survey.context, &progress.roots);
        let (sign, order) = (machine.resolve(roots[daughter + 1]), &self.survey.rules[progress.rule].order);
        let mut known = Knowledge::new(context, machine, &[]);

        let (earlier, later) = order.split_at(progress.found.len());
        let mut rest = vec![roots[0]];
        rest.extend(later[1..].iter().map(|&at| roots[at + 1]));
        rest.extend(earlier.iter().filter_map(|&at| context.meaning(machine, roots[at + 1])));
        rest.extend(known.goals.iter().flat_map(|goal| &goal.arguments));
        rest.extend(progress.notes.iter().filter(|noted| noted.note == Note::Owed).map(|noted| noted.node));
        // A raised argument stays on a list of the mother, which need not learn what has filled it.
        let is_raised =
            daughter != context.grammar.rules[progress.rule].head && sign != machine.resolve(roots[0]);
        let rest = reachable(machine, rest, is_raised.then_some(sign));

        let mut outline = Outline::new(&mut known, &self.precision.detail, context.meaning(machine, sign));
        outline.add_root(sign);
        let Outline { mut shape, nodes, .. } = outline;
        shape.notes.clear();
        let (mut shared, mut is_unbounded) = (Vec::new(), false);
        let (mut open, mut seen) = (vec![shape.roots[0]], vec![false; nodes.len()]);
        while let Some(cell) = open.pop() {
            let at = cell as usize;
            if std::mem::replace(&mut seen[at], true) || Some(cell) == shape.meaning {
                continue;
            }
            match (&shape.cells[at], nodes[at].filter(|node| rest.contains(node))) {
                (Cell::Nil, _) => {}
                (value, Some(node)) => {
                    is_unbounded |= match (value, machine.view(node)) {
                        (Cell::Typed(ty, _), _) => context.kind(*ty).is_unbounded,
                        (_, View::Cons(..)) => true,
                        (_, View::Variable(value)) if value.is_list() => true,
                        _ => context.has_semantics(),
                    };
                    shape.roots.push(cell);
                    shared.push(node);
                }
                (Cell::Typed(_, features), _) => open.extend(features.iter().map(|&(_, value)| value)),
                (Cell::Term(_, arguments), _) => open.extend(arguments),
                (Cell::Cons(first, rest), _) => open.extend([first, rest]),
                (Cell::Variable, _) => {}
            }
        }
        (shape, shared, is_unbounded)
    }

    fn finish(&mut self, machine: &Machine<'g>, progress: &Progress) -> Outcome {
        let (survey, context) = (self.survey, self.survey.context);
        let (rule, profile) = (&context.grammar.rules[progress.rule], &survey.rules[progress.rule]);
        let mother = progress.roots[0];
        let mut known = Knowledge::new(context, machine, &progress.notes);
        let mut outline = Outline::new(&mut known, &self.precision.detail, context.meaning(machine, mother));
        outline.add_root(mother);
        let lost = outline.take_lost_members(mother);
        outline.known.assume_control(&lost);

        let found: Vec<(usize, usize)> =
            profile.order.iter().copied().zip(progress.found.iter().copied()).collect();
        let traits: Vec<(usize, Traits)> =
            found.iter().map(|&(at, it)| (at, self.chart.fillers[it].traits)).collect();
        let markers: Vec<_> = traits.iter().filter_map(|&(at, it)| Some((at, it.marker?))).collect();
        let marked: Vec<_> = markers.iter().map(|&(at, _)| self.marked_by(&outline, progress, at)).collect();
        let head_marker = markers.iter().position(|&(at, _)| at == rule.head);
        let seed = head_marker.and_then(|at| marked[at]).unwrap_or(rule.head);
        let spoken = profile.daughters.len() - traits.iter().filter(|(_, it)| it.is_silent).count();

        let is_invented = traits.iter().any(|(_, it)| it.is_invented);

        let (mut links, mut owed) = (Vec::<Link>::new(), Vec::new());
        for (&(daughter, filler), (_, own)) in found.iter().zip(&traits) {
            let sign = progress.roots[daughter + 1];
            let may_wait = daughter != rule.head && markers.is_empty();
            let gap = self.account(&mut outline, mother, sign, may_wait, &mut owed).unwrap_or(Gap::Elsewhere);
            let gap = if is_invented && gap == Gap::AtLeast(0) { Gap::AtLeast(1) } else { gap };
            let selector = profile.daughters[daughter].selector;
            let selector = found.iter().find(|(at, _)| selector.is_some_and(|(selector, _)| selector == *at));
            let (no_longer, shorter) = self.compare_lists(outline.known, mother, sign);
            links.push(Link {
                daughter: Some(daughter),
                is_quiet: !is_invented && spoken == usize::from(!own.is_silent),
                keeps_seed: daughter == seed,
                marker: marked.iter().position(|&at| at == Some(daughter)).map(|at| markers[at].1),
                fills: self.filled_by(&outline, sign, daughter),
                selector: selector.and_then(|&(_, filler)| self.class_of(filler)),
                no_longer,
                shorter,
                ..self.link(outline.known, progress.rule, sign, Target::Filler(filler), gap)
            });
        }
        // What a daughter owes is settled where that daughter's own meaning is.
        let is_due =
            |daughter| links.iter().any(|link| link.daughter == Some(daughter) && link.gap != Gap::Elsewhere);
        let debts = progress.notes.iter().filter(|noted| noted.note == Note::Owed && is_due(noted.daughter));
        for sign in debts.map(|noted| noted.node).chain(lost).collect::<Vec<_>>() {
            if let Some(gap) = self.account(&mut outline, mother, sign, true, &mut owed) {
                let to = Target::Slot(self.plain_slot(machine, sign)?);
                links.push(self.link(outline.known, progress.rule, sign, to, gap));
            }
        }

        owed.into_iter().for_each(|sign| outline.add_noted(sign, Note::Owed));
        outline.add_goals();
        let marker = head_marker.filter(|&at| marked[at].is_none()).map(|at| markers[at].1);
        let class = progress.found.first().and_then(|&filler| self.class_of(filler));
        let traits = Traits { is_silent: spoken == 0, marker, is_invented: false };
        let item = self.add_item(outline.finish(), traits, Maker::Rule(progress.rule), class)?;
        self.spend(UNIFICATION * links.len())?;
        self.chart.links.extend(links.into_iter().map(|link| Link { from: item, ..link }));
        self.chart.applies[progress.rule] |= self.is_real;
        Ok(())
    }

    /// Compares a sign's meaning with the mother's. None if that has been done, or is put off by adding it to
    /// `owed`, as the generator does while a phrase further up can still say what the meaning is.
    fn account(
        &self,
        outline: &mut Outline,
        mother: Node,
        sign: Node,
        may_wait: bool,
        owed: &mut Vec<Node>,
    ) -> Option<Gap> {
        let (context, machine) = (outline.known.context, outline.known.machine);
        let sign = machine.resolve(sign);
        if !context.has_semantics() || owed.contains(&sign) {
            return None;
        }
        let gap = outline.known.gap(mother, sign);
        if gap < Some(1) && outline.known.is_settled(sign) {
            return None;
        }
        let is_shown =
            outline.shows(sign) || context.meaning(machine, sign).is_some_and(|it| outline.shows(it));
        if gap.is_none() && may_wait && is_shown && owed.len() < MAX_OWED {
            owed.push(sign);
            return None;
        }
        Some(gap.map_or(Gap::Unbounded, Gap::AtLeast))
    }

    /// The sister that a marker applies to.
    fn marked_by(&self, outline: &Outline, progress: &Progress, marker: usize) -> Option<usize> {
        let Knowledge { context, machine, notes, .. } = &*outline.known;
        let is_argument =
            |noted: &&Noted| matches!(noted.note, Note::Selected(_)) && noted.daughter == marker;
        let arguments: Vec<Node> = notes.iter().filter(is_argument).map(|noted| noted.node).collect();
        let sisters = self.survey.rules[progress.rule].order.iter().copied().filter(|&at| at != marker);
        let same =
            sisters.clone().filter(|&at| arguments.contains(&machine.resolve(progress.roots[at + 1]))).min();
        // A head that gives up its argument has taken its sister, even if the rule only copies features.
        let is_given_up = marker == context.grammar.rules[progress.rule].head
            && !arguments.is_empty()
            && context.selected(machine, progress.roots[0]).len() < arguments.len();
        same.or_else(|| sisters.min().filter(|_| is_given_up))
    }

    /// The traced arguments of a daughter's sisters that it is, or whose meaning it takes in their place.
    fn filled_by(&self, outline: &Outline, sign: Node, daughter: usize) -> Vec<Selected> {
        let Knowledge { context, machine, notes, .. } = &*outline.known;
        let meaning = context.meaning(machine, sign);
        let filled = notes.iter().filter(|noted| {
            let stands_in = || !outline.shows(noted.node) && context.meaning(machine, noted.node) == meaning;
            noted.daughter != daughter
                && (noted.node == machine.resolve(sign) || meaning.is_some() && stands_in())
        });
        filled.filter_map(|noted| selected(noted.note)).collect()
    }

    fn compare_lists(&self, known: &mut Knowledge, mother: Node, daughter: Node) -> (u64, u64) {
        let (mut no_longer, mut shorter) = (0, 0);
        // Lists of known length need no such argument: as they shrink, their categories differ.
        let paths = if known.has_summaries() { &self.survey.list_paths[..] } else { &[] };
        for (index, path) in paths.iter().enumerate() {
            let lists = known.machine.follow(daughter, path).zip(known.machine.follow(mother, path));
            let gap = lists.and_then(|(below, above)| known.length_gap(below, above));
            no_longer |= if gap >= Some(0) { bit(index) } else { 0 };
            shorter |= if gap > Some(0) { bit(index) } else { 0 };
        }
        (no_longer, shorter)
    }

    fn class_of(&self, filler: usize) -> Option<usize> {
        self.chart.items[*self.chart.fillers[filler].items.first()?].class
    }

    /// A link that compares only meanings. Its `from` is still to be set.
    pub(super) fn link(&self, known: &Knowledge, rule: usize, sign: Node, to: Target, gap: Gap) -> Link {
        let fills: Vec<Selected> = known.notes_on(sign).filter_map(selected).collect();
        Link {
            from: 0,
            to,
            rule,
            daughter: None,
            gap,
            is_quiet: false,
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

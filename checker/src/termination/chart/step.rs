//! Applies a rule, daughter by daughter.

use smallvec::{SmallVec, smallvec};
use vorfeld_engine::{Node, Type, Unifier, View};

use super::flags::Level;
use super::progress::{Progress, Suspended};
use super::{Budgeted, Builder, Demand, Partial, UNIFICATION};
use crate::termination::abstraction::abstractor::Abstractor;
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{AbstractValue, Abstraction, Note};
use crate::termination::context::reachable;

impl<'g> Builder<'_, 'g> {
    pub(super) fn resume(&mut self, unifier: &mut Unifier<'g>, partial: usize, filler: usize) -> Budgeted {
        let Partial { rule, found, ref progress, .. } = self.chart.partials[partial];
        if let Some(ty) = self.next_type(rule, found + 1)
            && let Some(fillers) = progress.fillers_if_unchanged()
            && self.chart.fillers[filler].category.abstraction.values.is_empty()
        {
            return self.ask_for_type(rule, [fillers, &[filler]].concat(), ty);
        }
        self.for_each_solution(unifier, |this, unifier| {
            this.spend(UNIFICATION)?;
            this.combine(unifier, partial, filler).map_or(Ok(()), |progress| this.advance(unifier, progress))
        })
    }

    /// The daughter that a context-free rule wants after so many. Asking for it takes no unification.
    pub(super) fn next_type(&self, rule: usize, found: usize) -> Option<Type> {
        let profile = Some(&self.profiles.rules[rule]).filter(|profile| profile.is_context_free)?;
        profile.structure.root_type(profile.layout.order.get(found)? + 1)
    }

    pub(super) fn ask_for_type(&mut self, rule: usize, fillers: Vec<usize>, ty: Type) -> Budgeted {
        let slot = match self.slots_of_types.get(&ty) {
            Some(&slot) => slot,
            None => {
                let values = vec![AbstractValue::Typed(ty, Vec::new())];
                let slot = self.add_slot(
                    Abstraction { values, roots: vec![0], ..Abstraction::default() },
                    Demand::default(),
                )?;
                *self.slots_of_types.entry(ty).or_insert(slot)
            }
        };
        let (profile, found) = (&self.profiles.rules[rule], fillers.len());
        let (daughter, progress) =
            (profile.layout.order[found], Suspended::unchanged(rule, profile, fillers));
        self.add_partial(Partial { rule, slot, found, daughter, progress, is_real: self.is_real });
        self.spend(UNIFICATION)
    }

    fn combine(&mut self, unifier: &mut Unifier, partial: usize, filler: usize) -> Option<Progress> {
        let partial = &self.chart.partials[partial];
        let profile = &self.profiles.rules[partial.rule];
        let (mut progress, shared) = partial.progress.revive(unifier);
        let daughter = progress.next()?;
        let (mother, sign) = (progress.roots[0], progress.roots[daughter + 1]);
        let given = self.chart.fillers[filler].category.thaw(unifier, daughter);
        progress.unchanged.take_if(|_| !self.chart.fillers[filler].category.abstraction.values.is_empty());
        let meanings = self.profiles.context.meaning(unifier, sign).zip(given.meaning);
        for (wanted, given) in shared.into_iter().zip(given.roots).chain(meanings) {
            unifier.unify(wanted, given).ok()?;
        }
        unifier.settle().ok()?;
        if let Some(lexical) = &profile.lexical {
            lexical.carry.apply(unifier, sign, mother).and_then(|()| unifier.settle()).ok()?;
        }
        for noted in given.notes {
            // Raising from a sign that has yet to raise would nest without end, so its list is treated as
            // closed, with unknown members.
            match noted.note {
                Note::Raised if profile.daughters[partial.daughter].selector.is_some() => {
                    self.cuts_raised_tail.get_or_insert(partial.rule);
                    progress.notes.extend(noted.closed_if_raised());
                }
                _ => progress.notes.push(noted),
            }
        }
        progress.found.push(filler);
        Some(progress)
    }

    /// Asks for the next daughter, or builds the mother.
    pub(super) fn advance(&mut self, unifier: &mut Unifier<'g>, progress: Progress) -> Budgeted {
        let (rule, found) = (progress.rule, progress.found.len());
        if progress.layout.unfolds_after == Some(found) {
            return self.unfold_lists(unifier, progress);
        }
        let Some(number) = progress.next() else {
            // A rule may have named a member of a list without mentioning its meaning.
            let context = self.profiles.context;
            for member in
                context.selected(unifier, progress.roots[0]).into_iter().filter(|_| context.compares_sizes())
            {
                context.expose_meaning(unifier, member);
            }
            return self.finish(unifier, &progress);
        };
        let (profile, daughter) = (&self.profiles.rules[rule], progress.layout.written[number]);
        let (abstraction, shared, is_unbounded) = self.wanted(unifier, &progress, number);
        let consumed = profile.daughters[daughter].consumed;
        let is_coarse =
            !(self.precision.is_exact[rule] || consumed != 0 || is_unbounded || shared.is_empty());
        self.chart.is_coarse[rule] |= is_coarse;
        let slot =
            self.add_slot(abstraction, Demand { level: Level::of_daughters(profile), consumed, is_coarse })?;

        let progress = progress.suspend(unifier, shared)?;
        self.spend(progress.structure.size())?;
        self.add_partial(Partial { rule, slot, found, daughter, progress, is_real: self.is_real });
        Ok(())
    }

    /// The abstraction of a daughter's slot, the values that it shares with the rest of the rule, and whether
    /// those can hold a list or a meaning.
    fn wanted(
        &self,
        unifier: &Unifier<'g>,
        progress: &Progress,
        daughter: usize,
    ) -> (Abstraction, Vec<Node>, bool) {
        let (context, roots) = (self.profiles.context, &progress.roots);
        let (sign, order) = (unifier.resolve(roots[daughter + 1]), &progress.layout.order);
        let profile = &self.profiles.rules[progress.rule];
        let mut known = Facts::new(context, unifier, &[]);

        let (earlier, later) = order.split_at(progress.found.len());
        let mut rest: SmallVec<[Node; 16]> = smallvec![roots[0]];
        rest.extend(later[1..].iter().map(|&at| roots[at + 1]));
        rest.extend(earlier.iter().filter_map(|&at| context.meaning(unifier, roots[at + 1])));
        rest.extend(known.goals.iter().chain(&known.applications).flat_map(|goal| &goal.arguments).copied());
        // The output of a lexical rule may keep anything of its input.
        rest.extend(profile.lexical.as_ref().map(|_| sign));
        rest.extend(
            progress.notes.iter().filter(|noted| noted.note == Note::Deferred).map(|noted| noted.node),
        );
        // A raised argument stays on a list of the mother, which need not learn what has filled it.
        let is_raised = daughter != profile.head && sign != unifier.resolve(roots[0]);
        let rest = reachable(unifier, rest, is_raised.then_some(sign));

        let mut abstractor =
            Abstractor::new(&mut known, &self.precision.detail, context.meaning(unifier, sign));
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
                    is_unbounded |= match (value, unifier.view(node)) {
                        (AbstractValue::Typed(ty, _), _) => context.facts_of(*ty).is_unbounded,
                        (_, View::Cons(..)) => true,
                        (_, View::Variable(value)) if value.is_list() => true,
                        _ => context.compares_sizes(),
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
}

//! Turns the `...List`s of a rule into daughters, once the head is found.
//!
//! If a list was cut, its length is unknown. It is then followed in two ways: it ends at once, or it has one
//! more member and an unknown rest. Nothing is known of that member, so it stands for those of the rest too.

use std::rc::Rc;

use vorfeld_engine::{Node, Unifier, View};

use super::progress::{Progress, Suspended};
use super::{Budgeted, Builder, Task, TooLarge, UNIFICATION};
use crate::termination::abstraction::facts::Facts;
use crate::termination::abstraction::{Note, Noted};
use crate::termination::findings::{Producer, Unclosed};

/// A rule may have this many lists of unknown length, since each doubles the work.
const MAX_CUT_LISTS: usize = 8;

impl<'g> Builder<'_, 'g> {
    pub(super) fn unfold_lists(&mut self, unifier: &mut Unifier<'g>, progress: Progress) -> Budgeted {
        let mut known = Facts::new(self.profiles.context, unifier, &progress.notes);
        let mut ends: Vec<Node> = Vec::new();
        for &list in &self.profiles.rules[progress.rule].lists {
            let end = unifier.members(progress.roots[list + 1]).1;
            if unifier.view(end) == View::Nil || ends.contains(&end) {
                continue;
            }
            if !known.is_closed(end) {
                let open_in = known.notes_on(end).find_map(|note| match note {
                    Note::Open { class, .. } => Some(class),
                    _ => None,
                });
                let head =
                    progress.found.first().and_then(|&filler| self.chart.fillers[filler].items.first());
                let producer =
                    open_in.map(Producer::Class).or(head.map(|&item| self.chart.items[item].producer));
                if self.is_real {
                    self.chart.unclosed[progress.rule].get_or_insert(Unclosed { list, producer });
                }
                // The engine does not apply the rule then. Without such a note, the list may only seem open
                // because the abstraction has left out what closes it.
                if open_in.is_some() || known.notes_on(end).any(|note| note == Note::Raised) {
                    return Ok(());
                }
            }
            ends.push(end);
        }
        if ends.is_empty() {
            return self.add_members(unifier, progress);
        }
        if ends.len() > MAX_CUT_LISTS {
            return Err(TooLarge);
        }
        let count = ends.len();
        let suspended = Rc::new(progress.suspend(unifier, ends)?);
        for choice in 0..1 << count {
            let goes_on = (0..count).map(|at| choice >> at & 1 == 1).collect();
            self.tasks.push_back(Task::EndLists { progress: suspended.clone(), goes_on });
        }
        Ok(())
    }

    /// `goes_on` says for each list of unknown length whether it has a further member.
    pub(super) fn end_lists(
        &mut self,
        unifier: &mut Unifier<'g>,
        suspended: &Suspended,
        goes_on: &[bool],
    ) -> Budgeted {
        let (empty, longer) = self.profiles.context.list_structures().ok_or(TooLarge)?;
        self.for_each_solution(unifier, |this, unifier| {
            this.spend(UNIFICATION)?;
            let (mut progress, ends) = suspended.revive(unifier);
            for (&end, &goes_on) in ends.iter().zip(goes_on) {
                let roots = unifier.thaw(if goes_on { &longer } else { &empty });
                if unifier.unify(end, roots[0]).is_err() {
                    return Ok(());
                }
                progress.notes.extend(roots.get(1).map(|&rest| Noted::plain(rest, Note::Closed)));
            }
            if unifier.settle().is_ok() { this.add_members(unifier, progress) } else { Ok(()) }
        })
    }

    fn add_members(&mut self, unifier: &mut Unifier<'g>, mut progress: Progress) -> Budgeted {
        let profile = &self.profiles.rules[progress.rule];
        let members: Vec<_> =
            profile.lists.iter().map(|&list| unifier.members(progress.roots[list + 1]).0).collect();
        progress.unchanged = None;
        progress.layout = Rc::new(profile.unfolded(members.iter().map(|members| members.len())));
        for member in members.into_iter().flatten() {
            self.profiles.context.expose_meaning(unifier, member);
            progress.roots.push(member);
        }
        self.advance(unifier, progress)
    }
}

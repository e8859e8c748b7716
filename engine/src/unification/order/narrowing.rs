//! Looks for one way to narrow open types so that all goals on labels hold: a small constraint
//! problem, solved by propagation and, where that leaves a choice, by search.

use smallvec::SmallVec;

use super::labels::Doubt;
use crate::unification::{Attempt, Cell, Fail, Fit, Goal, GoalKind, Link, LinkRange, Node, Unifier};

/// The search is exponential at worst.
const MAX_CHOICES: u32 = 20_000;

/// The changes made so far: each node, its earlier cell, and the alternatives not yet tried.
#[derive(Default)]
pub(crate) struct Narrowing(Vec<(Node, Cell, Vec<Cell>)>);

impl Unifier<'_> {
    /// Narrows what must be narrowed, drops the goals on labels that then hold, and fails unless
    /// the rest can hold together.
    pub(crate) fn judge_labels(&mut self) -> Attempt {
        if !self.goals.iter().any(|goal| goal.kind.is_on_labels()) {
            return Ok(());
        }
        let mut forced = Narrowing::default();
        let mut open = self.propagate(&mut forced)?.is_some();
        // Constraints do not see the narrowing of labels, so one that could concern them is not kept.
        if forced.0.iter().any(|&(_, before, _)| match before {
            Cell::Typed(ty, _) => self.may_trigger_constraint(ty),
            _ => !self.constraints.is_empty(),
        }) {
            self.swap(std::mem::take(&mut forced));
            open = true;
        }
        let mut goals = std::mem::take(&mut self.goals);
        goals.retain(|goal| {
            !matches!(goal.kind, GoalKind::NotOrdered | GoalKind::CountLabels { .. })
                || self.holds(goal) != Fit::Yes
        });
        self.goals = goals;
        if !forced.0.is_empty() {
            self.merge_all_alike_units();
        }
        if open {
            let narrowing = self.narrow_labels()?;
            self.swap(narrowing);
        }
        Ok(())
    }

    /// Narrows the labels so that all goals on them hold.
    pub(crate) fn narrow_labels(&mut self) -> Attempt<Narrowing> {
        let mut narrowing = Narrowing::default();
        for _ in 0..MAX_CHOICES {
            match self.propagate(&mut narrowing) {
                Ok(None) => return Ok(narrowing),
                Ok(Some(doubt)) => {
                    let (node, options) = self.options(doubt);
                    narrowing.0.push((node, self.cells[node.index()], options));
                }
                Err(Fail) => {}
            }
            loop {
                let (node, before, options) = narrowing.0.last_mut().ok_or(Fail)?;
                let next = options.pop();
                self.cells[node.index()] = next.unwrap_or(*before);
                if next.is_some() {
                    break;
                }
                narrowing.0.pop();
            }
        }
        self.swap(narrowing);
        self.overflow()
    }

    /// Takes a narrowing back. Swapping the result puts it in place again.
    pub(crate) fn swap(&mut self, mut narrowing: Narrowing) -> Narrowing {
        narrowing.0.reverse();
        for (node, other, _) in &mut narrowing.0 {
            std::mem::swap(&mut self.cells[node.index()], other);
        }
        narrowing
    }

    /// Makes every narrowing that some goal forces. Returns an open question if one is left, preferring those
    /// of counts, which constrain most.
    fn propagate(&mut self, narrowing: &mut Narrowing) -> Attempt<Option<Doubt>> {
        loop {
            let (before, mut open) = (narrowing.0.len(), None);
            for index in 0..self.goals.len() {
                let goal = self.goals[index];
                self.work += 1 + self.orders.len();
                match self.holds(&goal) {
                    Fit::Yes => continue,
                    Fit::No => return Err(Fail),
                    Fit::Maybe(doubt) if open.is_none() || goal.kind != GoalKind::NotOrdered => {
                        open = Some(doubt)
                    }
                    Fit::Maybe(_) => {}
                }
                if let Some((node, only)) =
                    self.doubts(&goal).into_iter().find_map(|doubt| self.forced(doubt, &goal))
                {
                    narrowing.0.push((
                        node,
                        std::mem::replace(&mut self.cells[node.index()], only),
                        Vec::new(),
                    ));
                }
            }
            if narrowing.0.len() == before {
                return Ok(open);
            }
        }
    }

    fn doubts(&self, goal: &Goal) -> SmallVec<[Doubt; 8]> {
        let labels = self.nodes(goal.arguments);
        let mut doubts = SmallVec::new();
        let mut note = |fit: Fit| match fit {
            Fit::Maybe(doubt) if !doubts.contains(&doubt) => doubts.push(doubt),
            _ => {}
        };
        if let GoalKind::CountLabels { pattern, .. } = goal.kind {
            labels.iter().for_each(|&label| note(self.fit(label, self.signature.counted(pattern))));
        } else {
            for order in self.orders {
                match (self.fit(labels[0], &order.before), self.fit(labels[1], &order.after)) {
                    (Fit::Yes, fit) | (fit, Fit::Yes) => note(fit),
                    _ => {}
                }
            }
        }
        doubts
    }

    /// If only one answer to an open question keeps the goal satisfiable, the node and its new cell.
    fn forced(&mut self, doubt: Doubt, goal: &Goal) -> Option<(Node, Cell)> {
        let (node, mut options) = self.options(doubt);
        let (before, last_resort) = (self.cells[node.index()], *options.first()?);
        self.work += options.len() * self.orders.len();
        options.retain(|&option| {
            self.cells[node.index()] = option;
            self.holds(goal) != Fit::No
        });
        self.cells[node.index()] = before;
        (options.len() <= 1).then(|| (node, options.pop().unwrap_or(last_resort)))
    }

    /// What a node can become so that the doubt is settled. The last is tried first.
    fn options(&mut self, doubt: Doubt) -> (Node, Vec<Cell>) {
        let signature = self.signature;
        match doubt {
            Doubt::Type(node, ty) => {
                let (own, features, other) = match self.cell(node) {
                    Cell::Typed(own, features) => (own, features, None),
                    // An unknown value of type `any` need not be of any type.
                    _ => {
                        let all = signature.union([signature.top(), signature.boolean()]);
                        (all.unwrap_or(ty), LinkRange::EMPTY, Some(Cell::Nil))
                    }
                };
                let types = [signature.meet(own, ty), signature.without(own, ty)];
                let typed = types.into_iter().flatten().map(|ty| Cell::Typed(ty, features));
                (node, other.into_iter().chain(typed).collect())
            }
            Doubt::Missing(node, feature) => {
                let Cell::Typed(own, features) = self.cell(node) else { return (node, Vec::new()) };
                let mut links = self.links[features.range()].to_vec();
                links.push(Link { key: feature.0, node: self.fresh(signature.value_type(feature)) });
                links.sort_by_key(|link| link.key);
                (node, vec![Cell::Typed(own, self.push_links(links))])
            }
        }
    }
}

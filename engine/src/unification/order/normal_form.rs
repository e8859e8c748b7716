//! Brings the goals on labels into a normal form, so that edges which differ only in how they were built are
//! packed.
//!
//! Units whose labels are open cannot be merged. In the order of their arrival, they would give a
//! phrase one category for each permutation of its arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Doubt;
use crate::unification::{Cell, Fit, Goal, GoalKind, Node, Packing, Unifier};

fn is_answered(goal: &Goal) -> bool {
    matches!(goal.kind, GoalKind::NotOrdered | GoalKind::CountLabels { .. })
}

impl Unifier<'_> {
    /// Call it when the goals on labels are known to have a solution.
    pub(crate) fn tidy_labels(&mut self, roots: &[Node], packing: &Packing) {
        if self.goals.iter().any(is_answered) {
            self.forget_enclosed_goals(roots, packing);
            self.sort_by_position();
        }
    }

    /// Drops the goals that nothing can affect any more, such as those within a compacted phrase.
    fn forget_enclosed_goals(&mut self, roots: &[Node], packing: &Packing) {
        let mut reachable = self.reachable(roots, packing);
        let mut enclosed: Vec<(usize, Vec<Node>)> = (self.goals.iter().enumerate())
            .filter(|(_, goal)| is_answered(goal))
            .map(|(index, goal)| (index, self.open_nodes(goal)))
            .collect();
        loop {
            let before = enclosed.len();
            enclosed.retain(|(_, nodes)| {
                let is_affected = nodes.iter().any(|node| reachable.contains(node));
                reachable.extend(nodes.iter().filter(|_| is_affected));
                !is_affected
            });
            if enclosed.len() == before {
                break;
            }
        }
        enclosed.iter().rev().for_each(|&(index, _)| _ = self.goals.remove(index));
    }

    /// The nodes that a later step can unify or test. In a label, those are only the paths that `order` and
    /// `count` look at.
    fn reachable(&self, roots: &[Node], packing: &Packing) -> FxHashSet<Node> {
        let mut open: Vec<(Node, bool)> = roots.iter().map(|&root| (root, false)).collect();
        for goal in self.goals.iter().filter(|goal| !is_answered(goal)) {
            let arguments = self.links[goal.arguments.range()].iter().enumerate();
            open.extend(arguments.map(|(at, link)| (link.node, goal.kind.is_label(at))));
        }
        let mut seen = FxHashSet::default();
        while let Some((node, is_label)) = open.pop() {
            let (node, cell) = self.look(node);
            match cell {
                _ if node.is_immediate() || !seen.insert((node, is_label)) => {}
                Cell::Typed(_, features) if is_label => {
                    let judged =
                        self.links[features.range()].iter().filter(|link| packing.is_judged(link.key));
                    open.extend(judged.map(|link| (link.node, true)));
                }
                Cell::Typed(_, links) | Cell::Term(_, links) | Cell::Opaque(links, _) => {
                    open.extend(self.links[links.range()].iter().map(|link| (link.node, false)));
                }
                Cell::Cons(first, rest) => open.extend([(first, false), (rest, false)]),
                Cell::String(_, units) => {
                    open.extend(self.links[units.range()].iter().map(|unit| (unit.node, true)))
                }
                _ => {}
            }
        }
        seen.into_iter().map(|(node, _)| node).collect()
    }

    /// The nodes whose narrowing can settle some condition on a goal's labels.
    fn open_nodes(&self, goal: &Goal) -> Vec<Node> {
        let patterns: Vec<_> = match goal.kind {
            GoalKind::CountLabels { pattern, .. } => vec![self.signature.counted(pattern)],
            _ => self.orders.iter().flat_map(|order| [&order.before, &order.after]).collect(),
        };
        let mut nodes = Vec::new();
        for label in self.nodes(goal.arguments) {
            for (path, ty) in patterns.iter().flat_map(|pattern| pattern.alternatives.iter().flatten()) {
                if let Fit::Maybe(Doubt::Type(node, _) | Doubt::Missing(node, _)) = self.has(label, path, *ty)
                    && !nodes.contains(&node)
                {
                    nodes.push(node);
                }
            }
        }
        nodes
    }

    /// Sorts units and goals by sentence position. A label has one `NotOrdered` goal for each label before
    /// it, so counting those goals gives its position.
    fn sort_by_position(&mut self) {
        let mut places: FxHashMap<Node, (u32, i32)> = FxHashMap::default();
        for goal in self.goals.iter().filter(|goal| goal.kind == GoalKind::NotOrdered) {
            let labels = self.nodes(goal.arguments);
            places.entry(labels[0]).or_default().0 += 1;
            places.entry(labels[1]).or_default().1 -= 1;
        }
        let place = |unifier: &Self, label: Node| {
            places.get(&unifier.resolve(label)).copied().unwrap_or((u32::MAX, 0))
        };
        let strings = self.cells.iter().filter_map(|cell| match *cell {
            Cell::String(_, units) => Some(units),
            _ => None,
        });
        let counts = self.goals.iter().filter(|goal| matches!(goal.kind, GoalKind::CountLabels { .. }));
        for units in strings.chain(counts.map(|goal| goal.arguments)).collect::<Vec<_>>() {
            let mut sorted = self.links[units.range()].to_vec();
            sorted.sort_by_key(|unit| place(self, unit.node));
            self.links[units.range()].copy_from_slice(&sorted);
        }
        let mut goals = std::mem::take(&mut self.goals);
        // The other goals keep their order, on which replaying a choice depends.
        goals.sort_by_cached_key(|goal| {
            let label = |at: usize| place(self, self.links[goal.arguments.start as usize + at].node);
            (goal.kind == GoalKind::NotOrdered).then(|| (label(0), label(1)))
        });
        self.goals = goals;
    }
}

//! Finds the constraints that may never stop unfolding.
//!
//! A constraint makes new values, of which further constraints may hold. If that goes on for ever, it reaches
//! any depth, and deep down only constraints that were applied deep down say anything about a value. So the
//! search starts with all constraints, and again and again keeps just those that can come to hold of a value
//! which the kept ones make. If none is left, unfolding ends.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{
    Constraint, Feature, GoalKind, Node, Relation, Signature, Structure, Type, Unifier, ValueType, View,
};

use crate::graph::components;

/// Where a value stands: under a feature, perhaps within a list or a term, or else in a relation's clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Under(Feature),
    InClause,
}

/// What one constraint makes.
#[derive(Default)]
struct Consequence {
    /// The types that it gives the value of which it holds.
    own_types: Vec<Type>,
    /// Each new value with its type, if it has one so far.
    values: Vec<(Position, Option<Type>)>,
    /// The positions that share a value.
    shared: Vec<(Position, Position)>,
}

/// A group of constraints that may make each other hold without end, as ascending indices. Empty if there is none.
pub(super) fn endless_group(
    constraints: &[Constraint],
    relations: &[Relation],
    signature: &Signature,
) -> Vec<usize> {
    let consequences: Vec<Consequence> =
        constraints.iter().map(|constraint| Consequence::read(constraint, relations, signature)).collect();
    let mut kept: Vec<usize> = (0..constraints.len()).collect();
    loop {
        let depth = DeepValues::new(&kept, constraints, &consequences, signature);
        let (mut edges, mut triggered_by) = (Vec::new(), FxHashMap::default());
        for &from in &kept {
            for &value in &consequences[from].values {
                let triggered = triggered_by.entry(value).or_insert_with(|| {
                    Vec::from_iter(kept.iter().copied().filter(|&to| depth.may_fit(value, &constraints[to])))
                });
                edges.extend(triggered.iter().map(|&to| (from, to)));
            }
        }
        let triggered: FxHashSet<usize> = edges.iter().map(|&(_, to)| to).collect();
        if triggered.len() < kept.len() {
            kept.retain(|index| triggered.contains(index));
            continue;
        }
        let is_cycle = |group: &Vec<usize>| group.len() > 1 || edges.contains(&(group[0], group[0]));
        // The components come after those that they lead to, and what only follows from a cycle is not at fault.
        let mut group = components(constraints.len(), edges.iter().copied())
            .into_iter()
            .rfind(is_cycle)
            .unwrap_or_default();
        group.sort_unstable();
        return group;
    }
}

impl Consequence {
    fn read(constraint: &Constraint, relations: &[Relation], signature: &Signature) -> Consequence {
        let (mut consequence, mut unifier) = (Consequence::default(), Unifier::new(signature, &[]));
        let mut open: Vec<(&Structure, bool)> =
            constraint.alternatives.iter().map(|it| (&**it, false)).collect();
        let mut called = FxHashSet::default();
        while let Some((structure, is_clause)) = open.pop() {
            unifier.begin();
            let (roots, mut positions) = (unifier.thaw(structure), FxHashMap::default());
            match unifier.view(roots[0]) {
                View::Typed(ty, features) if !is_clause => {
                    consequence.own_types.push(ty);
                    for (feature, value) in features {
                        consequence.add(&unifier, value, Position::Under(feature), &mut positions);
                    }
                }
                _ => roots
                    .iter()
                    .for_each(|&root| consequence.add(&unifier, root, Position::InClause, &mut positions)),
            }
            for goal in unifier.waiting() {
                let callee = if let GoalKind::Call(index) = goal.kind { Some(index as usize) } else { None };
                // A goal can move values from any of its arguments to any other.
                let known = goal.arguments.iter().find_map(|argument| positions.get(argument).copied());
                let position = known.filter(|_| callee.is_none()).unwrap_or(Position::InClause);
                if callee.is_some()
                    || matches!(goal.kind, GoalKind::Append | GoalKind::Join | GoalKind::Apply)
                {
                    goal.arguments
                        .iter()
                        .for_each(|&it| consequence.add(&unifier, it, position, &mut positions));
                }
                let relation =
                    callee.filter(|&index| called.insert(index)).and_then(|index| relations.get(index));
                open.extend(relation.into_iter().flat_map(|it| &it.clauses).map(|clause| (&**clause, true)));
            }
        }
        consequence
    }

    fn add(
        &mut self,
        unifier: &Unifier,
        node: Node,
        position: Position,
        positions: &mut FxHashMap<Node, Position>,
    ) {
        let mut open = vec![(unifier.resolve(node), position)];
        while let Some((node, position)) = open.pop() {
            let view = unifier.view(node);
            if let Some(&first) = positions.get(&node) {
                self.shared.extend((view != View::Nil).then_some((first, position)));
                continue;
            }
            positions.insert(node, position);
            match view {
                View::Typed(ty, features) => {
                    self.values.push((position, Some(ty)));
                    open.extend(
                        features.into_iter().map(|(feature, value)| (value, Position::Under(feature))),
                    );
                }
                View::Variable(ValueType::Any) => self.values.push((position, None)),
                View::Term(_, arguments) => open.extend(arguments.into_iter().map(|it| (it, position))),
                View::Cons(first, rest) => open.extend([(first, position), (rest, position)]),
                _ => {}
            }
        }
    }
}

/// What some constraints can say about the values that they make.
struct DeepValues<'a> {
    signature: &'a Signature,
    /// The positions are numbered, and those that can share a value form a class.
    numbers: FxHashMap<Position, usize>,
    classes: UnionFind<usize>,
    /// By class: the types that values get there, and whether any value there is shared.
    types: FxHashMap<usize, FxHashSet<Type>>,
    shared: FxHashSet<usize>,
    /// A value within the first type may be narrowed to the second.
    narrowings: Vec<(Type, Type)>,
}

impl<'a> DeepValues<'a> {
    fn new(
        kept: &[usize],
        constraints: &[Constraint],
        consequences: &[Consequence],
        signature: &'a Signature,
    ) -> Self {
        let positions = signature
            .features()
            .map(Position::Under)
            .chain([Position::Under(Feature::PHON), Position::InClause]);
        let numbers: FxHashMap<Position, usize> = positions.zip(0..).collect();
        let mut classes = UnionFind::new(signature.features().count() + 2);
        let of_kept = || kept.iter().map(|&index| &consequences[index]);
        for (a, b) in of_kept().flat_map(|it| &it.shared) {
            classes.union(numbers[a], numbers[b]);
        }
        let class = |position: &Position| classes.find(numbers[position]);
        let declared = signature.features().filter_map(|feature| match signature.value_type(feature) {
            ValueType::Type(ty) | ValueType::ListOf(ty) => Some((Position::Under(feature), Some(ty))),
            _ => None,
        });
        let mut types: FxHashMap<usize, FxHashSet<Type>> = FxHashMap::default();
        for (position, ty) in of_kept().flat_map(|it| it.values.iter().copied()).chain(declared) {
            types.entry(class(&position)).or_default().extend(ty);
        }
        let shared = of_kept().flat_map(|it| &it.shared).map(|(position, _)| class(position)).collect();
        let own_types =
            |&index: &usize| consequences[index].own_types.iter().map(move |&ty| (constraints[index].ty, ty));
        let narrowings = kept.iter().flat_map(own_types).filter(|(from, to)| from != to).collect();
        DeepValues { signature, numbers, classes, types, shared, narrowings }
    }

    fn class(&self, position: Position) -> usize {
        self.classes.find(self.numbers[&position])
    }

    /// Whether a new value can come to fit the condition of a constraint.
    fn may_fit(&self, (position, ty): (Position, Option<Type>), constraint: &Constraint) -> bool {
        let may_hold = |(path, wanted): &(Vec<Feature>, Type)| {
            let Some(&last) = path.last() else { return self.may_become(position, ty, *wanted) };
            // A shared value may be one that was there before, and that can be anything.
            path.iter().any(|&feature| self.shared.contains(&self.class(Position::Under(feature))))
                || self.may_become(Position::Under(last), None, *wanted)
        };
        self.may_become(position, ty, constraint.ty)
            && constraint.condition.alternatives.iter().any(|conditions| conditions.iter().all(may_hold))
    }

    /// Whether some of the types at a position can together narrow a value to one within `wanted`.
    fn may_become(&self, position: Position, ty: Option<Type>, wanted: Type) -> bool {
        let signature = self.signature;
        let Some(possible) = signature.meet(ty.unwrap_or(wanted), wanted) else { return false };
        let given = self.types.get(&self.class(position)).into_iter().flatten().copied().chain(ty);
        signature.leaves_of(possible).into_iter().any(|leaf| {
            let allows_leaf = |ty: &Type| signature.is_subtype(leaf, *ty);
            let Some(mut least) =
                given.clone().filter(allows_leaf).reduce(|a, b| signature.meet(a, b).unwrap_or(a))
            else {
                return false;
            };
            while let Some(&(_, to)) = self.narrowings.iter().find(|(from, to)| {
                signature.is_subtype(least, *from) && allows_leaf(to) && !signature.is_subtype(least, *to)
            }) {
                least = signature.meet(least, to).unwrap_or(leaf);
            }
            signature.is_subtype(least, wanted)
        })
    }
}

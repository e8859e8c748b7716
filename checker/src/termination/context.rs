//! What all parts of the proof need to know of a grammar's signature, paths and relations.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Feature, GoalKind, Grammar, Machine, Node, Symbol, Type, ValueType, View, Waiting};

use super::measure::relations::Inequalities;
use super::measure::size::Norm;

/// A set of lists is a bit mask, so only this many lists are told apart.
pub(crate) const MAX_LISTS: usize = 64;

pub(crate) struct Context<'g> {
    pub(crate) grammar: &'g Grammar,
    /// The atoms and functors that some rule, relation, `start` or valence list asks for. Only these are told
    /// apart.
    pub(crate) tested: FxHashSet<Symbol>,
    /// Stands for any term whose functor is not tested.
    pub(crate) other: Symbol,
    pub(crate) summaries: RefCell<FxHashMap<(u32, Norm), Inequalities>>,
    /// The steps taken in size comparisons since the chart last charged them to its budget.
    pub(crate) effort: Cell<usize>,
    /// The features below which there can be a list or a meaning.
    unbounded: Vec<Feature>,
    type_facts: RefCell<FxHashMap<Type, TypeFacts>>,
}

#[derive(Clone, Copy)]
pub(crate) struct TypeFacts {
    /// How many features, strings aside, a value of the type can have.
    pub(crate) features: usize,
    pub(crate) is_unbounded: bool,
}

impl<'g> Context<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        let signature = &grammar.signature;
        let mut unbounded = Vec::new();
        loop {
            let leads_on = |feature: &Feature| match signature.value_type(*feature) {
                ValueType::Type(ty) => {
                    unbounded.iter().any(|&below| signature.meet(ty, signature.bearers(below)).is_some())
                }
                ValueType::Any => grammar.semantics_path.is_some(),
                value => !is_string(value),
            };
            let more: Vec<_> = signature.features().filter(leads_on).collect();
            if more.len() == unbounded.len() {
                break;
            }
            unbounded = more;
        }
        Context {
            grammar,
            tested: FxHashSet::default(),
            other: signature.symbol("\0"),
            summaries: RefCell::default(),
            effort: Cell::default(),
            unbounded,
            type_facts: RefCell::default(),
        }
    }

    pub(crate) fn machine(&self) -> Machine<'g> {
        Machine::new(&self.grammar.signature, &self.grammar.relations)
    }

    pub(crate) fn facts_of(&self, ty: Type) -> TypeFacts {
        let signature = &self.grammar.signature;
        let can_bear = |feature: &Feature| signature.meet(ty, signature.bearers(*feature)).is_some();
        *self.type_facts.borrow_mut().entry(ty).or_insert_with(|| TypeFacts {
            features: signature
                .features()
                .filter(|&feature| !self.is_string(feature))
                .filter(can_bear)
                .count(),
            is_unbounded: self.unbounded.iter().any(can_bear),
        })
    }

    /// Whether two values of this type are always alike.
    pub(crate) fn is_atomic(&self, ty: Type) -> bool {
        self.grammar.signature.is_leaf(ty) && self.facts_of(ty).features == 0
    }

    pub(crate) fn is_string(&self, feature: Feature) -> bool {
        is_string(self.grammar.signature.value_type(feature))
    }

    pub(crate) fn has_semantics(&self) -> bool {
        self.grammar.semantics_path.is_some()
    }

    pub(crate) fn meaning(&self, machine: &Machine, sign: Node) -> Option<Node> {
        machine.follow(sign, self.grammar.semantics_path.as_ref()?)
    }

    /// The meaning of a sign. If the sign must have one but does not mention it, a variable is added for it.
    pub(crate) fn expose_meaning(&self, machine: &mut Machine, sign: Node) -> Option<Node> {
        self.expose(machine, sign, self.grammar.semantics_path.as_ref()?)
    }

    /// The value at a path. It is added unless that would narrow a type.
    pub(crate) fn expose(&self, machine: &mut Machine, node: Node, path: &[Feature]) -> Option<Node> {
        let signature = &self.grammar.signature;
        path.iter().try_fold(node, |node, &feature| match machine.view(node) {
            View::Typed(ty, _) if signature.is_subtype(ty, signature.bearers(feature)) => {
                machine.feature(node, feature).ok()
            }
            _ => None,
        })
    }

    /// Whether the value has this path, or could still get it.
    pub(crate) fn can_have(&self, machine: &Machine, mut node: Node, path: &[Feature]) -> bool {
        let signature = &self.grammar.signature;
        for &feature in path {
            match (machine.get(node, feature), machine.view(node)) {
                (Some(value), _) => node = value,
                (None, View::Typed(ty, _)) => {
                    return signature.meet(ty, signature.bearers(feature)).is_some();
                }
                (None, view) => return view == View::Variable(ValueType::Any),
            }
        }
        true
    }

    pub(crate) fn valence_paths(&self) -> impl Iterator<Item = (usize, &'g [Feature])> + use<'g> {
        self.grammar.valence_paths.iter().map(Vec::as_slice).enumerate()
    }

    /// The valence lists that a sign mentions, each with the index of its path.
    pub(crate) fn valence(&self, machine: &Machine, sign: Node) -> Vec<(usize, Node)> {
        self.valence_paths().filter_map(|(index, path)| Some((index, machine.follow(sign, path)?))).collect()
    }

    /// The known members of all valence lists of a sign.
    pub(crate) fn selected(&self, machine: &Machine, sign: Node) -> Vec<Node> {
        self.valence(machine, sign).into_iter().flat_map(|(_, list)| machine.members(list).0).collect()
    }
}

pub(crate) fn bit(index: usize) -> u64 {
    1 << (index % MAX_LISTS)
}

pub(crate) fn is_string(value: ValueType) -> bool {
    matches!(value, ValueType::String | ValueType::Phon | ValueType::Strings)
}

/// The waiting calls and goals on lists. Goals on strings cannot stop a loop, since generation ignores them.
pub(crate) fn list_goals(machine: &Machine) -> Vec<Waiting> {
    let holds_words = |node: &Node| matches!(machine.view(*node), View::Variable(value) if is_string(value));
    let mut goals = machine.waiting();
    goals.retain(|goal| match goal.kind {
        GoalKind::Call(_) => true,
        GoalKind::Append | GoalKind::Join => !goal.arguments.iter().any(holds_words),
        _ => false,
    });
    goals
}

/// The values directly below this one.
pub(crate) fn parts(view: View) -> Vec<Node> {
    match view {
        View::Typed(_, features) => features.into_iter().map(|(_, value)| value).collect(),
        View::Term(_, arguments) => arguments,
        View::Cons(first, rest) => vec![first, rest],
        _ => Vec::new(),
    }
}

/// The roots and all that is below them, except by way of `avoided`.
pub(crate) fn reachable(
    machine: &Machine,
    roots: impl IntoIterator<Item = Node>,
    avoided: Option<Node>,
) -> FxHashSet<Node> {
    let mut open: Vec<Node> = roots.into_iter().map(|root| machine.resolve(root)).collect();
    let mut found = FxHashSet::default();
    while let Some(node) = open.pop() {
        if Some(node) != avoided && found.insert(node) {
            open.extend(parts(machine.view(node)));
        }
    }
    found
}

/// The members that a list has or will get once the goals that build it have run.
pub(crate) fn future_members(machine: &Machine, goals: &[Waiting], list: Node) -> Vec<Node> {
    let (mut found, mut open, mut ends) = (Vec::new(), vec![list], FxHashSet::default());
    while let Some(list) = open.pop() {
        let (members, end) = machine.members(list);
        found.extend(members.into_iter().filter(|member| !found.contains(member)).collect::<Vec<_>>());
        if machine.view(end) == View::Nil || !ends.insert(end) {
            continue;
        }
        for goal in goals {
            let is_built = match goal.kind {
                GoalKind::Call(_) => goal.arguments.contains(&end),
                _ => goal.arguments.last() == Some(&end),
            };
            if is_built {
                open.extend(&goal.arguments);
            }
        }
    }
    found
}

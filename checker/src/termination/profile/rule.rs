//! What one rule does with lists and words, without regard to the rest of the grammar.

use std::rc::Rc;

use vorfeld_engine::{Feature, GoalKind, Machine, Node, Rule, Structure, View, Waiting};

use crate::termination::abstraction::facts::Facts;
use crate::termination::context::Norm;
use crate::termination::context::{Context, bit, list_goals, reachable};
use crate::termination::measure::size::Sizes;
use crate::termination::measure::words::{Placement, WordCounts};

/// Lists that may stop a loop are looked for at paths of up to this length.
const MAX_LIST_PATH: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Daughter {
    /// The valence paths of the lists that the rule takes apart.
    pub(crate) consumed: u64,
    /// The sister that has it on a valence list, and the index of that list's path.
    pub(crate) selector: Option<(usize, usize)>,
    pub(crate) placed: Placement,
    /// The mother's meaning is a proper part of this daughter's, as when unification applies a function.
    pub(crate) contains_meaning: bool,
}

pub(crate) struct RuleProfile {
    /// The rule, with a meaning for each sign that must have one.
    pub(crate) structure: Rc<Structure>,
    pub(crate) daughters: Vec<Daughter>,
    /// The daughters that are no bare strings, with those that select before those that are selected.
    pub(crate) order: Vec<usize>,
    pub(crate) shortens_list: bool,
    /// It has one daughter, of a type that the mother can have too.
    pub(crate) is_lexical: bool,
    /// The paths at which a daughter has a list.
    pub(crate) list_paths: Vec<Vec<Feature>>,
}

impl RuleProfile {
    /// Leaves the rule in the machine, and returns its roots too.
    pub(crate) fn read<'g>(
        context: &Context<'g>,
        machine: &mut Machine<'g>,
        rule: &Rule,
    ) -> (Self, Vec<Node>) {
        machine.begin();
        let roots = machine.thaw(&rule.structure).into_vec();
        for &root in &roots {
            context.expose_meaning(machine, root);
        }
        let structure = Rc::new(machine.freeze(&roots).unwrap_or_else(|_| (*rule.structure).clone()));
        let machine = &*machine;
        let roots: Vec<Node> = roots.into_iter().map(|root| machine.resolve(root)).collect();
        let (mother, signs) = (roots[0], &roots[1..]);
        let goals = list_goals(machine);

        let mut words = WordCounts::new(machine, mother, signs);
        let mut known = Facts::new(context, machine, &[]);
        let daughter = |&sign: &Node| Daughter {
            consumed: 0,
            selector: None,
            placed: words.part(sign),
            contains_meaning: known.margin(sign, mother) > Some(0),
        };
        let mut daughters: Vec<Daughter> = signs.iter().map(daughter).collect();
        let handed_on = context.valence(machine, mother);
        for (index, &sign) in signs.iter().enumerate() {
            for (path, list) in context.valence(machine, sign) {
                let Some(taken) = taken_from(machine, &goals, list) else { continue };
                if handed_on.iter().all(|&(_, kept)| kept != list) {
                    daughters[index].consumed |= bit(path);
                }
                for sister in (0..signs.len())
                    .filter(|&at| at != index && taken.contains(&context.selectable(machine, signs[at])))
                {
                    daughters[sister].selector.get_or_insert((index, path));
                }
            }
        }

        let mut list_paths = Vec::new();
        let mut lengths = Sizes::new(context, machine, Norm::Length, &goals);
        let mut shortens_list = daughters.iter().any(|daughter| daughter.selector.is_some());
        for &sign in signs {
            for (path, list) in lists(context, machine, sign) {
                let kept = machine.follow(mother, &path);
                shortens_list |= kept.and_then(|kept| lengths.margin(list, kept)) > Some(0);
                list_paths.push(path);
            }
        }

        let mut order: Vec<usize> = (0..signs.len()).filter(|&at| rule.words[at].is_none()).collect();
        order.sort_by_key(|&at| {
            let selectors = std::iter::successors(Some(at), |&at| Some(daughters[at].selector?.0));
            (selectors.take(signs.len()).count(), at != rule.head)
        });
        let is_lexical = match (signs, machine.view(mother)) {
            (&[only], View::Typed(above, _)) => {
                matches!(machine.view(only), View::Typed(below, _) if machine.signature().meet(above, below).is_some())
            }
            _ => false,
        };
        (RuleProfile { structure, daughters, order, shortens_list, is_lexical, list_paths }, roots)
    }

    pub(crate) fn selects_with(&self, daughter: usize) -> bool {
        self.daughters.iter().any(|sister| sister.selector.is_some_and(|(selector, _)| selector == daughter))
    }
}

/// Whether the rule leaves it to an entry to put a daughter's words in place.
pub(crate) fn is_left_to_entry(daughters: &[Daughter], daughter: usize) -> bool {
    daughters[daughter].placed == Placement::Never && daughters[daughter].selector.is_some()
}

/// The values that the rule takes from a list; None if it does not look into the list.
fn taken_from(machine: &Machine, goals: &[Waiting], list: Node) -> Option<Vec<Node>> {
    let (members, end) = machine.members(list);
    let mut taken = (!members.is_empty()).then(|| members.into_vec());
    for goal in goals.iter().filter(|_| machine.view(end) != View::Nil) {
        let splits = match goal.kind {
            GoalKind::Call(_) => goal.arguments.contains(&end),
            _ => goal.arguments.last() == Some(&end),
        };
        if splits {
            // A chain of `++` is several goals.
            let all = goals.iter().filter(|other| other.kind == goal.kind).flat_map(|other| &other.arguments);
            taken.get_or_insert_default().extend(reachable(machine, all.copied(), None));
        }
    }
    taken
}

/// The lists in a sign's category, with their paths.
fn lists(context: &Context, machine: &Machine, sign: Node) -> Vec<(Vec<Feature>, Node)> {
    let (mut found, mut open, mut seen) = (Vec::new(), vec![(Vec::new(), sign)], Vec::new());
    let meaning = context.meaning(machine, sign);
    while let Some((path, node)) = open.pop() {
        match machine.view(node) {
            _ if Some(node) == meaning => {}
            View::Typed(_, features) if path.len() < MAX_LIST_PATH && !seen.contains(&node) => {
                seen.extend((!features.is_empty()).then_some(node));
                let features = features.into_iter().filter(|&(feature, _)| !context.is_string(feature));
                open.extend(features.map(|(feature, value)| ([&path[..], &[feature]].concat(), value)));
            }
            View::Cons(..) => found.push((path, node)),
            View::Variable(value) if value.is_list() => found.push((path, node)),
            _ => {}
        }
    }
    found
}

//! What one rule does with lists and words, without regard to the rest of the grammar.

use std::rc::Rc;
use std::sync::Arc;

use vorfeld_engine::{
    Carry, Feature, GoalKind, Node, ParadigmCell, Rewrite, Rule, Structure, Unifier, View, Waiting,
};

use crate::termination::abstraction::facts::Facts;

use crate::termination::context::{Context, Norm, bit, list_goals, reachable};
use crate::termination::measure::size::{GROWS, LEAST_MARGIN, Sizes};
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
    /// The mother's meaning has all of this daughter's.
    pub(crate) gives_meaning: bool,
}

#[derive(Clone)]
pub(crate) struct RuleProfile {
    /// The rule, with a meaning for each sign that must have one. Its roots are the mother and the daughters.
    pub(crate) structure: Arc<Structure>,
    /// Whether nothing has been added to that.
    pub(crate) is_as_compiled: bool,
    /// Whether it has a [`Shape`](super::shape::Shape), and no goal on lists. No daughter can then add anything to it.
    pub(crate) is_context_free: bool,
    /// As they are written, so a `...List` is one.
    pub(crate) daughters: Vec<Daughter>,
    pub(crate) head: usize,
    /// The daughters that are written `...List`, and how many are bare strings.
    pub(crate) lists: Vec<usize>,
    pub(crate) bare_strings: usize,
    pub(crate) layout: Rc<Layout>,
    pub(crate) lexical: Option<LexicalProfile>,
    pub(crate) adds_predication: bool,
    pub(crate) shortens_list: bool,
    /// It has one daughter, of a type that the mother can have too.
    pub(crate) can_feed_itself: bool,
    /// The paths at which a daughter has a list.
    pub(crate) list_paths: Vec<Vec<Feature>>,
}

/// The daughters of a rule by number. Those that are written come first, then the members of the `...List`s.
pub(crate) struct Layout {
    /// For each number, the daughter as it is written.
    pub(crate) written: Vec<usize>,
    /// Those that are looked for, with the ones that select before the ones that are selected.
    pub(crate) order: Vec<usize>,
    /// While the `...List`s are still in `order`: how many daughters are found before their members are known.
    pub(crate) unfolds_after: Option<usize>,
}

/// One alternative of one cell of a lexical rule, which the proof treats as a rule with one daughter.
#[derive(Clone)]
pub(crate) struct LexicalProfile {
    /// Among the grammar's lexical rules.
    pub(crate) index: usize,
    pub(crate) is_inflection: bool,
    pub(crate) carry: Carry,
    pub(crate) has_spelling: bool,
    pub(crate) least_growth: i32,
    /// Whether it brings further words.
    pub(crate) has_literals: bool,
}

impl RuleProfile {
    /// Leaves the rule in the unifier, and returns its roots too.
    pub(crate) fn read<'g>(
        context: &Context<'g>,
        unifier: &mut Unifier<'g>,
        rule: &Rule,
    ) -> (Self, Vec<Node>) {
        let (structure, roots) = thaw(context, unifier, &rule.structure, rule.words.len());
        let is_bare: Vec<bool> = rule.words.iter().map(Option::is_some).collect();
        let is_as_compiled = Arc::ptr_eq(&structure, &rule.structure);
        let profile = RuleProfile::new(context, unifier, structure, &roots, rule.head, &rule.lists, &is_bare);
        (RuleProfile { is_as_compiled, ..profile }, roots)
    }

    pub(crate) fn read_lexical<'g>(
        context: &Context<'g>,
        unifier: &mut Unifier<'g>,
        index: usize,
        cell: &ParadigmCell,
        rewrite: &Rewrite,
    ) -> (Self, Vec<Node>) {
        let (structure, roots) = thaw(context, unifier, &rewrite.structure, 1);
        // What the output keeps of the input's lists counts as handed on.
        for path in context.grammar.valence_paths.iter().chain(&context.grammar.bag_paths) {
            context.expose(unifier, roots[1], path);
        }
        let has_carried = rewrite.carry.apply(unifier, roots[1], roots[0]).is_ok();
        // After a clash the rule never applies, and the unifier is of no use.
        let roots = if has_carried { roots } else { thaw(context, unifier, &structure, 1).1 };
        let mut profile = RuleProfile::new(context, unifier, structure, &roots, 0, &[], &[false]);
        (profile.daughters[0].placed, profile.daughters[0].consumed) = (Placement::Once, 0);
        profile.lexical = Some(LexicalProfile {
            index,
            is_inflection: context.grammar.lexical_rules[index].is_inflection,
            carry: rewrite.carry.clone(),
            has_spelling: cell.spelling.is_some(),
            least_growth: cell.least_growth().clamp(LEAST_MARGIN as isize, -GROWS as isize) as i32,
            has_literals: !rewrite.literals.is_empty(),
        });
        (profile, roots)
    }

    fn new<'g>(
        context: &Context<'g>,
        unifier: &Unifier<'g>,
        structure: Arc<Structure>,
        roots: &[Node],
        head: usize,
        list_daughters: &[usize],
        is_bare: &[bool],
    ) -> Self {
        let roots: Vec<Node> = roots.iter().map(|&root| unifier.resolve(root)).collect();
        let (mother, signs) = (roots[0], &roots[1..]);
        let goals = list_goals(unifier);

        let mut words = WordCounts::new(unifier, mother, signs);
        let mut known = Facts::new(context, unifier, &[]);
        let daughter = |&sign: &Node| Daughter {
            consumed: 0,
            selector: None,
            placed: words.part(sign),
            contains_meaning: known.margin(sign, mother) > Some(0),
            gives_meaning: context.counts_predications() || known.margin(mother, sign) >= Some(0),
        };
        let mut daughters: Vec<Daughter> = signs.iter().map(daughter).collect();
        let handed_on = context.valence(unifier, mother);
        for (index, &sign) in signs.iter().enumerate() {
            for (path, list) in context.valence(unifier, sign) {
                // A `...List` is selected if it is this list, a tail of it, or a list that this one is joined into.
                let end = unifier.members(list).1;
                let is_joined = |sister: Node| {
                    goals.iter().any(|goal| {
                        goal.kind == GoalKind::Append
                            && goal.arguments[2] == sister
                            && goal.arguments[..2].contains(&end)
                    })
                };
                for &sister in list_daughters
                    .iter()
                    .filter(|&&at| unifier.members(signs[at]).1 == end || is_joined(signs[at]))
                {
                    daughters[sister].selector.get_or_insert((index, path));
                }
                let Some(taken) = taken_from(unifier, &goals, list) else { continue };
                if handed_on.iter().all(|&(_, kept)| kept != list) {
                    daughters[index].consumed |= bit(path);
                }
                for sister in (0..signs.len())
                    .filter(|&at| at != index && taken.contains(&context.selectable(unifier, signs[at])))
                {
                    daughters[sister].selector.get_or_insert((index, path));
                }
            }
        }

        let mut list_paths = Vec::new();
        let mut lengths = Sizes::new(context, unifier, Norm::Length, &goals);
        let mut shortens_list = daughters.iter().any(|daughter| daughter.selector.is_some());
        for &sign in signs {
            for (path, list) in lists(context, unifier, sign) {
                let kept = unifier.follow(mother, &path);
                shortens_list |= kept.and_then(|kept| lengths.margin(list, kept)) > Some(0);
                list_paths.push(path);
            }
        }

        let mut order: Vec<usize> = (0..signs.len()).filter(|&at| !is_bare[at]).collect();
        let has_lists = !list_daughters.is_empty();
        order.sort_by_key(|&at| {
            let selectors = std::iter::successors(Some(at), |&at| Some(daughters[at].selector?.0));
            (has_lists && at != head, selectors.take(signs.len()).count(), at != head)
        });
        let can_feed_itself = match (signs, unifier.view(mother)) {
            (&[only], View::Typed(above, _)) => {
                matches!(unifier.view(only), View::Typed(below, _) if unifier.signature().meet(above, below).is_some())
            }
            _ => false,
        };
        let unfolds_after = has_lists.then_some(usize::from(!is_bare[head]));
        RuleProfile {
            structure,
            is_as_compiled: false,
            is_context_free: false,
            daughters,
            head,
            lists: list_daughters.to_vec(),
            bare_strings: signs.len() - order.len(),
            layout: Rc::new(Layout { written: (0..signs.len()).collect(), order, unfolds_after }),
            lexical: None,
            adds_predication: context.counts_predications()
                && context.adds_predication(unifier, mother, signs),
            shortens_list,
            can_feed_itself,
            list_paths,
        }
    }

    /// The layout once the `...List`s have these lengths.
    pub(crate) fn unfolded(&self, lengths: impl Iterator<Item = usize>) -> Layout {
        let mut written = self.layout.written.clone();
        written.extend(
            self.lists.iter().zip(lengths).flat_map(|(&list, length)| std::iter::repeat_n(list, length)),
        );
        let numbers = |daughter: usize| {
            let first = if self.lists.contains(&daughter) { self.daughters.len() } else { 0 };
            let written = &written;
            (first..written.len()).filter(move |&number| written[number] == daughter)
        };
        let order = self.layout.order.iter().flat_map(|&daughter| numbers(daughter)).collect();
        Layout { written, order, unfolds_after: None }
    }

    pub(crate) fn selects_with(&self, daughter: usize) -> bool {
        self.daughters.iter().any(|sister| sister.selector.is_some_and(|(selector, _)| selector == daughter))
    }
}

/// Puts a rule into the unifier, and gives a meaning to each sign that must have one.
fn thaw(
    context: &Context,
    unifier: &mut Unifier,
    structure: &Arc<Structure>,
    daughters: usize,
) -> (Arc<Structure>, Vec<Node>) {
    unifier.begin();
    let mut roots = unifier.thaw(structure).into_vec();
    if context.grammar.semantics_path.is_none() && roots.len() == daughters + 1 {
        return (structure.clone(), roots);
    }
    roots.truncate(daughters + 1);
    for &root in &roots {
        context.expose_meaning(unifier, root);
    }
    (unifier.freeze(&roots).map_or_else(|_| structure.clone(), Arc::new), roots)
}

/// Whether the rule leaves it to an entry to put a daughter's words in place.
pub(crate) fn is_left_to_entry(daughters: &[Daughter], daughter: usize) -> bool {
    daughters[daughter].placed == Placement::Never && daughters[daughter].selector.is_some()
}

/// The values that the rule takes from a list; None if it does not look into the list.
fn taken_from(unifier: &Unifier, goals: &[Waiting], list: Node) -> Option<Vec<Node>> {
    let (members, end) = unifier.members(list);
    let mut taken = (!members.is_empty()).then(|| members.into_vec());
    for goal in goals.iter().filter(|_| unifier.view(end) != View::Nil) {
        let splits = match goal.kind {
            GoalKind::Call(_) => goal.arguments.contains(&end),
            _ => goal.arguments.last() == Some(&end),
        };
        if splits {
            // A chain of `++` is several goals.
            let all = goals.iter().filter(|other| other.kind == goal.kind).flat_map(|other| &other.arguments);
            taken.get_or_insert_default().extend(reachable(unifier, all.copied(), None));
        }
    }
    taken
}

/// The lists in a sign's category, with their paths.
fn lists(context: &Context, unifier: &Unifier, sign: Node) -> Vec<(Vec<Feature>, Node)> {
    let (mut found, mut open, mut seen) = (Vec::new(), vec![(Vec::new(), sign)], Vec::new());
    let meaning = context.meaning(unifier, sign);
    while let Some((path, node)) = open.pop() {
        match unifier.view(node) {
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

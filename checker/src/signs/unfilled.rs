//! Finds the rules whose daughters nothing fits.
//!
//! A daughter counts as filled if it unifies with an entry or with the mother of another rule, whether or not that
//! rule applies. So a rule that is found can surely never apply, and is not just the victim of another.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, Node, Origin, Structure, Unifier, View, notation};

use super::{Signs, copy};

/// The work that is spent on one rule. If it is not enough, the rule is taken to apply.
const MAX_WORK: usize = 20_000;

pub(crate) struct Unfilled {
    /// An index into the producers.
    pub rule: usize,
    /// `None` if each daughter can be filled, but not all at once.
    pub daughter: Option<usize>,
    pub nearest: Option<Miss>,
}

/// The producer that clashes with a daughter in the fewest places, and one of these.
pub(crate) struct Miss {
    pub producer: usize,
    pub path: Vec<Feature>,
    /// What the daughter asks for, and what the producer has.
    pub values: [(String, Origin); 2],
}

pub(crate) fn unfilled(signs: &Signs) -> Vec<Unfilled> {
    let (mut unifier, mut found) = (signs.grammar.unifier(), Vec::new());
    for (index, rule) in signs.producers.iter().enumerate().filter(|(_, it)| it.daughters > 0) {
        let takes = |&other: &usize| other != index && rule.takes(&signs.producers[other]);
        // Mothers say least, so they are tried first.
        let fillers: Vec<usize> = (0..signs.producers.len()).rev().filter(takes).collect();
        let mut is_filled = |daughter: usize| {
            let sign = |&filler: &usize| (&*signs.producers[filler].structure, 0);
            fillers.iter().any(|filler| {
                signs.join(&mut unifier, (&rule.structure, daughter + 1), sign(filler)).is_some()
            })
        };
        let daughter = (0..rule.daughters).find(|&daughter| !is_filled(daughter));
        let is_spent = signs.allowance(MAX_WORK);
        if signs.is_cancelled() {
            break;
        }
        if daughter.is_some()
            || !can_fill_all(signs, &mut unifier, (&rule.structure, rule.daughters), &fillers, &is_spent)
        {
            let nearest =
                daughter.and_then(|at| nearest(signs, &mut unifier, (&rule.structure, at + 1), &fillers));
            found.push(Unfilled { rule: index, daughter, nearest });
        }
    }
    found
}

/// The daughters that are still to be filled are the roots from 1 to `last`.
fn can_fill_all(
    signs: &Signs,
    unifier: &mut Unifier,
    (rule, last): (&Structure, usize),
    fillers: &[usize],
    is_spent: &dyn Fn() -> bool,
) -> bool {
    fillers.iter().any(|&filler| {
        let joined = signs.join(unifier, (rule, last), (&signs.producers[filler].structure, 0));
        is_spent()
            || joined.is_some_and(|[roots, _]| {
                last == 1
                    || copy(unifier, &roots[..last])
                        .is_none_or(|rest| can_fill_all(signs, unifier, (&rest, last - 1), fillers, is_spent))
            })
    })
}

fn nearest(
    signs: &Signs,
    unifier: &mut Unifier,
    (rule, root): (&Structure, usize),
    fillers: &[usize],
) -> Option<Miss> {
    let misses = fillers.iter().rev().take_while(|_| !signs.is_cancelled()).filter_map(|&producer| {
        unifier.begin();
        let pair = [unifier.thaw(rule)[root], unifier.thaw(&signs.producers[producer].structure)[0]];
        let mut all = Vec::new();
        clashes(unifier, pair, &mut Vec::new(), &mut FxHashSet::default(), &mut all);
        let (path, pair) = all.iter().min_by_key(|(path, _)| path.len())?;
        let values = pair.map(|node| (notation::sketch(unifier, node), unifier.origin(node)));
        Some((all.len(), Miss { producer, path: path.clone(), values }))
    });
    misses.min_by_key(|(count, miss)| (*count, miss.path.is_empty())).map(|(_, miss)| miss)
}

/// The places at which two values have types that do not meet. What is shared within each is not considered.
fn clashes(
    unifier: &Unifier,
    pair: [Node; 2],
    path: &mut Vec<Feature>,
    seen: &mut FxHashSet<[Node; 2]>,
    found: &mut Vec<(Vec<Feature>, [Node; 2])>,
) {
    match pair.map(|node| unifier.view(node)) {
        _ if !seen.insert(pair) => {}
        [View::Typed(own, features), View::Typed(other, _)] => {
            found.extend(unifier.signature().meet(own, other).is_none().then(|| (path.clone(), pair)));
            for (feature, value) in features {
                path.push(feature);
                unifier
                    .get(pair[1], feature)
                    .into_iter()
                    .for_each(|it| clashes(unifier, [value, it], path, seen, found));
                path.pop();
            }
        }
        [View::Term(own, _), View::Term(other, _)] if own != other => found.push((path.clone(), pair)),
        _ => {}
    }
}

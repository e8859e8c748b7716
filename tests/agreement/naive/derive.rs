//! Builds every derivation over a bag of words, by trying each one as each daughter of each rule.

use std::collections::BTreeSet;

use vorfeld_syntax::ast::{self, Desc, DescKind};

use super::choices::{Choices, each, require};
use super::describe::{Describer, Scope};
use super::store::{Expression, Id, Kind, Store};
use super::{Grammar, Token, Words};

/// The bag has more derivations than the limit, perhaps infinitely many.
#[derive(Debug)]
pub struct TooMany;

#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    /// How often a derivation was tried as a daughter.
    pub attempts: usize,
    pub derivations: usize,
    /// The derivations that use all the words and fit `start`, and so have their order tested.
    pub tested: usize,
}

pub struct Derivation {
    pub store: Store,
    pub sign: Id,
    pub words: Words,
    seed: Seed,
}

/// What the don't-stutter principle needs to know of a sign.
#[derive(Clone, Default)]
struct Seed {
    /// The sign is this marker, and has not yet taken its argument.
    marker: Option<String>,
    applied: BTreeSet<String>,
}

/// A use of a rule that still lacks daughters.
#[derive(Clone)]
struct Partial {
    store: Store,
    words: Words,
    mother: Id,
    daughters: Vec<(Id, Seed)>,
    head: usize,
    /// The daughters still to be found, the next one last.
    missing: Vec<usize>,
}

/// The derivations that fit `start`, or the grammar's own if there is none.
pub fn roots(
    grammar: &Grammar,
    bag: &[Token],
    start: Option<&Desc>,
    limit: usize,
) -> Result<(Vec<Derivation>, Steps), TooMany> {
    let mut steps = Steps::default();
    let derivations = derivations(grammar, bag, limit, &mut steps)?;
    let other = start.map(|desc| [ast::Start { desc: desc.clone(), goals: Vec::new() }]);
    let starts = other.as_ref().map_or(&grammar.starts[..], |other| other);
    let starts: Vec<Partial> =
        each(|choices| begin_start(grammar, choices.one_of(starts)?, choices)).collect();
    let mut roots = Vec::new();
    for (start, derivation) in starts.iter().flat_map(|start| derivations.iter().map(move |it| (start, it))) {
        roots.extend(extend(grammar, start, derivation).into_iter().filter_map(|root| finish(grammar, root)));
    }
    if roots.iter().any(|root| root.store.runaway) {
        return Err(TooMany);
    }
    steps.tested = roots.iter().filter(|root| root.words.count_ones() as usize == bag.len()).count();
    Ok((roots, steps))
}

fn derivations(
    grammar: &Grammar,
    bag: &[Token],
    limit: usize,
    steps: &mut Steps,
) -> Result<Vec<Derivation>, TooMany> {
    let mut derivations: Vec<Derivation> =
        each(|choices| look_up(grammar, choices.one_of(&grammar.entries)?, bag, choices)).collect();
    let mut new: Vec<Partial> =
        each(|choices| begin_rule(grammar, choices.one_of(&grammar.rules)?, bag, choices)).collect();
    // Each partial rule, with the number of derivations that it has tried.
    let mut partials: Vec<(Partial, usize)> = Vec::new();
    while !new.is_empty() {
        for partial in new.drain(..) {
            if partial.store.runaway || partial.store.nodes.len() > limit {
                return Err(TooMany);
            } else if partial.missing.is_empty() {
                derivations.extend(finish(grammar, partial));
            } else {
                partials.push((partial, 0));
            }
        }
        let so_far = derivations.len() + partials.len();
        for (partial, tried) in &mut partials {
            for derivation in derivations[*tried..].iter().filter(|it| it.words & partial.words == 0) {
                steps.attempts += 1;
                new.extend(extend(grammar, partial, derivation));
                if so_far + new.len() > limit {
                    return Err(TooMany);
                }
            }
            *tried = derivations.len();
        }
    }
    steps.derivations = derivations.len();
    Ok(derivations)
}

fn look_up(
    grammar: &Grammar,
    entry: &ast::Entry,
    bag: &[Token],
    choices: &mut Choices,
) -> Option<Derivation> {
    let form = choices.one_of(&entry.forms)?;
    let mut describer = Describer::new(grammar, Store::default(), choices);
    describer.bag = bag;
    let sign = describer.store.unknown();
    let form = describer.literal(form, Some(sign))?;
    describer.entry = Some((sign, form));
    let mut scope = Scope::new();
    let described = describer.value(&entry.desc, &mut scope)?;
    describer.store.unify(sign, described)?;
    describer.goals(&entry.goals, &mut scope)?;
    default_phon(&mut describer, sign, |_| Some(form))?;
    describer.settle()?;
    let seed = Seed { marker: entry.marker.as_ref().map(|name| name.text.clone()), ..Seed::default() };
    Some(Derivation { store: describer.store, sign, words: describer.words, seed })
}

fn begin_rule(grammar: &Grammar, rule: &ast::Rule, bag: &[Token], choices: &mut Choices) -> Option<Partial> {
    let mut describer = Describer::new(grammar, Store::default(), choices);
    describer.bag = bag;
    let mut scope = Scope::new();
    let mother = describer.value(&rule.mother, &mut scope)?;
    let (mut daughters, mut missing) = (Vec::new(), Vec::new());
    for (index, daughter) in rule.daughters.iter().enumerate() {
        if let DescKind::Words(literal) = &daughter.desc.kind {
            let sign = describer.store.unknown();
            let words = describer.literal(literal, Some(sign))?;
            default_phon(&mut describer, sign, |_| Some(words))?;
            daughters.push(sign);
        } else {
            daughters.push(describer.value(&daughter.desc, &mut scope)?);
            describer.store.make_sign(daughters[index])?;
            missing.push(index);
        }
    }
    describer.goals(&rule.goals, &mut scope)?;
    default_phon(&mut describer, mother, |store| {
        let concat = |store: &mut Store, a, b| store.add(Kind::String(Expression::Concat), vec![a, b]);
        match daughters[..] {
            [only] => store.feature(&grammar.types, only, "phon"),
            _ => daughters.iter().copied().reduce(|left, right| concat(store, left, right)),
        }
    })?;
    describer.settle()?;
    let Describer { store, words, .. } = describer;
    // A headless rule takes its seed from its first daughter, as another rule does from its head.
    let marked = rule.daughters.iter().position(|daughter| daughter.head.is_some() || rule.headless);
    let head =
        marked.or_else(|| daughters.iter().position(|&it| shares_head_paths(grammar, &store, mother, it)));
    let head = head.unwrap_or(0);
    missing.sort_by_key(|&index| index == head);
    let daughters = daughters.into_iter().map(|sign| (sign, Seed::default())).collect();
    Some(Partial { store, words, mother, daughters, head, missing })
}

/// `start` is treated as a rule whose only daughter is its mother.
fn begin_start(grammar: &Grammar, start: &ast::Start, choices: &mut Choices) -> Option<Partial> {
    let mut describer = Describer::new(grammar, Store::default(), choices);
    let mut scope = Scope::new();
    let mother = describer.value(&start.desc, &mut scope)?;
    describer.goals(&start.goals, &mut scope)?;
    describer.settle()?;
    let daughters = vec![(mother, Seed::default())];
    Some(Partial { store: describer.store, words: 0, mother, daughters, head: 0, missing: vec![0] })
}

fn default_phon(
    describer: &mut Describer,
    sign: Id,
    default: impl FnOnce(&mut Store) -> Option<Id>,
) -> Option<()> {
    let store = &mut describer.store;
    if store.given(sign, "phon").is_none() {
        let (place, phon) = (store.feature(&describer.grammar.types, sign, "phon")?, default(store)?);
        store.unify(place, phon)?;
    }
    Some(())
}

fn shares_head_paths(grammar: &Grammar, store: &Store, mother: Id, daughter: Id) -> bool {
    grammar.head.iter().all(|path| {
        (0..=path.len()).any(|length| {
            let above = store.given_at(mother, &path[..length]);
            above.is_some() && above == store.given_at(daughter, &path[..length])
        })
    })
}

/// Each way in which `derivation` can be the next daughter.
fn extend(grammar: &Grammar, partial: &Partial, derivation: &Derivation) -> Vec<Partial> {
    let index = partial.missing[partial.missing.len() - 1];
    let daughter = partial.daughters[index].0;
    if partial.store.clashes(daughter, &derivation.store, derivation.sign) {
        return Vec::new();
    }
    let extensions = each(|choices| {
        let mut extended = partial.clone();
        let mut describer = Describer::new(grammar, extended.store, choices);
        let offset = describer.store.append(&derivation.store);
        describer.store.unify(daughter, derivation.sign + offset)?;
        describer.settle()?;
        extended.store = describer.store;
        extended.words |= derivation.words;
        extended.daughters[index].1 = derivation.seed.clone();
        extended.missing.pop();
        Some(extended)
    });
    extensions.collect()
}

/// Applies the don't-stutter principle to a rule that has all its daughters.
fn finish(grammar: &Grammar, rule: Partial) -> Option<Derivation> {
    let Partial { store, words, mother, daughters, head, .. } = rule;
    let selected_by = |marker: usize| {
        let lists = grammar.valence.iter().filter_map(|path| store.given_at(daughters[marker].0, path));
        let members: Vec<Id> =
            lists.flat_map(|list| store.members(list).0).map(|id| store.find(id)).collect();
        daughters.iter().position(|(sign, _)| members.contains(&store.find(*sign)))
    };
    let mut seeds: Vec<Seed> = daughters.iter().map(|(_, seed)| seed.clone()).collect();
    let mut bearer = head;
    for (index, (_, seed)) in daughters.iter().enumerate() {
        if let Some(marker) = &seed.marker
            && let Some(selected) = selected_by(index)
        {
            require(seeds[selected].applied.insert(marker.clone()))?;
            if index == head {
                bearer = selected;
            }
        }
    }
    let mut seed = seeds.swap_remove(bearer);
    if bearer != head {
        seed.marker = None;
    }
    Some(Derivation { store, sign: mother, words, seed })
}

//! Builds every derivation over a bag of words, by trying each one as each daughter of each rule.

use std::collections::BTreeSet;

use vorfeld_syntax::ast::{self, Desc, DescKind};

use super::choices::{Choices, each, require};
use super::describe::{Describer, Scope};
use super::lexical::Lexeme;
use super::principles::members_of;
use super::store::{Id, Kind, Store};
use super::types::{ALL, Sort};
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
#[derive(Clone, Default)]
struct Partial {
    store: Store,
    words: Words,
    mother: Id,
    daughters: Vec<(Id, Seed)>,
    head: usize,
    /// The daughters still to be found, the next one last.
    missing: Vec<usize>,
    /// The daughters that are still lists.
    lists: Vec<usize>,
    lacks_phon: bool,
    is_start: bool,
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
    let word = |Lexeme { entry, store, sign, words, .. }| {
        let seed = Seed { marker: entry.marker.as_ref().map(|name| name.text.clone()), ..Seed::default() };
        Derivation { store, sign, words, seed }
    };
    let mut derivations: Vec<Derivation> = grammar.words(bag, limit)?.into_iter().map(word).collect();
    let mut new: Vec<Partial> =
        each(|choices| begin_rule(grammar, choices.one_of(&grammar.rules)?, bag, choices)).collect();
    // Each word that lexical rules have made holds all its earlier signs.
    let most_nodes = if grammar.lexical_rules.is_empty() { limit } else { limit.max(2500) };
    // Each partial rule, with the number of derivations that it has tried.
    let mut partials: Vec<(Partial, usize)> = Vec::new();
    while !new.is_empty() {
        for partial in new.drain(..) {
            if partial.store.runaway || partial.store.nodes.len() > most_nodes {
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

fn begin_rule(grammar: &Grammar, rule: &ast::Rule, bag: &[Token], choices: &mut Choices) -> Option<Partial> {
    let mut describer = Describer::new(grammar, Store::default(), choices);
    describer.bag = bag;
    let mut scope = Scope::new();
    let mother = describer.value(&rule.mother, &mut scope)?;
    describer.store.make_sign(mother)?;
    describer.store.signs.push(mother);
    describer.own = Some(mother);
    let (mut daughters, mut missing, mut lists) = (Vec::new(), Vec::new(), Vec::new());
    for (index, daughter) in rule.daughters.iter().enumerate() {
        if let DescKind::Words(literal) = &daughter.desc.kind {
            let sign = describer.store.unknown();
            let (words, phon) = (
                describer.literal(literal, Some(sign))?,
                describer.store.feature(&grammar.types, sign, "phon")?,
            );
            describer.store.unify(phon, words)?;
            daughters.push(sign);
        } else if let Some(list) = members_of(&daughter.desc) {
            daughters.push(describer.value(list, &mut scope)?);
            describer.store.constrain(daughters[index], &Sort::List(Box::new(Sort::Typed(ALL))))?;
            lists.push(index);
        } else {
            daughters.push(describer.value(&daughter.desc, &mut scope)?);
            describer.store.make_sign(daughters[index])?;
            missing.push(index);
        }
    }
    let &Kind::Structure(written, _) = describer.store.kind(mother) else { return None };
    describer.goals(&rule.goals, &mut scope)?;

    // A headless rule takes its seed from its first daughter, as another rule does from its head.
    let marked = rule.daughters.iter().position(|daughter| daughter.head.is_some() || rule.headless);
    let single = Vec::from_iter((0..daughters.len()).filter(|index| !lists.contains(index)));
    let find_head = |store: &Store| {
        let shares =
            |&index: &usize| single.len() == 1 || shares_head_paths(grammar, store, mother, daughters[index]);
        marked.or_else(|| single.iter().copied().find(shares))
    };
    let own_head = find_head(&describer.store);
    let signs = (0..daughters.len()).filter(|index| missing.contains(index) || lists.contains(index));
    let signs = Vec::from_iter(signs.map(|index| (daughters[index], lists.contains(&index))));
    let seen_head =
        own_head.filter(|head| !rule.headless && missing.contains(head)).map(|head| daughters[head]);
    describer.add_principles((mother, written), seen_head, &signs)?;

    let lacks_phon = describer.store.given(mother, "phon").is_none();
    describer.settle_defaults(&[&[mother], &daughters[..]].concat())?;
    if lacks_phon && lists.is_empty() {
        describer.default_phon(mother, &daughters)?;
    }
    let head = own_head.or_else(|| find_head(&describer.store)).unwrap_or(single[0]);
    missing.sort_by_key(|&index| index == head);
    let has_bare_head = !missing.contains(&head);
    let daughters = daughters.into_iter().map(|sign| (sign, Seed::default())).collect();
    let mut partial = Partial {
        words: describer.words,
        mother,
        daughters,
        head,
        missing,
        lists,
        lacks_phon,
        ..Partial::default()
    };
    if has_bare_head {
        unfold_lists(&mut describer, &mut partial)?;
    }
    Some(Partial { store: describer.store, ..partial })
}

/// Once the head is found, the members of each list take its place.
fn unfold_lists(describer: &mut Describer, rule: &mut Partial) -> Option<()> {
    if rule.lists.is_empty() {
        return Some(());
    }
    let (mut daughters, mut missing, old_head) = (Vec::new(), Vec::new(), rule.head);
    for (index, (sign, seed)) in std::mem::take(&mut rule.daughters).into_iter().enumerate() {
        let is_list = rule.lists.contains(&index);
        if index == old_head {
            rule.head = daughters.len();
        }
        for sign in if is_list { describer.store.closed(sign)? } else { vec![sign] } {
            missing.extend((is_list || rule.missing.contains(&index)).then_some(daughters.len()));
            daughters.push((sign, seed.clone()));
        }
    }
    if rule.lacks_phon {
        describer.default_phon(rule.mother, &Vec::from_iter(daughters.iter().map(|(sign, _)| *sign)))?;
    }
    (rule.daughters, rule.missing, rule.lists) = (daughters, missing, Vec::new());
    Some(())
}

/// `start` is treated as a rule whose only daughter is its mother.
fn begin_start(grammar: &Grammar, start: &ast::Start, choices: &mut Choices) -> Option<Partial> {
    let mut describer = Describer::new(grammar, Store::default(), choices);
    let mut scope = Scope::new();
    let mother = describer.value(&start.desc, &mut scope)?;
    describer.goals(&start.goals, &mut scope)?;
    describer.settle_defaults(&[mother])?;
    let daughters = vec![(mother, Seed::default())];
    Some(Partial {
        store: describer.store,
        mother,
        daughters,
        missing: vec![0],
        is_start: true,
        ..Partial::default()
    })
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
        let mut describer = Describer::new(grammar, std::mem::take(&mut extended.store), choices);
        describer.is_final = partial.is_start;
        let offset = describer.store.append(&derivation.store);
        describer.store.unify(daughter, derivation.sign + offset)?;
        describer.settle()?;
        extended.words |= derivation.words;
        extended.daughters[index].1 = derivation.seed.clone();
        extended.missing.pop();
        unfold_lists(&mut describer, &mut extended)?;
        extended.store = describer.store;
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

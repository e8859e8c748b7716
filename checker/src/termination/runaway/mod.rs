//! Looks for the loops of a TDL grammar. Nothing is proved of a grammar in which none is found.
//!
//! | Module | Job |
//! |---|---|
//! | `cycles` | Finds the rules that can be applied to their own result again and again |
//! | `entrance` | Finds a word or phrase from which such a cycle starts |

mod cycles;
mod entrance;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, Structure};

use crate::signs::{Kind, Lists, Producer, Signs, copy};
use cycles::Link;
use entrance::Entrances;

/// So many forms of each word without meaning are tried.
const MAX_FORMS: usize = 24;
/// The work that is spent on each of the three searches.
const MAX_WORK: usize = 300_000;

/// All numbers are indices into the producers.
pub(crate) struct Runaway {
    /// Each rule in the order in which they apply, with the entry that it adds if it has two daughters.
    pub steps: Vec<(usize, Option<usize>)>,
    /// The entry or rule whose sign starts it.
    pub entrance: usize,
    /// The list that the cycle takes members from, and that this sign leaves open.
    pub open_list: Option<Vec<Feature>>,
}

/// No rule is in two loops of parsing, and no word in two of generation.
pub(crate) fn runaways(signs: &Signs, lists: Option<&Lists>) -> Vec<Runaway> {
    let (mut unifier, mut entrances) = (signs.grammar.unifier(), Entrances::new(signs));
    let mut unary = |kind: Kind| -> Vec<Link> {
        let rules = signs.producers.iter().enumerate().filter(|(_, it)| it.kind == kind && it.daughters == 1);
        let link = |(rule, producer): (usize, &Producer)| {
            unifier.begin();
            let roots = unifier.thaw(&producer.structure);
            Some(Link { rule, word: None, structure: copy(&mut unifier, &roots)? })
        };
        rules.filter_map(link).collect()
    };
    let (lexical, mut phrasal) = (unary(Kind::LexicalRule), unary(Kind::Rule));
    let mut found = search(signs, &mut entrances, &lexical, lexical.len());
    found.extend(search(signs, &mut entrances, &phrasal, phrasal.len()));

    let Some(lists) = lists else { return found };
    let looping: FxHashSet<usize> = found.iter().flat_map(|it| &it.steps).map(|&(rule, _)| rule).collect();
    let adds_nothing = |(index, producer): (usize, &Producer)| {
        !looping.contains(&index)
            && !signs.is_cancelled()
            && !signs.is_ignored_in_generation(producer)
            && matches!(lists.follow(&mut unifier, producer, &lists.paths[0]), Some(Ok(0)))
    };
    let is_meaningless: Vec<bool> = signs.producers.iter().enumerate().map(adds_nothing).collect();
    let mut links = with_words(signs, &is_meaningless);
    let words = links.len();
    phrasal.retain(|link| is_meaningless[link.rule]);
    links.extend(phrasal);
    found.extend(search(signs, &mut entrances, &links, words));
    found
}

/// Only the first `openers` links may open a cycle.
fn search(signs: &Signs, entrances: &mut Entrances, links: &[Link], openers: usize) -> Vec<Runaway> {
    let mut found = Vec::new();
    cycles::each(signs, links, openers, &signs.allowance(MAX_WORK), |cycle, demand| {
        let steps: Vec<_> = cycle.iter().map(|&at| (links[at].rule, links[at].word)).collect();
        let Some((entrance, open_list)) = entrances.find(demand, &steps) else { return false };
        // One open list takes any number of any words, and is reported for the first.
        let is_known = |known: &Runaway| (known.entrance, &known.open_list) == (entrance, &open_list);
        let is_new = open_list.is_none() || !found.iter().any(is_known);
        found.extend(is_new.then_some(Runaway { steps, entrance, open_list }));
        is_new
    });
    found
}

/// Each rule of two daughters that adds no meaning, with a word without meaning as one of them.
fn with_words(signs: &Signs, is_meaningless: &[bool]) -> Vec<Link> {
    let of_kind = |wanted: fn(Kind, usize) -> bool| {
        let all = signs.producers.iter().enumerate();
        all.filter(move |(index, it)| is_meaningless[*index] && wanted(it.kind, it.daughters))
    };
    let (mut unifier, mut links, is_spent) = (signs.grammar.unifier(), Vec::new(), signs.allowance(MAX_WORK));
    for (word, entry) in of_kind(|kind, _| kind == Kind::Entry).take_while(|_| !is_spent()) {
        let (mut forms, mut known) = (vec![entry.structure.clone()], FxHashSet::<Arc<Structure>>::default());
        while let Some(form) = forms.pop() {
            let before = links.len();
            for (rule, producer) in of_kind(|_, daughters| daughters == 2) {
                for (own, other) in [(1, 2), (2, 1)] {
                    let joined = signs.join(&mut unifier, (&producer.structure, own), (&form, 0));
                    let structure =
                        joined.and_then(|[roots, _]| copy(&mut unifier, &[roots[0], roots[other]]));
                    links.extend(structure.map(|structure| Link { rule, word: Some(word), structure }));
                }
            }
            // Only a form that no rule takes yet is inflected further.
            let is_finished = links.len() > before;
            for (_, rule) in of_kind(|kind, _| matches!(kind, Kind::LexicalRule | Kind::AffixRule)) {
                if !is_finished
                    && known.len() < MAX_FORMS
                    && let Some([roots, _]) = signs.join(&mut unifier, (&rule.structure, 1), (&form, 0))
                {
                    forms.extend(
                        copy(&mut unifier, &roots[..1]).map(Arc::new).filter(|it| known.insert(it.clone())),
                    );
                }
            }
        }
    }
    links
}

//! The context-free backbone of the rules that only concatenate: phrase structure and LCFRS.
//!
//! A nonterminal stands for the `phon` of one type of sign or, if that is a list, for one member of it. Any other rule
//! is taken to make any string, and to put its daughters anywhere. So every reading of the grammar is also a
//! derivation of the backbone.

use crate::grammar::{Grammar, Lexicon, Rule, Seed, SignKey};
use crate::positions::Register;
use crate::types::Feature;
use crate::unification::{Cell, GoalKind, Node, Structure};

pub(crate) type Nonterminal = u32;

/// Stands before and after the sentence.
pub(crate) const BOUNDARY: Nonterminal = 0;
const SENTENCE: Nonterminal = 1;

/// The nonterminals of a type of sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Nonterminals {
    first: Nonterminal,
    /// `None` if its `phon` is one string.
    members: Option<u32>,
}

impl Nonterminals {
    fn nonterminals(self) -> std::ops::Range<Nonterminal> {
        self.first..self.first + self.members.unwrap_or(1)
    }
}

#[derive(Default)]
pub(crate) struct Backbone {
    /// By the index of a key.
    by_key: Vec<Option<Nonterminals>>,
    pub nonterminals: usize,
    /// The nonterminals that a seed can be.
    pub words: Vec<Nonterminal>,
    pub productions: Vec<(Nonterminal, Vec<Nonterminal>)>,
    /// For each nonterminal in each production, which daughter it comes from.
    daughters: Vec<Vec<usize>>,
    pub can_be_empty: Vec<bool>,
    /// For each nonterminal: whether the word after it can belong to the same phrase.
    pub can_touch: Vec<bool>,
    /// The nonterminals of the mothers of the other rules, and those of their daughters.
    pub unknown_inside: Vec<Nonterminal>,
    pub unknown_outside: Vec<Nonterminal>,
    /// Whether there are no other rules.
    pub is_whole: bool,
}

/// The members of a `phon` that is a list, or else `None`. Fails on an open list.
fn members(structure: &Structure, phon: Option<Node>) -> Option<Option<Vec<Node>>> {
    let Some(mut rest) = phon.filter(|&phon| matches!(structure.cell(phon), Cell::Cons(..) | Cell::Nil))
    else {
        return Some(None);
    };
    let mut members = Vec::new();
    while let Cell::Cons(first, next) = structure.cell(rest) {
        members.push(first);
        rest = next;
    }
    (structure.cell(rest) == Cell::Nil).then_some(Some(members))
}

impl Backbone {
    /// `None` unless every entry is one string of a most specific type, and some rule only concatenates such signs.
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Option<Backbone> {
        if grammar.has_morphology() {
            return None;
        }
        let mut backbone = Backbone { nonterminals: 2, ..Backbone::default() };
        let mut silent = Vec::new();
        for seed in lexicon.seeds() {
            let literals = lexicon.literals(seed).len();
            if let Seed::Entry(entry) = seed {
                let structure = &grammar.entries[entry as usize].structure;
                let phon = structure.cell(structure.get(structure.root(0), Feature::PHON)?);
                matches!(phon, Cell::String(Register(words), _) if words as usize == literals && words <= 1)
                    .then_some(())?;
            }
            let nonterminal = backbone.nonterminals_of(lexicon.form(seed).key, None)?.first;
            if literals == 0 { &mut silent } else { &mut backbone.words }.push(nonterminal);
        }
        backbone.words.sort_unstable();
        backbone.words.dedup();
        let rules = grammar.rules.iter().map(|rule| &**rule);
        let others: Vec<&Rule> = rules
            .filter(|rule| !rule.lists.is_empty() || backbone.add_rule(grammar, lexicon, rule).is_none())
            .collect();
        backbone.is_whole = others.is_empty();
        if !backbone.is_whole && others.len() == grammar.rules.len() {
            return None;
        }
        others.into_iter().for_each(|rule| backbone.add_other_rule(grammar, lexicon, rule));
        silent.extend(&backbone.unknown_inside);
        for start in &grammar.starts {
            let ty = start.structure.root_type(0)?;
            for nonterminals_of in grammar
                .signature
                .leaves_of(ty)
                .into_iter()
                .filter_map(|leaf| *backbone.by_key.get(SignKey::leaf(leaf).index())?)
            {
                let nonterminals =
                    [BOUNDARY].into_iter().chain(nonterminals_of.nonterminals()).chain([BOUNDARY]);
                backbone.daughters.push(
                    nonterminals.clone().map(|nonterminal| usize::from(nonterminal != BOUNDARY)).collect(),
                );
                backbone.productions.push((SENTENCE, nonterminals.collect()));
            }
        }
        backbone.find_empty_parts(&silent);
        backbone.find_touching_parts();
        Some(backbone)
    }

    /// `None` if the key is open, or has been seen with another number of strings.
    fn nonterminals_of(&mut self, key: SignKey, members: Option<u32>) -> Option<Nonterminals> {
        if key == SignKey::ANY {
            return None;
        }
        self.by_key.resize(self.by_key.len().max(key.index() + 1), None);
        let nonterminals_of = *self.by_key[key.index()]
            .get_or_insert(Nonterminals { first: self.nonterminals as Nonterminal, members });
        self.nonterminals = self.nonterminals.max(nonterminals_of.nonterminals().end as usize);
        (nonterminals_of.members == members).then_some(nonterminals_of)
    }

    /// `index` is 0 for a whole `phon`, and counts the members of a list from 1.
    #[inline]
    pub fn nonterminal(&self, key: SignKey, index: usize) -> Option<Nonterminal> {
        let nonterminals_of = self
            .by_key
            .get(key.index())?
            .filter(|nonterminals_of| nonterminals_of.members.is_some() == (index > 0))?;
        nonterminals_of.nonterminals().nth(index.saturating_sub(1))
    }

    fn add_rule(&mut self, grammar: &Grammar, lexicon: &Lexicon, rule: &Rule) -> Option<()> {
        let structure = &*rule.structure;
        let mut strings = |root: usize, key: SignKey| {
            let (sign, phon) = (structure.root(root), structure.get(structure.root(root), Feature::PHON));
            let members = members(structure, phon)?;
            let nonterminals_of =
                self.nonterminals_of(key, members.as_ref().map(|members| members.len() as u32))?;
            Some(
                members
                    .unwrap_or_else(|| vec![phon.unwrap_or(sign)])
                    .into_iter()
                    .zip(nonterminals_of.nonterminals())
                    .collect::<Vec<_>>(),
            )
        };
        let key = |root: usize| SignKey::of(&grammar.signature, structure, structure.root(root));
        let mut unused: Vec<(Node, Nonterminal, usize)> = Vec::new();
        for (at, words) in rule.words.iter().enumerate() {
            let key =
                words.as_ref().map_or_else(|| key(at + 1), |words| SignKey::bare(lexicon.bare_id(words)));
            unused
                .extend(strings(at + 1, key)?.into_iter().map(|(node, nonterminal)| (node, nonterminal, at)));
        }
        let joins =
            structure.goals.iter().filter(|(kind, _)| matches!(kind, GoalKind::Concatenate | GoalKind::Join));
        let mut joins: Vec<_> =
            joins.filter_map(|(_, arguments)| structure.links[arguments.range()].split_last()).collect();
        for (string, mother) in strings(0, key(0))? {
            let (mut nonterminals, mut daughters, mut open) = (Vec::new(), Vec::new(), vec![string]);
            while let Some(node) = open.pop() {
                let node = structure.get(node, Feature::PHON).unwrap_or(node);
                if let Some(at) = unused.iter().position(|used| used.0 == node) {
                    let (_, nonterminal, daughter) = unused.remove(at);
                    nonterminals.push(nonterminal);
                    daughters.push(daughter);
                } else if !matches!(structure.cell(node), Cell::String(Register::EMPTY, _)) {
                    let (_, operands) =
                        joins.swap_remove(joins.iter().position(|(result, _)| result.node == node)?);
                    open.extend(operands.iter().rev().map(|operand| operand.node));
                }
            }
            self.productions.push((mother, nonterminals));
            self.daughters.push(daughters);
        }
        unused.is_empty().then_some(())
    }

    /// A sign that has no nonterminals is in no other rule and no entry, and is never filtered.
    fn add_other_rule(&mut self, grammar: &Grammar, lexicon: &Lexicon, rule: &Rule) {
        for root in 0..=rule.words.len() {
            let words = root.checked_sub(1).and_then(|daughter| rule.words[daughter].as_ref());
            let keys: Vec<usize> = match (words, rule.structure.cell(rule.structure.root(root))) {
                (Some(words), _) => vec![SignKey::bare(lexicon.bare_id(words)).index()],
                (None, Cell::Typed(ty, _)) => grammar
                    .signature
                    .leaves_of(ty)
                    .into_iter()
                    .map(|leaf| SignKey::leaf(leaf).index())
                    .collect(),
                _ => (0..self.by_key.len()).collect(),
            };
            let unknown = if root == 0 { &mut self.unknown_inside } else { &mut self.unknown_outside };
            unknown.extend(
                keys.into_iter()
                    .filter_map(|key| *self.by_key.get(key)?)
                    .flat_map(Nonterminals::nonterminals),
            );
            unknown.sort_unstable();
            unknown.dedup();
        }
    }

    /// Marks nonterminals until `implied` finds no more in any production.
    fn close(
        &self,
        mut marked: Vec<bool>,
        implied: impl Fn(usize, &[bool]) -> Option<Nonterminal>,
    ) -> Vec<bool> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for production in 0..self.productions.len() {
                while let Some(nonterminal) = implied(production, &marked) {
                    (marked[nonterminal as usize], changed) = (true, true);
                }
            }
        }
        marked
    }

    fn find_empty_parts(&mut self, silent: &[Nonterminal]) {
        let mut empty = vec![false; self.nonterminals];
        silent.iter().for_each(|&nonterminal| empty[nonterminal as usize] = true);
        self.can_be_empty = self.close(empty, |production, empty| {
            let (mother, nonterminals) = &self.productions[production];
            (!empty[*mother as usize] && nonterminals.iter().all(|&nonterminal| empty[nonterminal as usize]))
                .then_some(*mother)
        });
    }

    fn find_touching_parts(&mut self) {
        // Another rule may leave some of a phrase's words out of its `phon`.
        self.can_touch = self.close(vec![!self.is_whole; self.nonterminals], |production, touching| {
            let ((mother, nonterminals), daughters) =
                (&self.productions[production], &self.daughters[production]);
            let touches = |at: usize| {
                let next = (at + 1..nonterminals.len()).find(|&next| {
                    daughters[next] == daughters[at] || !self.can_be_empty[nonterminals[next] as usize]
                });
                next.map_or(touching[*mother as usize], |next| daughters[next] == daughters[at])
            };
            (0..nonterminals.len())
                .find(|&at| !touching[nonterminals[at] as usize] && touches(at))
                .map(|at| nonterminals[at])
        });
    }
}

//! The context-free skeleton of a grammar whose rules only concatenate: phrase structure and LCFRS.
//!
//! Its symbols are parts: the `phon` of a type of sign, or one member of that if it is a list. Every
//! reading of the grammar is also a derivation of the skeleton.

use crate::automaton::{Key, Seed};
use crate::grammar::{Grammar, Rule};
use crate::signature::Feature;
use crate::structure::{Cell, GoalKind, Node, Register, Structure};

pub(crate) type Part = u32;

/// Stands before and after the sentence.
pub(crate) const BOUNDARY: Part = 0;
const SENTENCE: Part = 1;

/// The parts of a type of sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Shape {
    first: Part,
    /// `None` if its `phon` is one string.
    members: Option<u32>,
}

impl Shape {
    fn parts(self) -> std::ops::Range<Part> {
        self.first..self.first + self.members.unwrap_or(1)
    }
}

#[derive(Default)]
pub(crate) struct Backbone {
    /// By the index of a key.
    shapes: Vec<Option<Shape>>,
    pub parts: usize,
    /// The parts that a seed can be.
    pub words: Vec<Part>,
    pub productions: Vec<(Part, Vec<Part>)>,
    /// For each part in each production, which daughter it comes from.
    daughters: Vec<Vec<usize>>,
    pub can_be_empty: Vec<bool>,
    /// By part: the next word can belong to the same phrase.
    pub can_touch: Vec<bool>,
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
    /// `None` unless every sign has a most specific type and every string is a plain concatenation.
    pub fn new(grammar: &Grammar) -> Option<Backbone> {
        let mut backbone = Backbone { parts: 2, ..Backbone::default() };
        let mut silent = Vec::new();
        for seed in Seed::all(grammar) {
            let literals = seed.literals(grammar).len();
            if let Seed::Entry(entry) = seed {
                let structure = &grammar.entries[entry as usize].structure;
                let phon = structure.cell(structure.get(structure.root(0), Feature::PHON)?);
                matches!(phon, Cell::String(Register(words), _) if words as usize == literals && words <= 1)
                    .then_some(())?;
            }
            let part = backbone.shape(grammar.lexicon().form(seed).key, None)?.first;
            if literals == 0 { &mut silent } else { &mut backbone.words }.push(part);
        }
        backbone.words.sort_unstable();
        backbone.words.dedup();
        for rule in &grammar.rules {
            backbone.add_rule(grammar, rule)?;
        }
        for start in &grammar.starts {
            let Cell::Typed(ty, _) = start.structure.cell(start.structure.root(0)) else { return None };
            for shape in grammar
                .signature
                .leaves_of(ty)
                .into_iter()
                .filter_map(|leaf| *backbone.shapes.get(Key::leaf(leaf).index())?)
            {
                let parts = [BOUNDARY].into_iter().chain(shape.parts()).chain([BOUNDARY]);
                backbone.daughters.push(parts.clone().map(|part| usize::from(part != BOUNDARY)).collect());
                backbone.productions.push((SENTENCE, parts.collect()));
            }
        }
        backbone.find_empty_parts(&silent);
        backbone.find_touching_parts();
        Some(backbone)
    }

    /// `None` if the key is open, or has been seen with another shape.
    fn shape(&mut self, key: Key, members: Option<u32>) -> Option<Shape> {
        self.shapes.resize(self.shapes.len().max(key.index() + 1), None);
        let shape = *self.shapes[key.index()].get_or_insert(Shape { first: self.parts as Part, members });
        self.parts = self.parts.max(shape.parts().end as usize);
        (key != Key::ANY && shape.members == members).then_some(shape)
    }

    /// `index` is 0 for a whole `phon`, and counts the members of a list from 1.
    #[inline]
    pub fn part(&self, key: Key, index: usize) -> Option<Part> {
        let shape = self.shapes.get(key.index())?.filter(|shape| shape.members.is_some() == (index > 0))?;
        shape.parts().nth(index.saturating_sub(1))
    }

    fn add_rule(&mut self, grammar: &Grammar, rule: &Rule) -> Option<()> {
        let structure = &*rule.structure;
        let mut strings = |root: usize, key: Key| {
            let (sign, phon) = (structure.root(root), structure.get(structure.root(root), Feature::PHON));
            let members = members(structure, phon)?;
            let shape = self.shape(key, members.as_ref().map(|members| members.len() as u32))?;
            Some(
                members
                    .unwrap_or_else(|| vec![phon.unwrap_or(sign)])
                    .into_iter()
                    .zip(shape.parts())
                    .collect::<Vec<_>>(),
            )
        };
        let key = |root: usize| Key::of(&grammar.signature, structure, structure.root(root));
        let mut unused: Vec<(Node, Part, usize)> = Vec::new();
        for (at, words) in rule.words.iter().enumerate() {
            let key = words
                .as_ref()
                .map_or_else(|| key(at + 1), |words| Key::bare(grammar.lexicon().bare_id(words)));
            unused.extend(strings(at + 1, key)?.into_iter().map(|(node, part)| (node, part, at)));
        }
        let joins =
            structure.goals.iter().filter(|(kind, _)| matches!(kind, GoalKind::Concatenate | GoalKind::Join));
        let mut joins: Vec<_> =
            joins.filter_map(|(_, arguments)| structure.links[arguments.range()].split_last()).collect();
        for (string, mother) in strings(0, key(0))? {
            let (mut parts, mut daughters, mut open) = (Vec::new(), Vec::new(), vec![string]);
            while let Some(node) = open.pop() {
                let node = structure.get(node, Feature::PHON).unwrap_or(node);
                if let Some(at) = unused.iter().position(|used| used.0 == node) {
                    let (_, part, daughter) = unused.remove(at);
                    parts.push(part);
                    daughters.push(daughter);
                } else if !matches!(structure.cell(node), Cell::String(Register::EMPTY, _)) {
                    let (_, operands) =
                        joins.swap_remove(joins.iter().position(|(result, _)| result.node == node)?);
                    open.extend(operands.iter().rev().map(|operand| operand.node));
                }
            }
            self.productions.push((mother, parts));
            self.daughters.push(daughters);
        }
        unused.is_empty().then_some(())
    }

    /// Marks parts until `implied` finds no more in any production.
    fn close(&self, mut marked: Vec<bool>, implied: impl Fn(usize, &[bool]) -> Option<Part>) -> Vec<bool> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for production in 0..self.productions.len() {
                while let Some(part) = implied(production, &marked) {
                    (marked[part as usize], changed) = (true, true);
                }
            }
        }
        marked
    }

    fn find_empty_parts(&mut self, silent: &[Part]) {
        let mut empty = vec![false; self.parts];
        silent.iter().for_each(|&part| empty[part as usize] = true);
        self.can_be_empty = self.close(empty, |production, empty| {
            let (mother, parts) = &self.productions[production];
            (!empty[*mother as usize] && parts.iter().all(|&part| empty[part as usize])).then_some(*mother)
        });
    }

    fn find_touching_parts(&mut self) {
        self.can_touch = self.close(vec![false; self.parts], |production, touching| {
            let ((mother, parts), daughters) = (&self.productions[production], &self.daughters[production]);
            let touches = |at: usize| {
                let next = (at + 1..parts.len()).find(|&next| {
                    daughters[next] == daughters[at] || !self.can_be_empty[parts[next] as usize]
                });
                next.map_or(touching[*mother as usize], |next| daughters[next] == daughters[at])
            };
            (0..parts.len()).find(|&at| !touching[parts[at] as usize] && touches(at)).map(|at| parts[at])
        });
    }
}

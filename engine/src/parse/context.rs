//! Which words can stand beside a phrase, worked out from the rules' backbone.
//!
//! Bottom-up parsing builds many phrases that nothing around them can use. In a grammar with a
//! [`Backbone`], each part of each category can have only certain words directly before it, after it
//! and at its ends, and an edge that stands elsewhere need not be made.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::backbone::{BOUNDARY, Backbone, Part};
use crate::automaton::Key;
use crate::forest::Leaf;
use crate::grammar::Grammar;

/// Beyond so many classes of words, several share a bit. That loses only speed.
const MAX_BITS: usize = 4096;

/// A set of word classes for each part. A class is the part that a seed is, or the sentence's boundary.
struct Classes {
    width: usize,
    bits: Vec<u64>,
}

impl Classes {
    fn row(&self, part: Part) -> &[u64] {
        &self.bits[part as usize * self.width..][..self.width]
    }

    /// Whether `to` has gained a class.
    fn include(&mut self, to: usize, from: usize) -> bool {
        let (to, from) = (to * self.width, from * self.width);
        let Ok([to, from]) = self.bits.get_disjoint_mut([to..to + self.width, from..from + self.width])
        else {
            return false;
        };
        let gained = to.iter().zip(&*from).fold(0, |gained, (to, from)| gained | (from & !to));
        to.iter_mut().zip(&*from).for_each(|(to, from)| *to |= from);
        gained != 0
    }
}

/// What is known about every part when the sentence is read in one direction.
struct Direction {
    /// Rows for the classes with which each part can end, and then for those that can stand just before it.
    classes: Classes,
    parts: Part,
}

impl Direction {
    fn new(
        backbone: &Backbone,
        bits: &[Option<u32>],
        width: usize,
        productions: impl Iterator<Item = (Part, Vec<Part>)>,
    ) -> Direction {
        let parts = backbone.parts;
        let mut flows: Vec<Vec<u32>> = vec![Vec::new(); 2 * parts];
        let before = |part: Part| parts as u32 + part;
        for (mother, daughters) in productions {
            // The rows that can supply the last word so far.
            let mut last = vec![before(mother)];
            for daughter in daughters {
                last.iter().for_each(|&row| flows[row as usize].push(before(daughter)));
                if !backbone.can_be_empty[daughter as usize] {
                    last.clear();
                }
                last.push(daughter);
            }
            last.iter()
                .filter(|&&row| row != before(mother))
                .for_each(|&row| flows[row as usize].push(mother));
        }
        for targets in &mut flows {
            targets.sort_unstable();
            targets.dedup();
        }
        let mut classes = Classes { width, bits: vec![0; 2 * parts * width] };
        let mut agenda = VecDeque::new();
        let mut is_due = vec![false; 2 * parts];
        for (part, bit) in bits.iter().enumerate().filter_map(|(part, bit)| Some((part, (*bit)? as usize))) {
            classes.bits[part * width + bit / 64] |= 1 << (bit % 64);
            agenda.push_back(part);
        }
        while let Some(from) = agenda.pop_front() {
            is_due[from] = false;
            for to in flows[from].iter().map(|&to| to as usize) {
                if classes.include(to, from) && !std::mem::replace(&mut is_due[to], true) {
                    agenda.push_back(to);
                }
            }
        }
        Direction { classes, parts: parts as Part }
    }

    fn last(&self, part: Part) -> &[u64] {
        self.classes.row(part)
    }

    fn before(&self, part: Part) -> &[u64] {
        self.classes.row(self.parts + part)
    }
}

pub(crate) struct Context {
    pub backbone: Backbone,
    /// By part: its bit, if it is a class.
    bits: Vec<Option<u32>>,
    forwards: Direction,
    backwards: Direction,
}

/// The classes of the words that start, and that end, at each point of a sentence.
pub(crate) struct Neighbours {
    starting: Vec<SmallVec<[u32; 4]>>,
    ending: Vec<SmallVec<[u32; 4]>>,
}

#[inline]
fn has_any(row: &[u64], bits: &[u32]) -> bool {
    bits.iter().any(|&bit| row[bit as usize / 64] >> (bit % 64) & 1 == 1)
}

impl Context {
    pub fn new(grammar: &Grammar) -> Option<Context> {
        let backbone = Backbone::new(grammar)?;
        let mut bits = vec![None; backbone.parts];
        let classes = [BOUNDARY].into_iter().chain(backbone.words.iter().copied());
        classes.zip(0..).for_each(|(part, bit)| bits[part as usize] = Some(bit % MAX_BITS as u32));
        let width = (backbone.words.len() + 1).min(MAX_BITS).div_ceil(64);
        let productions = || backbone.productions.iter().cloned();
        let reversed =
            productions().map(|(mother, daughters)| (mother, daughters.into_iter().rev().collect()));
        let (forwards, backwards) = (
            Direction::new(&backbone, &bits, width, productions()),
            Direction::new(&backbone, &bits, width, reversed),
        );
        Some(Context { backbone, bits, forwards, backwards })
    }

    pub fn neighbours(&self, grammar: &Grammar, length: usize, leaves: &[Leaf]) -> Neighbours {
        let mut neighbours = Neighbours {
            starting: vec![SmallVec::new(); length + 1],
            ending: vec![SmallVec::new(); length + 1],
        };
        let mut add = |start: usize, end: usize, part: Option<Part>| {
            for (classes, bit) in [&mut neighbours.starting[start], &mut neighbours.ending[end]]
                .into_iter()
                .zip(part.and_then(|part| self.bits[part as usize]).into_iter().cycle())
            {
                if !classes.contains(&bit) {
                    classes.push(bit);
                }
            }
        };
        add(length, 0, Some(BOUNDARY));
        for leaf in leaves {
            if let (Some(&start), Some(words)) = (leaf.starts.first(), leaf.seed.literals(grammar).first()) {
                add(
                    start.into(),
                    usize::from(start) + words.len(),
                    self.backbone.part(leaf.seed.key(grammar), 0),
                );
            }
        }
        neighbours
    }

    /// Whether a part can stand from `start` up to `end`.
    #[inline]
    pub fn allows(&self, neighbours: &Neighbours, part: Part, start: usize, end: usize) -> bool {
        has_any(self.backwards.before(part), &neighbours.starting[end])
            && has_any(self.forwards.before(part), &neighbours.ending[start])
    }

    /// The classes with which a wanted part can start, or end. `None` if it may be empty.
    pub fn wanted(&self, keys: impl Iterator<Item = Key>, index: usize, follows: bool) -> Option<Box<[u64]>> {
        let direction = if follows { &self.backwards } else { &self.forwards };
        let mut classes = vec![0; direction.classes.width];
        for key in keys {
            let part =
                self.backbone.part(key, index).filter(|&part| !self.backbone.can_be_empty[part as usize])?;
            classes.iter_mut().zip(direction.last(part)).for_each(|(all, more)| *all |= more);
        }
        Some(classes.into())
    }
}

impl Neighbours {
    /// Whether a word of one of these classes starts, or ends, at a point.
    #[inline]
    pub fn offer(&self, classes: &[u64], point: usize, follows: bool) -> bool {
        has_any(classes, if follows { &self.starting[point] } else { &self.ending[point] })
    }
}

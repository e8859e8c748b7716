//! Which words can stand beside a phrase, worked out from the rules' backbone.
//!
//! Bottom-up parsing builds many phrases that nothing around them can use. In a grammar with a
//! [`Backbone`], each nonterminal of each category can have only certain words directly before it, after it
//! and at its ends, and an edge that stands elsewhere need not be made.

use std::collections::VecDeque;

use super::backbone::{BOUNDARY, Backbone, Nonterminal};
use crate::grammar::{Grammar, Leaf, Lexicon};

/// A class of words is the nonterminal that a seed is, or the sentence's boundary. Beyond so many, several
/// share a number, which loses only speed.
const MAX_CLASSES: usize = 2048;

#[derive(Clone)]
struct BitMatrix {
    width: usize,
    bits: Vec<u64>,
}

impl BitMatrix {
    fn new(rows: usize, columns: usize) -> BitMatrix {
        BitMatrix { width: columns.div_ceil(64), bits: vec![0; rows * columns.div_ceil(64)] }
    }

    #[inline]
    fn get(&self, row: usize, column: usize) -> bool {
        self.bits[row * self.width + column / 64] >> (column % 64) & 1 == 1
    }

    fn set(&mut self, row: usize, column: usize) {
        self.bits[row * self.width + column / 64] |= 1 << (column % 64);
    }

    fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.width..][..self.width]
    }

    fn include(&mut self, row: usize, more: &[u64]) {
        self.bits[row * self.width..][..self.width]
            .iter_mut()
            .zip(more)
            .for_each(|(word, more)| *word |= more);
    }

    fn has_all(&self, row: usize, bits: &[u64]) -> bool {
        self.row(row).iter().zip(bits).fold(0, |missing, (word, bits)| missing | (bits & !word)) == 0
    }

    fn transposed(&self, rows: usize, columns: usize) -> BitMatrix {
        let mut transposed = BitMatrix::new(columns, rows);
        for (at, &word) in self.bits.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                transposed.set(at % self.width * 64 + rest.trailing_zeros() as usize, at / self.width);
                rest &= rest - 1;
            }
        }
        transposed
    }
}

pub(crate) struct FirstFollow {
    pub backbone: Backbone,
    /// By nonterminal.
    classes: Vec<Option<u32>>,
    /// For each class, the nonterminals that can end with it, and then those that it can directly precede.
    forwards: BitMatrix,
    /// The same, for the sentence read from right to left.
    backwards: BitMatrix,
}

impl FirstFollow {
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Option<FirstFollow> {
        let backbone = Backbone::new(grammar, lexicon)?;
        let mut classes = vec![None; backbone.nonterminals];
        for (&nonterminal, class) in [BOUNDARY].iter().chain(&backbone.words).zip(0..) {
            classes[nonterminal as usize] = Some(class % MAX_CLASSES as u32);
        }
        let [forwards, backwards] = [false, true].map(|reversed| last_words(&backbone, &classes, reversed));
        Some(FirstFollow { backbone, classes, forwards, backwards })
    }

    pub fn neighbours(&self, lexicon: &Lexicon, length: usize, leaves: &[Leaf]) -> Neighbours {
        let nonterminals = self.backbone.nonterminals;
        let empty = BitMatrix::new(length + 1, 2 * nonterminals);
        let mut neighbours = Neighbours { nonterminals, ending: empty.clone(), starting: empty };
        let words = leaves.iter().filter_map(|leaf| {
            let (start, form) = (usize::from(*leaf.starts.first()?), lexicon.form(leaf.seed));
            Some((start, start + form.length, self.backbone.nonterminal(form.key, 0)?))
        });
        for (start, end, nonterminal) in words.chain([(length, 0, BOUNDARY)]) {
            if let Some(class) = self.classes[nonterminal as usize] {
                neighbours.ending.include(end, self.forwards.row(class as usize));
                neighbours.starting.include(start, self.backwards.row(class as usize));
            }
        }
        neighbours
    }
}

fn last_words(backbone: &Backbone, classes: &[Option<u32>], reversed: bool) -> BitMatrix {
    // One row of classes for the end of each nonterminal, and one for the place just before it.
    let rows = 2 * backbone.nonterminals;
    let before = |nonterminal: Nonterminal| backbone.nonterminals as u32 + nonterminal;
    let mut flows: Vec<Vec<u32>> = vec![Vec::new(); rows];
    for (mother, daughters) in &backbone.productions {
        // The rows that can supply the last word so far.
        let mut last = vec![before(*mother)];
        for at in 0..daughters.len() {
            let daughter = daughters[if reversed { daughters.len() - 1 - at } else { at }];
            last.iter().for_each(|&row| flows[row as usize].push(before(daughter)));
            if !backbone.can_be_empty[daughter as usize] {
                last.clear();
            }
            last.push(daughter);
        }
        last.iter().filter(|&&row| row != before(*mother)).for_each(|&row| flows[row as usize].push(*mother));
    }
    for targets in &mut flows {
        targets.sort_unstable();
        targets.dedup();
    }
    let columns = (backbone.words.len() + 1).min(MAX_CLASSES);
    let (mut matrix, mut agenda, mut is_due) =
        (BitMatrix::new(rows, columns), VecDeque::new(), vec![false; rows]);
    for (nonterminal, class) in
        classes.iter().enumerate().filter_map(|(nonterminal, class)| Some((nonterminal, (*class)?)))
    {
        matrix.set(nonterminal, class as usize);
        agenda.push_back(nonterminal);
    }
    let (inside, outside) =
        (backbone.unknown_inside.iter().copied(), backbone.unknown_outside.iter().copied());
    for row in inside.chain(outside.map(before)).map(|row| row as usize) {
        (0..columns).for_each(|class| matrix.set(row, class));
        agenda.push_back(row);
    }
    while let Some(from) = agenda.pop_front() {
        is_due[from] = false;
        let row = matrix.row(from).to_vec();
        for to in flows[from].iter().map(|&to| to as usize) {
            if !matrix.has_all(to, &row) {
                matrix.include(to, &row);
                agenda.extend((!std::mem::replace(&mut is_due[to], true)).then_some(to));
            }
        }
    }
    matrix.transposed(rows, columns)
}

/// What the words of one sentence allow at each point between them.
pub(crate) struct Neighbours {
    nonterminals: usize,
    ending: BitMatrix,
    starting: BitMatrix,
}

impl Neighbours {
    /// Whether a nonterminal can stand from `start` up to `end`.
    #[inline]
    pub fn allow(&self, nonterminal: Nonterminal, start: usize, end: usize) -> bool {
        self.ending.get(start, self.nonterminals + nonterminal as usize)
            & self.starting.get(end, self.nonterminals + nonterminal as usize)
    }

    /// Whether one of these nonterminals can start at a point or, unless it `follows`, end there.
    #[inline]
    pub fn offer(&self, nonterminals: &[Nonterminal], point: usize, follows: bool) -> bool {
        let words = if follows { &self.starting } else { &self.ending };
        nonterminals.iter().any(|&nonterminal| words.get(point, nonterminal as usize))
    }
}

//! Gives each word and phrase a place.
//!
//! Rows are filled from the words upwards. Each vertex has a stem that rises straight to the row below its
//! mother. A label is put between the stems that pass its row, and where it does not fit, the picture is
//! widened at that point. So no line runs through a label, however the branches cross.

use super::nodes;
use crate::forest::{Licence, Phrase, Reading};
use crate::render::SILENCE;

/// A word or a phrase.
pub(super) struct Vertex<'a> {
    /// The word, or the category, which a bare string does not have.
    pub label: &'a str,
    /// Written below the category: the rule's name, or the form of a stem. If all phrases come from one rule, only
    /// the root names it.
    pub rule: Option<String>,
    /// Its index in [`nodes`]; for a word, that of the phrase which brings it.
    pub node: usize,
    /// Empty for a word.
    pub daughters: Vec<usize>,
    /// Whether it is the head among several daughters.
    pub is_head: bool,
    pub x: i32,
    /// The words are in row 0.
    pub row: usize,
    /// How far the label reaches to the left and to the right of `x`.
    pub reach: (i32, i32),
}

pub(super) struct Layout<'a> {
    /// The words in sentence order, and then the phrases, daughters before their mother.
    pub vertices: Vec<Vertex<'a>>,
    /// The least distance between a label and what is beside it.
    gap: i32,
}

impl<'a> Layout<'a> {
    pub fn new(vertices: Vec<Vertex<'a>>, gap: i32, reach: impl Fn(&Vertex) -> (i32, i32)) -> Self {
        let mut layout = Layout { vertices, gap };
        for vertex in &mut layout.vertices {
            vertex.reach = reach(vertex);
        }
        layout.place_words();
        layout.place_phrases();
        let left = layout.vertices.iter().map(|vertex| vertex.x - vertex.reach.0).min().unwrap_or(0);
        layout.widen(i32::MIN, -left);
        layout
    }

    pub fn width(&self) -> i32 {
        self.vertices.iter().map(|vertex| vertex.x + vertex.reach.1).max().unwrap_or(0)
    }

    /// For each row, how far below the root it starts. `height` is told a row and whether it names a rule.
    pub fn tops(&self, height: impl Fn(usize, bool) -> usize) -> Vec<usize> {
        let mut has_rule = vec![false; self.vertices.last().map_or(1, |root| root.row + 1)];
        self.vertices.iter().for_each(|vertex| has_rule[vertex.row] |= vertex.rule.is_some());
        let mut tops = vec![0; has_rule.len()];
        for row in (1..tops.len()).rev() {
            tops[row - 1] = tops[row] + height(row, has_rule[row]);
        }
        tops
    }

    /// From its leftmost to its rightmost daughter.
    pub fn span(&self, vertex: &Vertex) -> (i32, i32) {
        let xs = || vertex.daughters.iter().map(|&daughter| self.vertices[daughter].x);
        (xs().min().unwrap_or(vertex.x), xs().max().unwrap_or(vertex.x))
    }

    /// The rows in which a daughter's stem passes over the branches of another phrase.
    pub fn rows_crossed(&self, daughter: &Vertex, mother: &Vertex) -> impl Iterator<Item = usize> {
        let passed = self.vertices.iter().filter(|other| daughter.row < other.row && other.row < mother.row);
        passed
            .filter(|other| (self.span(other).0..self.span(other).1).contains(&daughter.x))
            .map(|other| other.row)
    }

    fn place_words(&mut self) {
        let mut edge = 0;
        for word in self.vertices.iter_mut().take_while(|vertex| vertex.daughters.is_empty()) {
            word.x = edge + word.reach.0;
            edge = word.x + word.reach.1 + self.gap;
        }
    }

    fn place_phrases(&mut self) {
        let (mut stems, mut waiting): (Vec<usize>, Vec<usize>) =
            (0..self.vertices.len()).partition(|&index| self.vertices[index].daughters.is_empty());
        let mut is_placed: Vec<bool> =
            self.vertices.iter().map(|vertex| vertex.daughters.is_empty()).collect();
        for row in 1.. {
            let is_ready =
                |&index: &usize| self.vertices[index].daughters.iter().all(|&daughter| is_placed[daughter]);
            let ready: Vec<usize> = waiting.iter().copied().filter(is_ready).collect();
            let chosen = self.disjoint(ready.clone());
            if chosen.is_empty() {
                break;
            }
            stems.retain(|stem| !chosen.iter().any(|&mother| self.vertices[mother].daughters.contains(stem)));
            for index in chosen {
                let wanted = self.best_place(index, &stems, &ready);
                self.place(index, wanted, row, &stems);
                stems.push(index);
                is_placed[index] = true;
            }
            waiting.retain(|&index| !is_placed[index]);
        }
    }

    /// Phrases that can share a row, from left to right. The narrower of two that overlap goes first.
    fn disjoint(&self, mut ready: Vec<usize>) -> Vec<usize> {
        let span = |index: usize| self.span(&self.vertices[index]);
        ready.sort_by_key(|&index| span(index).1 - span(index).0);
        let mut chosen: Vec<usize> = Vec::new();
        for index in ready {
            if chosen.iter().all(|&other| span(other).1 < span(index).0 || span(index).1 < span(other).0) {
                chosen.push(index);
            }
        }
        chosen.sort_by_key(|&index| span(index).0);
        chosen
    }

    /// Midway between the daughters. If other phrases lie between those, a mother stays with her head instead,
    /// so that only the branch to the displaced daughter crosses, unless a further phrase would cross her there.
    fn best_place(&self, index: usize, stems: &[usize], ready: &[usize]) -> i32 {
        let vertex = &self.vertices[index];
        let middle = |(first, last): (i32, i32)| (first + last).div_euclid(2);
        let daughters = || vertex.daughters.iter().map(|&daughter| &self.vertices[daughter]);
        let Some(head) = daughters().find(|daughter| daughter.is_head) else {
            return middle(self.span(vertex));
        };
        let is_beside_head = |&x: &i32| {
            !stems.iter().any(|&stem| (x.min(head.x)..x.max(head.x)).contains(&self.vertices[stem].x))
        };
        let near = daughters().map(|daughter| daughter.x).filter(is_beside_head);
        let place = middle(near.fold((head.x, head.x), |(first, last), x| (first.min(x), last.max(x))));
        let covers = |(first, last): (i32, i32)| first < place && place < last;
        let is_crossed =
            ready.iter().any(|&other| other != index && covers(self.span(&self.vertices[other])));
        if is_crossed { middle(self.span(vertex)) } else { place }
    }

    fn place(&mut self, index: usize, wanted: i32, row: usize, stems: &[usize]) {
        let vertex = &self.vertices[index];
        let ((first, last), (left, right)) = (self.span(vertex), vertex.reach);
        // For each stem or label in this row: its x, and the bounds that it sets to a label beside it.
        let bounds = |stem: &Vertex| {
            let reach = if stem.row == row { stem.reach } else { (0, 1) };
            (stem.x, stem.x - reach.0 - self.gap - right, stem.x + reach.1 + self.gap + left)
        };
        let obstacles: Vec<_> = stems.iter().map(|&stem| bounds(&self.vertices[stem])).collect();
        let is_free = |x: &i32| obstacles.iter().all(|&(_, before, after)| *x <= before || after <= *x);
        let beside = obstacles.iter().flat_map(|&(_, before, after)| [before, after]);
        // A small step aside is better than a wider picture.
        let is_near = |x: &i32| (first..=last).contains(x) && (x - wanted).abs() * 4 <= last - first;
        let free = beside.chain([wanted]).filter(is_near).filter(is_free).min_by_key(|x| (x - wanted).abs());
        let mut x = free.unwrap_or(wanted);
        let before = obstacles.iter().filter(|obstacle| obstacle.0 > x).map(|obstacle| obstacle.1).min();
        let after = obstacles.iter().filter(|obstacle| obstacle.0 <= x).map(|obstacle| obstacle.2).max();
        self.widen(x + 1, before.map_or(0, |before| (x - before).max(0)));
        let shift = after.map_or(0, |after| (after - x).max(0));
        let is_on_stem = obstacles.iter().any(|obstacle| obstacle.0 == x);
        self.widen(x + i32::from(is_on_stem), shift);
        x += shift;
        (self.vertices[index].x, self.vertices[index].row) = (x, row);
    }

    /// Moves all that lies at `from` or further right.
    fn widen(&mut self, from: i32, by: i32) {
        for vertex in self.vertices.iter_mut().filter(|vertex| vertex.x >= from) {
            vertex.x += by;
        }
    }
}

pub(super) fn vertices(reading: &Reading) -> Vec<Vertex<'_>> {
    let vertex = |label, node| Vertex {
        label,
        rule: None,
        node,
        daughters: Vec::new(),
        is_head: false,
        x: 0,
        row: 0,
        reach: (0, 0),
    };
    let nodes = nodes(reading);
    // Each word with the position that it precedes or has, and its node. Silence precedes a word.
    let mut leaves = Vec::new();
    let mut slots = vec![0; nodes.len()];
    for (id, node) in nodes.iter().enumerate() {
        let phrase = &reading.phrases[node.phrase];
        if let (Some(parent), true) = (node.parent, phrase.positions.is_empty()) {
            slots[id] =
                slot(reading, &reading.phrases[nodes[parent].phrase], node.phrase).unwrap_or(slots[parent]);
        }
        match (phrase.daughters.is_empty(), phrase.positions.is_empty()) {
            (true, true) => leaves.push((slots[id], false, id)),
            (true, false) => {
                // Tokens that overlap leave some positions without text.
                let shown = |at: &&usize| **at == phrase.positions[0] || !reading.words[**at].is_empty();
                leaves.extend(phrase.positions.iter().filter(shown).map(|&at| (at, true, id)))
            }
            (false, _) => {}
        }
    }
    leaves.sort_unstable();
    let mut rules = reading.phrases.iter().filter_map(rule_of);
    let has_several_rules = rules.next().is_some_and(|first| rules.any(|rule| rule != first));
    let mut below = vec![Vec::new(); nodes.len()];
    let mut vertices = Vec::new();
    for (at, is_word, id) in leaves {
        below[id].push(vertices.len());
        vertices.push(vertex(if is_word { reading.words[at].as_str() } else { SILENCE }, id));
    }
    for (id, node) in nodes.iter().enumerate().rev() {
        let phrase = &reading.phrases[node.phrase];
        let is_head = node.parent.is_some_and(|parent| {
            let mother = &reading.phrases[nodes[parent].phrase];
            mother.daughters.len() > 1
                && mother.head.is_some_and(|head| mother.daughters[head] == node.phrase)
        });
        let mother = node.parent.map(|parent| reading.phrases[nodes[parent].phrase].licence);
        let rule = match (phrase.licence, mother) {
            (Licence::LexicalRule(_), _) => Some(phrase.name.clone()),
            (Licence::Entry(_), Some(Licence::LexicalRule(_))) => Some(format!("\"{}\"", phrase.name)),
            _ => rule_of(phrase).filter(|_| has_several_rules || mother.is_none()).map(String::from),
        };
        let daughters = std::mem::take(&mut below[id]);
        if let Some(parent) = node.parent {
            below[parent].push(vertices.len());
        }
        vertices.push(Vertex { rule, daughters, is_head, ..vertex(&phrase.category, id) });
    }
    vertices
}

fn rule_of(phrase: &Phrase) -> Option<&str> {
    matches!(phrase.licence, Licence::Rule(_)).then_some(&phrase.name)
}

/// The position before which a silent daughter stands: next to its nearest sister that has words.
fn slot(reading: &Reading, mother: &Phrase, daughter: usize) -> Option<usize> {
    let (before, after) =
        mother.daughters.split_at(mother.daughters.iter().position(|&each| each == daughter)?);
    let positions = |&sister: &usize| &reading.phrases[sister].positions;
    let following = after.iter().find_map(|sister| positions(sister).first().copied());
    following.or_else(|| before.iter().rev().find_map(|sister| positions(sister).last().map(|last| last + 1)))
}

//! The layout keeps its promises on random trees, whose branches cross in every way.

use fastrand::Rng;

use super::layout::{Layout, vertices};
use super::{Format, nodes, tree};
use crate::forest::{Licence, Phrase, Reading};
use crate::render::text::cells;
use crate::unification::Origin;

fn random_reading(random: &mut Rng) -> Reading {
    let name = |random: &mut Rng| {
        let letters = ["a", "W", "語", "e\u{301}"];
        (0..random.usize(1..9)).map(|_| letters[random.usize(..letters.len())]).collect::<String>()
    };
    let words: Vec<String> = (0..random.usize(1..12)).map(|_| name(random)).collect();
    let mut free: Vec<usize> = (0..words.len()).collect();
    random.shuffle(&mut free);
    let (mut phrases, mut open): (Vec<Phrase>, Vec<usize>) = (Vec::new(), Vec::new());
    while !free.is_empty() || open.len() > 1 {
        random.shuffle(&mut open);
        let (licence, daughters, mut positions) = if free.is_empty() {
            let daughters = open.split_off(open.len().saturating_sub(random.usize(1..4)));
            let positions =
                daughters.iter().flat_map(|&daughter| phrases[daughter].positions.clone()).collect();
            (Licence::Rule(0), daughters, positions)
        } else {
            (Licence::Entry(0), Vec::new(), free.split_off(free.len().saturating_sub(random.usize(0..3))))
        };
        positions.sort_unstable();
        open.push(phrases.len());
        let head = (!daughters.is_empty()).then(|| random.usize(..daughters.len()));
        let (name, category, domain) = (name(random), name(random), Vec::new());
        phrases.push(Phrase {
            licence,
            name,
            entry_name: None,
            origin: Origin::NONE,
            category,
            sign: 0,
            daughters,
            head,
            positions,
            domain,
        });
    }
    Reading {
        words,
        phrases,
        values: Default::default(),
        meaning: None,
        derivation: None,
        start: 0,
        score: None,
        waiting: false,
    }
}

fn random_readings() -> impl Iterator<Item = Reading> {
    (0..2000).map(|seed| random_reading(&mut Rng::with_seed(seed)))
}

#[test]
fn no_label_touches_another_or_a_branch() {
    for reading in random_readings() {
        let half = |text: &str| cells(text) as i32 / 2;
        let layout =
            Layout::new(vertices(&reading), 1, |vertex| (half(vertex.label), half(vertex.label) + 1));
        let (all, picture) = (&layout.vertices, tree(&reading, Format::Text));
        for (index, vertex) in all.iter().enumerate() {
            let label = vertex.x - vertex.reach.0..vertex.x + vertex.reach.1;
            let (first, last) = layout.span(vertex);
            assert!(label.start >= 0 && first <= vertex.x && vertex.x <= last, "\n{picture}");
            for other in all[..index].iter().filter(|other| other.row == vertex.row) {
                assert!(
                    other.x + other.reach.1 < label.start || label.end < other.x - other.reach.0,
                    "\n{picture}"
                );
                assert!(layout.span(other).1 < first || last < layout.span(other).0, "\n{picture}");
            }
            for mother in all.iter().filter(|mother| mother.row > vertex.row) {
                let mut stems = mother.daughters.iter().map(|&daughter| &all[daughter]);
                let is_hit = stems.any(|stem| stem.row < vertex.row && label.contains(&stem.x));
                assert!(!is_hit, "\n{picture}");
            }
        }
    }
}

#[test]
fn the_words_stand_in_order_below_their_branches() {
    for reading in random_readings() {
        let picture = tree(&reading, Format::Text);
        let last = picture.lines().last().unwrap();
        let words: Vec<&str> = last.split_whitespace().filter(|word| *word != "∅").collect();
        assert_eq!(words, reading.words, "\n{picture}");
        let ends =
            picture.lines().nth_back(1).unwrap().chars().enumerate().filter(|(_, c)| "│┌┐┬├┤┼".contains(*c));
        let ends: Vec<usize> = ends.map(|(cell, _)| cell).collect();
        let centre =
            |word: &str| cells(&last[..word.as_ptr().addr() - last.as_ptr().addr()]) + (cells(word) - 1) / 2;
        assert_eq!(ends, last.split_whitespace().map(centre).collect::<Vec<_>>(), "\n{picture}");
    }
}

#[test]
fn every_node_is_in_the_svg_once() {
    for reading in random_readings().take(100) {
        let svg = tree(&reading, Format::Svg);
        assert_eq!(nodes(&reading).len(), reading.phrases.len());
        for (id, node) in nodes(&reading).iter().enumerate() {
            let start = format!("<g class=\"vf-node\" data-node=\"{id}\">");
            let groups: Vec<&str> = svg.lines().filter(|line| line.starts_with(&start)).collect();
            assert!(groups.len() == 1 && groups[0].contains(&format!(">{}<", node.label)), "{svg}");
        }
    }
}

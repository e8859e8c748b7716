//! Puts the members of bags into an order that depends neither on their present order nor on the names of
//! variables. Two meanings are then equal as bags exactly if their texts are equal.
//!
//! Members are told apart by colour refinement: by their own text first, and then by the members that they share
//! values with. Where that leaves a tie, each of the tied members is tried first, and the least text wins.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Indices, uses, write_with_indices};
use crate::unification::{Cell, Node, Unifier, View};

/// The number of orders that are compared. Tied members are nearly always interchangeable, and then any will do.
const MAX_ORDERS: usize = 32;

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

struct Sorter<'a> {
    /// The list cells of each bag.
    bags: Vec<Vec<Node>>,
    /// The members of all bags in turn.
    members: Vec<Node>,
    /// For each member, and last for the rest of the meaning, the shared values in it, each with a hash of its path.
    shared: Vec<Vec<(u64, Node)>>,
    indices: &'a Indices,
    meaning: Node,
    texts: Vec<String>,
}

/// The text of a meaning when the members of these lists in it are sorted. The unifier is left as it was.
pub(crate) fn sorted_text(unifier: &mut Unifier, meaning: Node, lists: &[Node], indices: &Indices) -> String {
    let cells_of = |&list: &Node| -> Vec<Node> {
        let rest =
            |&cell: &Node| if let View::Cons(_, rest) = unifier.view(cell) { Some(rest) } else { None };
        std::iter::successors(Some(unifier.resolve(list)), rest).filter(|cell| rest(cell).is_some()).collect()
    };
    let bags: Vec<Vec<Node>> = lists.iter().map(cells_of).collect();
    let members: Vec<Node> = lists.iter().flat_map(|&list| unifier.members(list).0).collect();
    let firsts: Vec<Node> = bags.iter().filter_map(|cells| cells.first().copied()).collect();
    let mut uses = uses(unifier, &[meaning]);
    uses.retain(|&node, &mut uses| uses > 1 && indices.contains(unifier, node));
    let shared =
        members.iter().chain([&meaning]).map(|&node| shared_values(unifier, node, &uses, &firsts)).collect();
    let bag_of = bags.iter().enumerate().flat_map(|(bag, cells)| cells.iter().map(move |_| bag));
    let colours = bag_of
        .zip(&members)
        .map(|(bag, &member)| hash((bag, write_with_indices(unifier, member, indices))))
        .chain([0])
        .collect();

    let mut sorter = Sorter { bags, members, shared, indices, meaning, texts: Vec::new() };
    sorter.search(unifier, colours);
    sorter.arrange(unifier, |index| index as u64);
    sorter.texts.into_iter().min().unwrap_or_default()
}

/// The values below `root` that are in `uses`, outside the lists that begin at `bags`.
fn shared_values(
    unifier: &Unifier,
    root: Node,
    uses: &FxHashMap<Node, u32>,
    bags: &[Node],
) -> Vec<(u64, Node)> {
    /// A value that is written out this often has a text that is cut anyway.
    const MAX_VISITS: usize = 100_000;
    let (mut shared, mut open) = (Vec::new(), vec![(0, unifier.resolve(root))]);
    for _ in 0..MAX_VISITS {
        let Some((path, node)) = open.pop() else { break };
        if uses.contains_key(&node) {
            shared.push((path, node));
        }
        let parts: Vec<(u32, Node)> = match unifier.view(node) {
            View::Typed(_, features) => {
                features.into_iter().map(|(feature, value)| (feature.0, value)).collect()
            }
            View::Term(_, arguments) => (0..).zip(arguments).collect(),
            View::Cons(first, rest) if !bags.contains(&node) => vec![(0, first), (1, rest)],
            _ => Vec::new(),
        };
        open.extend(parts.into_iter().map(|(step, part)| (hash((path, step)), part)));
    }
    shared
}

impl Sorter<'_> {
    fn search(&mut self, unifier: &mut Unifier, mut colours: Vec<u64>) {
        loop {
            self.refine(&mut colours);
            // Equal members that share nothing need no order.
            let mut open: Vec<usize> =
                (0..self.members.len()).filter(|&at| !self.shared[at].is_empty()).collect();
            open.sort_by_key(|&at| colours[at]);
            let Some(tied) = open.chunk_by(|&a, &b| colours[a] == colours[b]).find(|alike| alike.len() > 1)
            else {
                break;
            };
            for &other in &tied[1..] {
                if self.texts.len() < MAX_ORDERS && self.members.len() <= 2 * MAX_ORDERS {
                    let mut colours = colours.clone();
                    colours[other] = hash(colours[other]);
                    self.search(unifier, colours);
                }
            }
            colours[tied[0]] = hash(colours[tied[0]]);
        }
        self.arrange(unifier, |index| colours[index]);
        self.texts.push(write_with_indices(unifier, self.meaning, self.indices));
    }

    fn refine(&self, colours: &mut [u64]) {
        let classes = |colours: &[u64]| colours.iter().collect::<FxHashSet<_>>().len();
        loop {
            // Sums, since the order in which the places are met must not matter.
            let mut values: FxHashMap<Node, u64> = FxHashMap::default();
            for (shared, colour) in self.shared.iter().zip(&*colours) {
                for (path, node) in shared {
                    let sum = values.entry(*node).or_default();
                    *sum = sum.wrapping_add(hash((colour, path)));
                }
            }
            let before = classes(colours);
            for (shared, colour) in self.shared.iter().zip(&mut *colours) {
                let around =
                    shared.iter().map(|(path, node)| hash((path, values[node]))).fold(0, u64::wrapping_add);
                *colour = hash((*colour, around));
            }
            if classes(colours) == before {
                return;
            }
        }
    }

    /// Sorts the members of each bag by a key of their index.
    fn arrange(&self, unifier: &mut Unifier, key: impl Fn(usize) -> u64) {
        let mut first = 0;
        for cells in &self.bags {
            let mut order: Vec<usize> = (first..first + cells.len()).collect();
            order.sort_by_key(|&index| key(index));
            for (cell, index) in cells.iter().zip(order) {
                if let Cell::Cons(member, _) = &mut unifier.cells[cell.index()] {
                    *member = self.members[index];
                }
            }
            first += cells.len();
        }
    }
}

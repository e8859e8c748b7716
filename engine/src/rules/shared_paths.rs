//! What a rule passes from the daughter that it finds first to the one that it finds next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::State;
use crate::types::Feature;
use crate::unification::{Cell, Node, Structure};

/// The two paths have one value.
pub(crate) struct SharedPath {
    pub in_first: Vec<Feature>,
    pub in_second: Vec<Feature>,
}

/// Leaves out those that follow from a shorter one.
pub(super) fn shared_paths(rule: &State) -> Vec<SharedPath> {
    let (structure, mut shared) = (&rule.structure, Vec::<SharedPath>::new());
    if rule.progress.open.len() < 2 {
        return shared;
    }
    let in_first: FxHashMap<Node, Vec<Feature>> = paths(structure, structure.root(1)).into_iter().collect();
    for (node, in_second) in paths(structure, structure.root(2)) {
        let Some(in_first) = in_first.get(&node) else { continue };
        let follows_from = |known: &SharedPath| {
            let rest = in_second.strip_prefix(&known.in_second[..]);
            rest.is_some() && rest == in_first.strip_prefix(&known.in_first[..])
        };
        if !shared.iter().any(follows_from) {
            shared.push(SharedPath { in_first: in_first.clone(), in_second });
        }
    }
    shared
}

/// Each value below a node with a shortest path to it, the shortest first.
fn paths(structure: &Structure, root: Node) -> Vec<(Node, Vec<Feature>)> {
    let (mut paths, mut seen, mut next) = (vec![(root, Vec::new())], FxHashSet::default(), 0);
    while let Some(&(node, _)) = paths.get(next) {
        if let Cell::Typed(_, features) = structure.cell(node) {
            for link in &structure.links[features.range()] {
                if !link.node.is_immediate() && seen.insert(link.node) {
                    paths.push((link.node, [&paths[next].1[..], &[Feature(link.key)]].concat()));
                }
            }
        }
        next += 1;
    }
    paths
}

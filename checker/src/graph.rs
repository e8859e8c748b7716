//! Cycles and dependency order among types, templates, relations and order rules.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

/// At most so many cycles through the same nodes are returned. Any further ones are broken without a report.
const CYCLES_GIVEN: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GraphEdge<T> {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) label: T,
}

/// The strongly connected components, each after all those that its edges lead to.
pub(crate) fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    let indices = |component: Vec<NodeIndex>| component.into_iter().map(NodeIndex::index).collect();
    kosaraju_scc(&graph).into_iter().map(indices).collect()
}

/// Removes edges until no cycle is left. Of each cycle it takes the last edge, which is the likeliest mistake.
/// Returns the cycles, each starting with the edge that was removed.
pub(crate) fn break_cycles<T: Copy>(nodes: usize, edges: &mut Vec<GraphEdge<T>>) -> Vec<Vec<GraphEdge<T>>> {
    let mut cycles = Vec::new();
    for round in 0..=CYCLES_GIVEN {
        let mut component_of = vec![0; nodes];
        for (index, members) in
            components(nodes, edges.iter().map(|edge| (edge.from, edge.to))).iter().enumerate()
        {
            members.iter().for_each(|&node| component_of[node] = index);
        }
        let is_on_cycle = |edge: &GraphEdge<T>| component_of[edge.from] == component_of[edge.to];
        if round == CYCLES_GIVEN {
            edges.retain(|edge| !is_on_cycle(edge));
        }
        let mut leaving: FxHashMap<usize, Vec<GraphEdge<T>>> = FxHashMap::default();
        let mut last = std::collections::BTreeMap::new();
        for &edge in edges.iter().filter(|edge| is_on_cycle(edge)) {
            leaving.entry(edge.from).or_default().push(edge);
            last.insert(component_of[edge.from], edge);
        }
        if last.is_empty() {
            break;
        }
        let removed: FxHashSet<(usize, usize)> = last.values().map(|edge| (edge.from, edge.to)).collect();
        edges.retain(|edge| !removed.contains(&(edge.from, edge.to)));
        cycles.extend(last.into_values().map(|edge| shortest_cycle(edge, &leaving)));
    }
    cycles
}

fn shortest_cycle<T: Copy>(
    first: GraphEdge<T>,
    leaving: &FxHashMap<usize, Vec<GraphEdge<T>>>,
) -> Vec<GraphEdge<T>> {
    let mut reached_by = FxHashMap::from_iter([(first.to, first)]);
    let mut queue = VecDeque::from([first.to]);
    while let Some(node) = queue.pop_front() {
        for &edge in &leaving[&node] {
            reached_by.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                edge
            });
        }
    }
    let earlier = |edge: &GraphEdge<T>| (edge.to != first.to).then(|| reached_by[&edge.from]);
    let mut cycle: Vec<GraphEdge<T>> =
        std::iter::successors(Some(reached_by[&first.from]), earlier).collect();
    cycle.reverse();
    cycle
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cycle_loses_its_last_edge() {
        let pairs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 3)];
        let mut edges: Vec<_> =
            pairs.iter().zip('a'..).map(|(&(from, to), label)| GraphEdge { from, to, label }).collect();
        let labels = |edges: &Vec<GraphEdge<char>>| edges.iter().map(|edge| edge.label).collect::<String>();
        let cycles: Vec<String> = break_cycles(4, &mut edges).iter().map(labels).collect();
        assert_eq!(cycles, ["e", "cab"]);
        assert_eq!(labels(&edges), "abd");
    }
}

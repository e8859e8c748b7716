//! Finds the cycles of the chart that nothing stops.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::graph::components;
use crate::termination::chart::{Chart, Link, Target};
use crate::termination::measure::size::{GROWS, LEAST_MARGIN};

/// A link of the chart, or the step from a slot to a filler or from a filler to an item.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    link: Option<usize>,
    weight: i32,
}

/// The items come first, then the fillers, then the slots.
fn node(chart: &Chart, target: Target) -> usize {
    match target {
        Target::Filler(filler) => chart.items.len() + filler,
        Target::Slot(slot) => chart.items.len() + chart.fillers.len() + slot,
    }
}

fn node_count(chart: &Chart) -> usize {
    node(chart, Target::Slot(chart.slots.len()))
}

/// The links that have a weight, and the edges that lead on from their targets to items.
fn edges(chart: &Chart, weight: impl Fn(usize, &Link) -> Option<i32>) -> Vec<Edge> {
    let (mut edges, mut is_reached) = (Vec::new(), vec![false; node_count(chart)]);
    for (index, link) in chart.links.iter().enumerate() {
        let (Some(weight), to) = (weight(index, link), node(chart, link.to)) else { continue };
        edges.push(Edge { from: link.from, to, link: Some(index), weight });
        is_reached[to] = true;
    }
    for (index, slot) in chart.slots.iter().enumerate() {
        let from = node(chart, Target::Slot(index));
        for &filler in if is_reached[from] { &slot.fillers[..] } else { &[] } {
            let to = node(chart, Target::Filler(filler));
            edges.push(Edge { from, to, link: None, weight: 0 });
            is_reached[to] = true;
        }
    }
    for (index, filler) in chart.fillers.iter().enumerate() {
        let from = node(chart, Target::Filler(index));
        let items = filler.items.iter().filter(|_| is_reached[from]);
        edges.extend(items.map(|&to| Edge { from, to, link: None, weight: 0 }));
    }
    edges
}

/// Links from a phrase down to itself.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    pub(crate) links: Vec<usize>,
    /// By how much the measure decreases on the way, at least.
    pub(crate) total: i32,
}

/// The node that a search has reached, and what it has passed on the way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    node: usize,
    has_left_seed: bool,
    has_marker: bool,
}

/// What counts as stopping a cycle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stoppers {
    ListsAndMarkers,
    Lists,
    /// A loop on which the meaning grows is refused even if a list or a marker would stop it.
    /// With this choice, only cycles on which the measure grows are found.
    Nothing,
}

/// The edges that lie on a cycle which nothing stops.
pub(crate) struct Cycles<'a> {
    chart: &'a Chart,
    leaving: FxHashMap<usize, Vec<Edge>>,
    by_link: FxHashMap<usize, Edge>,
    component: Vec<usize>,
    stoppers: Stoppers,
}

impl<'a> Cycles<'a> {
    /// A link's weight says by how much the measure decreases at least; a link without one is left out.
    pub(crate) fn new(chart: &'a Chart, weight: impl Fn(usize, &Link) -> Option<i32>) -> Self {
        Cycles::stopped_by(Stoppers::ListsAndMarkers, chart, weight)
    }

    pub(crate) fn stopped_by(
        stoppers: Stoppers,
        chart: &'a Chart,
        weight: impl Fn(usize, &Link) -> Option<i32>,
    ) -> Self {
        let mut weights = chart.links.iter().enumerate().filter_map(|(index, link)| weight(index, link));
        // A decrease matters only if something can undo it.
        let greatest = if weights.any(|weight| weight < 0) { i32::MAX } else { 0 };
        let mut edges = edges(chart, |index, link| weight(index, link).filter(|&weight| weight <= greatest));
        let mut component = vec![0; node_count(chart)];
        while !edges.is_empty() {
            let found = components(component.len(), edges.iter().map(|edge| (edge.from, edge.to)));
            for (index, members) in found.iter().enumerate() {
                members.iter().for_each(|&node| component[node] = index);
            }
            edges.retain(|edge| component[edge.from] == component[edge.to]);
            if stoppers == Stoppers::Nothing {
                break;
            }
            // A list that never grows within a component can shrink there only finitely often. Likewise,
            // where the seed never changes, the unused markers run out.
            let link = |edge: &Edge| edge.link.map(|index| &chart.links[index]);
            let (mut never_grows, mut keeps_seed) =
                (vec![u64::MAX; found.len()], vec![stoppers == Stoppers::ListsAndMarkers; found.len()]);
            for (link, at) in edges.iter().filter_map(|edge| Some((link(edge)?, component[edge.from]))) {
                never_grows[at] &= link.no_longer;
                keeps_seed[at] &= link.keeps_seed;
            }
            let is_stopped = |link: &Link, at: usize| {
                link.shorter & never_grows[at] != 0 || link.marker.is_some() && keeps_seed[at]
            };
            let before = edges.len();
            edges.retain(|edge| !link(edge).is_some_and(|link| is_stopped(link, component[edge.from])));
            if edges.len() == before {
                break;
            }
        }
        let mut leaving: FxHashMap<usize, Vec<Edge>> = FxHashMap::default();
        edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(*edge));
        let by_link = edges.iter().filter_map(|edge| Some((edge.link?, *edge))).collect();
        Cycles { chart, leaving, by_link, component, stoppers }
    }

    /// The links on a cycle, with their weights, in the order in which they were made.
    pub(crate) fn links(&self) -> Vec<(usize, i32)> {
        let mut links: Vec<_> = self.by_link.iter().map(|(&link, edge)| (link, edge.weight)).collect();
        links.sort_unstable();
        links
    }

    /// A short cycle that starts with this link, over which the measure need not decrease, and which can be
    /// repeated without applying a marker twice to one seed.
    pub(crate) fn through(&self, link: usize) -> Option<Cycle> {
        let can_repeat = |state: State| {
            self.stoppers != Stoppers::ListsAndMarkers || state.has_left_seed || !state.has_marker
        };
        let first = *self.by_link.get(&link)?;
        let start = State { node: first.from, has_left_seed: false, has_marker: false };
        let mut open = VecDeque::from([(start, 0, first, None)]);
        let (mut best, mut trail) = (FxHashMap::default(), Vec::<(Edge, Option<usize>)>::new());
        while let Some((before, total, edge, previous)) = open.pop_front() {
            let link = edge.link.map(|index| &self.chart.links[index]);
            let state = State {
                node: edge.to,
                has_left_seed: before.has_left_seed || link.is_some_and(|link| !link.keeps_seed),
                has_marker: before.has_marker || link.is_some_and(|link| link.marker.is_some()),
            };
            let grows = total == GROWS || edge.weight == GROWS || total + edge.weight < 2 * LEAST_MARGIN;
            let total = if grows { GROWS } else { total + edge.weight };
            if best.get(&state).is_some_and(|&best| best <= total) {
                continue;
            }
            best.insert(state, total);
            trail.push((edge, previous));
            let here = Some(trail.len() - 1);
            if state.node == first.from
                && total <= -i32::from(self.stoppers == Stoppers::Nothing)
                && can_repeat(state)
            {
                let steps = std::iter::successors(here, |&at| trail[at].1);
                let mut links: Vec<usize> = steps.filter_map(|at| trail[at].0.link).collect();
                links.reverse();
                return Some(Cycle { links, total });
            }
            open.extend(
                self.leaving.get(&state.node).into_iter().flatten().map(|&next| (state, total, next, here)),
            );
        }
        None
    }
}

/// The categories with infinitely many derivations.
pub(crate) struct Infinite<'a> {
    chart: &'a Chart,
    cycles: Vec<Cycle>,
    /// For each node, a cycle that it leads to.
    leads_to: Vec<Option<usize>>,
}

impl<'a> Infinite<'a> {
    pub(crate) fn new(chart: &'a Chart) -> Self {
        let weight = |_, link: &Link| link.is_real.then_some(0);
        let loops = Cycles::new(chart, weight);
        let (mut cycles, mut open, mut is_done) =
            (Vec::new(), VecDeque::new(), vec![false; node_count(chart)]);
        for (link, _) in loops.links() {
            let from = chart.links[link].from;
            if !is_done[loops.component[from]]
                && let Some(cycle) = loops.through(link)
            {
                is_done[loops.component[from]] = true;
                open.push_back((from, cycles.len()));
                cycles.push(cycle);
            }
        }
        let mut entering = vec![Vec::new(); node_count(chart)];
        for edge in edges(chart, weight) {
            entering[edge.to].push(edge.from);
        }
        let mut leads_to = vec![None; node_count(chart)];
        while let Some((node, cycle)) = open.pop_front() {
            if leads_to[node].is_none() {
                leads_to[node] = Some(cycle);
                open.extend(entering[node].iter().map(|&above| (above, cycle)));
            }
        }
        Infinite { chart, cycles, leads_to }
    }

    /// A cycle that gives the target infinitely many derivations.
    pub(crate) fn cycle_below(&self, target: Target) -> Option<&Cycle> {
        Some(&self.cycles[self.leads_to[node(self.chart, target)]?])
    }
}

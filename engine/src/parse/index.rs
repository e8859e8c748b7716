//! Finds the edges that an edge can combine with.
//!
//! Edges that are alike but for their positions, and that touch the same point, form a group.
//! Whether two groups fit is asked once; after that an edge meets only real partners.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::{Automaton, Key, Moves, Side};
use crate::budget::{Meter, Stop};

/// Where an edge touches: at a point between words, or anywhere because its string is empty or unknown.
pub(super) type Point = Option<usize>;

pub(super) struct Group {
    pub edges: SmallVec<[u32; 4]>,
    /// The groups that it fits, with the moves that result.
    pub partners: SmallVec<[(u32, Moves); 2]>,
}

#[derive(Default)]
struct Junction {
    /// Each group with its bundle.
    unfinished: Vec<(u32, u32)>,
    /// Each group with its category and that one's key.
    finished: Vec<(u32, u32, Key)>,
}

#[derive(Default)]
pub(super) struct Index {
    pub groups: Vec<Group>,
    /// By junction and bundle or category.
    ids: FxHashMap<(u32, u32), u32>,
    /// For each side in use: one for anywhere, then one for each point.
    junctions: Vec<Junction>,
    pub sides: Vec<Side>,
    points: usize,
}

impl Index {
    pub fn clear(&mut self, words: usize) {
        self.groups.clear();
        self.ids.clear();
        for junction in &mut self.junctions {
            junction.unfinished.clear();
            junction.finished.clear();
        }
        self.sides.clear();
        self.points = words + 2;
    }

    /// Returns the side's number.
    pub fn add_side(&mut self, side: Side) -> usize {
        self.sides.push(side);
        let needed = self.junctions.len().max(self.sides.len() * self.points);
        self.junctions.resize_with(needed, Junction::default);
        self.sides.len() - 1
    }

    /// The group, and whether it is new.
    #[inline]
    fn group(&mut self, junction: usize, is_finished: bool, label: u32) -> (u32, bool) {
        let next = self.groups.len() as u32;
        let id = *self.ids.entry((junction as u32 * 2 + u32::from(is_finished), label)).or_insert(next);
        if id == next {
            self.groups.push(Group { edges: SmallVec::new(), partners: SmallVec::new() });
        }
        (id, id == next)
    }

    pub fn add_unfinished(
        &mut self,
        (side, point): (usize, Point),
        (edge, bundle): (u32, u32),
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let anywhere = side * self.points;
        let own = anywhere + point.map_or(0, |point| point + 1);
        let (group, is_new) = self.group(own, false, bundle);
        self.groups[group as usize].edges.push(edge);
        if is_new {
            self.junctions[own].unfinished.push((group, bundle));
            for junction in [own, anywhere].into_iter().take(1 + usize::from(own != anywhere)) {
                for &(other, category, key) in &self.junctions[junction].finished {
                    if automaton.may_want(bundle, key) {
                        link(&mut self.groups, (group, bundle), (other, category), automaton, meter)?;
                    }
                }
                meter.tick(self.junctions[junction].finished.len())?;
            }
        }
        Ok(group)
    }

    pub fn add_finished(
        &mut self,
        (side, point): (usize, Point),
        (edge, category): (u32, u32),
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let anywhere = side * self.points;
        let own = anywhere + point.map_or(0, |point| point + 1);
        let (group, is_new) = self.group(own, true, category);
        self.groups[group as usize].edges.push(edge);
        if is_new {
            let key = automaton.categories[category].key;
            self.junctions[own].finished.push((group, category, key));
            for junction in &self.junctions[own..own + if point.is_some() { 1 } else { self.points }] {
                for &(other, bundle) in &junction.unfinished {
                    if automaton.may_want(bundle, key) {
                        link(&mut self.groups, (other, bundle), (group, category), automaton, meter)?;
                    }
                }
                meter.tick(junction.unfinished.len())?;
            }
        }
        Ok(group)
    }
}

fn link(
    groups: &mut [Group],
    (unfinished, bundle): (u32, u32),
    (finished, category): (u32, u32),
    automaton: &mut Automaton,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let moves = automaton.transition(bundle, category, meter)?;
    if !moves.is_empty() {
        meter.occupy(3);
        groups[unfinished as usize].partners.push((finished, moves.clone()));
        groups[finished as usize].partners.push((unfinished, moves));
    }
    Ok(())
}

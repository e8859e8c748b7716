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

/// An edge, with the place and number of its registers.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub edge: u32,
    pub offset: u32,
    pub registers: u32,
}

#[derive(Default)]
pub(super) struct Group {
    /// Each edge with its offset, and the first 64 positions that it derives. In free word order
    /// most edges overlap, and that is seen here without looking them up.
    edges: SmallVec<[(u32, u32, u64); 2]>,
    registers: u32,
    /// The groups that it fits, with the moves that result.
    pub partners: SmallVec<[(u32, Moves); 2]>,
}

impl Group {
    #[inline]
    pub fn push(&mut self, member: Member, cover: u64) {
        self.edges.push((member.edge, member.offset, cover));
        self.registers = member.registers;
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub fn member(&self, index: u32) -> Member {
        let (edge, offset, _) = self.edges[index as usize];
        Member { edge, offset, registers: self.registers }
    }

    /// The indices of the edges that derive none of these positions. It does not branch on them,
    /// since the processor could not guess the outcome.
    #[inline]
    pub fn disjoint<'a>(&self, cover: u64, room: &'a mut Vec<u32>) -> &'a [u32] {
        if room.len() < self.edges.len() {
            room.resize(self.edges.len(), 0);
        }
        let mut found = 0;
        for (index, &(_, _, other)) in (0..).zip(self.edges.as_slice()) {
            room[found] = index;
            found += usize::from(other & cover == 0);
        }
        &room[..found]
    }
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
            self.groups.push(Group::default());
        }
        (id, id == next)
    }

    /// The group of the unfinished edges of a bundle that touch there.
    #[inline]
    pub fn unfinished(
        &mut self,
        (side, point): (usize, Point),
        bundle: u32,
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let anywhere = side * self.points;
        let own = anywhere + point.map_or(0, |point| point + 1);
        let (group, is_new) = self.group(own, false, bundle);
        if is_new {
            self.junctions[own].unfinished.push((group, bundle));
            for junction in [own, anywhere].into_iter().take(1 + usize::from(own != anywhere)) {
                for &(other, category, key) in &self.junctions[junction].finished {
                    if automaton.may_want(bundle, category, key) {
                        link(&mut self.groups, (group, bundle), (other, category), automaton, meter)?;
                    }
                }
                meter.tick(self.junctions[junction].finished.len())?;
            }
        }
        Ok(group)
    }

    /// The group of the finished edges of a category that touch there.
    #[inline]
    pub fn finished(
        &mut self,
        (side, point): (usize, Point),
        category: u32,
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let anywhere = side * self.points;
        let own = anywhere + point.map_or(0, |point| point + 1);
        let (group, is_new) = self.group(own, true, category);
        if is_new {
            let key = automaton.categories[category].key;
            self.junctions[own].finished.push((group, category, key));
            for junction in &self.junctions[own..own + if point.is_some() { 1 } else { self.points }] {
                for &(other, bundle) in &junction.unfinished {
                    if automaton.may_want(bundle, category, key) {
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

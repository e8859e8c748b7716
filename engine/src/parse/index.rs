//! Finds the edges that an edge can combine with.
//!
//! Edges that are alike but for their positions, and that touch the same point, form a group.
//! Whether two groups fit is asked once; after that an edge meets only real partners.

use std::iter::once;

use super::agenda::PlacedEdge;
use super::grouping::Grouping;
use super::index_key::IndexKey;
use super::lists::{List, Lists};
use crate::forest::NONE;
use crate::grammar::{SignKey, SignKeys};
use crate::rules::{AnchorSide, Automaton, Moves, Target, Want};
use crate::support::{Meter, Room, Stop};

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub edge: PlacedEdge,
    /// 0 if it may stand anywhere, and otherwise one more than its point.
    pub column: u32,
    pub sample: u32,
}

impl Member {
    #[inline]
    pub fn new(edge: PlacedEdge, IndexKey { point, sample }: IndexKey) -> Member {
        Member { edge, column: point.map_or(0, |point| point as u32 + 1), sample }
    }
}

#[derive(Clone, Copy, Default)]
struct Group {
    members: List,
    partners: List,
}

#[derive(Default)]
struct Junction {
    /// Each group with what its bundle wants.
    unfinished: Vec<(u32, Want)>,
    /// Each group with its category and that one's key.
    finished: Vec<(u32, u32, SignKey)>,
}

#[derive(Default)]
pub(super) struct Index {
    groups: Vec<Group>,
    members: Lists<PlacedEdge>,
    /// Those of the members, at the same places.
    samples: Lists<u32>,
    /// The groups that a group fits, with the moves that result.
    partners: Lists<(u32, Moves)>,
    /// By side and by the code of a bundle or category, where its row of `ids` starts.
    rows: Vec<Vec<u32>>,
    /// The sides and codes that have a row.
    used_rows: Vec<(u32, u32)>,
    /// A row has the group for anywhere, then one for each point.
    ids: Vec<u32>,
    /// One such row for each side.
    junctions: Vec<Junction>,
    /// Each with the keys that are wanted there. `None` is for daughters that may stand anywhere.
    pub sides: Vec<(Option<AnchorSide>, SignKeys)>,
    /// All finished edges with their categories, grouped by the bit of their key. They are indexed on a side
    /// once something there wants that key.
    finished: Vec<List>,
    finished_members: Lists<(PlacedEdge, u32)>,
    points: usize,
    pub grouping: Grouping,
}

impl Index {
    pub fn clear(&mut self, words: usize) {
        self.groups.clear();
        self.members.clear();
        self.samples.clear();
        self.partners.clear();
        self.ids.clear();
        self.used_rows.drain(..).for_each(|(side, code)| self.rows[side as usize][code as usize] = NONE);
        for junction in &mut self.junctions[..self.sides.len() * self.points] {
            junction.unfinished.clear();
            junction.finished.clear();
        }
        self.sides.clear();
        self.finished.clear();
        self.finished.resize(SignKeys::BITS, List::default());
        self.finished_members.clear();
        self.points = words + 2;
    }

    /// The number of a side.
    #[inline]
    pub fn side(&mut self, side: Option<AnchorSide>) -> usize {
        self.sides.iter().position(|known| known.0 == side).unwrap_or_else(|| self.add_side(side))
    }

    #[cold]
    fn add_side(&mut self, side: Option<AnchorSide>) -> usize {
        self.sides.push((side, SignKeys::default()));
        self.rows.resize_with(self.rows.len().max(self.sides.len()), Vec::new);
        let needed = self.junctions.len().max(self.sides.len() * self.points);
        self.junctions.resize_with(needed, Junction::default);
        self.sides.len() - 1
    }

    /// Keeps finished edges for the sides that do not want them yet.
    #[inline]
    pub fn keep(&mut self, edges: &[PlacedEdge], category: u32, key: SignKey) {
        self.finished_members
            .extend(&mut self.finished[SignKeys::bit(key)], edges.iter().map(|&edge| (edge, category)));
    }

    #[inline]
    pub fn knows(&self, side: usize, bundle: u32) -> bool {
        self.rows[side].get(Target::Bundle(bundle).code() as usize).is_some_and(|&row| row != NONE)
    }

    /// Adds these keys to those wanted on a side. Returns the finished edges, with their categories, that
    /// must now be added to its index.
    pub fn want(&mut self, side: usize, keys: &SignKeys) -> Vec<(PlacedEdge, u32)> {
        let bits = self.sides[side].1.include(keys);
        bits.flat_map(|bit| self.finished_members.get(self.finished[bit])).copied().collect()
    }

    /// The group of the edges of one bundle or category in this column of a side.
    #[inline(always)]
    pub fn group(
        &mut self,
        (side, column): (usize, usize),
        target: Target,
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let row = match self.rows[side].get(target.code() as usize) {
            None | Some(&NONE) => self.add_row(side, target.code(), meter),
            Some(&row) => row,
        };
        let id = &mut self.ids[row as usize + column];
        let (group, is_new) = if *id == NONE { (self.groups.len() as u32, true) } else { (*id, false) };
        if is_new {
            *id = group;
            self.add_group(side, column, target, automaton, meter)?;
        }
        Ok(group)
    }

    #[inline]
    pub fn enter(&mut self, group: u32, members: &[Member]) {
        let list = &mut self.groups[group as usize].members;
        self.samples.extend(&mut list.clone(), members.iter().map(|member| member.sample));
        self.members.extend(list, members.iter().map(|member| member.edge));
    }

    /// Lets each group drop its last members, for as long as they fit the test. Where groups are small, that would
    /// cost more than it saves, and nothing is dropped.
    pub fn trim(&mut self, is_dropped: impl Fn(PlacedEdge) -> bool) {
        if self.members.room() < 4 * self.groups.len() {
            return;
        }
        for group in &mut self.groups {
            self.members.trim(&mut group.members, |&member| is_dropped(member));
        }
    }

    #[inline(never)]
    fn add_row(&mut self, side: usize, code: u32, meter: &mut Meter) -> u32 {
        let (rows, row) = (&mut self.rows[side], self.ids.len() as u32);
        rows.resize(rows.len().max(code as usize + 1), NONE);
        rows[code as usize] = row;
        self.used_rows.push((side as u32, code));
        self.ids.make_room(self.points);
        self.ids.resize(self.ids.len() + self.points, NONE);
        meter.occupy(Meter::space(4 * self.points));
        row
    }

    /// Links a new group with those that it fits.
    #[inline(never)]
    fn add_group(
        &mut self,
        side: usize,
        column: usize,
        target: Target,
        automaton: &mut Automaton,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Index { groups, partners, junctions, points, .. } = self;
        let (group, junctions) = (groups.len() as u32, &mut junctions[side * *points..][..*points]);
        groups.add(Group::default());
        meter.occupy(2);
        let mut link = |unfinished: u32, finished: u32, moves: Moves, meter: &mut Meter| {
            if !moves.is_empty() {
                meter.occupy(3);
                partners.extend(&mut groups[unfinished as usize].partners, once((finished, moves.clone())));
                partners.extend(&mut groups[finished as usize].partners, once((unfinished, moves)));
            }
        };
        match target {
            Target::Category(category) => {
                let key = automaton.categories[category].key;
                junctions[column].finished.push((group, category, key));
                for junction in if column == 0 { &junctions[..] } else { &junctions[column..=column] } {
                    for (other, want) in &junction.unfinished {
                        if automaton.may_want(want, category, key) {
                            link(*other, group, automaton.transition(want.bundle, category, meter)?, meter);
                        }
                    }
                    meter.tick(junction.unfinished.len())?;
                }
            }
            Target::Bundle(bundle) => {
                let want = automaton.want(bundle);
                junctions[column].unfinished.push((group, want));
                for junction in [column, 0].into_iter().take(1 + usize::from(column != 0)) {
                    let finished = &junctions[junction].finished;
                    for &(other, category, key) in finished {
                        if automaton.may_want(&want, category, key) {
                            link(group, other, automaton.transition(bundle, category, meter)?, meter);
                        }
                    }
                    meter.tick(finished.len())?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    pub fn partners(&self, group: u32) -> &[(u32, Moves)] {
        self.partners.get(self.groups[group as usize].partners)
    }

    /// The members of a group, and a list that starts with their samples.
    #[inline]
    pub fn members(&self, group: u32) -> (&[PlacedEdge], &[u32]) {
        let list = self.groups[group as usize].members;
        (self.members.get(list), self.samples.onwards(list))
    }
}

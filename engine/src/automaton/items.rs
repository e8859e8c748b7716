//! What an edge is, apart from its positions.

use smallvec::SmallVec;

use super::fault::Fault;
use super::filter::{Filter, Profile};
use super::keys::{Key, Keys};
use super::stutter::{Found, Marks};
use crate::grammar::Grammar;
use crate::parse::Backbone;
use crate::program::{self, Test};
use crate::signature::Feature;
use crate::structure::{Cell, GoalKind, Node, Register, Structure};

/// A finished phrase. Its roots are its sign and, in generation, the daughters that it has put off.
pub(crate) struct Category {
    pub structure: Structure,
    pub marks: Marks,
    pub key: Key,
    pub profile: Profile,
    /// What it must learn from the positions before it can be an edge.
    pub questions: Vec<Test>,
    /// Its `phon` and then the members of that, if it is a list.
    parts: SmallVec<[Part; 4]>,
    further_parts: Part,
    /// The register of each of its strings, with the part of the grammar's backbone that it is.
    pub placed: SmallVec<[(Register, u32); 2]>,
}

/// One string of a phrase's `phon`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Known(Register),
    Unknown,
    /// The `phon` has another shape.
    Absent,
}

impl Category {
    pub fn new(grammar: &Grammar, structure: Structure, marks: Marks) -> Category {
        let sign = structure.root(0);
        let part = |node: Node| match structure.cell(node) {
            Cell::String(words, _) => Part::Known(words),
            _ => Part::Unknown,
        };
        let (mut parts, mut further_parts) = (SmallVec::<[Part; 4]>::new(), Part::Unknown);
        if let Some(mut phon) = structure.get(sign, Feature::PHON) {
            // No rule of a backbone takes a list as one string.
            let is_split =
                grammar.tables().context.is_some() && matches!(structure.cell(phon), Cell::Cons(..));
            parts.push(if is_split { Part::Absent } else { part(phon) });
            while let Cell::Cons(first, rest) = structure.cell(phon) {
                parts.push(part(first));
                phon = rest;
            }
            if matches!(structure.cell(phon), Cell::Nil | Cell::String(..)) {
                further_parts = Part::Absent;
            }
        }
        let key = marks.bare.map_or_else(|| Key::of(&grammar.signature, &structure, sign), Key::bare);
        let place = |(index, part): (usize, &Part)| match *part {
            Part::Known(words) if words != Register::EMPTY => {
                Some((words, grammar.tables().context.as_ref()?.backbone.part(key, index)?))
            }
            _ => None,
        };
        Category {
            key,
            placed: parts.iter().enumerate().filter_map(place).collect(),
            profile: grammar.tables().filter.profile(&grammar.signature, &structure, sign),
            questions: program::questions(&structure),
            parts,
            further_parts,
            structure,
            marks,
        }
    }

    pub fn part(&self, index: usize) -> Part {
        self.parts.get(index).copied().unwrap_or(self.further_parts)
    }
}

/// How far a rule has come.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Progress {
    /// A rule's index, or [`Progress::START`] with the index of a start.
    pub rule: u32,
    /// The daughters still to find. The first is the next.
    pub open: SmallVec<[u32; 4]>,
    /// What the don't-stutter principle must know of the daughters found.
    pub found: Vec<Found>,
    /// In parsing, the choices that goals made, which tell readings apart. In generation, for
    /// each daughter taken, its place among the open ones.
    pub trace: Vec<u32>,
    pub fault: Fault,
}

impl Progress {
    pub const START: u32 = 1 << 31;
    /// Stands in `open` for a daughter that a phrase further down has put off.
    pub const INHERITED: u32 = u32::MAX;

    pub fn begin(rule: u32, order: &[u32]) -> Progress {
        Progress { rule, open: order.into(), found: Vec::new(), trace: Vec::new(), fault: Fault::None }
    }

    pub fn is_start(&self) -> bool {
        self.rule & Progress::START != 0
    }

    /// The words of an open daughter, if it is a bare string.
    pub fn words<'g>(&self, grammar: &'g Grammar, at: usize) -> Option<&'g [String]> {
        grammar.rules.get(self.rule as usize)?.words.get(self.open[at] as usize)?.as_deref()
    }
}

/// A rule that lacks daughters. Its roots are the mother, the open daughters and, if the grammar
/// has markers, the bare identity of all the rule's daughters.
pub(crate) struct State {
    pub progress: Progress,
    pub structure: Structure,
    pub wants: Key,
    pub profile: Profile,
}

impl State {
    pub fn new(grammar: &Grammar, filter: &Filter, progress: Progress, structure: Structure) -> State {
        let daughter = structure.root(1);
        let wants = match progress.words(grammar, 0) {
            Some(words) => Key::bare(grammar.lexicon().bare_id(words)),
            None => Key::of(&grammar.signature, &structure, daughter),
        };
        State {
            profile: filter.profile(&grammar.signature, &structure, daughter),
            wants,
            progress,
            structure,
        }
    }

    /// Where the next daughter must touch what is known already, or else on which side of it it must stand.
    pub fn anchor(&self) -> Option<Anchor> {
        let structure = &self.structure;
        let phon = structure.get(structure.root(1), Feature::PHON)?;
        let part =
            |node: Node| [phon].into_iter().chain(structure.members(phon)).position(|part| part == node);
        let known = |node: Node| match structure.cell(node) {
            Cell::String(words, _) if words != Register::EMPTY => Some(words),
            _ => None,
        };
        [GoalKind::Concatenate, GoalKind::Precede].into_iter().find_map(|wanted| {
            let goals = structure.goals.iter().filter(|(kind, _)| *kind == wanted);
            let operands = goals.map(|(kind, arguments)| {
                &structure.links[arguments.range()][..arguments.len as usize - usize::from(kind.has_result())]
            });
            operands.flat_map(|operands| operands.windows(2)).find_map(|pair| {
                let (register, other, follows) = match (known(pair[0].node), known(pair[1].node)) {
                    (Some(register), None) => (register, pair[1].node, true),
                    (None, Some(register)) => (register, pair[0].node, false),
                    _ => return None,
                };
                let side =
                    Side { part: part(other)? as u32, follows, touches: wanted == GoalKind::Concatenate };
                Some(Anchor { register, side })
            })
        })
    }
}

/// How one [`Part`] of a daughter stands to a known string. The chart has an index for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Side {
    pub part: u32,
    /// It comes after the known string, or else before.
    pub follows: bool,
    /// No word stands between them.
    pub touches: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Anchor {
    pub register: Register,
    pub side: Side,
}

/// States, sorted by what they want.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Members(Vec<(Key, u32)>);

impl Members {
    pub fn new(members: impl Iterator<Item = (Key, u32)>) -> Members {
        let mut members: Vec<_> = members.collect();
        members.sort_by_key(|member| member.0);
        Members(members)
    }

    pub fn all(&self) -> &[(Key, u32)] {
        &self.0
    }

    /// The states whose key matches.
    pub fn wanting(&self, key: Key) -> impl Iterator<Item = u32> {
        let from = |key: Key| self.0.partition_point(|member| member.0 < key);
        let (open, exact) = match key {
            Key::ANY => (from(Key::bare(0)), 0..0),
            _ => (if key.is_bare() { 0 } else { from(Key(1)) }, from(key)..from(Key(key.0 + 1))),
        };
        self.0[..open].iter().chain(&self.0[exact]).map(|member| member.1)
    }
}

/// The states that the same daughters lead to, and that treat positions alike. They share one edge.
pub(crate) struct Bundle {
    pub members: Members,
    pub anchor: Option<Anchor>,
    /// Allows what any member allows.
    pub profile: Profile,
    /// The parts of the grammar's backbone that it wants at its anchor, if none of them can be empty.
    pub next_parts: Option<SmallVec<[u32; 4]>>,
    pub wanted: Keys,
}

impl Bundle {
    pub fn new(
        backbone: Option<&Backbone>,
        members: Members,
        profile: Profile,
        anchor: Option<Anchor>,
    ) -> Bundle {
        let wanted = Keys::matching(members.all().iter().map(|member| member.0));
        let keys = members.all().chunk_by(|a, b| a.0 == b.0).map(|alike| alike[0].0);
        let next_parts =
            backbone.zip(anchor.filter(|anchor| anchor.side.touches)).and_then(|(backbone, anchor)| {
                let part = |key| {
                    backbone
                        .part(key, anchor.side.part as usize)
                        .filter(|&part| !backbone.can_be_empty[part as usize])
                };
                keys.map(part).collect()
            });
        Bundle { members, anchor, profile, next_parts, wanted }
    }
}

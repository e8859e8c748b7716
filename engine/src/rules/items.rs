//! The chart's items without their positions: finished phrases, half-applied rules, and bundles of those.

use smallvec::SmallVec;

use super::relaxation::Relaxation;
use super::stutter::{Found, Marks};
use crate::filter::{Backbone, QuickCheck, QuickVector};
use crate::grammar::{Grammar, Lexicon, SignKey, SignKeys};
use crate::positions::{Register, Test};
use crate::rules::PreparedGrammar;
use crate::types::{Feature, Signature};
use crate::unification::{Cell, GoalKind, Node, Structure, questions};

/// A finished phrase. Its roots are its sign and, in generation, the daughters that are postponed until their
/// meaning is known.
pub(crate) struct Category {
    pub structure: Structure,
    pub marks: Marks,
    pub key: SignKey,
    pub vector: QuickVector,
    /// Tests on positions whose results decide what `order` and `count` demand of its labels. The chart
    /// answers them before it makes an edge.
    pub questions: Vec<Test>,
    /// Its `phon` and then the members of that, if it is a list.
    parts: SmallVec<[PhonPart; 4]>,
    further_parts: PhonPart,
    /// The register of each of its strings, with the nonterminal of the backbone that the string belongs to.
    pub placed: SmallVec<[(Register, u32); 2]>,
}

/// One string of a phrase's `phon`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PhonPart {
    KnownString(Register),
    Unknown,
    /// The `phon` has another shape.
    Absent,
}

impl Category {
    pub fn new(grammar: &PreparedGrammar, structure: Structure, marks: Marks) -> Category {
        let sign = structure.root(0);
        let part = |node: Node| match structure.cell(node) {
            Cell::String(words, _) => PhonPart::KnownString(words),
            _ => PhonPart::Unknown,
        };
        let (mut parts, mut further_parts) = (SmallVec::<[PhonPart; 4]>::new(), PhonPart::Unknown);
        if let Some(mut phon) = structure.get(sign, Feature::PHON) {
            // No rule of a backbone takes a list as one string.
            let is_split = grammar.tables().first_follow.as_ref().is_some_and(|it| it.backbone.is_whole)
                && matches!(structure.cell(phon), Cell::Cons(..));
            parts.push(if is_split { PhonPart::Absent } else { part(phon) });
            while let Cell::Cons(first, rest) = structure.cell(phon) {
                parts.push(part(first));
                phon = rest;
            }
            if matches!(structure.cell(phon), Cell::Nil | Cell::String(..)) {
                further_parts = PhonPart::Absent;
            }
        }
        let key = marks.bare.map_or_else(|| SignKey::of(&grammar.signature, &structure, sign), SignKey::bare);
        let place = |(index, part): (usize, &PhonPart)| match *part {
            PhonPart::KnownString(words) if words != Register::EMPTY => {
                Some((words, grammar.tables().first_follow.as_ref()?.backbone.nonterminal(key, index)?))
            }
            _ => None,
        };
        Category {
            key,
            placed: parts.iter().enumerate().filter_map(place).collect(),
            vector: grammar.tables().quick_check.vector(&grammar.signature, &structure, sign),
            questions: questions(&structure),
            parts,
            further_parts,
            structure,
            marks,
        }
    }

    pub fn part(&self, index: usize) -> PhonPart {
        self.parts.get(index).copied().unwrap_or(self.further_parts)
    }
}

/// How far a rule has come.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Progress {
    /// A rule's index, or [`Progress::START`] with the index of a start.
    pub rule: u32,
    /// The numbers of the daughters still to find. The first is the next.
    pub open: SmallVec<[u32; 4]>,
    /// What the don't-stutter principle must know of the daughters found.
    pub found: Vec<Found>,
    /// In parsing, the choices that goals made, which tell readings apart. In generation, for
    /// each daughter taken, its place among the open ones.
    pub trace: Vec<u32>,
    /// The length of each `...List`, once the head has been found.
    pub lengths: SmallVec<[u32; 2]>,
    pub relaxation: Relaxation,
}

impl Progress {
    pub const START: u32 = 1 << 31;
    /// In `open`, stands for a daughter that a phrase further down has postponed.
    pub const INHERITED: u32 = u32::MAX;

    pub fn begin(rule: u32, order: &[u32]) -> Progress {
        Progress {
            rule,
            open: order.into(),
            found: Vec::new(),
            trace: Vec::new(),
            lengths: SmallVec::new(),
            relaxation: Relaxation::None,
        }
    }

    pub fn is_start(&self) -> bool {
        self.rule & Progress::START != 0
    }

    /// The words of an open daughter, if it is a bare string.
    pub fn words<'g>(&self, grammar: &'g Grammar, at: usize) -> Option<&'g [String]> {
        grammar.rules.get(self.rule as usize)?.bare_words(self.open[at] as usize)
    }

    /// Whether the rule has a `...List` whose members are not known yet. The next daughter is then the head.
    pub fn awaits_lists(&self, grammar: &Grammar) -> bool {
        grammar.rules.get(self.rule as usize).is_some_and(|rule| rule.lists.len() > self.lengths.len())
    }
}

/// A half-applied rule. Its roots are the mother and the daughters still to find. If the grammar has markers,
/// one more root follows for each of the rule's daughters, which keeps only that daughter's identity.
pub(crate) struct State {
    pub progress: Progress,
    pub structure: Structure,
    pub wants: SignKey,
    pub vector: QuickVector,
}

impl State {
    pub fn new(
        grammar: &Grammar,
        lexicon: &Lexicon,
        quick_check: &QuickCheck,
        progress: Progress,
        structure: Structure,
    ) -> State {
        let daughter = structure.root(1);
        let wants = match progress.words(grammar, 0) {
            Some(words) => SignKey::bare(lexicon.bare_id(words)),
            None => SignKey::of(&grammar.signature, &structure, daughter),
        };
        State {
            vector: quick_check.vector(&grammar.signature, &structure, daughter),
            wants,
            progress,
            structure,
        }
    }

    /// The known string that the next daughter must adjoin or, failing that, must precede or follow.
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
                let side = AnchorSide {
                    part: part(other)? as u32,
                    follows,
                    touches: wanted == GoalKind::Concatenate,
                };
                Some(Anchor { register, side })
            })
        })
    }

    /// Whether the anchor and the next daughter go into two strings of the mother, which no rule lets touch.
    pub fn needs_gap(&self, signature: &Signature, backbone: &Backbone, anchor: Anchor) -> bool {
        let (structure, mother) = (&self.structure, self.structure.root(0));
        let [Some(strings), Some(phon)] =
            [mother, structure.root(1)].map(|sign| structure.get(sign, Feature::PHON))
        else {
            return false;
        };
        let wanted = [phon].into_iter().chain(structure.members(phon)).nth(anchor.side.part as usize);
        let is_either = |string: Node| {
            Some(string) == wanted
                || matches!(structure.cell(string), Cell::String(words, _) if words == anchor.register)
        };
        let key = SignKey::of(signature, structure, mother);
        let stands_apart =
            |index| backbone.nonterminal(key, index).is_some_and(|it| !backbone.can_touch[it as usize]);
        structure.members(strings).any(is_either)
            && (1..=structure.members(strings).count()).all(stands_apart)
    }
}

/// How one [`PhonPart`] of a daughter stands to a known string. The chart has an index for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AnchorSide {
    pub part: u32,
    /// It comes after the known string, or else before.
    pub follows: bool,
    /// No word stands between them.
    pub touches: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Anchor {
    pub register: Register,
    pub side: AnchorSide,
}

/// States, sorted by what they want.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StatesByKey(SmallVec<[(SignKey, u32); 2]>);

impl StatesByKey {
    pub fn new(members: impl Iterator<Item = (SignKey, u32)>) -> StatesByKey {
        let mut members: SmallVec<[(SignKey, u32); 2]> = members.collect();
        members.sort_by_key(|member| member.0);
        StatesByKey(members)
    }

    pub fn all(&self) -> &[(SignKey, u32)] {
        &self.0
    }

    /// The states whose key matches.
    pub fn wanting(&self, key: SignKey) -> impl Iterator<Item = u32> {
        let from = |key: SignKey| self.0.partition_point(|member| member.0 < key);
        let (open, exact) = match key {
            SignKey::ANY => (from(SignKey::bare(0)), 0..0),
            _ => (if key.is_bare() { 0 } else { from(SignKey(1)) }, from(key)..from(SignKey(key.0 + 1))),
        };
        self.0[..open].iter().chain(&self.0[exact]).map(|member| member.1)
    }
}

/// A set of states that were reached with the same daughters and make the same tests on positions. The chart
/// keeps one edge for them all.
pub(crate) struct Bundle {
    pub members: StatesByKey,
    pub anchor: Option<Anchor>,
    /// Accepts every sign that one of the states accepts.
    pub vector: QuickVector,
    /// The backbone's nonterminals that it wants next to its anchor. `None` if one of them can be empty.
    pub next_parts: Option<SmallVec<[u32; 4]>>,
    pub wanted: SignKeys,
    /// Whether the backbone demands a word between the anchor and the next daughter.
    pub needs_gap: bool,
}

impl Bundle {
    pub fn new(
        backbone: Option<&Backbone>,
        members: StatesByKey,
        vector: QuickVector,
        anchor: Option<Anchor>,
        needs_gap: bool,
    ) -> Bundle {
        let wanted = SignKeys::matching(members.all().iter().map(|member| member.0));
        let keys = members.all().chunk_by(|a, b| a.0 == b.0).map(|alike| alike[0].0);
        let next_parts =
            backbone.zip(anchor.filter(|anchor| anchor.side.touches)).and_then(|(backbone, anchor)| {
                let part = |key| {
                    backbone
                        .nonterminal(key, anchor.side.part as usize)
                        .filter(|&part| !backbone.can_be_empty[part as usize])
                };
                keys.map(part).collect()
            });
        Bundle { members, anchor, vector, next_parts, wanted, needs_gap }
    }
}

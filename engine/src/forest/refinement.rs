//! Makes an exact forest of one that was built with a restrictor, without listing its trees.
//!
//! The edges of the readings are built again from the bottom up, with [`WholeSigns`]. An edge splits where its
//! derivations give different signs, and a derivation goes where it fails.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::whole_signs::{Daughters, Outcome, Source};
use super::{Derivation, Forest, NONE, Part, WholeSigns};
use crate::grammar::Start;
use crate::rules::{Automaton, Progress};
use crate::support::{Meter, Stop};

#[derive(Default)]
pub(crate) struct Refinement {
    /// No tree is there with two starts, unless `needs_replay`.
    pub part: Part,
    /// Whether some of its trees may still fail, on the insides of the restrictor's features or as parts of idioms.
    pub needs_replay: bool,
}

/// A derivation whose parts are refined edges, for an edge of the chart.
struct Candidate {
    edge: u32,
    way: Derivation,
}

struct Refiner<'a, 'g> {
    chart: &'a Forest,
    automaton: &'a Automaton<'g>,
    whole_signs: &'a mut WholeSigns<'g>,
    meter: &'a mut Meter,
    result: Refinement,
    /// By the chart's edges: the derivations that have it as a part, and the edges that it has become.
    uses: FxHashMap<u32, Vec<(u32, Derivation)>>,
    variants: FxHashMap<u32, SmallVec<[u32; 4]>>,
    /// By refined edge: its sign or, if it is unfinished, its daughters so far.
    signs: Vec<Daughters>,
    known: FxHashMap<(u32, Daughters), u32>,
}

impl Refinement {
    /// The order of its trees depends on the grammar and the sentence alone, and not on how the chart was filled.
    pub fn of<'g>(
        chart: &Forest,
        automaton: &Automaton<'g>,
        starts: &[Start],
        whole_signs: &mut WholeSigns<'g>,
        meter: &mut Meter,
    ) -> Result<Refinement, Stop> {
        whole_signs.trim();
        let (result, uses, variants, signs, known) = Default::default();
        let mut refiner =
            Refiner { chart, automaton, whole_signs, meter, result, uses, variants, signs, known };
        let (mut round, mut sentences) = (refiner.leaves(), Vec::new());
        while !round.is_empty() {
            let first_new = refiner.signs.len() as u32;
            round.sort_by_key(|it| (refiner.rule(it), it.way.earlier, it.way.daughter));
            round.drain(..).try_for_each(|candidate| refiner.add(candidate))?;
            (first_new..refiner.signs.len() as u32).try_for_each(|part| refiner.offer(part, &mut round))?;
            sentences.extend(round.extract_if(.., |candidate| chart.roots.contains(&candidate.edge)));
        }
        sentences.sort_by_key(|it| (it.way.daughter, refiner.rule(it)));
        refiner.add_sentences(&sentences, starts)?;
        Ok(Refinement { part: refiner.result.part.sealed(chart), ..refiner.result })
    }
}

impl Refiner<'_, '_> {
    /// Also notes the uses of each edge.
    fn leaves(&mut self) -> Vec<Candidate> {
        let mut leaves = Vec::new();
        for edge in self.chart.used() {
            for &way in self.chart.derivations(edge) {
                leaves.extend((way.daughter == NONE).then_some(Candidate { edge, way }));
                way.parts().for_each(|part| self.uses.entry(part as u32).or_default().push((edge, way)));
            }
        }
        leaves
    }

    /// For a leaf, its number.
    fn rule(&self, Candidate { edge, way }: &Candidate) -> u32 {
        match way.daughter {
            NONE => way.step,
            _ if self.chart.is_finished[*edge as usize] || self.chart.roots.contains(edge) => {
                self.automaton.applications[way.step].rule & !Progress::START
            }
            _ => NONE,
        }
    }

    /// Pairs a new edge with each older one that can be its sister.
    fn offer(&mut self, part: u32, round: &mut Vec<Candidate>) -> Result<(), Stop> {
        let (source, before) = (self.result.part.sources[part as usize], round.len());
        for &(edge, way) in self.uses.get(&source).into_iter().flatten() {
            let is_last = way.daughter == source;
            let sisters = match if is_last { way.earlier } else { way.daughter } {
                NONE => &[NONE][..],
                sister => self
                    .variants
                    .get(&sister)
                    .map_or(&[][..], |all| &all[..all.partition_point(|&it| it < part)]),
            };
            for &sister in sisters {
                let (earlier, daughter) = if is_last { (sister, part) } else { (part, sister) };
                round.push(Candidate { edge, way: Derivation::new(way.step, earlier, daughter) });
            }
        }
        self.meter.occupy((round.len() - before) * Meter::space_of::<Candidate>());
        self.meter.tick(20 * (round.len() - before))
    }

    fn add(&mut self, candidate: Candidate) -> Result<(), Stop> {
        let Candidate { edge: source, way } = candidate;
        let mut signs: Daughters = way.parts().flat_map(|part| self.signs[part].iter().copied()).collect();
        let is_finished = self.chart.is_finished[source as usize];
        if is_finished {
            let made_of = match way.daughter {
                NONE => Source::Seed(self.chart.leaves[way.step as usize].seed),
                _ => Source::Rule(self.rule(&candidate), signs),
            };
            let outcome = self.whole_signs.make(made_of, self.meter)?;
            let Some(sign) = self.sign_of(outcome) else { return Ok(()) };
            signs = [sign][..].into();
        }
        let edge = *self.known.entry((source, signs)).or_insert_with_key(|(_, signs)| {
            let edge = self.result.part.add_edge(source, is_finished);
            self.signs.push(signs.clone());
            self.variants.entry(source).or_default().push(edge);
            self.meter.occupy(Meter::EDGE);
            edge
        });
        self.result.part.forest.derive(edge, way, self.meter);
        self.meter.tick(100)
    }

    fn sign_of(&mut self, outcome: Outcome) -> Option<u32> {
        self.result.needs_replay |= !outcome.is_sure;
        outcome.sign
    }

    /// They are sorted by their phrase. A phrase that is sure to fit one start needs no other.
    fn add_sentences(&mut self, sentences: &[Candidate], starts: &[Start]) -> Result<(), Stop> {
        for alike in sentences.chunk_by(|a, b| a.way.daughter == b.way.daughter) {
            for candidate in alike {
                let (sign, start) =
                    (self.signs[candidate.way.daughter as usize][0], &starts[self.rule(candidate) as usize]);
                let outcome = self.whole_signs.fit(sign, start, self.meter)?;
                if self.sign_of(outcome).is_none() {
                    continue;
                }
                let is_idiomatic = self.whole_signs.may_be_idiomatic(sign, self.meter)?;
                let Refinement { part, needs_replay } = &mut self.result;
                *needs_replay |= is_idiomatic;
                if part.forest.roots.is_empty() {
                    part.forest.roots = vec![part.add_edge(candidate.edge, false)];
                }
                part.forest.derive(part.forest.roots[0], candidate.way, self.meter);
                if !*needs_replay {
                    break;
                }
            }
        }
        Ok(())
    }
}

//! Packs a phrase into another on the same words that subsumes it.
//!
//! All that can be built on the phrase is then built on the other. Some of those trees fail with the phrase in its place,
//! so this is only for a forest that is refined afterwards.

use rustc_hash::FxHashMap;

use super::agenda::PlacedEdge;
use super::extents::Extent;
use crate::rules::Automaton;
use crate::unification::SubsumptionTest;

#[derive(Default)]
pub(super) struct Rivals {
    /// By extent, the phrases that have not been packed: each edge with its category.
    phrases: FxHashMap<Extent, Vec<(u32, u32)>>,
    test: SubsumptionTest,
}

impl Rivals {
    pub fn add(&mut self, automaton: &mut Automaton, PlacedEdge { edge, extent }: PlacedEdge, category: u32) {
        self.phrases.entry(extent).or_default().push((edge, category));
        automaton.probe(category);
    }

    /// The edge to pack a phrase into, and how many were compared with it. Asking only when the phrase is about to be
    /// used lets the phrases count that were made after it.
    pub fn find(&mut self, automaton: &Automaton, own: PlacedEdge, category: u32) -> (Option<u32>, usize) {
        let (phrases, signature) =
            (self.phrases.entry(own.extent).or_default(), &*automaton.grammar.signature);
        let (specific, probe) = (&automaton.categories[category], automaton.probes.offered(category));
        let host = phrases.iter().find(|&&(edge, other)| {
            edge != own.edge && automaton.probes.offered(other).is_within(probe) && {
                let general = &automaton.categories[other];
                general.marks == specific.marks
                    && self.test.holds(signature, &general.structure, &specific.structure)
            }
        });
        let host = host.map(|&(edge, _)| edge);
        if host.is_some() {
            phrases.retain(|&(edge, _)| edge != own.edge);
        }
        (host, phrases.len())
    }
}

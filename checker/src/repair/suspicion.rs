//! How likely each spot is to hold the slip, before any change is tried.

use rustc_hash::FxHashMap;
use vorfeld_engine::NearMiss;

use super::change::{Spot, SpotKind};
use super::dependencies::{Declarations, Dependencies};
use super::evidence::Witness;
use crate::compile::Compilation;
use crate::source::{DeclId, Declaration, DeclarationKind, Place};

/// What the near misses say of one declaration. Each figure is the weight of the likeliest that says so.
#[derive(Default)]
struct Involvement {
    is_used: f32,
    /// Values meet in it, or it orders words that are out of order.
    is_meeting: f32,
    is_ordering: f32,
    /// The places in it that give a clashing value, and the features that lead to one.
    values: Vec<(Place, f32)>,
    features: FxHashMap<String, f32>,
}

pub(super) struct Suspicion {
    involvements: FxHashMap<DeclId, Involvement>,
    /// The pairs of values that have clashed, likeliest first.
    pub partners: Vec<[String; 2]>,
}

fn raise(figure: &mut f32, weight: f32) {
    *figure = figure.max(weight);
}

impl Suspicion {
    pub fn new(
        grammar: &Compilation,
        dependencies: &mut Dependencies,
        near_misses: &[NearMiss],
    ) -> Suspicion {
        const MAX_PARTNERS: usize = 60;
        let mut suspicion = Suspicion { involvements: FxHashMap::default(), partners: Vec::new() };
        let mut near_misses = Vec::from_iter(near_misses);
        near_misses.sort_by_key(|near_miss| near_miss.clashes.len());
        for NearMiss { clashes, features, meetings, licences, is_whole } in near_misses {
            let mut pairs = Vec::from_iter(clashes.iter().map(|values| values.clone().map(|(name, _)| name)));
            pairs.sort_unstable();
            pairs.dedup();
            let weight = if *is_whole { 1.0 } else { 0.5 } / pairs.len().max(1) as f32;
            for id in dependencies.of_derivation(licences.iter().copied()) {
                let own = suspicion.involvements.entry(id).or_default();
                raise(&mut own.is_used, weight);
                for feature in features {
                    match own.features.get_mut(feature) {
                        Some(figure) => raise(figure, weight),
                        None => drop(own.features.insert(feature.clone(), weight)),
                    }
                }
            }
            for id in dependencies.of_origins(meetings.iter().copied()) {
                let own = suspicion.involvements.entry(id).or_default();
                raise(if clashes.is_empty() { &mut own.is_ordering } else { &mut own.is_meeting }, weight);
            }
            let origins = clashes
                .iter()
                .flatten()
                .map(|(_, origin)| origin)
                .chain(meetings.iter().filter(|_| clashes.is_empty()));
            for site in origins.filter_map(|&origin| grammar.site(origin)) {
                let uses = site.uses.iter().map(|&place| (place, weight / 4.0));
                for (place, weight) in [(site.place, weight)].into_iter().chain(uses) {
                    let Some(decl) = grammar.declaration_at(place.file, place.span.start + 1) else {
                        continue;
                    };
                    let values = &mut suspicion.involvements.entry(decl.id).or_default().values;
                    values.extend((!values.contains(&(place, weight))).then_some((place, weight)));
                }
            }
            pairs
                .retain(|pair| !suspicion.partners.contains(pair) && suspicion.partners.len() < MAX_PARTNERS);
            suspicion.partners.extend(pairs);
        }
        suspicion
    }

    pub fn of_spot(&self, id: DeclId, spot: &Spot, dependencies: &mut Dependencies) -> f32 {
        const UNSUSPECTED: f32 = 0.1;
        let Some(own) = self.involvements.get(&id) else { return UNSUSPECTED };
        let most = |weights: &mut dyn Iterator<Item = f32>| weights.fold(0.0, f32::max);
        let (start, end) = (spot.place.span.start, spot.place.span.end);
        let inside =
            own.values.iter().filter(|(place, _)| start <= place.span.start && place.span.end <= end);
        let value =
            most(&mut inside.map(|&(place, weight)| if place == spot.place { weight } else { weight / 2.0 }));
        let feature =
            most(&mut spot.features.iter().filter_map(|feature| own.features.get(feature).copied()));
        let particular = match &spot.kind {
            SpotKind::Name(definers) => {
                let brought = dependencies.closure(definers.iter().copied());
                let sites =
                    brought.iter().filter_map(|id| self.involvements.get(id)).flat_map(|it| &it.values);
                let is_parent = spot.features.iter().all(String::is_empty);
                most(&mut sites.map(|&(_, weight)| weight))
                    + if is_parent { 2.0 * own.is_ordering } else { feature }
            }
            SpotKind::Base => 3.0 * own.is_used,
            SpotKind::Sharing | SpotKind::List => 2.0 * feature + own.is_ordering / 2.0,
            SpotKind::WordOrder => 5.0 * own.is_ordering + own.is_used / 2.0 + own.is_meeting / 2.0,
            SpotKind::Value | SpotKind::Other => feature + own.is_ordering / 4.0,
        };
        UNSUSPECTED + 0.3 * own.is_used + 0.2 * own.is_meeting + 6.0 * value + particular
    }
}

/// A declaration is less likely to be wrong the more passing tests rely on it, and the fewer failing ones could.
pub(super) fn of_declaration(grammar: &Compilation, decl: Declaration, witnesses: &[Witness]) -> f32 {
    let share = |count: usize, all: usize| (count as f32 + 0.5) / (all as f32 + 0.5);
    let failing = witnesses.iter().filter(|it| it.lacks_reading(grammar)).map(|it| &it.reachable);
    let passing = witnesses.iter().filter(|it| it.result.holds && it.result.has_reading).map(|it| &it.used);
    let count =
        |sets: Vec<&Declarations>| (sets.iter().filter(|set| set.contains(&decl.id)).count(), sets.len());
    let ((reaching, failing), (relying, _)) = (count(failing.collect()), count(passing.collect()));
    share(reaching, failing) / (1.0 + relying as f32).sqrt() * generality(grammar, decl)
}

/// Less than 1 for a TDL type that others inherit from, since that has been in use for longer. An addendum to it
/// need not have been.
pub(super) fn generality(grammar: &Compilation, decl: Declaration) -> f32 {
    let is_general = grammar.is_tdl() && decl.kind() == DeclarationKind::Type && !decl.is_addendum();
    let heirs =
        decl.name().filter(|_| is_general).map_or(0, |(name, _)| grammar.types().descendants(name).len());
    (1.0 + heirs as f32).powf(-0.4)
}

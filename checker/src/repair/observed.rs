//! The values that an entry or a rule has in one reading, with all that its surroundings have given it.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;
use vorfeld_engine::{Licence, Reading, Value, ValueId, Values};

use super::change::{Route, Step};
use crate::compile::Compilation;
use crate::source::DeclId;

/// A shared value is listed under no more routes than this, and a sign has no more routes than that.
const MAX_ROUTES_TO_ONE: usize = 2;
const MAX_ROUTES: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Seen {
    Type(String),
    /// A closed list of this length.
    List(usize),
}

/// One use of an entry or a rule.
pub(super) struct Observation {
    pub decl: DeclId,
    pub is_entry: bool,
    /// The sign and its daughters.
    pub signs: usize,
    /// Values with equal ids are shared.
    pub values: BTreeMap<Route, (Seen, ValueId)>,
}

/// The features that hold meanings and words. No constraint on them is looked for.
pub(super) fn skipped(grammar: &Compilation) -> Vec<&str> {
    let engine = grammar.grammar();
    let meaning = engine.semantics_path.iter().filter_map(|path| path.last()).chain(&engine.restrictor);
    meaning.map(|&feature| engine.signature.feature_name(feature)).chain(["phon"]).collect()
}

pub(super) fn observe(grammar: &Compilation, reading: &Reading) -> Vec<Observation> {
    let skipped = skipped(grammar);
    let phrases = reading.phrases.iter().filter(|phrase| phrase.licence != Licence::Word);
    let observation = |phrase: &vorfeld_engine::Phrase| {
        let daughters = phrase.daughters.iter().map(|&daughter| reading.phrases[daughter].sign);
        let signs: Vec<ValueId> = [phrase.sign].into_iter().chain(daughters).collect();
        let values =
            signs.iter().enumerate().flat_map(|(sign, &id)| routes(&reading.values, sign, id, &skipped));
        Some(Observation {
            decl: grammar.site(phrase.origin)?.decl,
            is_entry: matches!(phrase.licence, Licence::Entry(_)),
            signs: signs.len(),
            values: values.collect(),
        })
    };
    phrases.filter_map(observation).collect()
}

/// The shortest routes from one sign.
pub(super) fn routes(
    values: &Values,
    sign: usize,
    root: ValueId,
    skipped: &[&str],
) -> Vec<(Route, (Seen, ValueId))> {
    let (mut open, mut found) = (VecDeque::from([(root, Vec::new())]), Vec::new());
    let mut visits: FxHashMap<ValueId, usize> = FxHashMap::default();
    while let Some((id, steps)) = open.pop_front().filter(|_| found.len() < MAX_ROUTES) {
        let count = visits.entry(id).or_default();
        *count += 1;
        let onwards = |step: Step| if *count == 1 { Some([&steps[..], &[step]].concat()) } else { None };
        let seen = match &values[id] {
            Value::Typed { name, features, implied } => {
                let features = features.iter().filter(|(feature, _)| !skipped.contains(&feature.as_str()));
                open.extend(
                    features
                        .filter_map(|(feature, id)| Some((*id, onwards(Step::Feature(feature.clone()))?))),
                );
                (!implied).then(|| Seen::Type(name.clone()))
            }
            Value::List { members, rest } => {
                open.extend(
                    members.iter().enumerate().filter_map(|(at, &id)| Some((id, onwards(Step::Member(at))?))),
                );
                rest.is_none().then_some(Seen::List(members.len()))
            }
            _ => None,
        };
        if let Some(seen) = seen.filter(|_| !steps.is_empty() && *count <= MAX_ROUTES_TO_ONE) {
            found.push((Route { sign, steps }, (seen, id)));
        }
    }
    found
}

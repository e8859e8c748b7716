//! Which types a value is known to have, and which further types and features fit it.
//!
//! It reads the text of the definitions along one path. So it needs no compiled grammar, and works in a definition
//! that is only half typed.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_checker::{DeclId, FeatureInfo, Namespace, Sources, Types};

use super::context::{Context, Path, Said};
use crate::tdl::tokens::tokens;

/// Coreferences may give a value endlessly many paths. Only so many are followed.
const MAX_PATHS: usize = 24;

type Facts = [(Path, Said)];

pub(super) struct Inference<'a> {
    sources: &'a Sources,
    /// The definition that is being typed. Only what stands before the cursor counts.
    own: Option<DeclId>,
    /// For each type, the facts of its definition and of each addendum.
    read: FxHashMap<&'a str, Vec<Vec<(Path, Said)>>>,
}

impl<'a> Inference<'a> {
    pub(super) fn new(sources: &'a Sources, own: Option<DeclId>) -> Self {
        Inference { sources, own, read: FxHashMap::default() }
    }

    /// The most specific types that the value at `path` has, in a structure of which the `facts` hold.
    pub(super) fn types_at(&mut self, facts: &Facts, path: &[String]) -> Vec<&'a str> {
        let (mut paths, mut known, mut next) = (vec![path.to_vec()], Vec::new(), 0);
        while let Some(path) = paths.get(next).cloned().filter(|_| next < MAX_PATHS) {
            next += 1;
            known.extend(self.along(facts, &path, &mut paths));
        }
        known.sort_unstable();
        known.dedup();
        let types = self.sources.types();
        let general: FxHashSet<&str> = known.iter().flat_map(|name| types.ancestors(name)).collect();
        known.retain(|name| !general.contains(name));
        known
    }

    /// The types at the end of one path. Other paths to the same value are added to `paths`.
    fn along(&mut self, facts: &Facts, path: &[String], paths: &mut Vec<Path>) -> Vec<&'a str> {
        let (sources, own) = (self.sources, self.own);
        let mut walk = Walk { types: sources.types(), path, paths, found: Vec::new() };
        walk.apply(facts, 0);
        (0..).zip(path).for_each(|(depth, feature)| walk.has_feature(feature, depth));
        let mut seen = FxHashSet::default();
        while let Some((name, depth)) = walk.found.pop() {
            if !seen.insert((name, depth)) || depth == path.len() {
                continue;
            }
            let definitions = self.read.entry(name).or_insert_with(|| {
                let others =
                    sources.definers(Namespace::Type, name).into_iter().filter(|it| Some(it.id) != own);
                let text = |id: DeclId| &sources.file(id.file).text;
                others.map(|it| Context::after(tokens(text(it.id), it.whole().span)).facts).collect()
            });
            definitions.iter().for_each(|facts| walk.apply(facts, depth));
        }
        seen.into_iter().filter(|&(_, depth)| depth == path.len()).map(|(name, _)| name).collect()
    }
}

struct Walk<'a, 'b> {
    types: &'a Types,
    path: &'b [String],
    paths: &'b mut Vec<Path>,
    /// Types, each with the number of features that lead to its value.
    found: Vec<(&'a str, usize)>,
}

impl Walk<'_, '_> {
    /// Takes in facts about the value that is `depth` features along the path.
    fn apply(&mut self, facts: &Facts, depth: usize) {
        let (before, rest) = self.path.split_at(depth);
        for (at, said) in facts {
            let shared = at.iter().zip(rest).take_while(|(a, b)| a == b).count();
            match (at.get(shared), said) {
                (Some(feature), _) => self.has_feature(feature, depth + shared),
                (None, Said::Type(name)) => self.has_type(name, depth + shared),
                (None, Said::Tag(_)) => {
                    for (other, _) in facts.iter().filter(|(_, other)| other == said) {
                        let other = [before, other, &rest[shared..]].concat();
                        if self.paths.len() < MAX_PATHS && !self.paths.contains(&other) {
                            self.paths.push(other);
                        }
                    }
                }
                (None, Said::Path) => {}
            }
        }
    }

    fn has_type(&mut self, name: &str, depth: usize) {
        self.found.extend(self.types.get(name).map(|ty| (&*ty.name, depth)));
    }

    fn has_feature(&mut self, feature: &str, depth: usize) {
        if let Some(owner) = self.types.feature(feature).and_then(|feature| feature.owners.first()) {
            self.has_type(owner, depth);
        }
    }
}

/// What can be said of a value that has all the `known` types.
pub(super) struct Fitting<'a> {
    types: &'a Types,
    /// The known types and all above them.
    implied: FxHashSet<&'a str>,
    /// The types that it may turn out to have, the most general first.
    pub(super) below: Vec<&'a str>,
    /// Those and all above them: each type that unifies with the value.
    compatible: FxHashSet<&'a str>,
}

impl<'a> Fitting<'a> {
    pub(super) fn new(types: &'a Types, known: &[&'a str]) -> Self {
        let downwards = |&name: &&'a str| [name].into_iter().chain(types.descendants(name));
        let mut below: Vec<&str> = match known.first() {
            Some(first) => downwards(first).collect(),
            None => types.iter().map(|ty| &*ty.name).collect(),
        };
        for other in known.iter().skip(1) {
            let other: FxHashSet<&str> = downwards(other).collect();
            below.retain(|name| other.contains(name));
        }
        let implied = upwards(types, known);
        let compatible = upwards(types, &[known, &below].concat());
        Fitting { types, implied, below, compatible }
    }

    /// The types that would narrow the value to one of `below` without being among them.
    pub(super) fn beside(&self) -> Vec<&'a str> {
        let below: FxHashSet<&str> = self.below.iter().copied().collect();
        let is_beside = |name: &&str| {
            self.compatible.contains(name) && !self.implied.contains(name) && !below.contains(name)
        };
        self.types.iter().map(|ty| &*ty.name).filter(is_beside).collect()
    }

    /// The features that the value has, and then those that would narrow its type.
    pub(super) fn features(&self) -> Vec<&'a FeatureInfo> {
        let is_in = |feature: &FeatureInfo, types: &FxHashSet<&str>| {
            feature.owners.iter().any(|owner| types.contains(&**owner))
        };
        let mut features: Vec<_> = self.types.features().filter(|it| is_in(it, &self.compatible)).collect();
        features.sort_by_key(|feature| !is_in(feature, &self.implied));
        features
    }
}

fn upwards<'a>(types: &'a Types, from: &[&'a str]) -> FxHashSet<&'a str> {
    let (mut found, mut open) = (FxHashSet::default(), from.to_vec());
    while let Some(name) = open.pop() {
        if found.insert(name) {
            open.extend(types.get(name).into_iter().flat_map(|ty| &ty.parents).map(String::as_str));
        }
    }
    found
}

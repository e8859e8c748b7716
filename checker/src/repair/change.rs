//! A change to the text of one declaration, and the spots at which changes are made.

use rustc_hash::FxHashSet;

use crate::compile::Compilation;
use crate::source::{DeclId, Declaration, Namespace, Place};

/// What a change takes to be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    Value,
    /// A list is not passed on.
    LostList,
    ListOrder,
    ListLength,
    WrongSharing,
    LostSharing,
    WordOrder,
    /// Something is demanded that should not be.
    Surplus,
    Feature,
    /// A supertype or a template.
    Base,
    LostBase,
    /// Something is not demanded that should be. It holds what shows that, as the rest of a sentence.
    Missing(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub decl: DeclId,
    /// The first tells the reader most.
    pub edits: Vec<(Place, String)>,
    pub slip: Slip,
    /// The path that it concerns. It may be empty.
    pub path: String,
    /// How well it fits a slip that people make. A sister type in place of a type has 1.
    pub likelihood: f32,
    pub effect: Effect,
}

/// What a change can do to the sentences that parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// It lets no sentence parse that the spot's loosening does not.
    Replaces,
    /// It only takes readings away.
    Narrows,
    /// It gives a value to what was open. That takes readings away, but may let a waiting goal run.
    Fills,
    Other,
}

/// A part of a description.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub place: Place,
    pub kind: SpotKind,
    /// The features whose value it is.
    pub features: Vec<String>,
    /// The change that takes away what it says. One trial of that rules out most of the others.
    pub loosening: Option<Change>,
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum SpotKind {
    Value,
    /// A type or template that brings the constraints of these declarations.
    Name(Vec<DeclId>),
    /// Where a supertype that a clash has asked for could be added.
    Base,
    Sharing,
    List,
    WordOrder,
    Other,
}

/// A path from a sign of a declaration. Sign 0 is the entry or mother, and the daughters follow.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Route {
    pub sign: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Step {
    Feature(String),
    Member(usize),
}

/// What an addition puts at the end of a route.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    /// One of these types.
    Types(Vec<String>),
    EmptyList,
    /// The same as at the addition's other route.
    Shared,
}

impl Route {
    pub fn feature(&self) -> Option<&str> {
        self.steps
            .iter()
            .rev()
            .find_map(|step| if let Step::Feature(name) = step { Some(&**name) } else { None })
    }

    pub fn path(&self) -> String {
        let name = |step: &Step| match step {
            Step::Feature(name) => name.clone(),
            Step::Member(index) => (index + 1).to_string(),
        };
        self.steps.iter().map(name).collect::<Vec<_>>().join(".")
    }
}

impl Spot {
    pub fn new(place: Place, kind: SpotKind, features: Vec<String>) -> Spot {
        Spot { place, kind, features, loosening: None, changes: Vec::new() }
    }
}

impl Change {
    pub fn place(&self) -> Place {
        self.edits[0].0
    }
}

/// What suggests the names that were meant.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    /// Pairs of values that have clashed.
    pub partners: &'a [[String; 2]],
    /// The templates or TDL types that nothing uses, in files whose others are used.
    pub unused: &'a FxHashSet<String>,
}

pub(super) fn spots(grammar: &Compilation, decl: Declaration, hints: Hints) -> Vec<Spot> {
    let mut spots = match decl.vfg() {
        Some(ast) => super::vfg::spots(grammar, decl, ast, hints),
        None => super::tdl::spots(grammar, decl, hints),
    };
    for spot in &mut spots {
        spot.changes.retain(|change| change.edits.iter().any(|(place, text)| grammar.text(*place) != text));
        spot.changes.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
        let mut seen = FxHashSet::default();
        spot.changes.retain(|change| seen.insert(change.edits.clone()));
    }
    spots
}

/// The edits that add a demand to a declaration whose signs number `signs`.
pub(super) fn addition(
    decl: Declaration,
    signs: usize,
    routes: &[Route],
    demand: &Demand,
) -> Option<Vec<(Place, String)>> {
    match decl.vfg() {
        Some(ast) => super::vfg::addition(decl, ast, signs, routes, demand),
        None => super::tdl::addition(decl, signs, routes, demand),
    }
}

/// The templates or types that describe the declaration's sign as a whole.
pub(super) fn bases<'a>(decl: Declaration<'a>) -> Vec<(Namespace, &'a str)> {
    match decl.vfg() {
        Some(ast) => super::vfg::templates(ast).into_iter().map(|name| (Namespace::Template, name)).collect(),
        None => super::tdl::parents(decl).into_iter().map(|name| (Namespace::Type, name)).collect(),
    }
}

/// The types that a slip may have put this one for, each with its likelihood.
pub(super) fn other_types<'a>(
    grammar: &'a Compilation,
    name: &str,
    partners: &'a [[String; 2]],
) -> Vec<(&'a str, f32)> {
    const MAX_SISTERS: usize = 10;
    let types = grammar.types();
    let Some(own) = types.get(name) else { return Vec::new() };
    let below = |name: &String| types.get(name).into_iter().flat_map(|info| &info.subtypes);
    let mut sisters: Vec<&str> =
        own.parents.iter().flat_map(below).map(String::as_str).filter(|&it| it != name).collect();
    sisters.sort_by_cached_key(|&sister| (strsim::levenshtein(name, sister), sister));
    sisters.dedup();
    let mut others: Vec<(&str, f32)> = Vec::new();
    for [a, b] in partners {
        let partner =
            [(a, b), (b, a)].into_iter().find(|(own, _)| *own == name).map(|(_, other)| other.as_str());
        let partner = partner.filter(|&other| types.get(other).is_some() && others.len() < MAX_SISTERS);
        others.extend(partner.map(|other| (other, if sisters.contains(&other) { 1.1 } else { 0.5 })));
    }
    others.extend(sisters.iter().take(MAX_SISTERS).map(|&sister| (sister, 1.0)));
    others.extend(own.parents.iter().map(|parent| (parent.as_str(), 0.5)));
    others
}

//! Builds the signature: the hierarchy from each type's parents, and each feature from the type that introduces it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Feature, Signature, Type, TypedLists, ValueType};
use vorfeld_syntax::tdl::{Environment, Name, Term, TermKind};

use super::{TdlFault, Wanted};
use crate::graph::{GraphEdge, break_cycles, components};
use crate::limits::MAX_TDL_TYPES;
use crate::source::{Place, TdlDefinition, TdlSources};

pub(super) struct Vocabulary<'a> {
    pub signature: Arc<Signature>,
    /// Parents come before their subtypes.
    pub types: Vec<TypeDefinitions<'a>>,
    pub type_ids: FxHashMap<String, Type>,
    pub features: FxHashMap<String, Feature>,
    /// The names of the types of any list, of one with members, of the empty one, and of a difference list.
    pub list_types: [String; 4],
}

pub(super) struct TypeDefinitions<'a> {
    pub name: String,
    pub ty: Type,
    /// The definition, and then its addenda. A built-in type may have none.
    pub definitions: Vec<&'a TdlDefinition>,
}

pub(super) type Group<'a> = (String, Vec<&'a TdlDefinition>);

/// Puts each definition together with its addenda. `built_in` names need no definition, and come first.
pub(super) fn group<'a>(
    all: impl Iterator<Item = &'a TdlDefinition>,
    built_in: &[&str],
    wanted: Wanted,
    faults: &mut Vec<TdlFault>,
) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = built_in.iter().map(|&name| (name.into(), Vec::new())).collect();
    let mut indices: FxHashMap<&str, usize> = built_in.iter().copied().zip(0..).collect();
    let (addenda, definitions): (Vec<_>, Vec<_>) = all.partition(|definition| definition.ast.is_addendum);
    for definition in definitions {
        let name = &definition.ast.name.text;
        let index = *indices.entry(name).or_insert(groups.len());
        groups.extend((index == groups.len()).then(|| (name.clone(), Vec::new())));
        let replaced = std::mem::replace(&mut groups[index].1, vec![definition]);
        faults.extend(
            replaced
                .first()
                .map(|first| TdlFault::DefinedTwice { later: definition.place(), first: first.place() }),
        );
    }
    for addendum in addenda {
        match indices.get(addendum.ast.name.text.as_str()) {
            Some(&index) => groups[index].1.push(addendum),
            None => faults.push(TdlFault::Unknown(wanted, addendum.ast.name.text.clone(), addendum.place())),
        }
    }
    groups
}

/// The terms at the top level of some definitions.
fn top_level<'a>(definitions: &[&'a TdlDefinition]) -> impl Iterator<Item = (Place, &'a TermKind)> {
    definitions
        .iter()
        .flat_map(|it| it.ast.body.iter().map(|term| (Place { file: it.file, span: term.span }, &term.kind)))
}

impl<'a> Vocabulary<'a> {
    pub fn new(tdl: &'a TdlSources, faults: &mut Vec<TdlFault>) -> Vocabulary<'a> {
        let (top, string) =
            (tdl.settings.name("top-type", "*top*"), tdl.settings.name("string-type", "string"));
        let built_in = if top == string { vec![&*top] } else { vec![&*top, &*string] };
        let definitions =
            tdl.definitions.iter().filter(|definition| definition.environment == Environment::Types);
        let mut groups = group(definitions, &built_in, Wanted::Type, faults);
        if let Some((_, definitions)) = groups.get(MAX_TDL_TYPES) {
            faults.push(TdlFault::TooManyTypes(definitions[0].place()));
            groups.truncate(MAX_TDL_TYPES);
        }
        let parents = parents(&groups, faults);
        let edges = parents
            .iter()
            .enumerate()
            .flat_map(|(own, parents)| parents.iter().map(move |&parent| (own, parent)));
        let order = components(groups.len(), edges).concat();
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        let declared = order.iter().map(|&index| {
            (groups[index].0.clone(), parents[index].iter().map(|&parent| ranks[parent]).collect())
        });
        let mut signature = Signature::open(declared.collect(), ranks[built_in.len() - 1]);

        let described = |(rank, &index): (usize, &usize)| {
            let (name, definitions) = std::mem::take(&mut groups[index]);
            TypeDefinitions { name, ty: signature.declared(rank), definitions }
        };
        let types: Vec<TypeDefinitions> = order.iter().enumerate().map(described).collect();
        let type_ids: FxHashMap<String, Type> = types.iter().map(|ty| (ty.name.clone(), ty.ty)).collect();
        let features = introduce_features(&types, &type_ids, &mut signature, faults);
        let list_types = ["list", "cons", "null", "diff-list"].map(|kind| {
            let starred = format!("*{kind}*");
            tdl.settings
                .name(&format!("{kind}-type"), if type_ids.contains_key(&starred) { &starred } else { kind })
        });
        if let (Some(&null), Some(&first), Some(&rest)) =
            (type_ids.get(&list_types[2]), features.get("FIRST"), features.get("REST"))
        {
            signature.declare_lists(TypedLists { null, first, rest });
        }
        Vocabulary { signature: Arc::new(signature), types, type_ids, features, list_types }
    }
}

/// The parents of each type, without cycles. A type that names none is below the first.
fn parents(groups: &[Group], faults: &mut Vec<TdlFault>) -> Vec<Vec<usize>> {
    let indices: FxHashMap<&str, usize> = groups.iter().map(|(name, _)| name.as_str()).zip(0..).collect();
    let mut edges = Vec::new();
    for (from, (_, definitions)) in groups.iter().enumerate().skip(1) {
        for (label, term) in top_level(definitions) {
            let TermKind::Type(name) = term else { continue };
            match indices.get(name.as_str()) {
                Some(&to) => edges.push(GraphEdge { from, to, label }),
                None => faults.push(TdlFault::Unknown(Wanted::Type, name.clone(), label)),
            }
        }
    }
    for cycle in break_cycles(groups.len(), &mut edges) {
        faults.push(TdlFault::TypeCycle(
            cycle.iter().map(|edge| (groups[edge.from].0.clone(), edge.label)).collect(),
        ));
    }
    let mut parents = vec![Vec::new(); groups.len()];
    edges.iter().for_each(|edge| parents[edge.from].push(edge.to));
    parents[1..].iter_mut().filter(|parents| parents.is_empty()).for_each(|parents| parents.push(0));
    parents
}

/// A type that has a feature at its top level, and is below no other that has.
struct Introduction<'a> {
    by: &'a TypeDefinitions<'a>,
    place: Place,
    value: Type,
}

fn introduce_features(
    types: &[TypeDefinitions],
    type_ids: &FxHashMap<String, Type>,
    signature: &mut Signature,
    faults: &mut Vec<TdlFault>,
) -> FxHashMap<String, Feature> {
    let mut introductions: BTreeMap<&str, Vec<Introduction>> = BTreeMap::new();
    // Features are numbered as they are met, which is the order in which matrices show them.
    let mut names: Vec<&str> = Vec::new();
    let value_of = |path: &[Name], terms: &[Term]| {
        let named = terms.iter().filter(|_| path.len() == 1).find_map(|term| match &term.kind {
            TermKind::Type(name) => type_ids.get(name),
            _ => None,
        });
        named.copied().unwrap_or(signature.top())
    };
    for by in types {
        for (Place { file, .. }, term) in top_level(&by.definitions) {
            let TermKind::Structure(fields) = term else { continue };
            for (path, terms) in fields.iter().filter(|(path, _)| !path.is_empty()) {
                let known = introductions.entry(&path[0].text).or_default();
                names.extend(known.is_empty().then_some(path[0].text.as_str()));
                if known.iter().all(|earlier| !signature.is_subtype(by.ty, earlier.by.ty)) {
                    known.push(Introduction {
                        by,
                        place: Place { file, span: path[0].span },
                        value: value_of(path, terms),
                    });
                }
            }
        }
    }
    let declare = |name: &str| {
        let all = &introductions[name];
        if let [first, second, ..] = &all[..] {
            let types = [first, second].map(|it| (it.by.name.clone(), it.place));
            faults.push(TdlFault::IntroducedTwice { feature: name.into(), types });
        }
        let bearers = signature.union(all.iter().map(|it| it.by.ty)).unwrap_or(signature.top());
        let value = if let [only] = &all[..] { only.value } else { signature.top() };
        (name.to_owned(), signature.declare_feature(name, bearers, ValueType::Type(value)))
    };
    names.into_iter().map(declare).collect()
}

//! Finds the entries of a DELPH-IN grammar by their predicates, without applying the constraints of each entry.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Grammar;
use crate::mrs::{MrsLayout, TypeNames, normal_predicate};
use crate::types::{Feature, Signature, Symbol, Type, ValueType};
use crate::unification::{Cell, Node, Structure, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Predicate {
    /// A string, in its normal form.
    Text(Symbol),
    Within(Type),
}

/// What tells a predication from most others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PredicationKey {
    pub predicate: Predicate,
    pub constant: Option<Symbol>,
}

fn text(signature: &Signature, predicate: Symbol) -> Predicate {
    Predicate::Text(signature.symbol(&normal_predicate(signature.symbol_name(predicate))))
}

/// The values of a predication's predicate and of its constant.
pub(crate) fn key_values(unifier: &mut Unifier, layout: &MrsLayout, node: Node) -> (Node, Option<Node>) {
    let [predicate, constant] =
        [layout.predicate, layout.constant].map(|feature| unifier.appropriate(node, &[feature?]));
    (predicate.unwrap_or(node), constant)
}

impl PredicationKey {
    pub fn of(unifier: &mut Unifier, layout: &MrsLayout, node: Node) -> PredicationKey {
        let (signature, (predicate, constant)) = (unifier.signature, key_values(unifier, layout, node));
        PredicationKey {
            predicate: match unifier.cell(predicate) {
                Cell::Term(symbol, _) => text(signature, symbol),
                _ => Predicate::Within(unifier.type_of(predicate).unwrap_or(signature.top())),
            },
            constant: constant.and_then(|it| unifier.text_of(it)).map(|text| signature.symbol(text)),
        }
    }
}

/// The members of the list at a path, as far as they are known.
pub(crate) fn members_at(unifier: &mut Unifier, node: Node, path: Option<&[Feature]>) -> Vec<Node> {
    let list = path.and_then(|path| unifier.appropriate(node, path));
    list.map(|list| unifier.typed_members(list).0).unwrap_or_default()
}

/// The predications in a sign's list.
pub(crate) fn predications(unifier: &mut Unifier, layout: &MrsLayout, sign: Node) -> Vec<Node> {
    members_at(unifier, sign, layout.predications.as_deref())
}

pub(crate) struct Predicates {
    pub types: TypeNames,
    /// For each entry, the predications that its type gives it. It may have more, and more specific ones.
    pub entries: Vec<SmallVec<[PredicationKey; 2]>>,
}

impl Predicates {
    pub fn new(grammar: &Grammar) -> Predicates {
        let mut entries = vec![SmallVec::new(); grammar.entries.len()];
        let mut by_type: FxHashMap<Type, Vec<usize>> = FxHashMap::default();
        for (index, entry) in grammar.entries.iter().enumerate() {
            if let Some(ty) = entry.structure.root_type(0) {
                by_type.entry(ty).or_default().push(index);
            }
        }
        let mut unifier = grammar.unifier();
        for (ty, members) in by_type {
            unifier.begin();
            let sign = unifier.fresh(ValueType::Type(ty));
            let (Some(layout), Ok(())) = (&grammar.mrs, unifier.settle()) else { continue };
            let nodes = predications(&mut unifier, layout, sign);
            let keys: SmallVec<_> =
                nodes.iter().map(|&it| PredicationKey::of(&mut unifier, layout, it)).collect();
            let values: Vec<_> = nodes.iter().map(|&node| key_values(&mut unifier, layout, node)).collect();
            for index in members {
                entries[index] = keys.clone();
                narrow(&mut entries[index], &values, (&unifier, sign), &grammar.entries[index].structure);
            }
        }
        Predicates { types: TypeNames::new(&grammar.signature), entries }
    }
}

/// Adds to the keys of a type's predications what an entry of that type writes at their `values`, by whichever path.
fn narrow(
    keys: &mut [PredicationKey],
    values: &[(Node, Option<Node>)],
    (unifier, sign): (&Unifier, Node),
    written: &Structure,
) {
    /// A shared value is visited once for each path to it.
    const MAX_VISITS: usize = 1000;
    let mut open = vec![(unifier.resolve(sign), written.root(0))];
    for _ in 0..MAX_VISITS {
        let Some((node, own)) = open.pop() else { return };
        let cell = written.cell(own);
        for (key, &(predicate, constant)) in keys.iter_mut().zip(values) {
            match (cell, key.predicate) {
                (Cell::Term(symbol, _), _) if node == predicate => {
                    key.predicate = text(unifier.signature, symbol)
                }
                (Cell::Term(symbol, _), _) if Some(node) == constant => key.constant = Some(symbol),
                (Cell::Typed(ty, _), Predicate::Within(known)) if node == predicate => {
                    key.predicate = Predicate::Within(unifier.signature.meet(ty, known).unwrap_or(known))
                }
                _ => {}
            }
        }
        if let Cell::Typed(_, features) = cell {
            let links = written.links[features.range()].iter();
            open.extend(links.filter_map(|link| Some((unifier.get(node, Feature(link.key))?, link.node))));
        }
    }
}

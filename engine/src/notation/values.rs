//! Feature structures as plain data with names, for pictures and hovers.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::notation;
use crate::types::{Feature, FixedValue, Signature, Symbol, Type, ValueType};
use crate::unification::{Node, Origin, Unifier, View};

/// An index into [`Values`]. Two values are shared if their ids are equal.
pub type ValueId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Nothing is known, or only a value type such as `list`.
    Unknown(Option<String>),
    Typed {
        name: String,
        /// Whether the name says no more than the features or the place do.
        implied: bool,
        /// In the order of their declaration.
        features: Vec<(String, ValueId)>,
    },
    /// An atom has no arguments. The functor is quoted where the language needs it.
    Term { functor: String, arguments: Vec<ValueId> },
    /// `\X: Body`. Its variable occurs in the body as [`Value::Bound`].
    Lambda { variable: Symbol, body: ValueId },
    /// The variable of the innermost lambda around it that has this symbol.
    Bound(Symbol),
    /// `F(A, B)`, where `F` is no atom.
    Application { function: ValueId, arguments: Vec<ValueId> },
    /// `rest` is the unknown tail of an open list.
    List { members: Vec<ValueId>, rest: Option<ValueId> },
    /// Words in their order, with `…` for each gap.
    Words(Vec<String>),
}

impl Value {
    pub fn parts(&self) -> Vec<ValueId> {
        match self {
            Value::Typed { features, .. } => features.iter().map(|&(_, value)| value).collect(),
            Value::Term { arguments, .. } => arguments.clone(),
            Value::List { members, rest } => members.iter().chain(rest).copied().collect(),
            Value::Lambda { body, .. } => vec![*body],
            Value::Application { function, arguments } => [&[*function], &arguments[..]].concat(),
            Value::Unknown(_) | Value::Words(_) | Value::Bound(_) => Vec::new(),
        }
    }
}

/// A graph without cycles.
#[derive(Clone, Debug, Default)]
pub struct Values {
    values: Vec<(Value, Origin, Option<Type>)>,
}

impl std::ops::Index<ValueId> for Values {
    type Output = Value;
    fn index(&self, id: ValueId) -> &Value {
        &self.values[id].0
    }
}

impl Values {
    /// The values of these nodes. `words` spells out a [`View::Literal`].
    pub fn of(
        unifier: &Unifier,
        nodes: &[Node],
        words: &dyn Fn(usize) -> Vec<String>,
    ) -> (Values, Vec<ValueId>) {
        let mut values = Values::default();
        let mut ids: FxHashMap<Node, ValueId> = FxHashMap::default();
        let top = ValueType::Type(unifier.signature.top());
        let mut open: Vec<(Node, ValueType)> =
            nodes.iter().map(|&node| (unifier.resolve(node), top)).collect();
        while let Some(&(node, declared)) = open.last() {
            let parts = parts(unifier, node, declared);
            let before = open.len();
            open.extend(parts.iter().filter(|(part, _)| !ids.contains_key(part)));
            if open.len() == before {
                open.pop();
                if !ids.contains_key(&node) {
                    let parts = parts.iter().map(|(part, _)| ids[part]).collect();
                    let value = value(&mut values, unifier, node, declared, parts, words);
                    values.values.push((value, unifier.origin(node), unifier.type_of(node)));
                    ids.insert(node, values.values.len() - 1);
                }
            }
        }
        (values, nodes.iter().map(|&node| ids[&unifier.resolve(node)]).collect())
    }

    fn add_fixed(&mut self, signature: &Signature, fixed: &FixedValue) -> ValueId {
        let inner =
            fixed.inner.iter().map(|inner| (inner.feature, self.add_fixed(signature, inner))).collect();
        let value = typed(signature, fixed.ty, ValueType::Type(fixed.ty), inner);
        self.values.push((value, Origin::NONE, Some(fixed.ty)));
        self.values.len() - 1
    }

    /// Where the value was written.
    pub fn origin(&self, id: ValueId) -> Origin {
        self.values[id].1
    }

    /// `None` unless it is a [`Value::Typed`].
    pub fn type_of(&self, id: ValueId) -> Option<Type> {
        self.values[id].2
    }

    /// All ids are below this number.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// In an open hierarchy, puts back the features that are not stored because they only have their declared value.
    /// Existing values keep their ids.
    pub fn fill_in(&mut self, signature: &Signature, root: ValueId) {
        /// In a grammar with errors, declared values can contain each other.
        const MAX_ADDED: usize = 50_000;
        let mut appropriate: FxHashMap<Type, Vec<Feature>> = FxHashMap::default();
        let (mut open, mut seen, stored) = (VecDeque::from([root]), FxHashSet::default(), self.count());
        while let Some(id) = open.pop_front().filter(|_| self.count() - stored < MAX_ADDED) {
            let (Value::Typed { features, .. }, _, Some(ty)) = &mut self.values[id] else { continue };
            let (ty, own) = (*ty, std::mem::take(features));
            let has = |&feature: &Feature| {
                feature != Feature::PHON && signature.is_subtype(ty, signature.bearers(feature))
            };
            let mut all = Vec::new();
            for &feature in
                appropriate.entry(ty).or_insert_with(|| signature.features().filter(has).collect()).iter()
            {
                let (name, declared) = (signature.feature_name(feature), signature.value_type(feature));
                match (own.iter().find(|(own, _)| own == name), declared) {
                    (Some(known), _) => all.push(known.clone()),
                    (None, ValueType::Type(ty)) => {
                        all.push((name.to_owned(), self.count()));
                        self.values.push((
                            typed(signature, ty, declared, Vec::new()),
                            Origin::NONE,
                            Some(ty),
                        ));
                    }
                    (None, _) => {}
                }
            }
            open.extend(all.iter().map(|&(_, value)| value).filter(|&value| seen.insert(value)));
            if let Value::Typed { features, .. } = &mut self.values[id].0 {
                *features = all;
            }
        }
    }

    /// How often each value below the roots is referred to.
    pub fn uses(&self, roots: &[ValueId]) -> FxHashMap<ValueId, usize> {
        let (mut uses, mut open) = (FxHashMap::default(), roots.to_vec());
        while let Some(id) = open.pop() {
            let count = uses.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 {
                open.extend(self[id].parts());
            }
        }
        uses
    }

    /// The value at a path of feature names.
    pub fn follow<'a>(&self, id: ValueId, path: impl IntoIterator<Item = &'a str>) -> Option<ValueId> {
        path.into_iter().try_fold(id, |id, name| match &self[id] {
            Value::Typed { features, .. } => {
                features.iter().find(|(own, _)| own == name).map(|&(_, value)| value)
            }
            _ => None,
        })
    }
}

fn parts(unifier: &Unifier, node: Node, declared: ValueType) -> Vec<(Node, ValueType)> {
    match unifier.view(node) {
        View::Typed(_, features) => features
            .into_iter()
            .map(|(feature, value)| (value, unifier.signature.value_type(feature)))
            .collect(),
        View::Term(_, arguments) => {
            arguments.into_iter().map(|argument| (argument, ValueType::Any)).collect()
        }
        View::Cons(..) => {
            let (members, end) = unifier.members(node);
            let member = declared.member().unwrap_or(ValueType::Any);
            members.into_iter().map(|node| (node, member)).chain([(end, declared)]).collect()
        }
        _ => Vec::new(),
    }
}

fn value(
    values: &mut Values,
    unifier: &Unifier,
    node: Node,
    declared: ValueType,
    mut parts: Vec<ValueId>,
    words: &dyn Fn(usize) -> Vec<String>,
) -> Value {
    let signature = unifier.signature;
    match unifier.view(node) {
        View::Variable(ValueType::Any) => Value::Unknown(None),
        View::Variable(value) => Value::Unknown(Some(signature.value_type_name(value))),
        View::Typed(ty, features) => {
            let mut features: Vec<_> = features.iter().map(|&(feature, _)| feature).zip(parts).collect();
            for fixed in signature.fixed_values(ty) {
                if features.iter().all(|&(feature, _)| feature != fixed.feature) {
                    features.push((fixed.feature, values.add_fixed(signature, fixed)));
                }
            }
            features.sort_unstable_by_key(|&(feature, _)| signature.rank(feature));
            typed(signature, ty, declared, features)
        }
        View::Term(Symbol::LAMBDA, _) => match values[parts[0]] {
            Value::Bound(variable) => Value::Lambda { variable, body: parts[1] },
            _ => Value::Unknown(None),
        },
        View::Term(Symbol::APPLY, _) => Value::Application { function: parts.remove(0), arguments: parts },
        View::Term(variable, _) if variable.is_bound_variable() && parts.is_empty() => Value::Bound(variable),
        View::Term(variable, _) if variable.is_bound_variable() => {
            values.values.push((Value::Bound(variable), unifier.origin(node), None));
            Value::Application { function: values.values.len() - 1, arguments: parts }
        }
        View::Term(functor, _) => {
            Value::Term { functor: notation::atom(signature, functor, !parts.is_empty()), arguments: parts }
        }
        View::Nil | View::Cons(..) => {
            let rest = parts.pop().filter(|_| unifier.view(unifier.members(node).1) != View::Nil);
            Value::List { members: parts, rest }
        }
        View::Silence => Value::Words(Vec::new()),
        View::Literal(literal) => Value::Words(words(literal)),
    }
}

fn typed(signature: &Signature, ty: Type, declared: ValueType, features: Vec<(Feature, ValueId)>) -> Value {
    let widest = if let ValueType::Type(declared) = declared { declared } else { signature.top() };
    let implied =
        features.iter().try_fold(widest, |ty, &(feature, _)| signature.meet(ty, signature.bearers(feature)));
    Value::Typed {
        name: signature.type_name(ty),
        implied: implied == Some(ty) && !signature.is_only_value(ty),
        features: features
            .into_iter()
            .map(|(feature, id)| (signature.feature_name(feature).into(), id))
            .collect(),
    }
}

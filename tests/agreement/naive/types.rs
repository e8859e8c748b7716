//! The closed world of types: each is the set of its most specific subtypes.

use std::collections::BTreeMap;

use vorfeld_syntax::ast::TypeDecl;

/// A set of most specific types.
pub type Leaves = u128;

/// Every type. The spare bits stand for values that have none, such as atoms.
pub const ALL: Leaves = Leaves::MAX;

/// What a value that is still unknown may become.
#[derive(Clone, Debug, PartialEq)]
pub enum Sort {
    Any,
    Typed(Leaves),
    String,
    /// A string, or a list of strings.
    Phon,
    List(Box<Sort>),
}

impl Sort {
    pub fn list() -> Sort {
        Sort::List(Box::new(Sort::Any))
    }

    pub fn meet(&self, other: &Sort) -> Option<Sort> {
        match (self, other) {
            (Sort::Any, sort) | (sort, Sort::Any) => Some(sort.clone()),
            (Sort::Typed(a), Sort::Typed(b)) => (a & b != 0).then_some(Sort::Typed(a & b)),
            (Sort::Phon, Sort::Phon) => Some(Sort::Phon),
            (Sort::String | Sort::Phon, Sort::String | Sort::Phon) => Some(Sort::String),
            (Sort::Phon, list) | (list, Sort::Phon) => list.meet(&Sort::List(Box::new(Sort::String))),
            // Lists whose members cannot agree still have the empty list in common.
            (Sort::List(a), Sort::List(b)) => Some(Sort::List(Box::new(a.meet(b).unwrap_or(Sort::Typed(0))))),
            _ => None,
        }
    }
}

pub struct Feature {
    pub owners: Leaves,
    pub value: Sort,
}

#[derive(Default)]
pub struct Types {
    pub leaves: Vec<String>,
    pub named: BTreeMap<String, Leaves>,
    pub features: BTreeMap<String, Feature>,
    /// Each type that declares a feature with less than its widest value: the type, the feature and that value.
    pub narrowings: Vec<(String, String, Sort)>,
    parents: BTreeMap<String, Vec<String>>,
}

impl Types {
    pub fn new(declarations: &[TypeDecl]) -> Types {
        let mut subtypes = BTreeMap::from([("bool", vec!["+", "-"]), ("+", vec![]), ("-", vec![])]);
        for declaration in declarations {
            subtypes.entry(&declaration.name.text).or_default();
            for subtype in &declaration.subtypes {
                subtypes.entry(&declaration.name.text).or_default().push(&subtype.text);
                subtypes.entry(&subtype.text).or_default();
            }
        }
        let mut types = Types::default();
        for name in subtypes.keys() {
            types.define(name, &subtypes);
        }
        types.features.insert("phon".into(), Feature { owners: ALL, value: Sort::Phon });
        for declaration in declarations {
            for feature in &declaration.features {
                let member = match feature.value.text.as_str() {
                    "any" => Sort::Any,
                    "string" => Sort::String,
                    "list" => Sort::list(),
                    name => Sort::Typed(types.named[name]),
                };
                let value = if feature.is_list { Sort::List(Box::new(member)) } else { member };
                types.narrowings.push((
                    declaration.name.text.clone(),
                    feature.name.text.clone(),
                    value.clone(),
                ));
                let known = types.features.entry(feature.name.text.clone());
                let known = known.or_insert(Feature { owners: 0, value: value.clone() });
                known.owners |= types.named[&declaration.name.text];
                if known.value.meet(&value).as_ref() == Some(&known.value) {
                    known.value = value;
                }
            }
            for subtype in &declaration.subtypes {
                types.parents.entry(subtype.text.clone()).or_default().push(declaration.name.text.clone());
            }
        }
        types.narrowings.retain(|(_, feature, value)| *value != types.features[feature].value);
        types
    }

    /// All the types that there are, without the spare bits.
    fn declared(&self) -> Leaves {
        (1 << self.leaves.len()) - 1
    }

    /// `!t`, which is a truth value only if `t` is one.
    pub fn others(&self, leaves: Leaves) -> Leaves {
        let truth = self.named["bool"];
        !leaves & if leaves & truth != 0 { truth } else { self.declared() & !truth }
    }

    /// The length of the longest way up from a type.
    pub fn count_above(&self, name: &str) -> usize {
        self.parents
            .get(name)
            .into_iter()
            .flatten()
            .map(|parent| self.count_above(parent) + 1)
            .max()
            .unwrap_or(0)
    }

    fn define(&mut self, name: &str, subtypes: &BTreeMap<&str, Vec<&str>>) -> Leaves {
        if let Some(&leaves) = self.named.get(name) {
            return leaves;
        }
        let mut leaves = subtypes[name].iter().fold(0, |all, subtype| all | self.define(subtype, subtypes));
        if leaves == 0 {
            assert!(self.leaves.len() < 127, "the naive parser is for small grammars");
            leaves = 1 << self.leaves.len();
            self.leaves.push(name.into());
        }
        self.named.insert(name.into(), leaves);
        leaves
    }
}

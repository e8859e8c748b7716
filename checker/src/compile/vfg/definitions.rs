//! Groups the declarations of templates and relations by name.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::ast::{DeclKind, Name};

use crate::compile::Fault;
use crate::source::{Anchor, DeclHandle, DeclKey};

/// A template or relation: all declarations of one name, which are its alternatives.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) declarations: Vec<DeclHandle>,
    /// The number of parameters that most of them have, and the name of one that has so many.
    pub(crate) arity: Option<(usize, Anchor)>,
    /// The number of parameters of each. None if one has a syntax error, and so might have any number.
    arities: Option<FxHashSet<usize>>,
    /// The declarations without a fault, once they are compiled.
    pub(crate) usable: Vec<DeclHandle>,
    /// The keys of the other declarations, which are left out.
    pub(crate) left_out: Vec<DeclKey>,
    pub(crate) is_compiled: bool,
    /// Whether some alternative is missing, here or in what it uses.
    pub(crate) is_partial: bool,
}

impl Definition {
    /// Whether one of the declarations may have this many parameters.
    pub(crate) fn admits(&self, arguments: usize) -> bool {
        self.arities.as_ref().is_none_or(|arities| arities.contains(&arguments))
    }
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Definitions {
    pub(crate) list: Vec<Definition>,
    index: FxHashMap<String, usize>,
}

impl Definitions {
    pub(crate) fn get(&self, name: &str) -> Option<(usize, &Definition)> {
        self.index.get(name).map(|&index| (index, &self.list[index]))
    }

    pub(super) fn new<'a>(
        noun: &'static str,
        declarations: impl Iterator<Item = &'a DeclHandle>,
        faults: &mut Vec<Fault>,
    ) -> Definitions {
        let mut named: Vec<(&Name, &DeclHandle)> =
            declarations.filter_map(|handle| Some((name_and_arity(handle)?.0, handle))).collect();
        named.sort_by_key(|(name, _)| &name.text);
        let mut definitions = Definitions::default();
        for members in named.chunk_by(|a, b| a.0.text == b.0.text) {
            let name = members[0].0.text.clone();
            let intact = members.iter().filter(|(_, handle)| !handle.ast().broken);
            let arities: Vec<(usize, Anchor)> = intact
                .filter_map(|(name, handle)| Some((name_and_arity(handle)?.1, handle.key.at(name.span))))
                .collect();
            let mut votes: FxHashMap<usize, usize> = FxHashMap::default();
            arities.iter().for_each(|(arity, _)| *votes.entry(*arity).or_default() += 1);
            let usual = arities.iter().rev().max_by_key(|(arity, _)| votes[arity]).copied();
            if let Some(usual) = usual {
                let deviant = arities.iter().filter(|(arity, _)| *arity != usual.0);
                faults.extend(deviant.map(|&found| Fault::ArityDiffers {
                    noun,
                    name: name.clone(),
                    found,
                    usual,
                }));
            }
            definitions.index.insert(name.clone(), definitions.list.len());
            let declarations = members.iter().map(|(_, handle)| (*handle).clone()).collect();
            let arities = (arities.len() == members.len()).then(|| votes.into_keys().collect());
            definitions.list.push(Definition {
                name,
                declarations,
                arity: usual,
                arities,
                ..Definition::default()
            });
        }
        definitions
    }
}

/// The name and the number of parameters.
pub(super) fn name_and_arity(handle: &DeclHandle) -> Option<(&Name, usize)> {
    match &handle.ast().kind {
        DeclKind::Template(template) => Some((&template.name, template.params.len())),
        DeclKind::Relation(relation) => Some((&relation.name, relation.args.len())),
        _ => None,
    }
}

//! Keeps a chart to the phrases that say of each variable just what the input says.
//!
//! Where the input leaves much open, or a grammar has optional affixes, the sentences that say more are countless, and so
//! are the derivations that say too little. So a first chart gives the variables only their names. Its words and rules
//! must then supply each property, and no more specific one.

use rustc_hash::FxHashMap;

use super::MrsInput;
use crate::types::{Feature, Symbol, Type, ValueType};
use crate::unification::{Attempt, Cell, Fail, Node, Unifier};

/// What the input asks of a variable at one path.
struct Property {
    path: Vec<Feature>,
    /// What the mapping gives it, which may be a default, or narrower than what the input says.
    allowed: Type,
    said: Option<Type>,
}

pub(super) struct Fidelity {
    name: Feature,
    wanted: FxHashMap<Symbol, Vec<Property>>,
}

impl Fidelity {
    pub fn new(input: &MrsInput) -> Fidelity {
        let (signature, types, vpm) =
            (&*input.grammar.signature, &input.grammar.predicates().types, &input.layout.vpm);
        let mut wanted: FxHashMap<Symbol, Vec<Property>> = FxHashMap::default();
        for (variable, written) in input.variables.iter().zip(&input.mrs.variables) {
            let property = |(path, value): (&[Feature], &str)| {
                let said = vpm.said_at(signature, types, written, path);
                Some(Property { path: path.into(), allowed: types.get(signature, value)?, said })
            };
            let all = vpm.backwards(signature, types, written).into_iter();
            wanted.entry(variable.name).or_default().extend(all.filter_map(property));
        }
        Fidelity { name: input.name_feature(), wanted }
    }

    /// Tests the variables of a step whose result has just been copied.
    pub fn test(&self, unifier: &Unifier) -> Attempt {
        for (variable, cell) in (0..).map(Node).zip(&unifier.cells) {
            let Cell::Typed(_, features) = *cell else { continue };
            let links = &unifier.links[features.range()];
            let Some(name) = links.iter().find(|link| link.key == self.name.0) else { continue };
            let Cell::Term(name, _) = unifier.cell(name.node) else { continue };
            let mut wanted = self.wanted.get(&name).into_iter().flatten();
            if !wanted.all(|property| property.may_hold(unifier, variable)) {
                return Err(Fail);
            }
        }
        Ok(())
    }
}

impl Property {
    /// Whether the value is just what the input says, or is more general and can still be narrowed.
    fn may_hold(&self, unifier: &Unifier, variable: Node) -> bool {
        let (signature, mut node, mut path) = (unifier.signature, variable, &self.path[..]);
        while let Some(value) = path.first().and_then(|&feature| unifier.get(node, feature)) {
            (node, path) = (value, &path[1..]);
        }
        let own = match path.last().map(|&feature| signature.value_type(feature)) {
            Some(ValueType::Type(declared)) => Some(declared),
            _ => unifier.type_of(node),
        };
        let Some(own) = own.filter(|&own| signature.meet(own, self.allowed).is_some()) else { return false };
        self.said.is_none_or(|said| {
            own == said || (unifier.was_copied(node) && signature.meet(own, said) == Some(said))
        })
    }
}

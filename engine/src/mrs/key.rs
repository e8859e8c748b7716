//! A text that is the same for two MRSs exactly if they are isomorphic.

use super::{Mrs, MrsConstraint, RoleValue, short_predicate};
use crate::notation::{self, Indices};
use crate::types::{Signature, ValueType};
use crate::unification::{Cell, Link, Node, Unifier};

impl Mrs {
    /// The MRS is written as a bag of terms, whose members are then sorted. Places in the sentence do not count, and
    /// neither does the case of anything but constants.
    pub fn key(&self, signature: &Signature) -> String {
        let mut unifier = Unifier::new(signature, &[]);
        let variables: Vec<Node> = self.variables.iter().map(|_| unifier.fresh(ValueType::Any)).collect();
        let mut members = Vec::new();
        let mut add = |name: String, arguments: &[usize]| {
            let arguments =
                unifier.push_links(arguments.iter().map(|&variable| Link::to(variables[variable])));
            members.push(unifier.push(Cell::Term(signature.symbol(&name), arguments)));
        };
        for (name, variable) in [("top", self.top), ("index", self.index)] {
            variable.into_iter().for_each(|variable| add(name.into(), &[variable]));
        }
        for (number, variable) in self.variables.iter().enumerate() {
            let mut properties: Vec<String> = variable
                .properties
                .iter()
                .map(|(name, value)| format!("{name}:{value}").to_lowercase())
                .collect();
            properties.sort_unstable();
            add(format!("{} [{}]", variable.sort, properties.join(" ")), &[number]);
        }
        for predication in &self.predications {
            let mut roles: Vec<_> = predication.roles.iter().collect();
            roles.sort_by_key(|(role, _)| role);
            let (mut name, mut arguments) =
                (short_predicate(&predication.predicate.to_lowercase()).to_owned(), Vec::new());
            for (role, argument) in roles {
                name += &format!(" {role}");
                match argument {
                    RoleValue::Variable(variable) => arguments.push(*variable),
                    RoleValue::Constant(text) => name += &format!("={text:?}"),
                }
            }
            add(name, &arguments);
        }
        for MrsConstraint { left, name, right } in
            self.handle_constraints.iter().chain(self.individual_constraints.iter().flatten())
        {
            add(name.to_lowercase(), &[*left, *right]);
        }
        let end = unifier.push(Cell::Nil);
        let bag = unifier.list(&members, end);
        let indices = Indices::of(&unifier, &[]);
        notation::sorted_text(&mut unifier, bag, &[bag], &indices)
    }
}

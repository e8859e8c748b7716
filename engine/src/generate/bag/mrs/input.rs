//! An MRS in the grammar's own terms, and how the predications of a word or a rule are matched with it.

use smallvec::SmallVec;

use super::rounds::Round;
use crate::grammar::{GenerationSettings, Predicate, PredicationKey, key_values};
use crate::mrs::{Mrs, MrsLayout, Predication, RoleValue, name_of, normal_predicate};
use crate::notation::CONSTANT;
use crate::positions::Wide;
use crate::rules::PreparedGrammar;
use crate::support::MAX_WORDS;
use crate::types::{Feature, Symbol, Type, ValueType};
use crate::unification::{Attempt, Cell, Fail, Link, Node, Structure, Unifier};

pub(in crate::generate) struct MrsInput<'g> {
    pub grammar: &'g PreparedGrammar,
    pub layout: &'g MrsLayout,
    pub settings: &'g GenerationSettings,
    pub mrs: Mrs,
    pub(super) round: Round,
    /// These two are parallel to the MRS's own.
    pub variables: Vec<InputVariable>,
    pub(super) predications: Vec<InputPredication>,
}

pub(in crate::generate) struct InputVariable {
    /// As the input has it, such as `x3`.
    pub written: String,
    /// The Skolem constant that keeps it from unifying with another variable. The two sides of a handle constraint
    /// have the same, since that is how grammars pass on a `qeq`.
    pub(super) name: Symbol,
    /// With its sort, its properties and its name.
    pub(super) structure: Structure,
    /// The same without its properties.
    bare: Structure,
    pub(super) mentions: Wide,
}

/// What a variable of a sign is told of one of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Name,
    Properties,
}

pub(super) struct InputPredication {
    /// The predicate in its normal form, and the type that has this name.
    pub text: Symbol,
    pub ty: Option<Type>,
    pub constant: Option<Symbol>,
    pub roles: Vec<(Feature, RoleValue)>,
}

impl<'g> MrsInput<'g> {
    /// The error says what is wrong with the text, or what the grammar cannot make sense of.
    pub fn read(grammar: &'g PreparedGrammar, text: &str) -> Result<MrsInput<'g>, String> {
        let (layout, settings) =
            grammar.mrs.as_deref().zip(grammar.generation.as_deref()).ok_or("the grammar has no MRSs")?;
        let (mrs, names) = Mrs::read(text)?;
        if mrs.predications.len() > MAX_WORDS {
            return Err(format!(
                "it has {} predications, and the limit is {MAX_WORDS}",
                mrs.predications.len()
            ));
        }
        let mut input = MrsInput {
            grammar,
            layout,
            settings,
            mrs,
            round: Round::FIRST,
            variables: Vec::new(),
            predications: Vec::new(),
        };
        input.predications =
            input.mrs.predications.iter().map(|it| input.predication(it)).collect::<Result<_, _>>()?;
        let mut classes = Vec::from_iter(0..names.len());
        for constraint in &input.mrs.handle_constraints {
            let (left, right) = (classes[constraint.left], classes[constraint.right]);
            classes.iter_mut().filter(|class| **class == left).for_each(|class| *class = right);
        }
        for (number, (written, class)) in names.into_iter().zip(classes).enumerate() {
            let name = grammar.signature.symbol(&format!("{CONSTANT}{class}"));
            let own = &input.mrs.variables[number];
            let said = layout.vpm.backwards(&grammar.signature, &grammar.predicates().types, own);
            let build = |said| input.variable(number, name, said).map_err(|why| format!("{written} {why}"));
            let (structure, bare) = (build(&said)?, build(&[])?);
            let mentions = |&at: &usize| input.mrs.predications[at].variables().any(|it| it == number);
            let mentions = Wide::of((0..input.predications.len()).filter(mentions));
            let written = written.into();
            input.variables.push(InputVariable { written, name, structure, bare, mentions });
        }
        for constraint in input.mrs.individual_constraints.iter().flatten() {
            if layout.individual_constraints.is_some() && input.type_named(&constraint.name).is_none() {
                return Err(format!("the grammar has no type {}, which stands in ICONS", constraint.name));
            }
        }
        Ok(input)
    }

    fn type_named(&self, name: &str) -> Option<Type> {
        self.grammar.predicates().types.get(&self.grammar.signature, name)
    }

    fn predication(&self, written: &Predication) -> Result<InputPredication, String> {
        let signature = &*self.grammar.signature;
        let role = |(name, value): &(String, RoleValue)| {
            let feature = self.layout.roles.iter().find(|&&role| signature.feature_name(role) == name);
            let unknown = || format!("the grammar has no role {name}, which {} has", written.predicate);
            Ok((*feature.ok_or_else(unknown)?, value.clone()))
        };
        let roles = written.roles.iter().map(role).collect::<Result<Vec<_>, String>>()?;
        let constant = roles.iter().find_map(|(role, value)| match value {
            RoleValue::Constant(text) if Some(*role) == self.layout.constant => Some(signature.symbol(text)),
            _ => None,
        });
        let ty = self.grammar.predicates().types.of_predicate(signature, &written.predicate);
        Ok(InputPredication {
            text: signature.symbol(&normal_predicate(&written.predicate)),
            ty,
            constant,
            roles,
        })
    }

    /// The error goes on a sentence that begins with the variable.
    fn variable(
        &self,
        number: usize,
        name: Symbol,
        properties: &[(&[Feature], &str)],
    ) -> Result<Structure, String> {
        let (signature, vpm, written) =
            (&*self.grammar.signature, &self.layout.vpm, &self.mrs.variables[number]);
        let mut unifier = self.grammar.unifier();
        let ty = vpm
            .type_of_sort(signature, &written.sort)
            .or(self.layout.variable_type)
            .unwrap_or(signature.top());
        let node = unifier.fresh(ValueType::Type(ty));
        for &(path, value) in properties {
            let ty = self.type_named(value);
            let own = match ty {
                Some(ty) => unifier.fresh(ValueType::Type(ty)),
                None => unifier.new_text(value),
            };
            unifier.unify_at(node, path, own).and_then(|()| unifier.settle()).map_err(|Fail| {
                let why =
                    if ty.is_some() { "which does not fit there" } else { "which is no type of the grammar" };
                format!("has {value} as its {}, {why}", signature.path_name(path))
            })?;
        }
        let name = unifier.new_text(signature.symbol_name(name));
        let named = match self.settings.skolem {
            _ if self.is_free_hole(number) => Ok(()),
            Some(feature) => unifier.unify_at(node, &[feature], name),
            None => {
                let features = unifier.push_links([Link { key: Feature::INDEX_NAME.0, node: name }]);
                let bearer = unifier.push(Cell::Typed(ty, features));
                unifier.unify(node, bearer)
            }
        };
        let structure = named.and_then(|()| unifier.settle()).and_then(|()| unifier.freeze(&[node]));
        structure.map_err(|Fail| "is of a sort that the grammar cannot give a Skolem constant".into())
    }

    /// A handle that is one argument and nothing else gets no name, so that the sentence may constrain it.
    fn is_free_hole(&self, number: usize) -> bool {
        let Mrs { top, predications, handle_constraints, variables, .. } = &self.mrs;
        let roles = predications.iter().flat_map(|predication| &predication.roles);
        let roles: Vec<_> = roles.filter(|(_, value)| *value == RoleValue::Variable(number)).collect();
        variables[number].sort == self.layout.handle_sort
            && matches!(roles[..], [(role, _)] if role != "LBL")
            && *top != Some(number)
            && handle_constraints.iter().all(|it| it.left != number && it.right != number)
    }

    /// Whether a predication has a constant that is more than the name of a type.
    pub(super) fn has_string(&self, predication: usize) -> bool {
        let signature = &*self.grammar.signature;
        self.predications[predication].constant.is_some_and(|constant| {
            !self.type_named(signature.symbol_name(constant)).is_some_and(|ty| signature.admits_strings(ty))
        })
    }

    pub(super) fn all(&self) -> Wide {
        Wide::of(0..self.predications.len())
    }

    /// The predications that can match one with this key.
    pub(super) fn candidates(&self, key: PredicationKey) -> impl Iterator<Item = usize> {
        let signature = &*self.grammar.signature;
        (0..self.predications.len()).filter(move |&index| {
            let own = &self.predications[index];
            key.constant.zip(own.constant).is_none_or(|(a, b)| a == b)
                && match key.predicate {
                    Predicate::Text(text) => {
                        text == own.text || own.ty.is_some_and(|ty| signature.admits_strings(ty))
                    }
                    Predicate::Within(ty) => {
                        signature.admits_strings(ty)
                            || own.ty.is_some_and(|own| signature.meet(own, ty).is_some())
                    }
                }
        })
    }

    /// Unifies each of these predications with another one of the input, and returns which it has used.
    pub(super) fn claim(&self, unifier: &mut Unifier, nodes: &[Node]) -> Attempt<Wide> {
        let mut used = Wide::EMPTY;
        for &node in nodes {
            let key = PredicationKey::of(unifier, self.layout, node);
            let candidates: SmallVec<[usize; 8]> =
                self.candidates(key).filter(|&it| !used.contains(it)).collect();
            let &index = candidates.get(unifier.choices.choose(candidates.len())).ok_or(Fail)?;
            used = used | Wide::of([index]);
            // A predicate that may still become a string is left open. It is compared when the sentence is finished.
            if let (Predicate::Within(own), Some(ty)) = (key.predicate, self.predications[index].ty)
                && !unifier.signature.admits_strings(own)
            {
                let predicate = key_values(unifier, self.layout, node).0;
                unifier.narrow(predicate, ValueType::Type(ty))?;
            }
            self.give_roles(unifier, node, index, self.round.detail())?;
        }
        Ok(used)
    }

    pub(super) fn give_roles(
        &self,
        unifier: &mut Unifier,
        node: Node,
        predication: usize,
        detail: Detail,
    ) -> Attempt {
        for (role, value) in &self.predications[predication].roles {
            let own = unifier.feature(node, *role)?;
            match value {
                RoleValue::Variable(variable) => self.give_variable(unifier, own, *variable, detail)?,
                // An MRS shows a value that is no string by the name of its type.
                RoleValue::Constant(text) if name_of(unifier, own) == *text => {}
                RoleValue::Constant(text) => {
                    let constant = unifier.new_text(text);
                    unifier.unify(own, constant)?;
                }
            }
        }
        unifier.settle()
    }

    pub(super) fn give_variable(
        &self,
        unifier: &mut Unifier,
        node: Node,
        variable: usize,
        detail: Detail,
    ) -> Attempt {
        let InputVariable { structure, bare, .. } = &self.variables[variable];
        let variable = unifier.thaw(if detail == Detail::Name { bare } else { structure })[0];
        unifier.unify(node, variable)
    }

    /// A predication as messages name it.
    pub(super) fn show(&self, index: usize) -> String {
        let Predication { predicate, roles, .. } = &self.mrs.predications[index];
        let argument = |(_, value): &(String, RoleValue)| match value {
            RoleValue::Variable(variable) => self.variables[*variable].written.clone(),
            RoleValue::Constant(text) => format!("{text:?}"),
        };
        let arguments: Vec<String> = roles.iter().filter(|(role, _)| role != "LBL").map(argument).collect();
        format!("{predicate}({})", arguments.join(", "))
    }
}

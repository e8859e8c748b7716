//! Reads the MRS off a sign.

use rustc_hash::FxHashMap;

use super::vpm::name_of;
use super::{Mrs, MrsConstraint, MrsVariable, Predication, RoleValue, Vpm, short_predicate};
use crate::types::{Feature, Type};
use crate::unification::{Node, Unifier};

/// Where the parts of an MRS lie. Paths start at the sign; one that the grammar lacks is `None`.
pub struct MrsLayout {
    pub top: Option<Vec<Feature>>,
    pub index: Option<Vec<Feature>>,
    pub predications: Option<Vec<Feature>>,
    /// The list, and the two features of each member.
    pub handle_constraints: Option<(Vec<Feature>, [Feature; 2])>,
    pub individual_constraints: Option<(Vec<Feature>, [Feature; 2])>,
    pub predicate: Option<Feature>,
    /// `CARG`
    pub constant: Option<Feature>,
    /// `CFROM` and `CTO`.
    pub span: Option<[Feature; 2]>,
    /// The features that are roles, in the order in which they are shown.
    pub roles: Vec<Feature>,
    /// A value that is not within this type is a constant.
    pub variable_type: Option<Type>,
    /// Whether the top is a new handle, which is `qeq` to the sign's own.
    pub invents_top: bool,
    pub handle_sort: String,
    /// Whether predicates lose their quotes and their `_rel`.
    pub shortens_predicates: bool,
    pub vpm: Vpm,
}

struct Extraction<'a, 'g> {
    layout: &'a MrsLayout,
    unifier: &'a mut Unifier<'g>,
    variables: Vec<MrsVariable>,
    numbers: FxHashMap<Node, usize>,
}

impl MrsLayout {
    pub(crate) fn extract(&self, unifier: &mut Unifier, sign: Node) -> Mrs {
        let mut it =
            Extraction { layout: self, unifier, variables: Vec::new(), numbers: FxHashMap::default() };
        it.variables.extend(
            self.invents_top.then(|| MrsVariable { sort: self.handle_sort.clone(), properties: Vec::new() }),
        );
        let [own_top, index] = [&self.top, &self.index].map(|path| it.variable_at(sign, path.as_ref()?));
        let members = self.predications.as_ref().map(|path| it.members(sign, path)).unwrap_or_default();
        let predications = members.into_iter().map(|member| it.predication(member)).collect();
        let invented = own_top.filter(|_| self.invents_top).map(|right| MrsConstraint {
            left: 0,
            name: "qeq".into(),
            right,
        });
        let own = self.handle_constraints.as_ref().map(|(path, sides)| it.relations(sign, path, *sides));
        Mrs {
            top: if self.invents_top { Some(0) } else { own_top },
            index,
            predications,
            handle_constraints: invented.into_iter().chain(own.into_iter().flatten()).collect(),
            individual_constraints: self
                .individual_constraints
                .as_ref()
                .map(|(path, sides)| it.relations(sign, path, *sides)),
            variables: it.variables,
        }
    }
}

impl Extraction<'_, '_> {
    fn members(&mut self, sign: Node, path: &[Feature]) -> Vec<Node> {
        self.unifier
            .appropriate(sign, path)
            .map(|list| self.unifier.typed_members(list).0)
            .unwrap_or_default()
    }

    fn variable_at(&mut self, node: Node, path: &[Feature]) -> Option<usize> {
        let value = self.unifier.appropriate(node, path)?;
        if let Some(&number) = self.numbers.get(&value) {
            return Some(number);
        }
        self.variables.push(self.layout.vpm.variable(self.unifier, value));
        // Filling in its features may have put another node in its place.
        self.numbers.insert(self.unifier.resolve(value), self.variables.len() - 1);
        Some(self.variables.len() - 1)
    }

    fn relations(&mut self, sign: Node, path: &[Feature], [left, right]: [Feature; 2]) -> Vec<MrsConstraint> {
        let members = self.members(sign, path).into_iter();
        let relation = |member| {
            let (left, right) = (self.variable_at(member, &[left])?, self.variable_at(member, &[right])?);
            Some(MrsConstraint { left, name: name_of(self.unifier, member), right })
        };
        members.filter_map(relation).collect()
    }

    fn predication(&mut self, node: Node) -> Predication {
        let (layout, signature) = (self.layout, self.unifier.signature);
        let named =
            layout.predicate.and_then(|feature| self.unifier.appropriate(node, &[feature])).unwrap_or(node);
        let (mut predicate, mut is_string) =
            (name_of(self.unifier, named), self.unifier.text_of(named).is_some());
        if layout.shortens_predicates {
            predicate = short_predicate(&predicate).to_lowercase();
            is_string =
                predicate.contains(|letter: char| letter.is_whitespace() || "\"<>[]".contains(letter));
        }
        let offset = |feature| self.unifier.text_of(self.unifier.get(node, feature)?)?.parse().ok();
        let span = layout.span.and_then(|[from, to]| Some(offset(from)?..offset(to)?));
        let role = |&feature: &Feature| {
            let value = self.unifier.appropriate(node, &[feature])?;
            let types = self.unifier.type_of(value).zip(layout.variable_type);
            let argument =
                match types.is_some_and(|(own, variable)| signature.meet(own, variable) == Some(own)) {
                    true => RoleValue::Variable(self.variable_at(value, &[])?),
                    false => RoleValue::Constant(name_of(self.unifier, value)),
                };
            Some((signature.feature_name(feature).to_owned(), argument))
        };
        Predication { predicate, is_string, span, roles: layout.roles.iter().filter_map(role).collect() }
    }
}

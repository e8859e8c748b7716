//! The variable property mapping, between a grammar's own types and the names that an MRS shows.

use super::{MrsVariable, TypeNames};
use crate::types::{Feature, Signature, Type};
use crate::unification::{Node, Unifier};

/// What a line asks of one value.
#[derive(Clone, Debug)]
pub enum VpmMatch {
    /// `*`: there is a value.
    Any,
    /// `!`
    Absent,
    /// `[e]`: there is no value, and the variable is of this sort.
    AbsentIn(String),
    Within(Type),
    Exactly(Type),
    /// A name that is no type of the grammar. Only a string can match it.
    Text(String),
}

#[derive(Clone, Debug)]
pub struct VpmLine {
    pub wanted: Vec<VpmMatch>,
    /// `*` passes the matched value on, and `!` gives none.
    pub results: Vec<String>,
}

/// A line as it applies backwards, with the values of both sides as they are written.
#[derive(Clone, Debug)]
pub struct VpmBackwardLine {
    pub wanted: Vec<String>,
    pub results: Vec<String>,
    pub is_exact: bool,
}

#[derive(Clone, Debug)]
pub struct VpmSection {
    /// `None` for a path with a feature that the grammar lacks.
    pub paths: Vec<Option<Vec<Feature>>>,
    pub properties: Vec<String>,
    pub lines: Vec<VpmLine>,
    pub backward_lines: Vec<VpmBackwardLine>,
}

/// In each section the first line that matches is used.
#[derive(Clone, Debug, Default)]
pub struct Vpm {
    pub sorts: Vec<VpmLine>,
    pub sections: Vec<VpmSection>,
}

impl Vpm {
    pub(crate) fn variable(&self, unifier: &mut Unifier, node: Node) -> MrsVariable {
        let sort = map(&self.sorts, unifier, &[Some(node)], "")
            .into_iter()
            .flatten()
            .next()
            .unwrap_or_else(|| "u".into());
        let mut properties: Vec<(String, String)> = Vec::new();
        for section in &self.sections {
            let values: Vec<Option<Node>> =
                section.paths.iter().map(|path| unifier.appropriate(node, path.as_ref()?)).collect();
            for (name, value) in section.properties.iter().zip(map(&section.lines, unifier, &values, &sort)) {
                if properties.iter().all(|(known, _)| known != name) {
                    properties.extend(value.map(|value| (name.clone(), value)));
                }
            }
        }
        MrsVariable { sort, properties }
    }

    /// The type of all variables that are shown with this sort, if there is one.
    pub(crate) fn type_of_sort(&self, signature: &Signature, sort: &str) -> Option<Type> {
        let types = || self.sorts.iter().filter(|line| line.results == [sort]).map(VpmLine::wanted_type);
        types()
            .flatten()
            .find(|&ty| types().all(|other| other.is_some_and(|it| signature.is_subtype(it, ty))))
    }

    pub(super) fn is_within_sort(&self, signature: &Signature, sort: &str, wanted: &str) -> bool {
        let [own, general] = [sort, wanted].map(|sort| self.type_of_sort(signature, sort));
        sort == wanted
            || matches!((sort, wanted), (_, "u") | ("e" | "x", "i") | ("h" | "x", "p"))
            || own.zip(general).is_some_and(|(own, general)| signature.is_subtype(own, general))
    }

    /// The type that a variable shows at a path, if just one of its properties stands for that path.
    pub(crate) fn said_at(
        &self,
        signature: &Signature,
        types: &TypeNames,
        variable: &MrsVariable,
        path: &[Feature],
    ) -> Option<Type> {
        let section = self.sections.iter().find(|it| matches!(&it.paths[..], [Some(own)] if own == path))?;
        let [name] = &section.properties[..] else { return None };
        let (_, value) = variable.properties.iter().find(|(own, _)| own == name)?;
        section.type_of(value).or_else(|| types.get(signature, value))
    }

    /// What a variable's properties say in the grammar's terms: paths, each with the name of its value.
    pub(crate) fn backwards<'a>(
        &'a self,
        signature: &Signature,
        types: &TypeNames,
        variable: &'a MrsVariable,
    ) -> Vec<(&'a [Feature], &'a str)> {
        let mut found = Vec::new();
        for section in &self.sections {
            let value =
                |name: &String| variable.properties.iter().find(|(own, _)| own == name).map(|it| &*it.1);
            let values: Vec<Option<&str>> = section.properties.iter().map(value).collect();
            let matches = |line: &&VpmBackwardLine| {
                line.wanted.iter().zip(&values).all(|(wanted, value)| match (wanted.as_str(), value) {
                    ("*", _) => value.is_some(),
                    ("!", _) => value.is_none(),
                    (_, None) => wanted.starts_with('[') && wanted.trim_matches(['[', ']']) == variable.sort,
                    (_, Some(value)) if value.to_lowercase() == wanted.to_lowercase() => true,
                    (_, Some(value)) => {
                        let both = types.get(signature, value).zip(types.get(signature, wanted));
                        !line.is_exact && both.is_some_and(|(own, wanted)| signature.is_subtype(own, wanted))
                    }
                })
            };
            let Some(line) = section.backward_lines.iter().find(matches) else { continue };
            for (index, (path, result)) in section.paths.iter().zip(&line.results).enumerate() {
                let value = match result.as_str() {
                    "*" => values.get(index).or(values.last()).copied().flatten(),
                    // A mapping may name types that the grammar lacks.
                    name => types.get(signature, name).map(|_| name),
                };
                found.extend(path.as_deref().zip(value));
            }
        }
        found
    }
}

impl VpmLine {
    fn wanted_type(&self) -> Option<Type> {
        let [VpmMatch::Within(ty) | VpmMatch::Exactly(ty)] = self.wanted[..] else { return None };
        Some(ty)
    }
}

impl VpmSection {
    /// The type that is shown as this value, in a section that maps one path to one property.
    pub(super) fn type_of(&self, value: &str) -> Option<Type> {
        let shows = |line: &&VpmLine| matches!(&line.results[..], [own] if own.eq_ignore_ascii_case(value));
        self.lines.iter().find(shows)?.wanted_type()
    }
}

/// The name of a value, without spaces even if its type is not declared.
pub(crate) fn name_of(unifier: &Unifier, node: Node) -> String {
    let ty = unifier.type_of(node).unwrap_or(unifier.signature.top());
    unifier.text_of(node).map_or_else(|| unifier.signature.type_name(ty).replace(' ', ""), String::from)
}

fn map(lines: &[VpmLine], unifier: &Unifier, values: &[Option<Node>], sort: &str) -> Vec<Option<String>> {
    let matches = |(wanted, value): (&VpmMatch, &Option<Node>)| match (wanted, *value) {
        (VpmMatch::Any, Some(_)) | (VpmMatch::Absent, None) => true,
        (VpmMatch::AbsentIn(wanted), None) => wanted == sort,
        (VpmMatch::Within(ty), Some(node)) => {
            unifier.type_of(node).is_some_and(|own| unifier.signature.meet(own, *ty) == Some(own))
        }
        (VpmMatch::Exactly(ty), Some(node)) => unifier.type_of(node) == Some(*ty),
        (VpmMatch::Text(text), Some(node)) => unifier.text_of(node) == Some(text),
        _ => false,
    };
    let Some(line) = lines.iter().find(|line| line.wanted.iter().zip(values).all(matches)) else {
        return Vec::new();
    };
    let result = |(index, result): (usize, &String)| match result.as_str() {
        "!" => None,
        "*" => values.get(index).or(values.last()).copied().flatten().map(|node| name_of(unifier, node)),
        _ => Some(result.clone()),
    };
    line.results.iter().enumerate().map(result).collect()
}

//! The variable property mapping, from a grammar's own types to the names that an MRS shows.

use super::MrsVariable;
use crate::types::{Feature, Type};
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

#[derive(Clone, Debug)]
pub struct VpmSection {
    /// `None` for a path with a feature that the grammar lacks.
    pub paths: Vec<Option<Vec<Feature>>>,
    pub properties: Vec<String>,
    pub lines: Vec<VpmLine>,
}

/// Only the lines that apply forwards. In each section the first line that matches is used.
#[derive(Clone, Debug, Default)]
pub struct Vpm {
    pub sorts: Vec<VpmLine>,
    pub sections: Vec<VpmSection>,
}

impl Vpm {
    pub(super) fn variable(&self, unifier: &mut Unifier, node: Node) -> MrsVariable {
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
}

/// The name of a value, without spaces even if its type is not declared.
pub(super) fn name_of(unifier: &Unifier, node: Node) -> String {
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

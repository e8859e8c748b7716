//! The types and features of a translated grammar, and their names.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::classes::{Class, ClassId, Classes, SIGNS};
use super::{Atom, Grammar, NAME, SLASH};
use crate::import::naming::{BUILT_IN_TYPES, Namer, stem};
use crate::limits::MAX_CHAIN;
use crate::vfg::quotes::quote;
use crate::vfg::{is_name, quote_atom};

/// `phon` is built in, and `subcat` would be taken for a valence list.
const SPECIAL_FEATURES: &[&str] = &["phon", "subcat"];

/// How the values of a class are written.
#[derive(Default)]
struct ValueType {
    /// A declared type, `bool` or `any`.
    name: String,
    atoms: FxHashMap<Atom, String>,
    /// The type above all its structures, if some have no name.
    structures: Option<String>,
}

pub(super) struct Signature {
    pub classes: Classes,
    /// The type declarations, as text.
    pub declarations: Vec<String>,
    pub renamed: Vec<(String, String)>,
    features: FxHashMap<String, String>,
    categories: FxHashMap<String, String>,
    /// By class.
    value_types: Vec<ValueType>,
    types: Namer,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Any,
    Bool,
    Declared,
}

impl Signature {
    pub fn infer(grammar: &mut Grammar) -> Signature {
        let classes = Classes::new(grammar);
        classes.make_explicit(grammar);
        let contents = classes.contents(grammar);

        let mut feature_names = Namer::avoiding(SPECIAL_FEATURES);
        let mut features = FxHashMap::default();
        for feature in classes.features.iter().filter(|feature| ![NAME, SLASH].contains(&feature.as_str())) {
            features.insert(feature.clone(), feature_names.name(feature));
        }
        for (feature, hint) in [(NAME, "cat"), (SLASH, "slash")] {
            features.insert(feature.to_owned(), feature_names.invent(hint));
        }

        let mut types = Namer::avoiding(BUILT_IN_TYPES);
        let mut labels: Vec<&String> =
            contents.iter().flat_map(|class| class.structures.keys().flatten()).collect();
        // A label that is a good name already keeps it.
        labels.sort_by_key(|label| !is_name(label));
        let mut categories = FxHashMap::default();
        for label in labels {
            categories.entry(label.clone()).or_insert_with(|| types.name(label));
        }

        let mut signature = Signature {
            classes,
            declarations: Vec::new(),
            renamed: feature_names.renamed,
            features,
            categories,
            value_types: Vec::new(),
            types: Namer::default(),
        };
        signature.name_values(&contents, &mut types);
        signature.declare(&contents);
        signature.renamed.append(&mut types.renamed);
        Signature { types, ..signature }
    }

    /// A constant of a logical expression.
    pub fn constant(&self, name: &str) -> String {
        atom_named(name, &self.types)
    }

    pub fn has_semantics(&self) -> bool {
        self.features.values().any(|name| name == "sem")
    }

    pub fn feature(&self, feature: &str) -> &str {
        &self.features[feature]
    }

    pub fn atom(&self, class: ClassId, atom: &Atom) -> &str {
        &self.value_types[class].atoms[atom]
    }

    /// The type to write before a structure's features, unless its place implies it.
    pub fn structure(&self, class: ClassId, name: Option<&String>) -> Option<&str> {
        let value_type = &self.value_types[class];
        match name {
            Some(name) => Some(&self.categories[name]),
            None => value_type.structures.as_deref().filter(|it| class == SIGNS || *it != value_type.name),
        }
    }

    fn kinds(&self, contents: &[Class]) -> Vec<Kind> {
        let meaning = self.classes.features.iter().find(|feature| self.features[*feature] == "sem");
        let meaning = meaning.map(|feature| self.classes.of(feature));
        let kind = |(id, class): (ClassId, &Class)| {
            let is_prose =
                |atom: &Atom| matches!(atom, Atom::Text(text) if stem(text) != text.to_lowercase());
            let is_empty = class.atoms.is_empty() && class.structures.is_empty();
            if is_empty || class.has_terms || !class.constants.is_empty() || class.atoms.iter().any(is_prose)
            {
                Kind::Any
            } else if class.structures.is_empty() && class.atoms.iter().all(is_boolean) {
                Kind::Bool
            } else if Some(id) == meaning && class.structures.is_empty() {
                Kind::Any
            } else {
                Kind::Declared
            }
        };
        contents.iter().enumerate().map(kind).collect()
    }

    fn name_values(&mut self, contents: &[Class], types: &mut Namer) {
        let kinds = self.kinds(contents);
        self.value_types = contents.iter().map(|_| ValueType::default()).collect();
        // One leaf type serves for the same atom in every class.
        let mut leaves: FxHashMap<(Atom, String), String> = FxHashMap::default();
        for (id, class) in contents.iter().enumerate().filter(|(id, _)| kinds[*id] == Kind::Declared) {
            let holds_names = id == self.classes.of(NAME) && class.structures.is_empty();
            let is_slash = id != SIGNS && self.classes.features[id - 1] == SLASH;
            let numeric = is_numeric(class);
            for atom in &class.atoms {
                let label = match atom {
                    Atom::Integer(0) if is_slash => "no-slash".to_owned(),
                    Atom::Integer(value) if !numeric => if *value == 1 { "plus" } else { "minus" }.to_owned(),
                    Atom::Integer(value) => value.to_string().replace('-', "minus"),
                    Atom::Text(text) => text.clone(),
                    Atom::None => "None".to_owned(),
                };
                let category =
                    self.categories.get(&label).filter(|_| holds_names && matches!(atom, Atom::Text(_)));
                let name = category.cloned().unwrap_or_else(|| {
                    leaves.entry((atom.clone(), label.clone())).or_insert_with(|| types.name(&label)).clone()
                });
                self.value_types[id].atoms.insert(atom.clone(), name);
            }
        }
        for (id, class) in contents.iter().enumerate() {
            let hint = if id == SIGNS { "sign" } else { &self.features[&self.classes.features[id - 1]] };
            let value_type = &mut self.value_types[id];
            value_type.name = match kinds[id] {
                Kind::Any => "any".to_owned(),
                Kind::Bool => "bool".to_owned(),
                Kind::Declared if types.is_taken(hint) => types.invent(&format!("{hint}-value")),
                Kind::Declared => types.invent(hint),
            };
            value_type.structures = class.structures.contains_key(&None).then(|| {
                let is_all = kinds[id] == Kind::Declared && class.atoms.is_empty();
                if is_all { value_type.name.clone() } else { types.invent(&format!("{hint}-structure")) }
            });
        }
        // Only now is it known which plain atoms would read as types.
        for (id, class) in contents.iter().enumerate().filter(|(id, _)| kinds[*id] != Kind::Declared) {
            let written = class.atoms.iter().map(|atom| (atom.clone(), plain_atom(atom, class, types)));
            self.value_types[id].atoms = written.collect();
        }
    }

    fn declare(&mut self, contents: &[Class]) {
        let mut declarations = Vec::new();
        let mut named: BTreeMap<&String, BTreeSet<&String>> = BTreeMap::new();
        for (class, value_type) in contents.iter().zip(&self.value_types) {
            let mut subtypes: Vec<&str> = Vec::new();
            for (name, features) in &class.structures {
                if let Some(name) = name {
                    subtypes.push(&self.categories[name]);
                    named.entry(name).or_default().extend(features);
                }
            }
            if let Some(parent) = &value_type.structures {
                self.declare_type(parent, class.structures[&None].iter(), &subtypes, &mut declarations);
                subtypes = vec![parent];
            }
            if !BUILT_IN_TYPES.contains(&value_type.name.as_str()) && subtypes != [&value_type.name] {
                subtypes.extend(class.atoms.iter().map(|atom| value_type.atoms[atom].as_str()));
                self.declare_type(&value_type.name, [].into_iter(), &subtypes, &mut declarations);
            } else if value_type.structures.is_none() {
                subtypes
                    .iter()
                    .for_each(|name| self.declare_type(name, [].into_iter(), &[], &mut declarations));
            }
        }
        for (name, features) in named.into_iter().filter(|(_, features)| !features.is_empty()) {
            self.declare_type(&self.categories[name], features.into_iter(), &[], &mut declarations);
        }
        self.declarations = declarations;
    }

    fn declare_type<'a>(
        &self,
        name: &str,
        features: impl Iterator<Item = &'a String>,
        subtypes: &[&str],
        declarations: &mut Vec<String>,
    ) {
        let typed =
            |it: &String| format!("{}: {}", self.features[it], self.value_types[self.classes.of(it)].name);
        let features: Vec<String> = features.map(typed).collect();
        let mut parts = features.chunks(MAX_CHAIN).map(|features| format!(" [{}]", features.join(", ")));
        let subtypes =
            if subtypes.is_empty() { String::new() } else { format!(" = {}", subtypes.join(" | ")) };
        declarations.push(format!("type {name}{}{subtypes}.", parts.next().unwrap_or_default()));
        declarations.extend(parts.map(|features| format!("type {name}{features}.")));
    }
}

fn is_boolean(atom: &Atom) -> bool {
    matches!(atom, Atom::Integer(0 | 1))
}

/// Whether 1 and 0 are numbers in this class, rather than `+` and `-`.
fn is_numeric(class: &Class) -> bool {
    class.atoms.iter().any(|atom| matches!(atom, Atom::Integer(_)) && !is_boolean(atom))
}

/// An atom, in quotes if it would be read as a type.
fn atom_named(name: &str, types: &Namer) -> String {
    if types.is_taken(name) || BUILT_IN_TYPES.contains(&name) { quote(name, '\'') } else { quote_atom(name) }
}

/// An atom where `bool` or `any` is allowed.
fn plain_atom(atom: &Atom, class: &Class, types: &Namer) -> String {
    let (written, numeric) = (|text: &str| atom_named(text, types), is_numeric(class));
    match atom {
        Atom::Integer(value) if !numeric => if *value == 1 { "+" } else { "-" }.to_owned(),
        Atom::Integer(value) => written(&value.to_string()),
        Atom::None => written("None"),
        // In NLTK the string '1' differs from the number 1, and 'kim' from <kim>; `text(…)` keeps them apart.
        Atom::Text(text)
            if (numeric && text.parse::<i64>().is_ok())
                || matches!(text.as_str(), "None" | "()" | "{}")
                || class.constants.contains(text) =>
        {
            format!("text({})", written(text))
        }
        Atom::Text(text) => written(text),
    }
}

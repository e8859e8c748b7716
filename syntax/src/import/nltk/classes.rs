//! Finds out which values may be unified with each other.
//!
//! NLTK has no types. Features whose values a variable can carry from one to the other form a class, and
//! each class gets one value type that holds all that is ever written in it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Atom, Functor, Grammar, NAME, SLASH, Structure, Value};

pub(super) type ClassId = usize;

/// The class of the categories in productions.
pub(super) const SIGNS: ClassId = 0;

/// What is written in one class.
#[derive(Default)]
pub(super) struct Class {
    pub atoms: BTreeSet<Atom>,
    /// The features of the structures, by their name.
    pub structures: BTreeMap<Option<String>, BTreeSet<String>>,
    pub has_terms: bool,
    /// The constants of logical expressions.
    pub constants: BTreeSet<String>,
}

/// A union-find forest over the features.
#[derive(Default)]
pub(super) struct Classes {
    /// In the order of their first use; the feature at index `i` is node `i + 1`.
    pub features: Vec<String>,
    nodes: FxHashMap<String, ClassId>,
    parents: Vec<ClassId>,
}

impl Classes {
    pub fn new(grammar: &mut Grammar) -> Classes {
        let mut classes = Classes { parents: vec![SIGNS], ..Classes::default() };
        // `make_explicit` may turn any category's name into this feature.
        classes.node(NAME);
        for scope in grammar.scopes() {
            let mut variables = FxHashMap::default();
            for category in scope {
                classes.link_features(category, &mut variables);
            }
        }
        for node in 0..classes.parents.len() {
            classes.parents[node] = classes.root(node);
        }
        classes
    }

    /// The class of a feature's values: the node of the first feature in it.
    pub fn of(&self, feature: &str) -> ClassId {
        self.parents[self.nodes[feature]]
    }

    fn node(&mut self, feature: &str) -> ClassId {
        if let Some(&node) = self.nodes.get(feature) {
            return node;
        }
        let node = self.parents.len();
        self.parents.push(node);
        self.features.push(feature.to_owned());
        self.nodes.insert(feature.to_owned(), node);
        node
    }

    fn root(&mut self, mut node: ClassId) -> ClassId {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn link_features<'a>(&mut self, structure: &'a Structure, variables: &mut FxHashMap<&'a str, ClassId>) {
        for (feature, value) in &structure.features {
            let node = self.node(feature);
            self.link(value, node, variables);
        }
    }

    fn link<'a>(&mut self, value: &'a Value, node: ClassId, variables: &mut FxHashMap<&'a str, ClassId>) {
        let variable = match value {
            Value::Atom(_) => None,
            Value::Variable(name) => Some(name),
            Value::Structure(structure) => {
                self.link_features(structure, variables);
                structure.tag.as_ref()
            }
            Value::List(members) | Value::Term(_, members) => {
                members.iter().for_each(|member| self.link(member, node, variables));
                None
            }
        };
        if let Some(variable) = variable {
            let other = *variables.entry(variable).or_insert(node);
            let (a, b) = (self.root(node), self.root(other));
            self.parents[a.max(b)] = a.min(b);
        }
    }

    /// Visits every value that is no structure, and every structure, with its class.
    fn visit(&self, grammar: &mut Grammar, mut visit: impl FnMut(ClassId, Visited<'_>)) {
        for category in grammar.scopes().flatten() {
            self.visit_structure(SIGNS, category, &mut visit);
        }
    }

    fn visit_structure(
        &self,
        class: ClassId,
        structure: &mut Structure,
        visit: &mut impl FnMut(ClassId, Visited<'_>),
    ) {
        visit(class, Visited::Structure(structure));
        for (feature, value) in &mut structure.features {
            self.visit_value(self.of(feature), value, visit);
        }
    }

    fn visit_value(&self, class: ClassId, value: &mut Value, visit: &mut impl FnMut(ClassId, Visited<'_>)) {
        match value {
            Value::Variable(_) => {}
            Value::Atom(atom) => visit(class, Visited::Atom(atom)),
            Value::Structure(structure) => self.visit_structure(class, structure, visit),
            Value::Term(Functor::Name(name), arguments) if arguments.is_empty() => {
                visit(class, Visited::Constant(name))
            }
            Value::List(members) | Value::Term(_, members) => {
                visit(class, Visited::Term);
                members.iter_mut().for_each(|member| self.visit_value(class, member, visit));
            }
        }
    }

    /// What is written in each class, by its id.
    pub fn contents(&self, grammar: &mut Grammar) -> Vec<Class> {
        let mut classes: Vec<Class> = self.parents.iter().map(|_| Class::default()).collect();
        self.visit(grammar, |class, visited| match visited {
            Visited::Atom(atom) => classes[class].atoms.extend([atom.clone()]),
            Visited::Constant(name) => classes[class].constants.extend([name.to_owned()]),
            Visited::Term => classes[class].has_terms = true,
            Visited::Structure(Structure { name, features, .. }) => {
                let known = classes[class].structures.entry(name.clone()).or_default();
                known.extend(features.iter().map(|(feature, _)| feature.clone()));
            }
        });
        classes
    }

    /// Adds the features that NLTK leaves implicit, where they can matter: an absent slash, and a category's name.
    pub fn make_explicit(&self, grammar: &mut Grammar) {
        let contents = self.contents(grammar);
        let used = |class: &Class, feature: &str| class.structures.values().any(|it| it.contains(feature));
        let variable_names: Vec<bool> = contents.iter().map(|class| used(class, NAME)).collect();
        let slashes: Vec<bool> = contents.iter().map(|class| used(class, SLASH)).collect();
        self.visit(grammar, |class, visited| {
            let Visited::Structure(structure) = visited else { return };
            // In NLTK, a category written without a slash does not unify with one that has a slash.
            let structures = &contents[class].structures;
            let meets_slash = structures[&structure.name].contains(SLASH) || structures.contains_key(&None);
            if slashes[class] && meets_slash && structure.get(SLASH).is_none() {
                structure.features.push((SLASH.into(), Value::Atom(Atom::Integer(0))));
            }
            // `?x[…]` shares only the category's name. A type cannot be shared alone, so it becomes a feature.
            if let Some(name) = structure.name.take_if(|_| variable_names[class]) {
                structure.features.insert(0, (NAME.into(), Value::Atom(Atom::Text(name))));
            }
        });
    }
}

enum Visited<'a> {
    Atom(&'a Atom),
    Structure(&'a mut Structure),
    Constant(&'a str),
    Term,
}

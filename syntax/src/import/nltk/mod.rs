//! NLTK's context-free and feature grammars. A plain category is a structure with only a name.

mod classes;
mod logic;
mod read;
mod signature;
mod special_cases;
mod values;
mod write;

pub(super) use self::read::{starts_production, uses_features};
use self::signature::Signature;
use super::{ImportError, Notes, Translation};

/// NLTK's own names for the features behind `NP[…]` and `VP/NP`.
const NAME: &str = "*type*";
const SLASH: &str = "*slash*";

pub(super) fn translate(text: &str, with_features: bool) -> Result<Translation, ImportError> {
    let mut notes = Notes::default();
    let mut grammar = read::grammar(text, with_features, &mut notes)?;
    special_cases::remove(&mut grammar, &mut notes);
    let signature = Signature::infer(&mut grammar);
    Ok(write::grammar(&grammar, &signature)?.finish(notes, signature.has_semantics()))
}

struct Grammar {
    start: Structure,
    start_line: usize,
    items: Vec<Item>,
}

enum Item {
    Blank,
    Comment(String),
    /// Where the `%start` line stood.
    Start,
    Production(usize, Production),
}

#[derive(Clone)]
struct Production {
    mother: Structure,
    daughters: Vec<Symbol>,
    probability: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Symbol {
    Category(Structure),
    /// One word. It is empty for the terminal `''`, whose production is then left out.
    Word(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Structure {
    /// The variable that stands for a `(1)` before it.
    tag: Option<String>,
    /// A name that is a variable is kept as the feature [`NAME`].
    name: Option<String>,
    features: Vec<(String, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    Atom(Atom),
    Variable(String),
    Structure(Structure),
    List(Vec<Value>),
    /// A logical expression, tuple or set, kept as a functor and its arguments.
    Term(Functor, Vec<Value>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Functor {
    Name(String),
    /// The one argument is the body, in which this variable is bound.
    Lambda(String),
    /// The variable of a lambda around the term.
    Bound(String),
    /// The first argument, a `?variable` or a lambda, is applied to the others.
    Apply,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Atom {
    /// `+` and `-` are 1 and 0, as in Python.
    Integer(i64),
    Text(String),
    None,
}

impl Grammar {
    /// The categories of the start and of each production. Each group has its own variables.
    fn scopes(&mut self) -> impl Iterator<Item = Vec<&mut Structure>> {
        let productions = self.items.iter_mut().filter_map(|item| match item {
            Item::Production(_, Production { mother, daughters, .. }) => {
                let daughters = daughters.iter_mut().filter_map(|symbol| match symbol {
                    Symbol::Category(category) => Some(category),
                    Symbol::Word(_) => None,
                });
                Some([mother].into_iter().chain(daughters).collect())
            }
            _ => None,
        });
        [vec![&mut self.start]].into_iter().chain(productions)
    }
}

impl Production {
    /// The daughters that are categories, with their positions.
    fn categories(&self) -> impl Iterator<Item = (usize, &Structure)> {
        self.daughters.iter().enumerate().filter_map(|(position, symbol)| match symbol {
            Symbol::Category(category) => Some((position, category)),
            Symbol::Word(_) => None,
        })
    }
}

impl Structure {
    fn get(&self, feature: &str) -> Option<&Value> {
        self.features.iter().find(|(name, _)| name == feature).map(|(_, value)| value)
    }

    /// Adds each occurrence of a variable, in text order.
    fn variables<'a>(&'a self, found: &mut Vec<&'a str>) {
        found.extend(self.tag.as_deref());
        self.features.iter().for_each(|(_, value)| value.variables(found));
    }

    /// Sorts the features and numbers the bound variables, so that structures that NLTK takes for equal are.
    fn normalize(&mut self) {
        self.features.iter_mut().for_each(|(_, value)| value.normalize(&mut Vec::new()));
        self.features.sort();
    }
}

impl Value {
    fn variables<'a>(&'a self, found: &mut Vec<&'a str>) {
        match self {
            Value::Atom(_) => {}
            Value::Variable(name) => found.push(name),
            Value::Structure(structure) => structure.variables(found),
            Value::List(members) | Value::Term(_, members) => {
                members.iter().for_each(|it| it.variables(found))
            }
        }
    }

    /// Adds each occurrence of a bound variable, that after its `\` included.
    fn bound_variables<'a>(&'a self, found: &mut Vec<&'a str>) {
        if let Value::Term(Functor::Lambda(name) | Functor::Bound(name), _) = self {
            found.push(name);
        }
        match self {
            Value::Atom(_) | Value::Variable(_) => {}
            Value::Structure(structure) => {
                structure.features.iter().for_each(|(_, it)| it.bound_variables(found))
            }
            Value::List(members) | Value::Term(_, members) => {
                members.iter().for_each(|it| it.bound_variables(found))
            }
        }
    }

    /// `bound` holds the variables of the lambdas around the value.
    fn normalize(&mut self, bound: &mut Vec<String>) {
        let outer = bound.len();
        match self {
            Value::Term(Functor::Lambda(name), _) => bound.push(std::mem::take(name)),
            Value::Term(Functor::Bound(name), _) => {
                *name = bound.iter().rposition(|it| it == name).unwrap_or_default().to_string()
            }
            _ => {}
        }
        match self {
            Value::Atom(_) | Value::Variable(_) => {}
            Value::Structure(structure) => structure.normalize(),
            Value::List(members) | Value::Term(_, members) => {
                members.iter_mut().for_each(|it| it.normalize(bound))
            }
        }
        bound.truncate(outer);
    }
}

//! Writes an NLTK grammar as declarations, in the order of its lines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, SIGNS};
use super::signature::Signature;
use super::{Functor, Grammar, Item, Production, Structure, Symbol, Value};
use crate::import::ImportError;
use crate::import::heads::{self, Candidate};
use crate::import::naming::Namer;
use crate::import::writer::{Rule, Writer};
use crate::vfg::quote_atom;

pub(super) fn grammar(grammar: &Grammar, signature: &Signature) -> Result<Writer, ImportError> {
    let mut writer = Writer::default();
    let (header, body) = grammar.items.split_at(header_len(&grammar.items));
    write_items(header, signature, &mut writer)?;
    writer.blank_line();
    for declaration in &signature.declarations {
        writer.declaration(declaration, 1)?;
    }
    writer.renamings(&signature.renamed);
    let start = Scope::new(signature, [&grammar.start].into_iter()).structure(SIGNS, &grammar.start);
    writer.start(&start, grammar.start_line)?;
    write_items(body, signature, &mut writer)?;
    Ok(writer)
}

/// The opening comments stay first, but those directly above the first production stay with it.
fn header_len(items: &[Item]) -> usize {
    let opening = items.iter().take_while(|item| matches!(item, Item::Blank | Item::Comment(_))).count();
    match items.get(opening) {
        Some(Item::Start) => opening,
        _ => items[..opening].iter().rposition(|item| matches!(item, Item::Blank)).unwrap_or(0),
    }
}

fn write_items(items: &[Item], signature: &Signature, writer: &mut Writer) -> Result<(), ImportError> {
    for group in items.chunk_by(share_an_entry) {
        match &group[0] {
            Item::Start => {}
            Item::Blank => writer.blank_line(),
            Item::Comment(comment) => writer.comment(comment),
            Item::Production(line, production) if is_lexical(production) => {
                let forms: Vec<String> = group.iter().map(form).collect();
                let scope = Scope::new(signature, [&production.mother].into_iter());
                writer.entry(
                    &forms,
                    &scope.structure(SIGNS, &production.mother),
                    production.probability,
                    *line,
                )?;
            }
            Item::Production(line, production) => {
                let name = signature.structure(SIGNS, production.mother.name.as_ref()).unwrap_or("rule");
                let rule = rule(production, signature, writer);
                writer.rule(name, rule, *line)?;
            }
        }
    }
    Ok(())
}

fn is_lexical(production: &Production) -> bool {
    production.categories().next().is_none()
}

fn share_an_entry(a: &Item, b: &Item) -> bool {
    let (Item::Production(_, a), Item::Production(_, b)) = (a, b) else { return false };
    [a, b].iter().all(|it| is_lexical(it) && !it.daughters.is_empty())
        && a.mother == b.mother
        && a.probability == b.probability
}

/// The words of a lexical production.
fn form(item: &Item) -> String {
    let Item::Production(_, production) = item else { return String::new() };
    let words = production.daughters.iter().filter_map(|symbol| match symbol {
        Symbol::Word(words) => Some(words.as_str()),
        Symbol::Category(_) => None,
    });
    words.collect::<Vec<_>>().join(" ")
}

fn rule(production: &Production, signature: &Signature, writer: &mut Writer) -> Rule {
    let Production { mother, daughters, probability } = production;
    let scope = Scope::new(signature, [mother].into_iter().chain(production.categories().map(|(_, it)| it)));
    let passed_up = variable_set(mother);
    let candidates = production.categories().map(|(position, daughter)| Candidate {
        position,
        category: daughter.name.as_deref().unwrap_or(""),
        shared: variable_set(daughter).intersection(&passed_up).count(),
    });
    let daughters = daughters.iter().map(|symbol| match symbol {
        Symbol::Category(category) => scope.structure(SIGNS, category),
        Symbol::Word(words) => writer.literal(words),
    });
    Rule {
        mother: scope.structure(SIGNS, mother),
        daughters: daughters.collect(),
        head: heads::choose(mother.name.as_deref().unwrap_or(""), candidates),
        goals: Vec::new(),
        weight: *probability,
    }
}

fn variable_set(structure: &Structure) -> FxHashSet<&str> {
    let mut variables = Vec::new();
    structure.variables(&mut variables);
    variables.into_iter().collect()
}

/// Writes the values of one declaration.
struct Scope<'a> {
    signature: &'a Signature,
    variables: FxHashMap<&'a str, String>,
    /// The variables of lambdas.
    bound: FxHashMap<&'a str, String>,
}

impl<'a> Scope<'a> {
    fn new(signature: &'a Signature, categories: impl Iterator<Item = &'a Structure>) -> Self {
        let (mut free, mut bound) = (Vec::new(), Vec::new());
        for category in categories {
            category.variables(&mut free);
            category.features.iter().for_each(|(_, value)| value.bound_variables(&mut bound));
        }
        let mut namer = Namer::default();
        let [variables, bound] = [free, bound].map(|mut occurrences| {
            occurrences.sort_unstable();
            let name = |uses: &[&'a str]| {
                // A tag's variable has its category's position after a space.
                let label = uses[0].split(' ').next().unwrap_or(uses[0]);
                (uses[0], namer.variable(label, uses.len() == 1))
            };
            occurrences.chunk_by(|a, b| a == b).map(name).collect()
        });
        Scope { signature, variables, bound }
    }

    fn structure(&self, class: ClassId, structure: &Structure) -> String {
        let Scope { signature, variables, .. } = self;
        let features = structure.features.iter().map(|(feature, value)| {
            format!("{}: {}", signature.feature(feature), self.value(signature.classes.of(feature), value))
        });
        let features = format!("[{}]", features.collect::<Vec<_>>().join(", "));
        let type_name = signature.structure(class, structure.name.as_ref());
        let typed = match type_name {
            Some(name) if structure.features.is_empty() => name.to_owned(),
            Some(name) => format!("{name} {features}"),
            None => features,
        };
        match &structure.tag {
            Some(tag) if type_name.is_some() => format!("{} & {typed}", variables[tag.as_str()]),
            Some(tag) => format!("{} {typed}", variables[tag.as_str()]),
            None => typed,
        }
    }

    fn value(&self, class: ClassId, value: &Value) -> String {
        let all =
            |values: &[Value]| values.iter().map(|it| self.value(class, it)).collect::<Vec<_>>().join(", ");
        match value {
            Value::Atom(atom) => self.signature.atom(class, atom).to_owned(),
            Value::Variable(name) => self.variables[name.as_str()].clone(),
            Value::Structure(structure) => self.structure(class, structure),
            Value::List(members) => format!("<{}>", all(members)),
            Value::Term(functor, parts) => match (functor, &parts[..]) {
                (Functor::Name(name), []) => self.signature.constant(name),
                (Functor::Name(name), _) => format!("{}({})", quote_atom(name), all(parts)),
                (Functor::Bound(name), []) => self.bound[name.as_str()].clone(),
                (Functor::Bound(name), _) => format!("{}({})", self.bound[name.as_str()], all(parts)),
                (Functor::Lambda(name), _) => format!("\\{}: {}", self.bound[name.as_str()], all(parts)),
                (Functor::Apply, [Value::Variable(_), ..]) => {
                    format!("{}({})", all(&parts[..1]), all(&parts[1..]))
                }
                (Functor::Apply, _) => format!("({})({})", all(&parts[..1]), all(&parts[1..])),
            },
        }
    }
}

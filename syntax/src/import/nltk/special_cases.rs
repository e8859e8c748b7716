//! Leaves out a production that only repeats a more general one.
//!
//! Beside `NP[NUM=?n] -> N[NUM=?n]`, the production `NP[NUM=pl] -> N[NUM=pl]` builds the same phrase from the
//! same daughter. NLTK keeps one of them, whereas Vorfeld would count a reading for each rule. The phrases are
//! only the same if the daughter always gives `?n` a value, so that is checked too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Grammar, Item, Production, Structure, Symbol, Value};
use crate::import::Notes;

/// Bounds on the search. Past them, productions are kept.
const MAX_STEPS: usize = 5_000_000;
const MAX_DEPTH: usize = 100;

type Path<'a> = Vec<&'a str>;

pub(super) fn remove(grammar: &mut Grammar, notes: &mut Notes) {
    for (item, line, general_line) in find(&grammar.items) {
        notes.add(
            "a production that is only a special case of another is left out, as NLTK counts the two as one",
        );
        grammar.items[item] = Item::Comment(format!(
            " A production of line {line} is left out: one of line {general_line} builds the same phrases."
        ));
    }
}

/// The index and line of each special case, and the line of its general production.
fn find(items: &[Item]) -> Vec<(usize, usize, usize)> {
    let mut search = Search::default();
    let mut similar: FxHashMap<Vec<Option<&str>>, Vec<_>> = FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        let Item::Production(line, production) = item else { continue };
        let mother = production.mother.name.as_deref();
        search.by_mother.entry(mother).or_default().push(production);
        if production.categories().any(|(_, daughter)| !daughter.features.is_empty()) {
            let names = production.daughters.iter().map(|symbol| match symbol {
                Symbol::Category(category) => category.name.as_deref(),
                Symbol::Word(word) => Some(word.as_str()),
            });
            similar.entry(names.chain([mother]).collect()).or_default().push((index, *line, production));
        }
    }
    let mut found = Vec::new();
    for mut group in similar.into_values() {
        // From the end, so that the first of two equally general productions stays.
        for at in (0..group.len()).rev() {
            let (index, line, special) = group[at];
            let others =
                group.iter().filter(|other| other.0 != index).take(MAX_STEPS.saturating_sub(search.steps));
            if let Some(&(_, general_line, _)) = { others }.find(|other| search.covers(other.2, special)) {
                found.push((index, line, general_line));
                group.remove(at);
            }
        }
    }
    found
}

#[derive(Default)]
struct Search<'a> {
    by_mother: FxHashMap<Option<&'a str>, Vec<&'a Production>>,
    /// The questions of [`Search::is_always_set`] that are being answered.
    open: Vec<(&'a str, Path<'a>)>,
    /// Those whose answer was no.
    refuted: FxHashSet<(&'a str, Path<'a>)>,
    steps: usize,
}

impl<'a> Search<'a> {
    /// Whether `general` builds the very same phrase wherever `special` applies.
    fn covers(&mut self, general: &'a Production, special: &'a Production) -> bool {
        self.steps += 1;
        let mut bindings = FxHashMap::default();
        let fits = general.probability >= special.probability
            && matches(&general.mother, &special.mother, &mut bindings)
            && general.daughters.iter().zip(&special.daughters).all(|pair| match pair {
                (Symbol::Category(general), Symbol::Category(special)) => {
                    matches(general, special, &mut bindings)
                }
                (general, special) => general == special,
            });
        let mut variables = FxHashSet::default();
        fits && bindings.into_iter().all(|(variable, value)| match value {
            Value::Variable(name) if !variables.insert(name) => false,
            Value::Variable(name) if name == variable => true,
            _ => self.is_set_by_a_daughter(general, variable, &[]),
        })
    }

    /// Whether the variable always has a value at `path` once the daughters are found.
    fn is_set_by_a_daughter(&mut self, production: &'a Production, variable: &str, path: &[&'a str]) -> bool {
        production.categories().any(|(_, daughter)| {
            let Some(name) = &daughter.name else { return false };
            paths_to(daughter, variable)
                .into_iter()
                .any(|way| self.is_always_set(name, [&way, path].concat()))
        })
    }

    /// Whether every phrase of this category has a value at `path`.
    fn is_always_set(&mut self, category: &'a str, path: Path<'a>) -> bool {
        let question = (category, path);
        // By induction on the derivation, this may be assumed of a phrase's own descendants.
        if self.open.contains(&question) {
            return true;
        }
        if self.open.len() == MAX_DEPTH || self.steps > MAX_STEPS || self.refuted.contains(&question) {
            return false;
        }
        let makers =
            [Some(category), None].map(|name| self.by_mother.get(&name).cloned().unwrap_or_default());
        self.steps += 1 + makers[0].len() + makers[1].len();
        self.open.push(question.clone());
        let is_set = makers.iter().flatten().all(|maker| self.sets(maker, &maker.mother, &question.1));
        self.open.pop();
        if !is_set {
            self.refuted.insert(question);
        }
        is_set
    }

    /// Whether `structure`, a part of the production's mother, always has a value at `path`.
    fn sets(&mut self, production: &'a Production, structure: &'a Structure, path: &[&'a str]) -> bool {
        let Some((feature, rest)) = path.split_first() else { return true };
        match structure.get(feature) {
            Some(Value::Variable(variable)) => self.is_set_by_a_daughter(production, variable, rest),
            Some(Value::Structure(inner)) => self.sets(production, inner, rest),
            value => value.is_some() && rest.is_empty(),
        }
    }
}

/// Whether `special` is `general` with atoms or other variables in place of its variables.
fn matches<'a>(
    general: &'a Structure,
    special: &'a Structure,
    bindings: &mut FxHashMap<&'a str, &'a Value>,
) -> bool {
    let is_alike = general.name == special.name && general.features.len() == special.features.len();
    is_alike
        && general.tag.is_none()
        && special.tag.is_none()
        && general.features.iter().all(|(feature, value)| match (value, special.get(feature)) {
            (Value::Variable(name), Some(other @ (Value::Atom(_) | Value::Variable(_)))) => {
                *bindings.entry(name).or_insert(other) == other
            }
            (Value::Structure(general), Some(Value::Structure(special))) => {
                matches(general, special, bindings)
            }
            (_, other) => {
                let mut variables = Vec::new();
                value.variables(&mut variables);
                other == Some(value) && variables.is_empty()
            }
        })
}

fn paths_to<'a>(structure: &'a Structure, variable: &str) -> Vec<Path<'a>> {
    let below = |(feature, value): &'a (String, Value)| {
        let paths = match value {
            Value::Variable(name) if name == variable => vec![Vec::new()],
            Value::Structure(inner) => paths_to(inner, variable),
            _ => Vec::new(),
        };
        paths.into_iter().map(|path| [vec![feature.as_str()], path].concat())
    };
    structure.features.iter().flat_map(below).collect()
}

//! Writes values in the notation of `.vfg`.

use rustc_hash::FxHashMap;

use crate::notation::{Value, ValueId, Values, bound_variable_name};
use crate::render::drawing::Style;
use crate::render::item::{Fence, Item};
use crate::types::Symbol;

/// What lies beyond so many values, or so deep, is shown as `…`.
const MAX_VALUES: usize = 2000;
const MAX_DEPTH: usize = 160;
/// A bracket counts as this many levels and a term as one, since TeX can nest few brackets.
const BRACKET: usize = 10;

pub(super) fn call(name: &str, arguments: Vec<Item>) -> Item {
    Item::Row(vec![Item::plain(format!("{name}(")), Item::joined(arguments, ", "), Item::plain(")")])
}

pub(super) fn string(words: &[String]) -> Item {
    Item::Text(Style::Word, format!("\"{}\"", words.join(" ")))
}

/// Writes a shared value in full where it first occurs, and as its tag after that.
pub(super) struct Writer<'a> {
    values: &'a Values,
    uses: FxHashMap<ValueId, usize>,
    /// What stands for a value that is not written out again.
    pub references: FxHashMap<ValueId, Item>,
    /// The variables of the lambdas around the present value, the innermost last.
    bound: Vec<Symbol>,
    tags: usize,
    written: usize,
}

impl<'a> Writer<'a> {
    pub fn new(values: &'a Values, roots: &[ValueId]) -> Self {
        let uses = values.uses(roots);
        Writer { values, uses, references: FxHashMap::default(), bound: Vec::new(), tags: 0, written: 0 }
    }

    /// Strings, bound variables and empty lists are equal or not; whether they are shared says nothing.
    fn is_tagged(&self, id: ValueId) -> bool {
        match &self.values[id] {
            Value::Words(_) | Value::Bound(_) => false,
            Value::List { members, rest: None } if members.is_empty() => false,
            _ => self.uses[&id] > 1,
        }
    }

    /// Whether it says no more than its place does.
    fn is_open(&self, id: ValueId) -> bool {
        match &self.values[id] {
            Value::Unknown(_) => true,
            Value::Typed { implied, features, .. } => *implied && features.is_empty(),
            _ => false,
        }
    }

    /// A mother, an arrow, and each daughter after its mark.
    pub fn phrase(&mut self, roots: &[ValueId], marks: &[&str]) -> Item {
        let mother = self.value(roots[0], 0);
        let daughter = |(&root, &mark): (&ValueId, &&str)| match mark {
            "..." if self.is_open(root) && !self.is_tagged(root) => Item::plain("..._"),
            _ => Item::Row(vec![Item::plain(mark), self.value(root, 0)]),
        };
        let daughters = Item::series(roots[1..].iter().zip(marks).map(daughter).collect());
        Item::Row(vec![mother, Item::plain(" → "), daughters])
    }

    pub fn value(&mut self, id: ValueId, depth: usize) -> Item {
        Item::Value(id, Box::new(self.unmarked(id, depth)))
    }

    fn unmarked(&mut self, id: ValueId, depth: usize) -> Item {
        if let Some(reference) = self.references.get(&id) {
            return reference.clone();
        }
        self.written += 1;
        if depth > MAX_DEPTH || self.written > MAX_VALUES {
            return Item::plain("…");
        }
        if !self.is_tagged(id) {
            return self.untagged(id, depth);
        }
        self.tags += 1;
        let tag = Item::Tag(self.tags);
        self.references.insert(id, tag.clone());
        if self.is_open(id) { tag } else { Item::Row(vec![tag, self.untagged(id, depth)]) }
    }

    /// One `…` stands for all that are left out.
    fn several(&mut self, ids: &[ValueId], depth: usize) -> Vec<Item> {
        let mut items = Vec::new();
        for &id in ids {
            if self.written >= MAX_VALUES {
                items.push(Item::plain("…"));
                break;
            }
            items.push(self.value(id, depth));
        }
        items
    }

    fn untagged(&mut self, id: ValueId, depth: usize) -> Item {
        match &self.values[id] {
            Value::Unknown(None) => Item::plain("_"),
            Value::Unknown(Some(name)) => Item::Text(Style::Type, name.clone()),
            Value::Words(words) => string(words),
            Value::Term { functor, arguments } if arguments.is_empty() => Item::plain(functor),
            Value::Term { functor, arguments } => call(functor, self.several(arguments, depth + 1)),
            Value::Lambda { variable, body } => {
                let head = Item::plain(format!("\\{}: ", bound_variable_name(self.bound.len())));
                self.bound.push(*variable);
                let body = self.value(*body, depth + 1);
                self.bound.pop();
                Item::Row(vec![head, body])
            }
            // A goal that waits is drawn outside the lambda that it stands in.
            Value::Bound(variable) => {
                let index = self.bound.iter().rposition(|known| known == variable);
                Item::plain(bound_variable_name(index.unwrap_or(variable.bound_depth() as usize)))
            }
            Value::Application { function, arguments } => {
                let mut head = self.value(*function, depth + 1);
                if matches!(self.values[*function], Value::Lambda { .. }) {
                    head = call("", vec![head]);
                }
                Item::Row(vec![head, call("", self.several(arguments, depth + 1))])
            }
            Value::List { members, rest } => {
                let list = Item::series(self.several(members, depth + BRACKET)).fenced(Fence::Angle);
                Item::joined([list].into_iter().chain(rest.map(|rest| self.value(rest, depth + 1))), " ++ ")
            }
            Value::Typed { name, implied, features } => {
                let mut rows = Vec::new();
                for (feature, value) in features {
                    if self.is_tagged(*value) || !self.is_open(*value) {
                        rows.push((feature.clone(), self.value(*value, depth + BRACKET)));
                    }
                }
                let name = Item::Text(Style::Type, name.clone());
                match (rows.is_empty(), implied) {
                    (true, _) => name,
                    (false, true) => Item::Table(rows).fenced(Fence::Square),
                    (false, false) => Item::Column(vec![name, Item::Table(rows)]).fenced(Fence::Square),
                }
            }
        }
    }
}

//! Attribute-value matrices, with numbered tags for shared values.

use rustc_hash::FxHashMap;

use super::drawing::Style;
use super::item::{Fence, Item};
use super::{Format, Matrix};
use crate::grammar::{Entry, Grammar, Rewrite, Rule};
use crate::notation::bound_variable_name;
use crate::notation::{Value, ValueId, Values};
use crate::types::Symbol;
use crate::unification::{GoalKind, Structure, Unifier, Waiting};

/// What lies beyond so many values, or so deep, is shown as `…`.
const MAX_VALUES: usize = 2000;
const MAX_DEPTH: usize = 160;
/// A bracket counts as this many levels and a term as one, since TeX can nest few brackets.
const BRACKET: usize = 10;

/// One value, such as the sign of a phrase.
pub fn matrix(values: &Values, root: ValueId, format: Format) -> String {
    Matrix::of_value(values, root).write(format)
}

pub fn entry(grammar: &Grammar, entry: &Entry, format: Format) -> String {
    Matrix::of_entry(grammar, entry).write(format)
}

pub fn rule(grammar: &Grammar, rule: &Rule, format: Format) -> String {
    Matrix::of_rule(grammar, rule).write(format)
}

pub fn template(grammar: &Grammar, structure: &Structure, parameters: &[&str], format: Format) -> String {
    Matrix::of_template(grammar, structure, parameters).write(format)
}

impl Matrix {
    pub fn of_value(values: &Values, root: ValueId) -> Matrix {
        Matrix::new(Writer::new(values, &[root]).value(root, 0), values, vec![String::new()])
    }

    /// An entry, and the goals that still wait in it.
    pub fn of_entry(grammar: &Grammar, entry: &Entry) -> Matrix {
        declaration(grammar, &entry.structure, &entry.literals, vec![String::new()], |writer, roots| {
            writer.value(roots[0], 0)
        })
    }

    /// The mother, an arrow and the daughters, with `^` on the head.
    pub fn of_rule(grammar: &Grammar, rule: &Rule) -> Matrix {
        let mark = |at| match at {
            _ if rule.lists.contains(&at) => "...",
            _ if at == rule.head && rule.words.len() > 1 && !rule.is_headless => "^",
            _ => "",
        };
        let marks: Vec<&str> = (0..rule.words.len()).map(mark).collect();
        declaration(grammar, &rule.structure, &[], phrase_names(marks.len()), |writer, roots| {
            let bare = roots[1..]
                .iter()
                .zip(&rule.words)
                .filter_map(|(&root, words)| Some((root, string(words.as_ref()?))));
            writer.references.extend(bare);
            writer.phrase(roots, &marks)
        })
    }

    /// Its roots are the mother, perhaps the head, and the list of the other daughters.
    pub fn of_principle(grammar: &Grammar, structure: &Structure, has_head: bool) -> Matrix {
        let (marks, names): (&[&str], &[&str]) = match has_head {
            false => (&["..."], &["mother", "daughters"]),
            true => (&["^", "..."], &["mother", "head", "others"]),
        };
        let names = names.iter().map(|&name| name.into()).collect();
        declaration(grammar, structure, &[], names, |writer, roots| writer.phrase(roots, marks))
    }

    /// The input and the output, as the rule states them. What the output merely keeps is not shown.
    pub fn of_rewrite(grammar: &Grammar, rewrite: &Rewrite) -> Matrix {
        declaration(
            grammar,
            &rewrite.structure,
            &rewrite.literals,
            vec!["input".into(), "output".into()],
            |writer, roots| {
                Item::Row(vec![writer.value(roots[1], 0), Item::plain(" → "), writer.value(roots[0], 0)])
            },
        )
    }

    /// One alternative of a template, whose roots are its value and then its parameters. A constraint has none.
    pub fn of_template(grammar: &Grammar, structure: &Structure, parameters: &[&str]) -> Matrix {
        let names = [""].iter().chain(parameters).map(|&name| name.into()).collect();
        declaration(grammar, structure, &[], names, |writer, roots| {
            let mut lines = vec![writer.value(roots[0], 0)];
            let parameter =
                |(name, &root)| Item::Row(vec![Item::plain(format!("{name} = ")), writer.value(root, 0)]);
            let parameters: Vec<_> = parameters.iter().zip(&roots[1..]).map(parameter).collect();
            lines.extend((!parameters.is_empty()).then(|| Item::series(parameters)));
            Item::Column(lines)
        })
    }
}

fn phrase_names(daughters: usize) -> Vec<String> {
    ["mother".into()].into_iter().chain((1..=daughters).map(|number| format!("daughter {number}"))).collect()
}

fn declaration(
    grammar: &Grammar,
    structure: &Structure,
    literals: &[Vec<String>],
    root_names: Vec<String>,
    arrange: impl FnOnce(&mut Writer, &[ValueId]) -> Item,
) -> Matrix {
    let mut unifier = Unifier::new(&grammar.signature, &grammar.relations);
    let mut nodes = unifier.thaw(structure).to_vec();
    // Any further roots are bookkeeping, such as the values that defaults are meant for.
    nodes.truncate(root_names.len());
    let roots = nodes.len();
    let mut goals = unifier.waiting();
    for goal in &mut goals {
        if goal.kind == GoalKind::Compact {
            goal.arguments.remove(0);
        }
        nodes.extend(&goal.arguments);
    }
    let words = |literal: usize| literals.get(literal).cloned().unwrap_or_else(|| vec!["…".into()]);
    let (values, ids) = Values::of(&unifier, &nodes, &words);
    let mut writer = Writer::new(&values, &ids);
    let mut lines = vec![arrange(&mut writer, &ids[..roots])];
    let mut arguments = ids[roots..].iter();
    let mut write = |goal: &Waiting| {
        let arguments = arguments.by_ref().take(goal.arguments.len()).map(|&id| writer.value(id, 0));
        self::goal(grammar, goal.kind, arguments.collect())
    };
    if !goals.is_empty() {
        let goals = Item::series(goals.iter().map(&mut write).collect());
        lines.push(Item::Row(vec![Item::plain("where "), goals]));
    }
    Matrix::new(Item::Column(lines), &values, root_names)
}

fn goal(grammar: &Grammar, kind: GoalKind, mut arguments: Vec<Item>) -> Item {
    let result = if kind.has_result() { arguments.pop() } else { None };
    let body = match kind {
        GoalKind::Join | GoalKind::Append | GoalKind::Concatenate => Item::joined(arguments, " ++ "),
        GoalKind::Shuffle if arguments.len() == 1 => call("words", arguments),
        GoalKind::Shuffle => Item::joined(arguments, " ~ "),
        GoalKind::Without => Item::joined(arguments, " \\ "),
        GoalKind::Precede => Item::joined(arguments, " < "),
        GoalKind::Compact => Item::Row(vec![Item::plain("{"), Item::Row(arguments), Item::plain("}")]),
        GoalKind::Contiguous => call("contiguous", arguments),
        GoalKind::Count { wanted, .. } => {
            arguments.extend([Item::plain("…"), Item::plain(wanted.to_string())]);
            call("count", arguments)
        }
        GoalKind::Apply => {
            let function = arguments.remove(0);
            Item::Row(vec![function, call("", arguments)])
        }
        GoalKind::Repeat { shuffles, compacts } => {
            let (open, close) = if compacts { ("{...", "}") } else { ("...", "") };
            let list =
                Item::Row(vec![Item::plain(open), Item::Row(arguments.split_off(1)), Item::plain(close)]);
            arguments.push(list);
            Item::joined(arguments, if shuffles { " ~ " } else { " ++ " })
        }
        GoalKind::Call(relation) => call(&grammar.relations[relation as usize].name, arguments),
        _ => call("words", arguments),
    };
    Item::joined(result.into_iter().chain([body]), " = ")
}

fn call(name: &str, arguments: Vec<Item>) -> Item {
    Item::Row(vec![Item::plain(format!("{name}(")), Item::joined(arguments, ", "), Item::plain(")")])
}

fn string(words: &[String]) -> Item {
    Item::Text(Style::Word, format!("\"{}\"", words.join(" ")))
}

fn parts(value: &Value) -> Vec<ValueId> {
    match value {
        Value::Typed { features, .. } => features.iter().map(|&(_, value)| value).collect(),
        Value::Term { arguments, .. } => arguments.clone(),
        Value::List { members, rest } => members.iter().chain(rest).copied().collect(),
        Value::Lambda { body, .. } => vec![*body],
        Value::Application { function, arguments } => [&[*function], &arguments[..]].concat(),
        Value::Unknown(_) | Value::Words(_) | Value::Bound(_) => Vec::new(),
    }
}

/// Writes a shared value in full where it first occurs, and as its tag after that.
struct Writer<'a> {
    values: &'a Values,
    uses: FxHashMap<ValueId, usize>,
    /// What stands for a value that is not written out again.
    references: FxHashMap<ValueId, Item>,
    /// The variables of the lambdas around the present value, the innermost last.
    bound: Vec<Symbol>,
    tags: usize,
    written: usize,
}

impl<'a> Writer<'a> {
    fn new(values: &'a Values, roots: &[ValueId]) -> Self {
        let (mut uses, mut open) = (FxHashMap::default(), roots.to_vec());
        while let Some(id) = open.pop() {
            let count = uses.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 {
                open.extend(parts(&values[id]));
            }
        }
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
    fn phrase(&mut self, roots: &[ValueId], marks: &[&str]) -> Item {
        let mother = self.value(roots[0], 0);
        let daughter = |(&root, &mark): (&ValueId, &&str)| match mark {
            "..." if self.is_open(root) && !self.is_tagged(root) => Item::plain("..._"),
            _ => Item::Row(vec![Item::plain(mark), self.value(root, 0)]),
        };
        let daughters = Item::series(roots[1..].iter().zip(marks).map(daughter).collect());
        Item::Row(vec![mother, Item::plain(" → "), daughters])
    }

    fn value(&mut self, id: ValueId, depth: usize) -> Item {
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

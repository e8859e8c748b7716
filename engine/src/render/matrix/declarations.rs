//! The matrices of the declarations of a `.vfg` grammar.

use super::Matrix;
use super::writer::{Writer, call, string};
use crate::grammar::{Entry, Grammar, Rewrite, Rule};
use crate::notation::{ValueId, Values};
use crate::render::Format;
use crate::render::item::Item;
use crate::unification::{GoalKind, Structure, Unifier, Waiting};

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
    Matrix::new(Item::Column(lines), values, ids[..roots].to_vec(), root_names)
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

//! Reads the rule files of disco-dop, BitPar and rparse.

use rustc_hash::FxHashMap;

use super::{Category, Notation, Part, Production, numbered_lines, weights};
use crate::import::{ImportError, Notes};
use crate::limits::MAX_CHAIN;

pub(super) fn productions<'a>(
    text: &'a str,
    notation: Notation,
    notes: &mut Notes,
) -> Result<Vec<Production<'a>>, ImportError> {
    let mut productions: Vec<Production<'a>> = Vec::new();
    let mut indices = FxHashMap::default();
    for (line, text) in numbered_lines(text) {
        let production =
            production(line, text, notation).map_err(|message| ImportError::at(line, message))?;
        if production.daughters.len() > MAX_CHAIN {
            return Err(ImportError::at(
                line,
                format!("there are more daughters in this rule than the limit of {MAX_CHAIN}"),
            ));
        }
        let identity = (production.mother, production.daughters.clone(), production.parts.clone());
        let index = *indices.entry(identity).or_insert(productions.len());
        if index == productions.len() {
            productions.push(production);
        } else {
            weights::add(&mut productions[index].weight, production.weight);
            notes.add("a rule that is written twice is kept once");
        }
    }
    if productions.is_empty() { Err(ImportError::at(1, "the file holds no rule")) } else { Ok(productions) }
}

pub(in crate::import) fn is_rule(line: &str, notation: Notation) -> bool {
    production(1, line, notation).is_ok()
}

fn production<'a>(line: usize, text: &'a str, notation: Notation) -> Result<Production<'a>, String> {
    match notation {
        Notation::DiscoDop => yield_rule(line, text),
        Notation::Bitpar => counted_rule(line, text),
        Notation::Rparse if text.ends_with("]]]") => binarised_clause(line, text),
        Notation::Rparse => clause(line, text),
    }
}

/// `count LHS RHS…`
fn counted_rule<'a>(line: usize, text: &'a str) -> Result<Production<'a>, String> {
    let columns: Vec<&str> = text.split_whitespace().collect();
    let (mother, labels) = match &columns[..] {
        [count, mother, labels @ ..]
            if weights::read(count).is_some() && !labels.is_empty() && !text.contains("-->") =>
        {
            (mother, labels)
        }
        _ => return Err("expected a count, a mother and its daughters, such as `2 S NP VP`".into()),
    };
    Ok(Production {
        line,
        mother: Category { label: mother, fan_out: 1 },
        daughters: labels.iter().map(|label| Category { label, fan_out: 1 }).collect(),
        parts: vec![(0..labels.len()).map(|daughter| Part { daughter, index: 0 }).collect()],
        head: None,
        weight: weights::read(columns[0]),
    })
}

/// `LHS RHS1 [RHS2] yield weight`
fn yield_rule<'a>(line: usize, text: &'a str) -> Result<Production<'a>, String> {
    let columns: Vec<&str> = text.split_whitespace().collect();
    let [mother, labels @ .., function, weight] = &columns[..] else { return Err(COLUMNS.into()) };
    if !matches!(labels.len(), 1 | 2) || weights::read(weight).is_none() {
        return Err(COLUMNS.into());
    }
    Ok(Production { weight: weights::read(weight), ..with_yield(line, mother, labels, function)? })
}

/// In a yield such as `01,0`, a digit stands for the next part of that daughter, and a comma for a gap.
fn with_yield<'a>(
    line: usize,
    mother: &'a str,
    labels: &[&'a str],
    function: &str,
) -> Result<Production<'a>, String> {
    let mut daughters: Vec<Category<'a>> =
        labels.iter().map(|label| Category { label, fan_out: 0 }).collect();
    let mut parts = Vec::new();
    for digits in function.split(',') {
        let part = digits.chars().map(|digit| {
            let daughter = digit.to_digit(10)? as usize;
            let fan_out = &mut daughters.get_mut(daughter)?.fan_out;
            *fan_out += 1;
            Some(Part { daughter, index: *fan_out - 1 })
        });
        parts.push(part.collect::<Option<Vec<_>>>().filter(|part| !part.is_empty()).ok_or_else(|| {
            format!("the yield `{function}` must be numbers of this rule's daughters, from 0, with commas for gaps")
        })?);
    }
    if let Some(unused) = daughters.iter().find(|daughter| daughter.fan_out == 0) {
        return Err(format!("the yield `{function}` leaves out the daughter {}", unused.label));
    }
    Ok(Production {
        line,
        mother: Category { label: mother, fan_out: parts.len() },
        daughters,
        parts,
        head: None,
        weight: None,
    })
}

const COLUMNS: &str = "expected a mother, one or two daughters, a yield such as `01,0` and a weight";

/// `3 0.5:S1 --> VP2 V1 [[[false, true, false]]]`, in which `true` is a part of the second daughter.
fn binarised_clause<'a>(line: usize, text: &'a str) -> Result<Production<'a>, String> {
    let read = || {
        let (left, right) = text.split_once("-->")?;
        let (numbers, mother) = left.split_once(':')?;
        let (labels, function) = right.strip_suffix("]]]")?.rsplit_once("[[[")?;
        let function = function.replace(' ', "").replace("],[", ";").replace(',', "").replace(';', ",");
        let function = function.replace("false", "0").replace("true", "1");
        Some((weights::read(numbers.split_whitespace().next()?)?, mother.trim(), labels, function))
    };
    let (weight, mother, labels, function) =
        read().ok_or("expected a clause such as `3 0.5:S1 --> VP2 V1 [[[false, true, false]]]`")?;
    let production = with_yield(line, mother, &labels.split_whitespace().collect::<Vec<_>>(), &function)?;
    let daughters = production.daughters.into_iter().map(without_fan_out).collect();
    Ok(Production {
        mother: without_fan_out(production.mother),
        daughters,
        weight: Some(weight),
        ..production
    })
}

/// `C:5 PP2([0],[1]) --> P1'([0]) NP1([1])`. Further fields such as `H:0` and `O:[1, 2]` may stand beside the count.
fn clause<'a>(line: usize, text: &'a str) -> Result<Production<'a>, String> {
    let fields: Vec<&str> = text.split_whitespace().collect();
    let arrow = fields.iter().position(|field| *field == "-->").unwrap_or(0);
    let is_prefix = |field: &&str| {
        !field.ends_with(')') && (field.contains(':') || field.starts_with(|c: char| c.is_ascii_digit()))
    };
    let (mother, right) = match fields.split_at(arrow) {
        ([prefix @ .., mother], [_, right @ ..]) if prefix.iter().all(is_prefix) => (mother, right),
        _ => return Err("expected a clause such as `C:5 PP2([0],[1]) --> P1([0]) NP1([1])`".into()),
    };
    let field =
        |name: &str| fields[..arrow - 1].iter().find_map(|field| weights::read(field.strip_prefix(name)?));
    let weight = field("C:").or_else(|| field("S:")).or_else(|| weights::read(fields[0]));
    let (mut daughters, mut head) = (Vec::new(), None);
    let mut unused = FxHashMap::default();
    for (daughter, text) in right.iter().enumerate() {
        let Predicate { category, is_head, arguments } = predicate(text)?;
        head = head.or(is_head.then_some(daughter));
        for (index, argument) in arguments.iter().enumerate() {
            let [variable] = argument[..] else {
                return Err(format!("each argument of the daughter `{text}` must be a single variable"));
            };
            if unused.insert(variable, Part { daughter, index }).is_some() {
                return Err(format!("[{variable}] stands twice on the right, which an LCFRS does not allow"));
            }
        }
        daughters.push(category);
    }
    let Predicate { category: mother, arguments, .. } = predicate(mother)?;
    let mut take = |variable: &&str| {
        unused
            .remove(*variable)
            .ok_or_else(|| format!("[{variable}] must stand once on each side of the arrow"))
    };
    let parts = arguments.iter().map(|argument| argument.iter().map(&mut take).collect());
    let parts = parts.collect::<Result<_, _>>()?;
    match unused.keys().min() {
        Some(variable) => Err(format!("[{variable}] must stand once on each side of the arrow")),
        None => Ok(Production { line, mother, daughters, parts, head, weight }),
    }
}

/// `NP2'([0][1],[2])`
struct Predicate<'a> {
    category: Category<'a>,
    is_head: bool,
    /// The variables of each argument.
    arguments: Vec<Vec<&'a str>>,
}

fn predicate(text: &str) -> Result<Predicate<'_>, String> {
    let malformed =
        || format!("expected a category with variables, such as `NP2([0][1],[2])`, but found `{text}`");
    // A label may hold brackets itself, as the tag `$(` does.
    let (label, arguments) =
        text.strip_suffix(')').and_then(|text| text.rsplit_once('(')).ok_or_else(malformed)?;
    let arguments = arguments.split(',').map(|argument| {
        let variables = argument.strip_prefix('[')?.strip_suffix(']')?.split("][");
        variables.map(|it| (!it.is_empty() && it.chars().all(char::is_alphanumeric)).then_some(it)).collect()
    });
    let arguments: Vec<Vec<&str>> =
        arguments.collect::<Option<_>>().filter(|_| !label.is_empty()).ok_or_else(malformed)?;
    let fan_out = arguments.len();
    // The head mark follows the fan-out. Any other `'` is part of the label, as in the tag `''`.
    let unmarked = label.strip_suffix('\'').filter(|label| label.ends_with(&fan_out.to_string()));
    let category = without_fan_out(Category { label: unmarked.unwrap_or(label), fan_out });
    Ok(Predicate { category, is_head: unmarked.is_some(), arguments })
}

/// rparse appends the number of parts to every label.
fn without_fan_out(category: Category<'_>) -> Category<'_> {
    let bare = category.label.strip_suffix(&category.fan_out.to_string()).filter(|bare| !bare.is_empty());
    Category { label: bare.unwrap_or(category.label), ..category }
}

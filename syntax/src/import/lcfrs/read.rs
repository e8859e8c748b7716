//! Reads disco-dop's `.rules` and `.lex`, and rparse's `.rcg`.

use rustc_hash::FxHashMap;

use super::{Category, Notation, Part, Production, Word};
use crate::import::{ImportError, Notes};
use crate::limits::MAX_CHAIN;

fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(crate::text::lines(text).map(str::trim)).filter(|(_, line)| !line.is_empty())
}

pub(super) fn productions<'a>(
    text: &'a str,
    notation: Notation,
    notes: &mut Notes,
) -> Result<Vec<Production<'a>>, ImportError> {
    let read = match notation {
        Notation::Rules => yield_rule,
        Notation::Rcg => clause,
    };
    let productions = numbered_lines(text)
        .map(|(line, text)| read(line, text, notes).map_err(|message| ImportError::at(line, message)));
    let productions = productions.collect::<Result<Vec<_>, _>>()?;
    if productions.is_empty() { Err(ImportError::at(1, "the file holds no rule")) } else { Ok(productions) }
}

/// A count, a probability, a fraction or a hexadecimal float.
fn is_weight(text: &str) -> bool {
    text.trim_start_matches('-').starts_with("0x")
        || text.split('/').all(|number| number.parse::<f64>().is_ok())
}

/// `LHS RHS1 [RHS2] yield weight`
fn yield_rule<'a>(line: usize, text: &'a str, notes: &mut Notes) -> Result<Production<'a>, String> {
    let columns: Vec<&str> = text.split_whitespace().collect();
    let [mother, labels @ .., function, weight] = &columns[..] else { return Err(COLUMNS.into()) };
    if !matches!(labels.len(), 1 | 2) || !is_weight(weight) {
        return Err(COLUMNS.into());
    }
    notes.add(Notes::WEIGHTS);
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
    Ok(Production { line, mother: Category { label: mother, fan_out: parts.len() }, daughters, parts })
}

const COLUMNS: &str = "expected a mother, one or two daughters, a yield such as `01,0` and a weight";

/// `C:5 PP2([0],[1]) --> MWU1([0]) NP1([1])`
fn clause<'a>(line: usize, text: &'a str, notes: &mut Notes) -> Result<Production<'a>, String> {
    let mut fields: Vec<&str> = text.split_whitespace().collect();
    if fields.get(2) == Some(&"-->") && is_weight(fields[0].trim_start_matches("C:")) {
        notes.add(Notes::WEIGHTS);
        fields.remove(0);
    }
    let [mother, "-->", right @ ..] = &fields[..] else {
        return Err("expected a clause such as `C:5 PP2([0],[1]) --> P1([0]) NP1([1])`".into());
    };
    if right.len() > MAX_CHAIN {
        return Err(format!("there are more daughters in this rule than the limit of {MAX_CHAIN}"));
    }
    let mut daughters = Vec::new();
    let mut unused = FxHashMap::default();
    for (daughter, text) in right.iter().enumerate() {
        let (category, arguments) = predicate(text)?;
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
    let (mother, arguments) = predicate(mother)?;
    let mut take = |variable: &&str| {
        unused
            .remove(*variable)
            .ok_or_else(|| format!("[{variable}] must stand once on each side of the arrow"))
    };
    let parts = arguments.iter().map(|argument| argument.iter().map(&mut take).collect());
    let parts = parts.collect::<Result<_, _>>()?;
    match unused.keys().min() {
        Some(variable) => Err(format!("[{variable}] must stand once on each side of the arrow")),
        None => Ok(Production { line, mother, daughters, parts }),
    }
}

/// A label, without the fan-out that rparse appends, and the variables of each argument.
fn predicate(text: &str) -> Result<(Category<'_>, Vec<Vec<&str>>), String> {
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
    let label = label.strip_suffix(&fan_out.to_string()).filter(|bare| !bare.is_empty()).unwrap_or(label);
    Ok((Category { label, fan_out }, arguments))
}

/// On each line a word, and then pairs of a tag and a weight.
pub(super) fn lexicon<'a>(text: &'a str, notes: &mut Notes) -> Result<Vec<Word<'a>>, ImportError> {
    let mut words = Vec::new();
    for (line, text) in numbered_lines(text) {
        let (form, rest) =
            text.split_once('\t').or_else(|| text.split_once(char::is_whitespace)).unwrap_or((text, ""));
        let fields: Vec<&str> = rest.split_whitespace().collect();
        let (pairs, odd) = fields.as_chunks();
        if pairs.is_empty() || !odd.is_empty() || !pairs.iter().all(|[_, weight]| is_weight(weight)) {
            return Err(ImportError::at(line, "expected a word, and then pairs of a tag and a weight"));
        }
        notes.add(Notes::WEIGHTS);
        let form = notes.terminal(form).map_err(|message| ImportError::at(line, message))?;
        words.extend(pairs.iter().map(|[tag, _]| Word { line, form: form.clone(), tag }));
    }
    if words.is_empty() { Err(ImportError::at(1, "the lexicon holds no word")) } else { Ok(words) }
}

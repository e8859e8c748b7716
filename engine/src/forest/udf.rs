//! A derivation in the unified derivation format of DELPH-IN tools.

use super::{Licence, Phrase};
use crate::grammar::Grammar;
use crate::notation::quoted;

/// The phrases are those of a reading. A phrase's id is its place among them, and all scores are 0.
pub(super) fn derivation(grammar: &Grammar, phrases: &[Phrase], words: &[String]) -> String {
    let mut texts: Vec<String> = Vec::new();
    for (id, phrase) in (1..).zip(phrases) {
        let (start, end) = phrase
            .positions
            .first()
            .zip(phrase.positions.last())
            .map_or((0, 0), |(&first, &last)| (first, last + 1));
        let (name, inside) = match phrase.licence {
            Licence::Entry(index) => {
                let form: Vec<&str> =
                    words[start..end].iter().map(String::as_str).filter(|word| !word.is_empty()).collect();
                (
                    grammar.entries[index].name.as_deref().unwrap_or_default(),
                    format!("({})", quoted(&form.join(" "))),
                )
            }
            _ => {
                let daughters: Vec<String> =
                    phrase.daughters.iter().map(|&at| std::mem::take(&mut texts[at])).collect();
                (phrase.name.as_str(), daughters.join(" "))
            }
        };
        texts.push(format!("({id} {name} 0 {start} {end} {inside})"));
    }
    texts.pop().unwrap_or_default()
}

/// No derivation that is read may be nested deeper.
const MAX_DEPTH: usize = 1000;

/// The names in a derivation. Its ids, scores, positions and tokens differ from tool to tool, and are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedTree {
    /// Of a rule or an entry, in lower case.
    pub(super) name: String,
    pub(super) daughters: Vec<NamedTree>,
}

impl std::str::FromStr for NamedTree {
    type Err = String;

    /// Whatever follows the last bracket is a remark, as PET writes them.
    fn from_str(text: &str) -> Result<NamedTree, String> {
        let mut rest = text.trim_start();
        let tree = read_node(&mut rest, 0).and_then(|tree| tree.ok_or("a rule or an entry before this"));
        let read = text[..text.len() - rest.len()].chars().count();
        tree.map_err(|wanted| format!("is no derivation in UDF: expected {wanted} at character {}", read + 1))
    }
}

/// `None` for the tokens of an entry. An error is what was expected.
fn read_node(rest: &mut &str, depth: usize) -> Result<Option<NamedTree>, &'static str> {
    *rest = rest.strip_prefix('(').ok_or("`(`")?.trim_start();
    let is_tokens = rest.starts_with('"');
    let (mut fields, mut daughters) = (Vec::new(), Vec::new());
    while !rest.starts_with(')') {
        match rest.chars().next().ok_or("`)`")? {
            '(' if depth == MAX_DEPTH => return Err("less nesting"),
            '(' => daughters.extend(read_node(rest, depth + 1)?),
            '"' => {
                let mut is_escaped = true;
                let is_end = |letter: char| {
                    let was_escaped = std::mem::replace(&mut is_escaped, false);
                    is_escaped = letter == '\\' && !was_escaped;
                    letter == '"' && !was_escaped
                };
                *rest = rest[rest.find(is_end).ok_or("a string that ends")? + 1..].trim_start();
            }
            _ => {
                let end = rest.find(|letter: char| letter.is_whitespace() || "()".contains(letter));
                let (field, after) = rest.split_at(end.unwrap_or(rest.len()));
                fields.push(field);
                *rest = after.trim_start();
            }
        }
    }
    let node = match fields[..] {
        _ if is_tokens => None,
        [_root] if daughters.len() == 1 => daughters.pop(),
        [_id, name, _score, _start, _end] => {
            // UDX marks a head with `^`, and adds a type after `@`.
            let name = name.trim_start_matches('^');
            let name =
                name.rsplit_once('@').filter(|(name, _)| !name.is_empty()).map_or(name, |(name, _)| name);
            Some(NamedTree { name: name.to_lowercase(), daughters })
        }
        _ => return Err("an id, a name, a score and two positions"),
    };
    *rest = rest[1..].trim_start();
    Ok(node)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_a_derivation_count() {
        let plain: NamedTree = r#"(1 np 0 0 1 (2 kim 0 0 1 ("Kim")))"#.parse().unwrap();
        let rich =
            r#" (root (7 NP@rule -1.5 3 4 (9 ^Kim@name 0 3 4 ("(\"\\" 5 "token [ +FORM \")\" ]")))) remark"#;
        assert_eq!(rich.parse(), Ok(plain.clone()));
        assert_eq!((plain.name.as_str(), plain.daughters[0].name.as_str()), ("np", "kim"));
    }

    #[test]
    fn an_error_names_its_place() {
        let error = |text: &str| text.parse::<NamedTree>().unwrap_err();
        assert!(error("np").ends_with("expected `(` at character 1"));
        assert!(error("(1 é 0 0 1").ends_with("expected `)` at character 11"));
        assert!(error("(1 np)").ends_with("two positions at character 6"));
        assert!(error(&"(".repeat(5000)).contains("less nesting"));
    }
}

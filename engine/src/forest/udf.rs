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

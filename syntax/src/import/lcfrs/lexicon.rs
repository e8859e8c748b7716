//! Reads a lexicon: on each line a word, and then its tags. BitPar and disco-dop write a weight after each tag;
//! rparse writes none, and appends the fan-out 1 to the tag.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Production, Word, numbered_lines, weights};
use crate::import::{ImportError, Notes};

pub(super) fn words<'a>(
    text: &'a str,
    productions: &[Production<'_>],
    notes: &mut Notes,
) -> Result<Vec<Word<'a>>, ImportError> {
    let has_weights = numbered_lines(text).any(|(_, line)| are_weighted(&columns(line).1));
    let (mut words, mut indices): (Vec<Word<'a>>, _) = (Vec::new(), FxHashMap::default());
    for (line, text) in numbered_lines(text) {
        let (form, fields) = columns(text);
        if has_weights && !are_weighted(&fields) {
            return Err(ImportError::at(line, "expected a word, and then pairs of a tag and a weight"));
        } else if fields.is_empty() {
            return Err(ImportError::at(line, "expected a word, and then its tags"));
        }
        let form = notes.words(form).join(" ");
        for fields in fields.chunks(if has_weights { 2 } else { 1 }) {
            let (tag, weight) = (fields[0], fields.get(1).and_then(|weight| weights::read(weight)));
            let index = *indices.entry((form.clone(), tag)).or_insert(words.len());
            match words.get_mut(index) {
                Some(known) => weights::add(&mut known.weight, weight),
                None => words.push(Word { line, form: form.clone(), tag, weight }),
            }
        }
    }
    if words.is_empty() {
        return Err(ImportError::at(1, "the lexicon holds no word"));
    }
    match_tags(&mut words, productions, notes);
    Ok(words)
}

pub(in crate::import) fn is_lexicon_line(line: &str) -> bool {
    let tags = columns(line).1;
    are_weighted(&tags) || (line.contains('\t') && tags.iter().all(|tag| tag.ends_with('1')))
}

/// The word, which may hold spaces if a tab ends it, and the fields after it.
fn columns(line: &str) -> (&str, Vec<&str>) {
    let (form, rest) =
        line.split_once('\t').or_else(|| line.split_once(char::is_whitespace)).unwrap_or((line, ""));
    (form, rest.split_whitespace().collect())
}

fn are_weighted(fields: &[&str]) -> bool {
    let (pairs, odd) = fields.as_chunks();
    !pairs.is_empty() && odd.is_empty() && pairs.iter().all(|[_, weight]| weights::read(weight).is_some())
}

/// Removes rparse's `1` from the tags if more of them then occur in the rules. A tag such as `NN1` may also end
/// in 1 by itself.
fn match_tags(words: &mut [Word<'_>], productions: &[Production<'_>], notes: &mut Notes) {
    let used: FxHashSet<&str> = productions.iter().flat_map(|it| &it.daughters).map(|it| it.label).collect();
    let as_written = words.iter().filter(|word| used.contains(word.tag)).count();
    let shortened =
        words.iter().filter_map(|word| word.tag.strip_suffix('1')).filter(|tag| used.contains(tag)).count();
    if shortened > as_written {
        words.iter_mut().for_each(|word| word.tag = word.tag.strip_suffix('1').unwrap_or(word.tag));
    } else if as_written == 0 {
        notes.add("no tag of the lexicon occurs in the rules; is it the lexicon of this grammar?");
    }
}

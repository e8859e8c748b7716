//! Finds the name that a typo was meant to be.

/// The closest candidate, if one is really close. A tie goes to the first in the alphabet.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest(name, candidates).first().copied()
}

/// All candidates that are tied for closest, in alphabetical order. Empty if none is really close.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let length = name.chars().count();
    let lower = name.to_lowercase();
    // One typo is allowed for every three letters. A name of one letter may differ only in its case.
    let mut best = if length < 2 { 0 } else { (length / 3).clamp(1, 3) };
    let (mut found, own) = (Vec::new(), letter_set(name));
    for candidate in candidates {
        if candidate == name || candidate.chars().count().abs_diff(length) > best {
            continue;
        }
        // Each letter that only one of the names has needs an edit. This quick test rules out most of a large lexicon.
        let other = letter_set(candidate);
        if (own & !other).count_ones().max((other & !own).count_ones()) as usize > best {
            continue;
        }
        let distance = strsim::osa_distance(&lower, &candidate.to_lowercase());
        if distance < best {
            best = distance;
            found.clear();
        }
        if distance == best {
            found.push(candidate);
        }
    }
    found.sort_unstable();
    found.dedup();
    // Swapped letters are a likelier typo than a wrong one.
    let letters = |text: &str| {
        let mut letters: Vec<char> = text.chars().collect();
        letters.sort_unstable();
        letters
    };
    let swapped: Vec<&str> = found.iter().copied().filter(|other| letters(other) == letters(name)).collect();
    if swapped.is_empty() { found } else { swapped }
}

/// A bit for each letter, whatever its case. Several letters share each bit.
fn letter_set(text: &str) -> u64 {
    let add = |set: u64, letter: char| set | 1 << (u32::from(letter) % 64);
    match text.is_ascii() {
        true => text.bytes().map(|byte| char::from(byte.to_ascii_lowercase())).fold(0, add),
        false => text.to_lowercase().chars().fold(0, add),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(nearest("subact", ["sem", "subcat", "cat"]), Some("subcat"));
        assert_eq!(nearest("vater", ["Vater", "water"]), Some("Vater"));
        assert_eq!(nearest("tense", ["sem", "subcat", "cat"]), None);
        assert_eq!(nearest("n", ["v"]), None);
    }

    #[test]
    fn keeps_ties_unless_letters_are_swapped() {
        assert_eq!(closest("ap", ["vp", "np", "det"]), ["np", "vp"]);
        assert_eq!(closest("pn", ["pp", "np"]), ["np"]);
    }
}

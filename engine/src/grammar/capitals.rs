//! The capital that a sentence's first word may have although its entry lacks it.

use unicode_normalization::UnicodeNormalization;

/// What the first word of a sentence may be in the lexicon, apart from itself. The first of these that the
/// lexicon has is meant: a grammar that has "ıslak" is Turkish, and there "I" is not the capital of "i".
pub fn lower_case_forms(word: &str) -> Vec<String> {
    // In "'T" and Hawaiian "ʻAe", the capital follows a sign that has no case.
    let rest = word.trim_start_matches(['\'', '’', 'ʼ', 'ʻ', '‘', '¿', '¡']);
    let (before, mut letters) = (&word[..word.len() - rest.len()], rest.chars());
    let Some(first) = letters.next().filter(|&first| first.to_lowercase().ne([first])) else {
        return Vec::new();
    };
    let after = letters.as_str();
    let special = match (first, after.strip_prefix('J')) {
        ('I', Some(after)) => Some(format!("ij{after}")),
        ('I', None) => Some(format!("ı{after}")),
        ('İ', _) => Some(format!("i{after}")),
        _ => None,
    };
    let forms = special.into_iter().chain([format!("{}{after}", first.to_lowercase())]);
    forms.map(|form| before.chars().chain(form.nfc()).collect()).collect()
}

//! Regular expressions in Perl's syntax, with a bound on backtracking.

use std::ops::Range;

use crate::support::Stop;

const MAX_BACKTRACKING: usize = 1_000_000;

/// DELPH-IN tools take these classes to hold for all scripts.
const POSIX_CLASSES: [(&str, &str); 7] = [
    ("[:alpha:]", r"\p{Alphabetic}"),
    ("[:alnum:]", r"\p{Alphabetic}\p{Nd}"),
    ("[:upper:]", r"\p{Uppercase}"),
    ("[:lower:]", r"\p{Lowercase}"),
    ("[:digit:]", r"\p{Nd}"),
    ("[:space:]", r"\s"),
    ("[:punct:]", r"\p{P}[:punct:]"),
];

#[derive(Clone, Debug)]
pub struct Regex(fancy_regex::Regex);

/// The bytes of the whole match, and then those of each group that took part in it.
pub(super) type Groups = Vec<Option<Range<usize>>>;

impl Regex {
    /// The error says what is wrong with the pattern.
    pub fn new(pattern: &str) -> Result<Regex, String> {
        let built =
            fancy_regex::RegexBuilder::new(&from_perl(pattern)).backtrack_limit(MAX_BACKTRACKING).build();
        built.map(Regex).map_err(|error| error.to_string().lines().last().unwrap_or_default().to_owned())
    }

    /// A search that takes too many steps finds nothing.
    pub(crate) fn is_found_in(&self, text: &str) -> bool {
        self.0.is_match(text).unwrap_or(false)
    }

    /// All matches that do not overlap, from the left.
    pub(super) fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Result<Groups, Stop>> + 'a {
        self.0.captures_iter(text).map(|found| {
            Ok(found.map_err(|_| Stop::Regex)?.iter().map(|group| group.map(|it| it.range())).collect())
        })
    }
}

/// Escapes the characters that stand for themselves in Perl, but not in the library's syntax.
fn from_perl(pattern: &str) -> String {
    let (mut result, mut rest) = (String::new(), pattern);
    // Within a class, how many of its characters have been read.
    let mut class: Option<usize> = None;
    while let Some(next) = rest.chars().next() {
        let posix = rest.starts_with("[:").then(|| rest.find(":]")).flatten().filter(|_| class.is_some());
        let escaped = (next == '\\').then(|| rest[1..].chars().next()).flatten();
        let length = posix.map_or(next.len_utf8() + escaped.map_or(0, char::len_utf8), |end| end + 2);
        let (written, after) = rest.split_at(length);
        let is_literal = match (next, class) {
            (']', Some(0)) | ('&' | '~', Some(_)) => true,
            ('[', Some(_)) => posix.is_none(),
            ('-', Some(_)) => after.starts_with('-') || result.ends_with('-'),
            _ => false,
        };
        result.extend(is_literal.then_some('\\'));
        result += match POSIX_CLASSES.iter().find(|(name, _)| *name == written) {
            Some((_, unicode)) => unicode,
            None if escaped.is_some_and(|it| !it.is_ascii() || "<>".contains(it)) => &written[1..],
            None => written,
        };
        class = match (next, class) {
            ('[', None) => Some(0),
            ('^', Some(0)) if result.ends_with("[^") => Some(0),
            (']', Some(1..)) => None,
            (_, read) => read.map(|read| read + 1),
        };
        rest = after;
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_read_as_perl_reads_them() {
        for (pattern, text, found) in [
            (r"[][(]+", "a[](b", "[]("),
            (r"[^][]+", "[ab]", "ab"),
            (r"[a&&~~]+", "x&a~", "&a~"),
            (r"[[:upper:]][[:lower:]]+", "x Äöü", "Äöü"),
            (r"\<(.)\1\>", "<ab> <aa>", "<aa>"),
        ] {
            let first = Regex::new(pattern).unwrap().matches(text).next().unwrap().unwrap();
            assert_eq!(&text[first[0].clone().unwrap()], found, "{pattern}");
        }
    }

    #[test]
    fn endless_backtracking_is_a_limit() {
        let regex = Regex::new(r"^(a|aa)+\1b$").unwrap();
        assert_eq!(regex.matches(&"a".repeat(80)).next(), Some(Err(Stop::Regex)));
    }
}

//! What names look like.

use unicode_normalization::char::is_combining_mark;

/// The words that start a declaration.
pub const KEYWORDS: [&str; 24] = [
    "word",
    "rule",
    "template",
    "type",
    "test",
    "marker",
    "relation",
    "order",
    "start",
    "head",
    "valence",
    "semantics",
    "import",
    "headless",
    "parse-only",
    "exact-capitals",
    "constraint",
    "principle",
    "stem",
    "inflection",
    "lexical",
    "letters",
    "spelling",
    "bag",
];

/// How many of the [`KEYWORDS`] the first release had. New ones are added after them.
const ORIGINAL_KEYWORDS: usize = 13;

pub(crate) fn is_reserved(name: &str) -> bool {
    matches!(name, "self" | "where")
}

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

const ASCII_NAME_CHARS: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The length in bytes of the name or variable that starts `text`, or 0.
pub(crate) fn name_len(text: &str) -> usize {
    // Most names are in ASCII, which need not be decoded.
    let ascii = text.bytes().take_while(|&byte| ASCII_NAME_CHARS[usize::from(byte)]).count();
    let mut len = ascii;
    for (at, c) in text[ascii..].char_indices() {
        if is_name_char(c) {
            len = ascii + at + c.len_utf8();
        } else if len == 0 || !matches!(c, '-' | '\u{200c}' | '\u{200d}') {
            // Persian and Indic spelling need the zero-width joiners. Like a hyphen, one cannot end a name.
            break;
        }
    }
    len
}

pub(crate) fn starts_variable(text: &str) -> bool {
    // A title-case letter such as `ǅ` is not upper case, but has a lower case.
    text.starts_with(|c: char| c == '_' || c.is_uppercase() || (!c.is_ascii() && c.to_lowercase().ne([c])))
}

/// Whether `text` can name a type, feature, template, relation, rule or marker.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_len(text) == text.len() && !starts_variable(text) && !is_reserved(text)
}

pub fn is_variable(text: &str) -> bool {
    starts_variable(text) && name_len(text) == text.len()
}

/// Whether a line that starts with `text` starts with a declaration's keyword.
pub(crate) fn starts_with_keyword(text: &str) -> bool {
    KEYWORDS.contains(&&text[..name_len(text)])
}

/// As [`starts_with_keyword`], where the answer decides whether text is valid. Later keywords do not count,
/// since they would turn a valid grammar into an error.
pub(crate) fn starts_with_original_keyword(text: &str) -> bool {
    KEYWORDS[..ORIGINAL_KEYWORDS].contains(&&text[..name_len(text)])
}

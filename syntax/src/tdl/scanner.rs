//! The pieces that TDL and settings files are made of: comments, names and strings.
//!
//! There is no list of tokens, because what a character means depends on where it stands: `;`, `"` and
//! `.` are letters in an affix pattern.

use crate::tdl::ast::Name;
use crate::text::{Fix, Span, SyntaxError, line_len};

pub(super) type Read<T> = Result<T, Box<SyntaxError>>;

pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    /// Where the last piece ended, before the comments that follow it.
    pub end: usize,
    pub errors: Vec<SyntaxError>,
    /// The opening quote of the current item's first string that runs over a definition, and where that
    /// definition starts. If the item turns out wrong, the cause is that this quote was not closed.
    runaway: Option<(Span, usize)>,
    /// Where reading last went back from. It never goes back over the same text twice, to stay linear.
    pub went_back_from: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Scanner<'a> {
        let mut scanner =
            Scanner { text, at: 0, end: 0, errors: Vec::new(), runaway: None, went_back_from: 0 };
        scanner.skip_spacing();
        scanner
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn sees(&self, piece: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(piece.as_bytes())
    }

    /// Moves past `len` bytes and the spacing after them.
    pub fn take(&mut self, len: usize) -> Span {
        let span = Span::new(self.at as u32, (self.at + len) as u32);
        self.at += len;
        self.end = self.at;
        self.skip_spacing();
        span
    }

    #[inline]
    pub fn eat(&mut self, piece: &str) -> bool {
        let found = self.sees(piece);
        if found {
            self.take(piece.len());
        }
        found
    }

    /// Moves past a word such as `:begin`, in any case.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = starts_with_keyword(self.rest(), keyword);
        if found {
            self.take(keyword.len());
        }
        found
    }

    /// From `start` to the end of the last piece.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start as u32, self.end.max(start) as u32)
    }

    fn skip_spacing(&mut self) {
        loop {
            match self.text.as_bytes()[self.at..] {
                [b' ' | b'\t'..=b'\r', ..] => self.at += 1,
                [b';', ..] => self.at += line_len(self.rest()),
                [b'#', b'|', ..] => self.skip_block_comment(),
                [0x80..=0xff, ..] if self.rest().starts_with(is_space) => {
                    self.at += self.peek().map_or(1, char::len_utf8)
                }
                _ => return,
            }
        }
    }

    fn skip_block_comment(&mut self) {
        let (start, bytes) = (self.at, self.text.as_bytes());
        let (mut at, mut depth) = (start, 0);
        while at < bytes.len() {
            match bytes[at..] {
                [b'#', b'|', ..] => (at, depth) = (at + 2, depth + 1),
                [b'|', b'#', ..] => (at, depth) = (at + 2, depth - 1),
                _ => at += 1,
            }
            if depth == 0 {
                break;
            }
        }
        self.at = at;
        if depth > 0 {
            let error =
                SyntaxError::new(Span::new(start as u32, start as u32 + 2), "this comment is not closed");
            self.errors
                .push(error.with_help("end it with `|#`; each `#|` inside it needs a `|#` of its own"));
        }
    }

    /// Moves past a name, unless it begins the next definition.
    pub fn name(&mut self) -> Option<(&'a str, Span)> {
        let (name, rest) = self.rest().split_at(name_len(self.rest()));
        (!name.is_empty() && !starts_with_operator(rest)).then(|| (name, self.take(name.len())))
    }

    pub fn any_name(&mut self) -> Option<(&'a str, Span)> {
        let name = &self.rest()[..name_len(self.rest())];
        (!name.is_empty()).then(|| (name, self.take(name.len())))
    }

    /// Reads the string or docstring that starts here.
    pub fn string(&mut self) -> Read<Name> {
        let quote = if self.sees("\"\"\"") { "\"\"\"" } else { "\"" };
        let opening = Span::new(self.at as u32, (self.at + quote.len()) as u32);
        let bytes = self.text.as_bytes();
        let mut content = String::new();
        let (mut copied, mut at) = (opening.end as usize, opening.end as usize);
        while at < bytes.len() {
            match bytes[at] {
                b'\\' => {
                    content.push_str(&self.text[copied..at]);
                    copied = at + 1;
                    at += 1;
                }
                b'"' if bytes[at..].starts_with(quote.as_bytes()) => {
                    content.push_str(&self.text[copied..at]);
                    return Ok(Name::owning(content, self.take(at + quote.len() - self.at)));
                }
                b'\n' | b'\r' if self.runaway.is_none() && starts_item(&self.text[at + 1..]) => {
                    self.runaway = Some((opening, at + 1));
                }
                _ => {}
            }
            at += 1;
        }
        self.at = bytes.len();
        Err(Box::new(unclosed_string(opening)))
    }

    /// Moves past the `.` that ends `what`.
    pub fn full_stop(&mut self, what: &str) -> Read<()> {
        match self.eat(".") {
            true => Ok(()),
            false if self.is_at_next_item() => Err(Box::new(self.missing_full_stop(what))),
            false => Err(self.expected(&format!("the `.` that ends {what}"))),
        }
    }

    pub fn missing_full_stop(&self, what: &str) -> SyntaxError {
        let span = Span::empty(self.end as u32);
        let fix = Fix { title: "Add `.`".into(), edits: vec![(span, ".".into())] };
        SyntaxError { fix: Some(fix), ..SyntaxError::new(span, format!("{what} does not end with `.`")) }
    }

    pub fn is_at_next_item(&self) -> bool {
        self.rest().is_empty() || starts_item(self.rest())
    }

    pub fn expected(&self, what: &str) -> Box<SyntaxError> {
        if self.is_at_next_item() {
            let message = format!("expected {what}, but nothing follows");
            return Box::new(SyntaxError::new(Span::empty(self.end as u32), message));
        }
        self.unexpected(what)
    }

    pub fn unexpected(&self, what: &str) -> Box<SyntaxError> {
        let next = self.peek().unwrap_or(' ');
        let len = name_len(self.rest()).max(self.peek().map_or(0, char::len_utf8));
        let found = match next {
            '"' => "a string".into(),
            _ if next.is_control() => format!("the invisible character U+{:04X}", next as u32),
            _ => format!("`{}`", &self.rest()[..len]),
        };
        let span = Span::new(self.at as u32, (self.at + len) as u32);
        Box::new(SyntaxError::new(span, format!("expected {what}, but found {found}")))
    }

    /// Reads one item with `read`. After an error, it records that and moves on to the next item.
    pub fn item<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Option<T> {
        let (start, known) = (self.at, self.errors.len());
        self.runaway = None;
        let error = match read(self) {
            Ok(item) => return Some(item),
            Err(error) => *error,
        };
        match self.runaway {
            Some((opening, next)) if next >= self.went_back_from => {
                self.errors.truncate(known);
                self.errors.push(unclosed_string(opening));
                (self.went_back_from, self.at) = (self.at, next);
                self.end = self.text[..next].trim_end().len();
            }
            // An unclosed comment has swallowed the rest of the item, and says so itself.
            _ if self.errors.len() > known && self.rest().is_empty() => {}
            _ => {
                self.errors.push(error);
                self.skip_to_next_item(start);
            }
        }
        None
    }

    /// Quotes are passed over like any character, since after an error it is unknown which of them open.
    fn skip_to_next_item(&mut self, start: usize) {
        while let Some(next) = self.peek() {
            if self.at > start && starts_item(self.rest()) {
                return;
            }
            self.take(name_len(self.rest()).max(next.len_utf8()));
        }
    }
}

fn unclosed_string(opening: Span) -> SyntaxError {
    match opening.range().len() {
        1 => SyntaxError::new(opening, "this string is not closed")
            .with_help("end it with `\"`; a quote inside it is written `\\\"`"),
        _ => SyntaxError::new(opening, "this docstring is not closed").with_help("end it with `\"\"\"`"),
    }
}

/// A byte-order mark in the middle of a file is left over from joining two files.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The length of the name that `text` starts with. `'` and `/` are not in the specification's names, but
/// cannot mean anything else inside one.
fn name_len(text: &str) -> usize {
    if text.starts_with(['\'', '/']) {
        return 0;
    }
    let ends = |c: char| match c {
        '!' | '"' | '#' | '$' | '%' | '&' | '(' | ')' | ',' | '.' | ':' | ';' | '<' | '=' | '>' => true,
        '[' | ']' | '^' | '|' => true,
        _ => is_space(c) || c.is_control(),
    };
    let plain =
        text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')).count();
    plain + text[plain..].find(ends).unwrap_or(text.len() - plain)
}

fn starts_with_keyword(text: &str, keyword: &str) -> bool {
    text.split_at_checked(keyword.len())
        .is_some_and(|(word, rest)| word.eq_ignore_ascii_case(keyword) && name_len(rest) == 0)
}

fn starts_definition(text: &str) -> bool {
    let len = name_len(text);
    len > 0 && starts_with_operator(&text[len..])
}

fn starts_with_operator(text: &str) -> bool {
    matches!(text.trim_start().as_bytes(), [b':', b'=' | b'<' | b'+', ..])
}

fn starts_item(text: &str) -> bool {
    match text.as_bytes() {
        [b':', ..] => [":begin", ":end", ":include"].iter().any(|word| starts_with_keyword(text, word)),
        [b'%', b'(', ..] => true,
        _ => starts_definition(text),
    }
}

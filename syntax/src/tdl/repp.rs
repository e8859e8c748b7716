//! REPP, the rules that rewrite a sentence and cut it into tokens. A line's first character says what it is.

use crate::limits::MAX_NESTING;
use crate::tdl::ast::Name;
use crate::tdl::source::{span_in, too_large};
use crate::text::{Span, SyntaxError, lines, nfc};

/// Regular expressions and replacements are as written, with their spaces and backslashes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReppItem {
    /// `:` and the pattern that separates tokens.
    Tokenizer(Name),
    /// `!`
    Rewrite { pattern: Name, replacement: String },
    /// From `#1` to `#`.
    Group { number: u32, items: Vec<ReppItem> },
    /// `>1`
    CallGroup(u32, Span),
    /// `>name`
    CallModule(Name),
    /// `<file`
    Include(Name),
    /// `=` and a pattern for text that later rules leave alone.
    Mask(Name),
}

pub fn parse_repp(text: &str) -> (Vec<ReppItem>, Vec<SyntaxError>) {
    if let Some(error) = too_large(text) {
        return (Vec::new(), vec![error]);
    }
    let (mut reader, mut errors) = (Reader { text, items: Vec::new(), open: Vec::new() }, Vec::new());
    for line in lines(text).filter(|line| !matches!(line.trim_start().chars().next(), None | Some(';'))) {
        if let Err(message) = reader.line(line) {
            errors.push(SyntaxError::new(span_in(text, line), message));
        }
    }
    while let Some(span) = reader.close_group() {
        errors.push(
            SyntaxError::new(span, "this group is not closed")
                .with_help("end it with a line that holds only `#`"),
        );
    }
    errors.sort_by_key(|error| error.span.start);
    (reader.items, errors)
}

struct Reader<'a> {
    text: &'a str,
    /// Of the innermost open group, or else of the file.
    items: Vec<ReppItem>,
    /// Each open group's number and place, and the items before it.
    open: Vec<(u32, Span, Vec<ReppItem>)>,
}

impl Reader<'_> {
    fn line(&mut self, line: &str) -> Result<(), &'static str> {
        let mut chars = line.chars();
        let (operator, operand) = (chars.next(), chars.as_str());
        let (text, word) = (self.text, operand.trim());
        let name = |part: &str, missing| {
            if part.is_empty() { Err(missing) } else { Ok(Name::new(part, span_in(text, part))) }
        };
        let pattern = |part: &str| name(part, "a regular expression must follow the line's first character");
        let item = match operator {
            // The file's version.
            Some('@') => return Ok(()),
            Some('#') if word.is_empty() => {
                return self.close_group().map(drop).ok_or("this `#` closes no group");
            }
            Some('#') if self.open.len() == MAX_NESTING => return Err("groups are nested too deeply"),
            Some('#') => {
                let number = word
                    .parse()
                    .map_err(|_| "a group begins with `#` and a number; a comment begins with `;`")?;
                self.open.push((number, span_in(text, line), std::mem::take(&mut self.items)));
                return Ok(());
            }
            Some(':') if !self.open.is_empty() => {
                return Err("the pattern that separates tokens cannot stand in a group");
            }
            Some(':') => ReppItem::Tokenizer(pattern(operand)?),
            Some('=') => ReppItem::Mask(pattern(operand)?),
            Some('<') => ReppItem::Include(name(word, "a file's name must follow `<`")?),
            Some('>') => match word.parse() {
                Ok(number) => ReppItem::CallGroup(number, span_in(text, line)),
                Err(_) => {
                    ReppItem::CallModule(name(word, "a group's number or a module's name must follow `>`")?)
                }
            },
            Some('!') => {
                let (left, right) = operand
                    .split_once('\t')
                    .ok_or("a rule needs a tab between its pattern and its replacement")?;
                ReppItem::Rewrite {
                    pattern: pattern(left)?,
                    replacement: nfc(right.trim_matches('\t')).into_owned(),
                }
            }
            _ => {
                return Err(
                    "a line must begin with `!`, `:`, `=`, `#`, `>`, `<`, `@` or, for a comment, `;`",
                );
            }
        };
        self.items.push(item);
        Ok(())
    }

    /// Where the group began, if one was open.
    fn close_group(&mut self) -> Option<Span> {
        let (number, span, before) = self.open.pop()?;
        let items = std::mem::replace(&mut self.items, before);
        self.items.push(ReppItem::Group { number, items });
        Some(span)
    }
}

//! Reads a definition, or the start of one: what it says of each path, and what can come next.

use vorfeld_syntax::nfc;

use crate::tdl::tokens::{Kind, Token};

/// Features in upper case. Lists are spelled out with `FIRST`, `REST` and `LIST`.
pub(super) type Path = Vec<String>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Next {
    /// It is outside a definition.
    #[default]
    Item,
    Feature,
    /// A value, or a `.` that continues the path.
    ValueOrStep,
    Value,
    /// `&`, a comma, or the end of something.
    Mark,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Said {
    Type(String),
    /// Without its `#`.
    Tag(String),
    /// Only that the path exists.
    Path,
}

#[derive(Debug, Default)]
pub(super) struct Context {
    pub(super) facts: Vec<(Path, Said)>,
    /// The value that is being described at the end.
    pub(super) path: Path,
    pub(super) next: Next,
    /// For each open bracket, whether it is a list's, and the length of the path to it.
    open: Vec<(bool, usize)>,
}

impl Context {
    pub(super) fn after<'a>(tokens: impl Iterator<Item = Token<'a>>) -> Context {
        let mut context = Context::default();
        tokens.for_each(|token| context.read(token));
        context
    }

    fn read(&mut self, Token { kind, text, .. }: Token) {
        let in_list = self.open.last().is_some_and(|&(is_list, _)| is_list);
        self.next = match (kind, self.next) {
            (Kind::Defines, _) => {
                *self = Context::default();
                Next::Value
            }
            (_, Next::Item) | (Kind::Comment | Kind::Keyword | Kind::Pattern | Kind::Docstring, _) => return,
            (Kind::Name, Next::Feature) => {
                self.path.push(nfc(&text.to_uppercase()).into_owned());
                Next::ValueOrStep
            }
            (Kind::Name, _) => self.say(Said::Type(nfc(&text.to_lowercase()).into_owned())),
            (Kind::Tag, _) => self.say(Said::Tag(nfc(&text[1..].to_lowercase()).into_owned())),
            // At the top, a string is a docstring of the older kind.
            (Kind::String, _) if self.open.is_empty() => return,
            (Kind::String, _) => self.say(Said::Path),
            (Kind::Mark('['), _) => self.enter(&[]),
            (Kind::Mark('<'), _) => self.enter(&["FIRST"]),
            (Kind::DifferenceList, _) => self.enter(&["LIST", "FIRST"]),
            (Kind::Mark(']' | '>'), _) => {
                self.path.truncate(self.open.pop().map_or(0, |(_, length)| length));
                self.say(Said::Path)
            }
            (Kind::Mark('.'), Next::ValueOrStep) => Next::Feature,
            (Kind::Mark(mark @ (',' | '.')), _) if in_list => {
                self.path.pop();
                self.path.push("REST".into());
                self.path.extend((mark == ',').then(|| "FIRST".into()));
                Next::Value
            }
            (Kind::Mark(','), _) => {
                self.path.truncate(self.open.last().map_or(0, |&(_, length)| length));
                Next::Feature
            }
            (Kind::Mark('.'), _) => Next::Item,
            (Kind::Mark('&'), _) => Next::Value,
            _ => Next::Mark,
        };
    }

    fn say(&mut self, said: Said) -> Next {
        self.facts.push((self.path.clone(), said));
        Next::Mark
    }

    /// Opens a list, whose first member lies at these features, or else a structure.
    fn enter(&mut self, steps: &[&str]) -> Next {
        self.open.push((!steps.is_empty(), self.path.len()));
        self.path.extend(steps.iter().map(|&step| step.into()));
        if steps.is_empty() { Next::Feature } else { Next::Value }
    }
}

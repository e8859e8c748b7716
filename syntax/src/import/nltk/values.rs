//! Reads NLTK's notation for feature structures.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Functor, NAME, SLASH, Structure, Value, logic};
use crate::import::Notes;
use crate::limits::MAX_NESTING;
use crate::text::nfc;
pub(super) use crate::vfg::names::is_name_char as is_word_char;

/// NLTK stops at the same depth.
const MAX_DEPTH: usize = MAX_NESTING / 2;

pub(super) type Read<T> = Result<T, String>;

/// A place in one line.
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub notes: &'a mut Notes,
    /// The position of the current category in its production. Tags are local to it.
    position: usize,
    /// The tags so far, and whether their structures are complete.
    tags: FxHashMap<&'a str, bool>,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(line: &'a str, notes: &'a mut Notes) -> Self {
        Scanner { rest: line, notes, position: 0, tags: FxHashMap::default(), depth: 0 }
    }

    pub fn skip_space(&mut self) {
        self.rest = self.rest.trim_start();
    }

    pub fn at_end(&mut self) -> bool {
        self.skip_space();
        self.rest.is_empty()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()))
    }

    /// A label, without the arrow that follows it in `S->NP VP`.
    pub fn label(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (run, after) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        let arrow = match run.strip_suffix('-') {
            Some(label) if after.starts_with('>') => Some(label.len()),
            _ if after.trim_start().starts_with("->") => None,
            _ => run.find("->"),
        };
        self.take(arrow.unwrap_or(run.len()))
    }

    pub fn expected<T>(&mut self, what: &str) -> Read<T> {
        Err(match self.rest.split_whitespace().next() {
            Some(found) => {
                format!("expected {what}, but found `{}`", found.chars().take(30).collect::<String>())
            }
            None => format!("expected {what}, but the line ends"),
        })
    }

    pub fn category(&mut self, position: usize) -> Read<Structure> {
        self.position = position;
        self.tags.clear();
        let category = self.structure()?;
        if category.name.is_none() {
            self.notes.add(
                "a category without a fixed name matches every category that it unifies with; NLTK's parsers \
                 look categories up by name, and may find fewer readings",
            );
        }
        // Only the category itself could refer to its own tag, and that is refused.
        Ok(Structure { tag: None, ..category })
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == MAX_DEPTH {
            return Err(format!("this value is nested deeper than the limit of {MAX_DEPTH} levels"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// The number of a `(1)`, if one comes next.
    fn tag(&mut self) -> Option<&'a str> {
        let inside = self.rest.trim_start().strip_prefix('(')?;
        let (number, after) = inside.split_at(inside.find(|c: char| !c.is_ascii_digit())?);
        self.rest = after.strip_prefix(')').filter(|_| !number.is_empty())?.trim_start();
        Some(number)
    }

    fn tag_variable(&self, number: &str) -> String {
        format!("tag{number} {}", self.position)
    }

    /// What follows the arrow of `->(1)`.
    fn reference(&mut self) -> Read<Value> {
        let Some(number) = self.tag() else { return self.expected("a tag such as `(1)`") };
        match self.tags.get(number) {
            Some(true) => Ok(Value::Variable(self.tag_variable(number))),
            Some(false) => {
                Err(format!("the structure ({number}) contains itself, which Vorfeld does not allow"))
            }
            None => Err(format!("no structure before this is tagged ({number})")),
        }
    }

    /// `(1)Name[features]/slash`, of which a name or the brackets must be there.
    fn structure(&mut self) -> Read<Structure> {
        self.skip_space();
        let tag = self.tag();
        if let Some(number) = tag.filter(|number| self.tags.insert(number, false).is_some()) {
            return Err(format!("the tag ({number}) is given twice"));
        }
        let mut structure =
            Structure { tag: tag.map(|number| self.tag_variable(number)), ..Structure::default() };
        let is_variable = self.eat("?");
        let name = nfc(self.label(|c| is_word_char(c) || c == '-')).into_owned();
        if name.is_empty() && (is_variable || !self.rest.starts_with('[')) {
            return self.expected("a category");
        } else if !name.is_empty() {
            let name = if is_variable { Value::Variable(name) } else { Value::Atom(Atom::Text(name)) };
            structure.features.push((NAME.into(), name));
        }
        if self.rest.starts_with('[') {
            self.take(1);
            structure.features.extend(self.members("]", Self::feature)?);
        }
        if self.eat("/") {
            structure.features.push((SLASH.into(), Value::Structure(self.nested(Self::structure)?)));
        }
        let mut seen = FxHashSet::default();
        if let Some((feature, _)) = structure.features.iter().find(|(feature, _)| !seen.insert(feature)) {
            return Err(format!("the feature {feature} is given twice"));
        }
        structure.features.retain(|(feature, value)| match value {
            Value::Atom(Atom::Text(name)) if feature == NAME => {
                structure.name.replace(name.clone()).is_some()
            }
            _ => true,
        });
        self.tags.extend(tag.map(|number| (number, true)));
        Ok(structure)
    }

    fn members<T>(&mut self, close: &str, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut members = Vec::new();
        while !self.eat(close) {
            members.push(read(self)?);
            if !self.eat(",") && !self.rest.trim_start().starts_with(close) {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(members)
    }

    fn feature(&mut self) -> Read<(String, Value)> {
        let sign = [("+", 1), ("-", 0)].into_iter().find(|(sign, _)| self.eat(sign));
        self.skip_space();
        let name = nfc(self.take_while(is_feature_char)).into_owned();
        let value = match sign {
            _ if name.is_empty() => return self.expected("a feature name"),
            Some((_, value)) => Value::Atom(Atom::Integer(value)),
            None if self.eat("->") => self.reference()?,
            None if !self.eat("=") => return self.expected(&format!("`=` after the feature {name}")),
            None if name == SLASH => Value::Structure(self.nested(Self::structure)?),
            None => self.value()?,
        };
        Ok((name, value))
    }

    fn value(&mut self) -> Read<Value> {
        self.skip_space();
        self.nested(|this| {
            let start = this.rest;
            let tagged = this.tag().is_some();
            this.eat("?");
            let named = !this.take_while(|c| is_word_char(c) || c == '-').is_empty();
            let bracket = this.rest.strip_prefix('[');
            this.rest = start;
            match bracket {
                Some(inside) if named || starts_features(inside) => this.structure().map(Value::Structure),
                Some(_) if tagged => Err("a tag on a list cannot be translated; use a variable".into()),
                Some(inside) => {
                    this.rest = inside;
                    this.members("]", |this| if this.eat("->") { this.reference() } else { this.value() })
                        .map(Value::List)
                }
                None => this.simple_value(),
            }
        })
    }

    fn simple_value(&mut self) -> Read<Value> {
        if self.eat("<") {
            return self.logic();
        } else if self.eat("(") {
            return self.sequence(")", ["()", "tuple", "concat"]);
        } else if self.eat("{") {
            return self.sequence("}", ["{}", "set", "union"]);
        }
        let is_variable = self.eat("?");
        let negative = !is_variable && self.eat("-");
        let word = self.take_while(is_word_char);
        let is_prefix = ["", "u", "r", "ur"].iter().any(|prefix| word.eq_ignore_ascii_case(prefix));
        Ok(Value::Atom(match word {
            _ if is_prefix && !is_variable && !negative && self.rest.starts_with(['\'', '"']) => {
                Atom::Text(self.string(word.ends_with(['r', 'R']))?)
            }
            "" => return self.expected("a value"),
            _ if is_variable => return Ok(Value::Variable(nfc(word).into_owned())),
            _ if negative || word.starts_with(|c: char| c.is_ascii_digit()) => {
                let number: i64 =
                    word.parse().map_err(|_| format!("`{word}` is no small integer; put it in quotes"))?;
                Atom::Integer(if negative { -number } else { number })
            }
            "True" => Atom::Integer(1),
            "False" => Atom::Integer(0),
            "None" => Atom::None,
            _ => Atom::Text(nfc(word).into_owned()),
        }))
    }

    /// A Python string literal.
    fn string(&mut self, raw: bool) -> Read<String> {
        let quote = self.take(1);
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| c != '\\' && !quote.starts_with(c)));
            if self.eat(quote) {
                return Ok(nfc(&text).into_owned());
            }
            let mut escape = self.rest.chars().skip(1);
            let escaped = escape.next().ok_or("this value's quote is never closed")?;
            if !raw && "abfnrtvxuUN01234567".contains(escaped) {
                return Err(format!(
                    "the escape `\\{escaped}` cannot be translated; write the character itself"
                ));
            }
            if raw || !matches!(escaped, '\\' | '\'' | '"') {
                text.push('\\');
            }
            text.push(escaped);
            self.take(1 + escaped.len_utf8());
        }
    }

    /// What follows the `<` of a logical expression: its term. One that cannot be read is kept as text.
    fn logic(&mut self) -> Read<Value> {
        let end = self.rest.match_indices('>').find(|(at, _)| !self.rest[..*at].ends_with('-'));
        let text = nfc(self.take(end.ok_or("this logical expression has no closing `>`")?.0).trim());
        self.take(1);
        if let Some(expression) = logic::read(&text) {
            return Ok(expression);
        }
        let mut seen = FxHashSet::default();
        let names = text.split('?').skip(1).filter_map(|after| after.split(|c| !is_word_char(c)).next());
        let variables: Vec<&str> = names.filter(|name| !name.is_empty() && seen.insert(*name)).collect();
        self.notes.add(
            "an expression `<…>` that is not in NLTK's standard logic is kept as a term that holds its text: it is \
             not reduced, and two unify only if they are written alike",
        );
        Ok(Value::Term(
            Functor::Name(format!("<{text}>")),
            variables.into_iter().map(|it| Value::Variable(it.into())).collect(),
        ))
    }

    /// What follows the bracket of a tuple or set. The functors are for none, `a, b` and `a + b`.
    fn sequence(&mut self, close: &str, [empty, listed, joined]: [&str; 3]) -> Read<Value> {
        self.notes.add(
            "tuples, sets and their `+` are kept unevaluated, as the terms tuple(…), set(…), concat(…) and \
             union(…): two unify only if they are built alike",
        );
        let mut members = Vec::new();
        let mut functor = listed;
        self.eat("/");
        while !self.eat(close) {
            members.push(self.value()?);
            if self.eat("+") {
                functor = joined;
            } else if !self.eat(",") && !self.rest.trim_start().starts_with(close) {
                return self.expected(&format!("`,`, `+` or `{close}`"));
            }
        }
        if close == "}" {
            members.sort();
            members.dedup();
        }
        Ok(Value::Term(Functor::Name(if members.is_empty() { empty } else { functor }.into()), members))
    }
}

fn is_feature_char(c: char) -> bool {
    !c.is_whitespace() && !"()<>\"'-=[],".contains(c)
}

/// Whether the text after a `[` is that of a structure, and not of a list.
fn starts_features(inside: &str) -> bool {
    let inside = inside.trim_start();
    let after_name = inside.trim_start_matches(is_feature_char);
    let signed = inside
        .strip_prefix(['+', '-'])
        .is_some_and(|name| name.starts_with(|c: char| c != '>' && !c.is_ascii_digit()));
    let assigned = after_name.len() < inside.len()
        && ["=", "->"].iter().any(|it| after_name.trim_start().starts_with(it));
    signed || assigned || inside.starts_with(']')
}

//! Writes and reads SimpleMRS.

use std::fmt;

use super::{Mrs, MrsConstraint, MrsVariable, Predication, RoleValue};
use crate::notation::quoted;

impl fmt::Display for Mrs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut is_shown = vec![false; self.variables.len()];
        // Properties stand where a variable is first mentioned.
        let mut variable = |number: usize| {
            let MrsVariable { sort, properties } = &self.variables[number];
            if std::mem::replace(&mut is_shown[number], true) || properties.is_empty() {
                return format!("{sort}{number}");
            }
            let properties: Vec<String> =
                properties.iter().map(|(name, value)| format!("{name}: {value}")).collect();
            format!("{sort}{number} [ {sort} {} ]", properties.join(" "))
        };
        write!(f, "[")?;
        for (name, number) in [("LTOP", self.top), ("INDEX", self.index)] {
            number.map_or(Ok(()), |number| write!(f, " {name}: {}", variable(number)))?;
        }
        write!(f, " RELS: <")?;
        for Predication { predicate, is_string, span, roles } in &self.predications {
            write!(f, " [ {}", if *is_string { quoted(predicate) } else { predicate.clone() })?;
            span.as_ref().map_or(Ok(()), |span| write!(f, "<{}:{}>", span.start, span.end))?;
            for (role, argument) in roles {
                match argument {
                    RoleValue::Variable(number) => write!(f, " {role}: {}", variable(*number))?,
                    RoleValue::Constant(text) => write!(f, " {role}: {}", quoted(text))?,
                }
            }
            write!(f, " ]")?;
        }
        for (name, relations) in
            [("HCONS", Some(&self.handle_constraints)), ("ICONS", self.individual_constraints.as_ref())]
        {
            relations.map_or(Ok(()), |_| write!(f, " > {name}: <"))?;
            for MrsConstraint { left, name, right } in relations.into_iter().flatten() {
                write!(f, " {} {name} {}", variable(*left), variable(*right))?;
            }
        }
        write!(f, " > ]")
    }
}

impl Mrs {
    /// `None` if the text is no SimpleMRS.
    pub fn parse(text: &str) -> Option<Mrs> {
        Some(Mrs::parse_with_names(text)?.0)
    }

    /// Also gives the name that each variable has in the text.
    pub fn parse_with_names(text: &str) -> Option<(Mrs, Vec<&str>)> {
        Mrs::read(text).ok()
    }

    /// The same, with an error that says what was expected where.
    pub fn read(text: &str) -> Result<(Mrs, Vec<&str>), String> {
        let mut reader = Reader { rest: text, names: Vec::new(), mrs: Mrs::default(), expected: ("", text) };
        if reader.mrs().is_some() && reader.expect("nothing after the last `]`").rest.trim().is_empty() {
            return Ok((reader.mrs, reader.names));
        }
        let (expected, rest) = (reader.expected.0, reader.expected.1.trim_start());
        let Some(found) = rest.split_whitespace().next() else {
            return Err(format!("this SimpleMRS ends where {expected} should follow"));
        };
        let (place, found) = (text[..text.len() - rest.len()].chars().count() + 1, found.chars().take(30));
        Err(format!(
            "expected {expected} at character {place} of this SimpleMRS, but found `{}`",
            String::from_iter(found)
        ))
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// The names of the variables.
    names: Vec<&'a str>,
    mrs: Mrs,
    /// What is being read, and the text from where it begins.
    expected: (&'static str, &'a str),
}

impl<'a> Reader<'a> {
    fn expect(&mut self, what: &'static str) -> &mut Self {
        self.expected = (what, self.rest);
        self
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text.split_at(
            text.find(|it: char| it.is_whitespace() || "[]<>\"".contains(it)).unwrap_or(text.len()),
        );
        (!word.is_empty()).then_some(word)
    }

    fn label(&mut self) -> Option<String> {
        let text = self.rest.trim_start();
        let (label, _) = self.word()?.split_once(':')?;
        self.rest = &text[label.len() + 1..];
        Some(label.to_uppercase())
    }

    /// `None`, with nothing read, unless a string comes next.
    fn string(&mut self) -> Option<String> {
        let (mut text, mut letters) = (String::new(), self.rest.trim_start().strip_prefix('"')?.chars());
        loop {
            match letters.next()? {
                '"' => break,
                '\\' => text.push(letters.next()?),
                letter => text.push(letter),
            }
        }
        self.rest = letters.as_str();
        Some(text)
    }

    /// Reads the `<0:4>` and the surface string that may follow a predicate or open an MRS.
    fn span(&mut self) -> Option<std::ops::Range<usize>> {
        let inside = self.take('<').then(|| self.rest.split_once('>')).flatten();
        self.rest = inside.map_or(self.rest, |(_, rest)| rest);
        self.string();
        let (from, to) = inside?.0.split_once(':')?;
        Some(from.parse().ok()?..to.parse().ok()?)
    }

    fn list<T>(&mut self, member: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.expect("`<`").take('<').then_some(())?;
        std::iter::from_fn(|| (!self.take('>')).then(|| member(self))).collect()
    }

    fn mrs(&mut self) -> Option<()> {
        self.expect("`[`").take('[').then(|| self.span())?;
        while !self.take(']') {
            match self.expect("`LTOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`").label()?.as_str() {
                "LTOP" | "TOP" => self.mrs.top = Some(self.variable()?),
                "INDEX" => self.mrs.index = Some(self.variable()?),
                "RELS" => self.mrs.predications = self.list(Self::predication)?,
                "HCONS" => self.mrs.handle_constraints = self.list(Self::relation)?,
                "ICONS" => self.mrs.individual_constraints = Some(self.list(Self::relation)?),
                _ => return None,
            }
        }
        Some(())
    }

    fn predication(&mut self) -> Option<Predication> {
        let string = self.expect("`[` or `>`").take('[').then(|| self.expect("a predicate").string())?;
        let (is_string, predicate) =
            (string.is_some(), string.or_else(|| Some(self.word()?.trim_start_matches('\'').into()))?);
        let (span, mut roles) = (self.span(), Vec::new());
        while !self.take(']') {
            let role = self.expect("a role such as `ARG0:`, or `]`").label()?;
            roles.push((
                role,
                self.string()
                    .map(RoleValue::Constant)
                    .or_else(|| self.variable().map(RoleValue::Variable))?,
            ));
        }
        Some(Predication { predicate, is_string, span, roles })
    }

    fn relation(&mut self) -> Option<MrsConstraint> {
        Some(MrsConstraint {
            left: self.variable()?,
            name: self.expect("a relation such as `qeq`").word()?.into(),
            right: self.variable()?,
        })
    }

    fn variable(&mut self) -> Option<usize> {
        let name = self.expect("a variable such as `x1`").word().filter(|name| !name.ends_with(':'))?;
        let number = self.names.iter().position(|&known| known == name).unwrap_or(self.names.len());
        if number == self.names.len() {
            let sort = name.trim_end_matches(|it: char| it.is_ascii_digit()).to_lowercase();
            self.names.push(name);
            self.mrs.variables.push(MrsVariable { sort, properties: Vec::new() });
        }
        if self.take('[') {
            self.expect("a sort such as `x`").word().filter(|sort| !sort.ends_with(':'))?;
            self.mrs.variables[number].properties.clear();
            while !self.take(']') {
                let name = self.expect("a property such as `NUM:`, or `]`").label()?;
                let property =
                    (name, self.expect("a value").string().or_else(|| self.word().map(String::from))?);
                self.mrs.variables[number].properties.push(property);
            }
        }
        Some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::types::Signature;

    const TEXT: &str = r#"[ LTOP: h0 INDEX: e1 [ e TENSE: past ] RELS: < [ named<0:3> LBL: h2 ARG0: x3 CARG: "K\"m" ] [ "_see_v_rel" LBL: h4 ARG0: e1 ARG1: x3 ARG2: x5 ] > HCONS: < h0 qeq h4 > ICONS: < e1 focus x3 > ]"#;

    #[test]
    fn what_is_written_can_be_read() {
        assert_eq!(Mrs::parse(TEXT).unwrap().to_string(), TEXT);
        assert!((0..TEXT.len()).all(|end| Mrs::parse(&TEXT[..end]).is_none()));
    }

    #[test]
    fn a_mistake_is_named_with_its_place() {
        let error = |text: &str| Mrs::read(text).unwrap_err();
        assert_eq!(
            error("[ RELS: < [ é LBL h1 ] > ]"),
            "expected a role such as `ARG0:`, or `]` at character 15 of this SimpleMRS, but found `LBL`"
        );
        assert_eq!(error("[ INDEX: "), "this SimpleMRS ends where a variable such as `x1` should follow");
        assert!(error("[ ] ]").starts_with("expected nothing after the last `]` at character 5"));
        assert_eq!(Mrs::parse("[TOP:h0 RELS:<[p LBL:h0]>]").unwrap().predications[0].roles.len(), 1);
    }

    #[test]
    fn keys_are_equal_only_for_isomorphic_meanings() {
        let key = |text: &str| Mrs::parse(text).unwrap().key(&Signature::new([]));
        let same = r#"[ TOP: h9 INDEX: e2 [ e TENSE: PAST ] RELS: < [ _see_v<-1:-1> LBL: h1 ARG0: e2 ARG2: x7 ARG1: x8 ]
            [ named_rel LBL: h3 CARG: "K\"m" ARG0: x8 ] > HCONS: < h9 qeq h1 > ICONS: < e2 focus x8 > ]"#;
        assert_eq!(key(TEXT), key(same));
        for (old, new) in [
            ("ARG1: x3 ARG2: x5", "ARG1: x5 ARG2: x3"),
            ("past", "pres"),
            ("x5", "i5"),
            ("K", "k"),
            ("qeq h4", "qeq h2"),
        ] {
            assert_ne!(key(TEXT), key(&TEXT.replace(old, new)), "{new}");
        }
    }
}

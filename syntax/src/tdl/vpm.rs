//! Variable property mappings (VPM), which relate a grammar's features and types to the properties in an MRS.

use crate::tdl::ast::Name;
use crate::tdl::source::{span_in, too_large};
use crate::text::{SyntaxError, lines};

/// Both sides are in upper case. They are empty in the section that maps the types of variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VpmSection {
    /// Paths of features.
    pub left: Vec<Vec<Name>>,
    pub right: Vec<Name>,
    pub lines: Vec<VpmLine>,
}

/// Each side has a value for each name on that side of its section, as written: `*`, `!`, `[e]` or a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VpmLine {
    pub left: Vec<Name>,
    pub right: Vec<Name>,
    pub forwards: bool,
    pub backwards: bool,
    /// Values must be equal to match, where otherwise a more specific one matches too.
    pub is_exact: bool,
}

const OPERATORS: [&str; 6] = ["<>", ">>", "<<", "==", "=>", "<="];

pub fn parse_vpm(text: &str) -> (Vec<VpmSection>, Vec<SyntaxError>) {
    if let Some(error) = too_large(text) {
        return (Vec::new(), vec![error]);
    }
    let (mut sections, mut errors) = (vec![VpmSection::default()], Vec::new());
    // The lines under a faulty heading are passed over: they belong to no other section.
    let mut heading_is_faulty = false;
    for line in lines(text).map(|line| line.split(';').next().unwrap_or(line).trim()) {
        let error = |message: &str| SyntaxError::new(span_in(text, line), message);
        if let Some(operator) = OPERATORS.into_iter().find(|&operator| line.contains(operator)) {
            if let Some(section) = sections.last_mut().filter(|_| !heading_is_faulty) {
                match mapping(text, line, operator, section) {
                    Ok(mapping) => section.lines.push(mapping),
                    Err(message) => errors.push(error(&message)),
                }
            }
        } else if let Some((left, right)) = line.split_once(':') {
            let section = heading(text, left, right);
            heading_is_faulty = section.is_none();
            match section {
                Some(section) => sections.push(section),
                None => {
                    errors.push(error("a heading needs features, `:` and properties, as in `PNG.NUM : NUM`"))
                }
            }
        } else if !line.is_empty() {
            errors.push(error(
                "expected a heading such as `PNG.NUM : NUM`, or a mapping such as `singular <> sg`",
            ));
        }
    }
    sections.retain(|section| !section.left.is_empty() || !section.lines.is_empty());
    (sections, errors)
}

fn heading(text: &str, left: &str, right: &str) -> Option<VpmSection> {
    let name = |word: &str| {
        (!word.is_empty() && !word.contains(':')).then(|| Name::upper(word, span_in(text, word)))
    };
    let left: Vec<Vec<Name>> =
        left.split_whitespace().map(|path| path.split('.').map(name).collect()).collect::<Option<_>>()?;
    let right: Vec<Name> = right.split_whitespace().map(name).collect::<Option<_>>()?;
    (!left.is_empty() && !right.is_empty()).then_some(VpmSection { left, right, lines: Vec::new() })
}

fn mapping(text: &str, line: &str, operator: &str, section: &VpmSection) -> Result<VpmLine, String> {
    let (left, right) = line.split_once(operator).unwrap_or((line, ""));
    let values = |values: &str, side: &str, wanted: usize| {
        let values: Vec<Name> =
            values.split_whitespace().map(|word| Name::new(word, span_in(text, word))).collect();
        match (values.len(), wanted.max(1)) {
            (found, wanted) if found == wanted => Ok(values),
            (found, 1) => Err(format!("expected one value to the {side} of `{operator}`, but found {found}")),
            (found, wanted) => Err(format!(
                "expected {wanted} values to the {side} of `{operator}`, as in the heading, but found {found}"
            )),
        }
    };
    Ok(VpmLine {
        left: values(left, "left", section.left.len())?,
        right: values(right, "right", section.right.len())?,
        forwards: !matches!(operator, "<<" | "<="),
        backwards: !matches!(operator, ">>" | "=>"),
        is_exact: operator.contains('='),
    })
}

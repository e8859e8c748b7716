//! An MRS as a matrix and as a dependency graph.

mod dmrs;
mod graph;
mod matrix;

use super::Format;
use crate::mrs::{Mrs, Predication, RoleValue};
use crate::notation::quoted;

/// `None` if the text is no SimpleMRS.
pub fn mrs(text: &str, format: Format) -> Option<String> {
    let (mrs, names) = Mrs::parse_with_names(text)?;
    Some(matrix::item(&mrs, &names).write("mrs", format))
}

/// The DMRS. `None` if the text is no SimpleMRS.
pub fn dependencies(text: &str, format: Format) -> Option<String> {
    let mrs = Mrs::parse(text)?;
    let dmrs = dmrs::Dmrs::of(&mrs);
    Some(if format == Format::Text {
        graph::text(&mrs, &dmrs)
    } else {
        graph::draw(&mrs, &dmrs).write(format)
    })
}

/// Such as `<0:3>`, or nothing.
fn span(predication: &Predication) -> String {
    predication.span.as_ref().map(|span| format!("<{}:{}>", span.start, span.end)).unwrap_or_default()
}

/// The predicate with its constants, such as `named("Kim")`.
fn title(predication: &Predication) -> String {
    let constant = |(role, value): &(String, RoleValue)| match value {
        RoleValue::Constant(text) if role == "CARG" => Some(format!("({})", quoted(text))),
        _ => None,
    };
    predication.predicate.clone() + &predication.roles.iter().filter_map(constant).collect::<String>()
}

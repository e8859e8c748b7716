//! The changes to the text that several fixes make.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, DescKind, Op};

use crate::source::{Declaration, Place};

/// The edits that add `field` to a description.
pub(crate) fn with_field(decl: &Declaration, desc: &Desc, field: &str) -> Vec<(Place, String)> {
    let at = |offset: u32| decl.place(Span { start: offset, end: offset });
    let last = match &desc.kind {
        DescKind::Chain(Op::And, parts) => parts.last().unwrap_or(desc),
        _ => desc,
    };
    match (&last.kind, &desc.kind) {
        (DescKind::Structure(fields), _) if !fields.is_empty() => {
            vec![(at(fields[fields.len() - 1].value.span.end), format!(", {field}"))]
        }
        (_, DescKind::Chain(op, _)) if *op != Op::And => {
            vec![(at(desc.span.start), "(".into()), (at(desc.span.end), format!(") [{field}]"))]
        }
        _ => vec![(at(desc.span.end), format!(" [{field}]"))],
    }
}

//! What the editor can ask about a checked file. Positions are byte offsets; nothing here knows the protocol.

pub(crate) mod actions;
pub(crate) mod completion;
pub(crate) mod diagnostics;
#[cfg(test)]
mod fixture;
pub(crate) mod folding;
pub(crate) mod formatting;
pub(crate) mod generation;
pub(crate) mod highlighting;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod lenses;
mod matrices;
pub(crate) mod navigation;
mod new_entry;
mod occurrences;
pub(crate) mod outline;
pub(crate) mod preview;
pub(crate) mod rename;
mod shapes;
pub(crate) mod signature_help;
pub(crate) mod test_list;

use std::sync::Arc;

use vorfeld_checker::{Analysis, Declaration, File, Fix, Label, Namespace, Place};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Decl, DeclKind, Name};

/// A place that no longer depends on an analysis.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) file: Arc<File>,
    pub(crate) span: Span,
}

/// A place in the grammar, and the part that it plays.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) location: Location,
    pub(crate) label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) location: Location,
    pub(crate) text: String,
}

impl Location {
    fn of(analysis: &Analysis, place: Place) -> Location {
        Location { file: analysis.files()[place.file.0 as usize].clone(), span: place.span }
    }
}

impl Site {
    fn all(analysis: &Analysis, labels: &[Label]) -> Vec<Site> {
        let site = |label: &Label| Site {
            location: Location::of(analysis, label.place),
            label: label.message.clone(),
        };
        labels.iter().map(site).collect()
    }
}

impl Edit {
    fn all(analysis: &Analysis, fix: &Fix) -> Vec<Edit> {
        let edits = fix.edits.iter();
        edits
            .map(|edit| Edit { location: Location::of(analysis, edit.place), text: edit.text.clone() })
            .collect()
    }
}

/// The declarations that define a name, each once.
fn definers<'a>(analysis: &'a Analysis, namespace: Namespace, name: &str) -> Vec<Declaration<'a>> {
    let places = analysis.definitions(namespace, name).into_iter();
    let mut found: Vec<_> =
        places.filter_map(|place| analysis.declaration_at(place.file, place.span.start)).collect();
    found.dedup_by_key(|decl| decl.id);
    found
}

fn is_test(decl: &Decl) -> bool {
    matches!(decl.kind, DeclKind::Test(_) | DeclKind::GenerateTest(_))
}

/// Whether two spans overlap or touch.
fn meets(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

/// `name(A, B)`, or the name alone.
fn call(name: &str, arguments: &[impl AsRef<str>]) -> String {
    let arguments: Vec<&str> = arguments.iter().map(AsRef::as_ref).collect();
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| name.text.as_str()).collect()
}

/// Source text on one line.
fn flat(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The part of a file that can be parsed alone and holds the offsets from `start` to `end`.
fn chunks_around(file: &File, Span { start, end }: Span) -> Span {
    let mut around = Span::new(0, file.text.len() as u32);
    for (offset, _) in file.chunks() {
        if offset > end {
            around.end = offset;
            break;
        } else if offset <= start {
            around.start = offset;
        }
    }
    around
}

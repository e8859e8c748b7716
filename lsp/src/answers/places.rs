//! Places in files, and edits to them.

use std::sync::Arc;

use vorfeld_checker::{File, Fix, Label, Place, Sources};
use vorfeld_syntax::Span;

/// A span with the text that it counts in, so it stays valid when the file is edited.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) file: Arc<File>,
    pub(crate) span: Span,
}

/// A location that a message refers to, with a few words on why.
#[derive(Clone, Debug)]
pub(crate) struct LabelledLocation {
    pub(crate) location: Location,
    pub(crate) label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) location: Location,
    pub(crate) text: String,
}

impl Location {
    pub(crate) fn of(sources: &Sources, place: Place) -> Location {
        Location { file: sources.files()[place.file.0 as usize].clone(), span: place.span }
    }
}

impl LabelledLocation {
    pub(crate) fn all(sources: &Sources, labels: &[Label]) -> Vec<LabelledLocation> {
        let site = |label: &Label| LabelledLocation {
            location: Location::of(sources, label.place),
            label: label.message.clone(),
        };
        labels.iter().map(site).collect()
    }
}

impl Edit {
    pub(crate) fn all(sources: &Sources, fix: &Fix) -> Vec<Edit> {
        let edits = fix.edits.iter();
        edits
            .map(|edit| Edit { location: Location::of(sources, edit.place), text: edit.text.clone() })
            .collect()
    }
}

/// Such as `in line 3 of types.tdl`.
pub(crate) fn describe(sources: &Sources, place: Place) -> String {
    let file = sources.file(place.file);
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    format!("in line {} of {name}", file.line_column(place.span.start).0)
}

/// Whether two spans overlap or touch.
pub(crate) fn meets(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

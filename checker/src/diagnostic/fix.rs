//! Applies fixes to text.

use std::collections::BTreeMap;

use crate::diagnostic::{Edit, Fix};
use crate::source::{FileId, Place, Sources};

#[derive(Debug)]
pub struct Fixed<'a> {
    /// The new text of each file that changed.
    pub texts: Vec<(FileId, String)>,
    pub applied: Vec<&'a Fix>,
}

/// Applies each fix wholly or not at all. A fix that touches the text of an earlier one is skipped.
/// If it is still needed, the next check offers it again.
pub fn apply_fixes<'a>(sources: &Sources, fixes: impl IntoIterator<Item = &'a Fix>) -> Fixed<'a> {
    let mut edits: BTreeMap<Place, String> = BTreeMap::new();
    let mut applied = Vec::new();
    for fix in fixes {
        if fix.edits.iter().any(|edit| touches(&edits, edit)) {
            continue;
        }
        for edit in &fix.edits {
            edits.entry(edit.place).or_default().push_str(&edit.text);
        }
        applied.push(fix);
    }
    let edits: Vec<(Place, String)> = edits.into_iter().collect();
    let rewrite = |edits: &[(Place, String)]| {
        let file = edits[0].0.file;
        let old = &*sources.file(file).text;
        let (mut new, mut copied) = (String::with_capacity(old.len()), 0);
        for (place, text) in edits {
            new.push_str(&old[copied..copied.max(place.span.start as usize)]);
            new.push_str(text);
            copied = copied.max(place.span.end as usize);
        }
        (file, new + &old[copied..])
    };
    Fixed { texts: edits.chunk_by(|a, b| a.0.file == b.0.file).map(rewrite).collect(), applied }
}

fn touches(edits: &BTreeMap<Place, String>, edit: &Edit) -> bool {
    let Place { file, span } = edit.place;
    let neighbours =
        edits.range(..edit.place).next_back().into_iter().chain(edits.range(edit.place..).next());
    neighbours
        .map(|(other, _)| other)
        .any(|other| other.file == file && other.span.start <= span.end && span.start <= other.span.end)
}

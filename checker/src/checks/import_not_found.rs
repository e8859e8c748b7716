//! `import-not-found`: an imported file cannot be read.

use std::path::Path;

use vorfeld_engine::notation::quoted;

use crate::diagnostic::{Check, Diagnostic, Fix, Severity, nearest};
use crate::source::{Place, ReadError};

pub(crate) const CHECK: Check = Check {
    code: "import-not-found",
    severity: Severity::Error,
    what: "An imported file does not exist or cannot be read. Its path counts from the folder of the file that \
           imports it, and must name an ordinary file.",
    why: "All that the file declares is missing. Until it is found, an unknown name is reported only if it is \
          close to a known one.",
    bad: r#"
import "no-such-types.vfg".
word "er": pronoun.
"#,
    good: r#"
type sign = pronoun | verb.
word "er": pronoun.
"#,
};

/// `neighbours` are the files in the folder where it was looked for.
pub(super) fn report(
    place: Place,
    written: &str,
    path: &Path,
    error: &ReadError,
    neighbours: &[String],
) -> Diagnostic {
    let diagnostic = Diagnostic::new(&CHECK, place, format!("cannot import \"{written}\": {error}"));
    if *error != ReadError::NotFound {
        return diagnostic;
    }
    let diagnostic = diagnostic.note(format!("It was looked for at {}.", path.display()));
    match correction(written, neighbours) {
        Some(meant) => {
            let quoted = quoted(&meant);
            let fix = Fix::new(format!("Change to {quoted}"), place, &quoted).preferred();
            diagnostic.help(format!("did you mean {quoted}?")).fix(fix)
        }
        None => diagnostic.help("create that file, or correct the path; it counts from the folder of the file that holds the `import`"),
    }
}

pub(super) fn not_included(place: Place, path: &Path, error: &ReadError) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("cannot read {}: {error}", path.display()))
        .note("The path counts from the folder of this file.")
}

pub(super) fn cycle(place: Place) -> Diagnostic {
    Diagnostic::new(&CHECK, place, "this file is being read already, so including it here would never end")
}

fn correction(written: &str, neighbours: &[String]) -> Option<String> {
    let (folder, name) = written.split_at(written.rfind('/').map_or(0, |slash| slash + 1));
    let stems = || neighbours.iter().filter_map(|name| name.strip_suffix(".vfg"));
    let stem = name.strip_suffix(".vfg").unwrap_or(name);
    let bare = name.rsplit_once('.').map_or(name, |(bare, _)| bare);
    let meant = stems().find(|&other| other == bare).or_else(|| nearest(stem, stems()))?;
    Some(format!("{folder}{meant}.vfg")).filter(|meant| meant != written)
}

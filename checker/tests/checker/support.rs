use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use vorfeld_checker::{Analysis, Place};

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The `.vfg` files directly in a folder of the repository.
pub fn grammars_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries.filter(|path| path.extension().is_some_and(|e| e == "vfg")).collect();
    assert!(!paths.is_empty());
    paths.sort();
    paths
}

pub fn samples() -> Vec<PathBuf> {
    [grammars_in("grammars"), grammars_in("grammars/domains")].concat()
}

/// All that a user is told, in plain text.
pub fn render(analysis: &Analysis) -> String {
    let show = |place: Place| {
        let file = analysis.file(place.file);
        let (line, column) = file.line_column(place.span.start);
        let name = if place.file.0 == 0 { String::new() } else { format!("{}:", file.path.display()) };
        format!("{name}{line}:{column} «{}»", analysis.text(place))
    };
    let mut text = String::new();
    for found in analysis.diagnostics() {
        let message = found.full_message().replace('\n', "\n  ");
        writeln!(text, "{}[{}]: {message}\n  at {}", found.severity.as_str(), found.code, show(found.place))
            .unwrap();
        for label in &found.labels {
            writeln!(text, "  {}: {}", show(label.place), label.message).unwrap();
        }
        if let Some(help) = &found.help {
            writeln!(text, "  help: {help}").unwrap();
        }
        for fix in &found.fixes {
            let edits: Vec<_> =
                fix.edits.iter().map(|edit| format!("{} -> {:?}", show(edit.place), edit.text)).collect();
            let kind = if fix.preferred { "preferred fix" } else { "fix" };
            writeln!(text, "  {kind}: {} ({})", fix.title, edits.join("; ")).unwrap();
        }
    }
    text
}

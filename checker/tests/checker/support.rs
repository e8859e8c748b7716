use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use vorfeld_checker::{Analysis, Diagnostic, Memory, Place};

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
    render_some(analysis, |_| true)
}

pub fn render_some(analysis: &Analysis, is_wanted: fn(&Diagnostic) -> bool) -> String {
    let show = |place: Place| {
        let file = analysis.file(place.file);
        let (line, column) = file.line_column(place.span.start);
        let name = if place.file.0 == 0 { String::new() } else { format!("{}:", file.path.display()) };
        format!("{name}{line}:{column} «{}»", analysis.text(place))
    };
    let mut text = String::new();
    for found in analysis.all_diagnostics().into_iter().filter(|found| is_wanted(found)) {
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

/// The codes of all diagnostics but the proofs.
pub fn codes(analysis: &Analysis) -> Vec<&'static str> {
    analysis.diagnostics().iter().map(|found| found.code).filter(|code| !is_proof(code)).collect()
}

/// Whether a code comes from the proofs on the compiled grammar, which have tests of their own.
pub fn is_proof(code: &str) -> bool {
    ["termination-", "head-", "marker-", "phon-", "never-"].iter().any(|kind| code.starts_with(kind))
}

/// How often a seeded test runs.
pub fn rounds(quick: u64) -> u64 {
    if std::env::var_os("VORFELD_LONG").is_some() { quick * 50 } else { quick }
}

/// The texts of the files in the folder of a grammar and below, under their paths from that folder.
pub fn in_memory(folder: &Path) -> Memory {
    let (mut files, mut open) = (Memory::default(), vec![folder.to_owned()]);
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            files.insert(path.strip_prefix(folder).unwrap(), &fs::read_to_string(&path).unwrap());
        }
    }
    files
}

/// A sample with one random slip of the kind that typing makes.
pub fn damage(text: &str, rng: &mut fastrand::Rng) -> String {
    let tokens = vorfeld_syntax::tokens(text);
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    if tokens.is_empty() {
        return "type sign.\n".into();
    }
    let [at, other] = [(); 2].map(|()| tokens[rng.usize(..tokens.len())]);
    let alike: Vec<_> = tokens.iter().filter(|token| token.kind == at.kind).collect();
    let replace =
        |new: &str| format!("{}{new}{}", &text[..at.span.start as usize], &text[at.span.end as usize..]);
    let (line, target) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..10) {
        0 => replace(""),
        1 => replace(&text[other.span.range()]),
        2 | 3 => replace(&format!("{}x", &text[at.span.range()])),
        4 => [&lines[..line], &lines[line + 1..]].concat().concat(),
        5 => [&lines[..target], &[lines[line]], &lines[target..]].concat().concat(),
        6 => [&lines[..target], &["% é\n"], &lines[target..]].concat().concat(),
        _ => replace(&text[alike[rng.usize(..alike.len())].span.range()]),
    }
}

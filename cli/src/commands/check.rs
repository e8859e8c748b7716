//! `vorfeld check`: diagnostics, their fixes and their explanations.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use vorfeld_checker::{
    Analysis, CHECKS, Checker, Diagnostic, Disk, FileText, Files, ReadError, Severity, apply_fixes, explain,
    nearest,
};

use crate::files;
use crate::output::diagnostics::{Position, Reporter, Site, sites};
use crate::output::terminal::{self, GREEN, RED, counted, paint};
use crate::output::{Failure, Result, Status, for_each};

/// One fix can uncover the next mistake, so fixing is repeated. The limit stops fixes that undo each other.
const MAX_ROUNDS: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// One or more .vfg files, or settings files of TDL grammars
    #[arg(value_name = "GRAMMAR", required_unless_present = "explain")]
    grammars: Vec<PathBuf>,
    /// First apply the fixes that leave no doubt
    #[arg(long)]
    fix: bool,
    /// Print what a diagnostic code means
    #[arg(long, value_name = "CODE", conflicts_with_all = ["grammars", "fix", "json"])]
    explain: Option<String>,
    /// Print one JSON object for each diagnostic
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    code: &'a str,
    severity: &'a str,
    message: String,
    #[serde(flatten)]
    position: Position,
    help: Option<&'a str>,
    sites: Vec<Site<'a>>,
}

pub fn run(arguments: &Arguments) -> Result {
    if let Some(code) = &arguments.explain {
        return print_explanation(code);
    }
    // Grammars that import the same file would each report its mistakes.
    let mut reported = HashSet::new();
    let (mut errors, mut warnings, mut fixable) = (0, 0, 0);
    let status = for_each(&arguments.grammars, |path| {
        if arguments.fix {
            fix(&files::root_file(path))?;
        }
        let analysis = files::check(path)?;
        let identities: Vec<PathBuf> =
            analysis.files().iter().map(|file| Disk.identity(&file.path)).collect();
        let key = |found: &Diagnostic| {
            (identities[found.place.file.0 as usize].clone(), found.place.span, found.message.clone())
        };
        let mut reporter = Reporter::new(&analysis);
        for found in analysis.all_diagnostics().into_iter().filter(|found| reported.insert(key(found))) {
            errors += usize::from(found.severity == Severity::Error);
            warnings += usize::from(found.severity == Severity::Warning);
            fixable += usize::from(found.preferred_fix().is_some());
            match arguments.json {
                true => terminal::print_json(&json(&analysis, found)),
                false => terminal::print(&reporter.diagnostic(found)),
            }
        }
        Ok(Status::fine_if(!analysis.has_errors()))
    });
    if !arguments.json && (status == Status::Fine || !reported.is_empty()) {
        let summary = format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"));
        let advice =
            if fixable > 0 && !arguments.fix { format!("; --fix can mend {fixable}") } else { String::new() };
        terminal::print_line(&(paint(if errors == 0 { GREEN } else { RED }, summary) + &advice));
    }
    Ok(status)
}

fn json<'a>(analysis: &Analysis, diagnostic: &'a Diagnostic) -> Json<'a> {
    Json {
        code: diagnostic.code,
        severity: diagnostic.severity.as_str(),
        message: diagnostic.sentences(),
        position: Position::of(analysis, diagnostic.place),
        help: diagnostic.help.as_deref(),
        sites: sites(analysis, &diagnostic.labels),
    }
}

fn print_explanation(code: &str) -> Result {
    let Some(explanation) = explain(code) else {
        let codes: Vec<&str> = CHECKS.iter().map(|check| check.code).collect();
        let advice = match nearest(code, codes.iter().copied()) {
            Some(near) => format!("did you mean {near}?"),
            None => format!("the codes are {}", codes.join(", ")),
        };
        return Err(Failure::new(format!("there is no diagnostic code {code}; {advice}")));
    };
    terminal::print(&explanation);
    Ok(Status::Fine)
}

/// The files on disk with the fixes so far applied. Holds the original and the fixed text of each changed file.
#[derive(Default)]
struct Draft(BTreeMap<PathBuf, (Arc<str>, FileText)>);

impl Files for Draft {
    fn read(&self, path: &Path) -> std::result::Result<FileText, ReadError> {
        self.0.get(path).map_or_else(|| Disk.read(path), |(_, source)| Ok(source.clone()))
    }

    fn read_declared(&self, path: &Path) -> std::result::Result<FileText, ReadError> {
        self.0.get(path).map_or_else(|| Disk.read_declared(path), |(_, source)| Ok(source.clone()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        Disk.list(folder)
    }
}

fn fix(path: &Path) -> Result<()> {
    files::refuse_foreign(path)?;
    let (mut checker, mut draft, mut log) = (Checker::new(path), Draft::default(), String::new());
    for _ in 0..MAX_ROUNDS {
        let analysis = checker.check(&draft).map_err(|why| files::unreadable(path, why))?;
        let fixed =
            apply_fixes(&analysis, analysis.diagnostics().iter().filter_map(Diagnostic::preferred_fix));
        if fixed.texts.is_empty() {
            break;
        }
        for (fix, edit) in fixed.applied.iter().filter_map(|fix| Some((fix, fix.edits.first()?))) {
            log += &format!(
                "{} {}: {}\n",
                paint(GREEN, "fixed"),
                Position::of(&analysis, edit.place),
                fix.title
            );
        }
        for (file, text) in fixed.texts {
            let file = analysis.file(file);
            let first = draft.0.remove(&file.path).map_or(file.text.clone(), |(first, _)| first);
            draft.0.insert(
                file.path.clone(),
                (first, FileText { encoding: file.encoding, ..FileText::from(text.as_str()) }),
            );
        }
    }
    draft.0.iter().try_for_each(|(path, (first, last))| files::rewrite(path, first, &last.text))?;
    terminal::tell(&log);
    Ok(())
}

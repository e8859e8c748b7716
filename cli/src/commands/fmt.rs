//! `vorfeld fmt`: lays out the files that are named, and not those that they import.

use std::path::Path;

use vorfeld_syntax::{LineIndex, format, parse};

use crate::files;
use crate::output::terminal;
use crate::output::{Result, Status};
use crate::run::GrammarFiles;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    grammars: GrammarFiles,
    /// Change nothing, but list the files that would change
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Status {
    arguments.grammars.for_each(|path| format_file(path, arguments.check))
}

fn format_file(path: &Path, only_check: bool) -> Result {
    let old = files::read(path)?.text;
    let new = format(&old);
    let is_changed = *old != new;
    if is_changed && only_check {
        terminal::print_line(&format!("would format {}", path.display()));
    } else if is_changed {
        files::rewrite(path, &old, &new)?;
        terminal::print_line(&format!("formatted {}", path.display()));
    }
    let text = if only_check { &*old } else { &new };
    let errors = parse(text).errors;
    if let Some(error) = errors.first() {
        let (line, column) = LineIndex::new(text).line_column(text, error.span.start);
        terminal::error(&format!("{}:{line}:{column}: {}", path.display(), error.message));
        terminal::note(
            "declarations with a syntax error are left as they are; `vorfeld check` shows them all",
        );
    }
    Ok(Status::fine_if(errors.is_empty() && !(is_changed && only_check)))
}

//! The file of `--derivations`, which has a derivation for each sentence in turn.

use std::path::{Path, PathBuf};

use vorfeld_engine::{Grammar, NamedTree};

use crate::files::{STANDARD_INPUT, Sentences, unreadable};
use crate::output::{Failure, Result};

pub struct Derivations {
    path: PathBuf,
    lines: Sentences,
}

impl Derivations {
    pub fn open(path: &Path, grammar: &Grammar) -> Result<Derivations> {
        if grammar.lexical_phases.is_none() {
            return Err(Failure::new(
                "--derivations needs a TDL grammar, since only those name their entries",
            ));
        }
        if path == Path::new(STANDARD_INPUT) {
            return Err(Failure::new("--derivations needs a file, since standard input is for sentences"));
        }
        Ok(Derivations { path: path.into(), lines: Sentences::open(path)? })
    }

    pub fn take(&mut self) -> Result<NamedTree> {
        let ended = || unreadable(&self.path, "it has fewer derivations than there are sentences");
        let line = self.lines.next().ok_or_else(ended)??;
        line.parse().map_err(|why| unreadable(&self.path, format!("line {} {why}", self.lines.line_number())))
    }
}

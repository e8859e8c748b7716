//! Checks a whole grammar, again after each edit.

mod checker;

use std::ops::Deref;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use vorfeld_engine::{Start, Structure};
use vorfeld_syntax::ast::Desc;
use vorfeld_syntax::parse_desc;

pub use checker::{Checker, check, check_text};

use crate::checks::{Reporter, collect_slow, findings, report_fault};
use crate::compile::{Compilation, Fault};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::DeclId;

/// A compiled grammar with its diagnostics. It never changes.
pub struct Analysis {
    compilation: Compilation,
    diagnostics: Vec<Diagnostic>,
    slow_diagnostics: OnceLock<Vec<Diagnostic>>,
    unproved: findings::Unproved,
}

impl Deref for Analysis {
    type Target = Compilation;

    fn deref(&self) -> &Compilation {
        &self.compilation
    }
}

impl Analysis {
    /// In the order of their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Further warnings on a TDL grammar, which need a search through all its entries and rules. They are found on the
    /// first call, so that neither parsing nor the other diagnostics wait for them. None soon after `cancel` is set.
    pub fn slow_diagnostics(&self, cancel: &AtomicBool) -> Option<&[Diagnostic]> {
        if self.slow_diagnostics.get().is_none() {
            let _ = self.slow_diagnostics.set(collect_slow(self, cancel)?);
        }
        self.slow_diagnostics.get().map(Vec::as_slice)
    }

    /// The diagnostics and the slow ones, in the order of their places.
    pub fn all_diagnostics(&self) -> Vec<&Diagnostic> {
        let slow = self.slow_diagnostics(&AtomicBool::new(false)).unwrap_or_default();
        let mut all: Vec<&Diagnostic> = self.diagnostics.iter().chain(slow).collect();
        all.sort_by_key(|diagnostic| diagnostic.place);
        all
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics().iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Sentences on why an entry cannot make parsing or generation run for ever. Empty if the declaration is
    /// no entry, or if that is not proved.
    pub fn why_terminates(&self, id: DeclId) -> Vec<String> {
        findings::why_terminates(&self.compilation, id, &self.unproved)
    }

    /// Compiles a meaning to generate from. The error is a message for the user.
    pub fn term(&self, text: &str) -> Result<Structure, String> {
        self.detached_meaning(&read(text)?).map_err(|faults| self.refusal(&faults))
    }

    /// Compiles a description that takes the place of `start`. The error is a message for the user.
    pub fn start(&self, text: &str) -> Result<Vec<Start>, String> {
        self.detached_start(&read(text)?).map_err(|faults| self.refusal(&faults))
    }

    /// The message for the first fault in a description that is in no file.
    fn refusal(&self, faults: &[Fault]) -> String {
        let reporter = Reporter::new(self);
        match faults.iter().find_map(|fault| report_fault(&reporter, fault)) {
            Some(diagnostic) => with_help(diagnostic.full_message(), diagnostic.help),
            None => "it uses a part of the grammar that has errors".into(),
        }
    }
}

fn read(text: &str) -> Result<Desc, String> {
    parse_desc(text).map_err(|error| with_help(error.message, error.help))
}

fn with_help(message: String, help: Option<String>) -> String {
    match help {
        Some(help) => format!("{message}\nhelp: {help}"),
        None => message,
    }
}

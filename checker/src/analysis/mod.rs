//! Checks a whole grammar, again after each edit.

mod checker;

use std::ops::Deref;

use vorfeld_engine::{Start, Structure};
use vorfeld_syntax::ast::Desc;
use vorfeld_syntax::parse_desc;

pub use checker::{Checker, check, check_text};

use crate::checks::{Reporter, findings};
use crate::compile::Compilation;
use crate::compile::vfg::Compiler;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::DeclId;

/// A compiled grammar with its diagnostics. It never changes.
pub struct Analysis {
    compilation: Compilation,
    diagnostics: Vec<Diagnostic>,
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

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Sentences on why an entry cannot make parsing or generation run for ever. Empty if the declaration is
    /// no entry, or if that is not proved.
    pub fn why_terminates(&self, id: DeclId) -> Vec<String> {
        findings::why_terminates(&self.compilation, &self.diagnostics, id)
    }

    /// Compiles a meaning to generate from. The error is a message for the user.
    pub fn term(&self, text: &str) -> Result<Structure, String> {
        self.detached(&read(text)?, Compiler::one_meaning)
    }

    /// Compiles a description that takes the place of `start`. The error is a message for the user.
    pub fn start(&self, text: &str) -> Result<Vec<Start>, String> {
        self.detached(&read(text)?, |compiler, desc| compiler.start(desc, &[]))
    }

    fn detached<'a, T>(
        &'a self,
        desc: &'a Desc,
        compile: impl FnOnce(&mut Compiler<'a>, &'a Desc) -> Option<T>,
    ) -> Result<T, String> {
        let mut compiler = Compiler::detached(&self.schema, &self.library);
        compile(&mut compiler, desc).ok_or_else(|| {
            let reporter = Reporter::new(self);
            match compiler.lowerer.faults.iter().find_map(|fault| fault.report(&reporter)) {
                Some(diagnostic) => with_help(diagnostic.full_message(), diagnostic.help),
                None => "it uses a part of the grammar that has errors".into(),
            }
        })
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

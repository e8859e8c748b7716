//! Collects the diagnostics of the proof, so that one cause gives one diagnostic.

use super::{Report, Unproved};
use crate::checks::{termination_rule, termination_sem};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Declaration;

#[derive(Default)]
pub(super) struct Worded {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The errors about a meaning that does not limit those of its parts. They may all have one cause.
    unlimited: Vec<Diagnostic>,
    /// Whether one of those takes its meaning out of a part's.
    pub(super) applies_functions: bool,
    unproved: Unproved,
}

impl Worded {
    pub(super) fn add(
        &mut self,
        report: &Report,
        decl: Declaration,
        mut diagnostic: Diagnostic,
        is_unlimited: bool,
    ) {
        let is_error = diagnostic.severity == Severity::Error;
        if is_error && (diagnostic.code.starts_with("termination-") || diagnostic.code == "marker-arity") {
            self.unproved.declarations.insert(decl.id);
        }
        if is_error && diagnostic.code.starts_with("termination-") {
            report.note_omitted(&mut diagnostic);
        }
        if is_unlimited && !decl.allows(diagnostic.code) {
            self.unlimited.push(diagnostic);
        } else {
            self.diagnostics.push(diagnostic);
        }
    }

    pub(super) fn finish(mut self, report: &Report) -> (Vec<Diagnostic>, Unproved) {
        if self.applies_functions && self.unlimited.len() > 1 {
            // A rule comes first, whatever the order of the declarations.
            self.unlimited.sort_by_key(|error| error.code != termination_rule::CHECK.code);
            self.diagnostics
                .retain(|it| it.severity == Severity::Error || it.code != termination_sem::CHECK.code);
            self.diagnostics.push(report.merge_applications(&self.unlimited));
        } else {
            self.diagnostics.append(&mut self.unlimited);
        }
        if let Some(overflow) = &report.findings.overflow {
            // The other findings on termination would say that no loop has been found.
            self.diagnostics
                .retain(|it| !it.code.starts_with("termination-") && it.code != "marker-needless");
            self.diagnostics.extend(termination_rule::overflow(report, overflow));
            self.unproved.is_all = true;
        }
        (self.diagnostics, self.unproved)
    }
}

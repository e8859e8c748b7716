//! One alternative of a rule, with what the proof has found for it.

use vorfeld_engine::Rule;
use vorfeld_syntax::ast;

use super::report::Report;
use crate::source::{Declaration, Place};
use crate::termination::RuleFindings;

pub(crate) struct RuleCase<'a> {
    pub(crate) report: &'a Report<'a>,
    pub(crate) decl: Declaration<'a>,
    pub(crate) ast: &'a ast::Rule,
    pub(crate) rule: &'a Rule,
    pub(crate) findings: &'a RuleFindings,
    /// A `head` path that it does not share.
    pub(crate) unshared: Option<usize>,
}

impl RuleCase<'_> {
    pub(crate) fn place(&self) -> Place {
        self.decl.place(self.ast.name.span)
    }

    pub(crate) fn daughter_place(&self, index: usize) -> Place {
        self.decl.place(self.ast.daughters[index].desc.span)
    }

    /// `its daughter`, `daughter 2`
    pub(crate) fn daughter_name(&self, index: usize) -> String {
        if self.ast.daughters.len() == 1 { "its daughter".into() } else { format!("daughter {}", index + 1) }
    }
}

//! One alternative of a rule, or a lexical rule, with what the proof has found for it.

use vorfeld_engine::{LexicalRule, Rule};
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

/// A lexical rule, with the findings for each way in which it can apply.
pub(crate) struct LexicalCase<'a> {
    pub(crate) report: &'a Report<'a>,
    pub(crate) rule: &'a LexicalRule,
    pub(crate) place: Place,
    pub(crate) findings: &'a [RuleFindings],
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

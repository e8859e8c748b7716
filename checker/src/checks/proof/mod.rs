//! The checks on the compiled grammar.

use crate::{Analysis, Diagnostic};

#[derive(Default)]
pub(crate) struct Prover {}

impl Prover {
    pub(crate) fn check(&mut self, _analysis: &Analysis) -> Vec<Diagnostic> {
        Vec::new()
    }
}

//! The matrix of a TDL definition.

use rustc_hash::FxHashSet;
use vorfeld_engine::render::{Folding, Matrix};
use vorfeld_engine::{ValueId, Values};

use super::mentions::Overlay;
use crate::compile::Compilation;
use crate::source::DeclId;

impl Compilation {
    /// The whole constraint of a TDL type or instance, or of the one that an addendum adds to. None if it cannot hold.
    pub fn matrix(&self, id: DeclId, folding: &Folding) -> Option<Matrix> {
        let (grammar, (mut values, root)) = (self.without_entries(), self.expanded_values(id)?);
        values.fill_in(&grammar.signature, root);
        let own = self
            .tdl_clause(id)
            .map(|clause| Overlay::new(&grammar.signature, &values, &clause, &[root]).bound);
        let own: FxHashSet<ValueId> = own.into_iter().flatten().flatten().collect();
        Some(Matrix::of_sign(grammar, values, root, Some(&own), folding))
    }

    pub(super) fn expanded_values(&self, id: DeclId) -> Option<(Values, ValueId)> {
        let mut unifier = self.without_entries().unifier();
        let root = unifier.thaw(&self.expanded(id)?)[0];
        let (values, roots) = Values::of(&unifier, &[root], &|_| Vec::new());
        Some((values, roots[0]))
    }
}

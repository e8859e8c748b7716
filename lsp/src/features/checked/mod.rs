//! Features that need a checked grammar: its diagnostics, its compiled rules and entries, or its tests.

pub(crate) mod actions;
pub(crate) mod diagnostics;
pub(crate) mod generation;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod lenses;
pub(crate) mod matrices;
pub(crate) mod preview;
pub(crate) mod stems;
pub(crate) mod test_list;

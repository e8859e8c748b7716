//! Features that need only the parsed text of a file.

pub(crate) mod folding;
pub(crate) mod outline;
pub(crate) mod symbol_search;

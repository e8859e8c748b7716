//! All that reads the tokens or the syntax trees of a DELPH-IN grammar's files.

pub(crate) mod completion;
pub(crate) mod definitions;
pub(crate) mod names;
pub(crate) mod scan;
pub(crate) mod tokens;

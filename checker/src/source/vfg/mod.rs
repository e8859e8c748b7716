//! Reads declarations, names and types from `.vfg` syntax trees.

mod declaration;
mod hierarchy;
mod occurrences;

pub(crate) use declaration::kind_of;
pub(crate) use occurrences::declared;

//! Features that need the names and types that a grammar's files declare.

pub(crate) mod hierarchy;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod semantic_tokens;

//! What the editor can ask about a file, grouped by how much must be known to answer.
//! Positions are byte offsets; nothing here knows the protocol.

pub(crate) mod checked;
pub(crate) mod names;
pub(crate) mod syntax;

//! The two things that must get smaller from a phrase to its daughters: the size of a value, and its words.

pub(crate) mod relations;
pub(crate) mod size;
pub(crate) mod words;

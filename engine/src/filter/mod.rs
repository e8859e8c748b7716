//! Cheap tests that rule out an edge before it is built. None of them changes a count.

mod backbone;
mod first_follow;
mod learned_paths;
mod quick_check;

pub(crate) use backbone::Backbone;
pub(crate) use first_follow::{FirstFollow, Neighbours};
pub(crate) use learned_paths::LearnedPaths;
pub(crate) use quick_check::{QuickCheck, QuickVector};

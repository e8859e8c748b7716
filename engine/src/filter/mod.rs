//! Cheap tests that rule out an edge before it is built. None of them changes a count.

mod backbone;
mod first_follow;
mod learned_check;
mod quick_check;
mod reasons;

pub(crate) use backbone::Backbone;
pub(crate) use first_follow::{FirstFollow, Neighbours};
pub(crate) use learned_check::{LearnedCheck, Probe, Role};
pub(crate) use quick_check::{QuickCheck, QuickVector};

//! The goals of word order: operators on strings, and `order` and `count` on the labels of units.

mod fusion;
mod labels;
mod narrowing;
mod normal_form;
mod pruning;
mod strings;

pub(crate) use labels::{Fit, questions};
pub(crate) use narrowing::Narrowing;

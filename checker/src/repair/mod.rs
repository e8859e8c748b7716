//! Looks for the slip in a grammar that makes a test fail.
//!
//! Each small change to the text of one declaration is a guess at the slip. The explainer's near misses and the
//! other tests tell which guesses to try first. A guess is tried by compiling the changed text and parsing with
//! it, and is judged by what it does to the other tests. Only the folders `vfg` and `tdl` know a language.

mod change;
mod dependencies;
mod evidence;
mod missing;
mod observed;
mod search;
mod suspicion;
mod tdl;
mod trial;
mod vfg;

pub(crate) use change::{Change, Slip};
pub use evidence::{Example, Expectation};
pub(crate) use search::{EFFORT, Repair, Repairer, Repairs};

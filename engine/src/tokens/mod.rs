//! From a sentence to a lattice of tokens, as DELPH-IN grammars define it: REPP, and then token mapping.

mod lattice;
mod mapping;
mod placement;
mod regex;
mod repp;
mod token;

pub(crate) use lattice::{Lattice, LatticeItem};
pub use mapping::{MappingFault, MappingLayout, MappingRule};
pub use regex::Regex;
pub(crate) use repp::RawToken;
pub use repp::{Repp, ReppStep};
pub use token::TokenLayout;

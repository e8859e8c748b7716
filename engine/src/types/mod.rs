//! The signature: a grammar's type hierarchy, features and symbols.

mod ids;
mod pattern;
mod signature;

pub use ids::{Feature, Symbol, Type, ValueType};
pub use pattern::Pattern;
pub use signature::Signature;

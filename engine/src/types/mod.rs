//! The signature: a grammar's type hierarchy, features and symbols.

mod fixed_values;
mod ids;
mod pattern;
mod signature;

pub(crate) use fixed_values::FixedValue;
pub use ids::{Feature, Symbol, Type, ValueType};
pub use pattern::Pattern;
pub use signature::Signature;

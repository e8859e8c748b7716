//! The signature: a grammar's type hierarchy, features and symbols.

mod fixed_values;
mod ids;
mod meet_cache;
mod new_leaves;
mod open;
mod pattern;
mod reopening;
mod signature;
mod type_set;

pub(crate) use fixed_values::FixedValue;
pub use ids::{Feature, Symbol, Type, ValueType};
pub use new_leaves::EditedLeaves;
pub use open::TypedLists;
pub use pattern::Pattern;
pub use signature::Signature;
pub use type_set::TypeSet;

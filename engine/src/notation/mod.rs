//! Values as text and as plain data, for messages, tests and pictures.

mod bags;
mod clash;
mod indices;
mod pattern;
mod text;
mod values;

pub(crate) use bags::sorted_text;
pub use clash::Clash;
pub(crate) use indices::Indices;
pub(crate) use text::{CONSTANT, atom, bound_variable_name, uses, variable_name, write_with_indices};
pub use text::{escaped, path_to, quoted, show, sketch, write};
pub use values::{Value, ValueId, Values};

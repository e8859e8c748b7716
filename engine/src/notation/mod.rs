//! Values as text and as plain data, for messages, tests and pictures.

mod clash;
mod pattern;
mod text;
mod values;

pub use clash::Clash;
pub(crate) use text::{CONSTANT, atom, bound_variable_name, uses, variable_name, write_with_sharing};
pub use text::{path_to, show, sketch, write};
pub use values::{Value, ValueId, Values};

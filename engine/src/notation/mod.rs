//! Values as text and as plain data, for messages, tests and pictures.

mod clash;
mod pattern;
mod text;
mod values;

pub use clash::Clash;
pub(crate) use text::{CONSTANT, atom, uses, variable_name};
pub use text::{path_to, show, sketch, write};
pub use values::{Value, ValueId, Values};

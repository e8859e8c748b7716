//! The front end for `.vfg` files.

mod declaration;
mod library;
mod lower;
mod schema;

pub(crate) use declaration::{CachedDecl, Compiler, compile};
pub use declaration::{Compiled, Test};
pub(crate) use library::{Group, Library, Uses};
pub(crate) use lower::{BUILT_IN_GOALS, Expected, Lowerer, Role};
pub(crate) use schema::Schema;

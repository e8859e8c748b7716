//! Compiles declarations into the engine's grammar. Mistakes are recorded as plain [`Fault`]s, which the checks
//! put into words later.

mod bags;
mod blocks;
mod compilation;
mod compiled;
mod dependencies;
mod expansion;
mod fault;
mod head;
mod recursion;
mod satisfiability;
mod tdl;
mod templates;
mod unfolding;
mod vfg;

pub(crate) use blocks::CompiledBlock;
pub use compilation::Compilation;
pub(crate) use compiled::CachedDecl;
pub use compiled::{Compiled, CompiledTest};
use dependencies::Dependencies;
pub use expansion::Inheritance;
pub(crate) use fault::{BagMistake, Expected, Fault, Inconsistency, Limit, Malformation};
pub(crate) use recursion::shrinking_arguments;
pub(crate) use tdl::{CompiledTdl, TdlFault, Wanted};
pub(crate) use vfg::Schema;

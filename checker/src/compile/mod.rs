//! Compiles declarations into the engine's grammar.

mod blocks;
mod compilation;
mod head;
mod names;
mod recursion;
mod types;
pub(crate) mod vfg;

pub(crate) use blocks::{CompiledBlock, CompiledBlocks, compile_all};
pub use compilation::{Compilation, Site};
pub use names::Namespace;
pub(crate) use names::{Names, declared};
pub(crate) use recursion::shrinking_arguments;
pub(crate) use types::BUILT_IN;
pub use types::{FeatureInfo, TypeInfo, Types};
pub(crate) use vfg::CachedDecl;
pub use vfg::{Compiled, Test};

//! The checker, from text to diagnostics and compiled grammar.

mod cases;
mod compilation;
mod fixes;
mod imports;
mod incremental;
mod limits;
mod mistakes;
mod pictures;
mod proofs;
mod reference;
mod support;
mod testing;

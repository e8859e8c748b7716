//! Tests of the crate through its public interface.

mod editing;
mod encoding;
mod errors;
mod formatting;
mod importing;
mod parsing;
mod support;
mod tdl;

//! Reads and formats Vorfeld grammars, and translates other tools' formats.

pub mod ast;
mod span;

pub use span::Span;

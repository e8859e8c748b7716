//! The checker, from text to diagnostics and compiled grammar.

mod cases;
mod support;

//! Bounds on what one grammar may ask of the checker. All lie far above real use.

/// Files in one chain of imports.
pub const MAX_IMPORT_DEPTH: usize = 100;

/// Descriptions inside one another, once templates are expanded.
pub const MAX_EXPANSION_DEPTH: usize = 500;

/// Descriptions in one declaration, once templates are expanded.
pub const MAX_EXPANSION: usize = 100_000;

/// Descriptions and compiled values in all declarations together.
pub const MAX_GRAMMAR_SIZE: usize = 50_000_000;

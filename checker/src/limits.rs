//! Bounds on what one grammar may ask of the checker. All lie far above real use.

/// Files in one chain of imports.
pub const MAX_IMPORT_DEPTH: usize = 100;

/// Descriptions inside one another, once templates are expanded.
pub const MAX_EXPANSION_DEPTH: usize = 500;

/// Descriptions in one declaration, once templates are expanded.
pub const MAX_EXPANSION: usize = 100_000;

/// The descriptions and compiled values in each declaration that do not count towards the next limit.
pub const FREE_SIZE: usize = 2000;

/// The remaining descriptions and compiled values, in all declarations together.
pub const MAX_GRAMMAR_SIZE: usize = 20_000_000;

/// The types of a DELPH-IN grammar. Each takes memory in proportion to the number of all.
pub const MAX_TDL_TYPES: usize = 50_000;

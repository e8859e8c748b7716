//! Bounds on what is read. They keep later stages from running out of stack or memory.

/// The size of one file.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// How deep brackets may nest. It also bounds the length of a path, and how often `~` and `\` may
/// alternate in one declaration.
pub const MAX_NESTING: usize = 200;

/// The operands of one operator chain, and the members between one pair of brackets.
pub const MAX_CHAIN: usize = 2000;

//! Bounds on what is read. They keep later stages from running out of stack or memory.

/// The size of one file.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// Brackets within brackets; also the features of one path, and the changes between `~` and `\` in
/// one declaration.
pub const MAX_NESTING: usize = 200;

/// The operands of one operator chain, and the members between one pair of brackets.
pub const MAX_CHAIN: usize = 2000;

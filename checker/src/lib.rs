//! Compiles grammar files and proves that they terminate.

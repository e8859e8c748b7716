//! Speaks the Language Server Protocol to the real program.

mod editing;
mod editor;
mod extensions;
mod features;
mod files;
mod seeded;
mod survival;

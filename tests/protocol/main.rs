//! Speaks the Language Server Protocol to the real program.

mod capabilities;
mod disk;
mod editing;
mod editor;
mod edits;
mod extensions;
mod features;
mod files;
mod seeded;
mod survival;
mod tdl;
#[cfg(debug_assertions)]
mod waiting;

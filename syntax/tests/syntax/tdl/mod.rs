//! The readers of DELPH-IN's formats.

mod damage;
mod definitions;
mod errors;
mod tables;
